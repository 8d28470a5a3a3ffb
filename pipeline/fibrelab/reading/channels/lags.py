"""How far the clocks of load and gauge may differ: by an offset, and by a drift from the start of the loading on."""

import numpy as np

from fibrelab.model.record import Lag
from fibrelab.reading.channels.events import Event, Range, later_events, onset
from fibrelab.reading.channels.traces import Trace

TOGETHER_S = 2.0
"""Clocks that differ by more as the loading starts put every value in doubt. A smaller lag is weighed."""
_AS_ONE_S = 0.5
"""Loggers that one signal stops end this close together, beside their intervals."""
_UNSEEN_S = 5.0
"""A gauge that moves from its first reading on may have been started this much later than its clock says."""
_DRIFT = 0.035
"""A logger that counts its time from a nominal rate of readings may be out by this share."""
RATE_MM_MIN = 0.2
"""Of the gauge, for most of a test (EN 14651, 8.2)."""
_RATE_PLAY = 0.01
"""A controller holds that rate more closely."""
_NONE = Range(0.0, 0.0)


def together(start: Event) -> bool:
    return start.lags.meets(_NONE.widened(TOGETHER_S))


def possible_lag(load: Trace, gauge: Trace, *, by_row: bool = False) -> Lag | None:
    """None for loggers that were started and stopped as one. So were those paired `by_row`, unless a lag shows."""
    if not load.runs_on or not (start := onset(load, gauge)):
        return None
    tick = max(load.interval, gauge.interval)
    events, offset, drift = later_events(load, gauge, start), start.lags, _NONE.widened(_DRIFT)
    # The start alone is no such sign, since a gauge may stick at first.
    if by_row and _in_step(_NONE, events):
        return None
    # Records also end together if they were cut to match, so nothing else may speak of a lag.
    end_together = abs(gauge.time[-1] - load.time[-1]) <= tick + _AS_ONE_S
    if end_together and _in_step(start.lags, events) and (events or not _off_pace(gauge)):
        return None
    if start.time + offset.low - gauge.time[0] < TOGETHER_S + tick:
        offset = Range(offset.low - _UNSEEN_S, offset.high)
    for event in events:
        # That an offset and a drift cancel just at an event is too unlikely to weigh.
        if event.lags.meets(_NONE) and event.lags.meets(offset):
            offset = offset.within(event.lags)
        shown = Range(*(each / max(event.time - start.time, tick) for each in event.lags.less(offset)))
        # An event that shows a drift may have been mistaken, so it rules none out.
        drift = drift.within(shown) if shown.meets(_NONE) else drift.joined(shown)
    length = float(load.time[-1]) - start.time
    low, high = ((each, each + share * length) for each, share in zip(offset, drift, strict=True))
    return Lag((start.time, start.time + length), low, high)


def _in_step(at_start: Range, events: list[Event]) -> bool:
    """Whether nothing shows a lag. One at the start that is gone by a later event was the seating of the beam."""
    return all(each.lags.meets(_NONE) for each in events) and (
        at_start.meets(_NONE) or not all(each.lags.meets(at_start) for each in events)
    )


def _off_pace(gauge: Trace) -> bool:
    """Whether the gauge opens steadily just off the standard's rate, as it seems to by a clock that is out."""
    times = np.linspace(gauge.time[0], gauge.time[-1], 13)
    rates = 60 * abs(np.diff(np.interp(times, gauge.time, gauge.values))) / np.diff(times) / RATE_MM_MIN
    usual = np.median(rates)
    return bool(_RATE_PLAY < abs(usual - 1) < 2 * _DRIFT and np.median(abs(rates - usual)) < _RATE_PLAY / 3)
