"""What both load and gauge show of a test, and how far apart their clocks put it.

A lag is in seconds, and positive where an event comes later by the gauge's clock than by the load's.
"""

from typing import NamedTuple

import numpy as np

from fibrelab.model.record import Floats
from fibrelab.reading.channels.traces import Trace

_ELASTIC_SHARES = (0.1, 0.3)
ELASTIC_MM = (0.002, 0.006)
"""Stretches of the peak load and of the gauge within which a beam has not cracked, clear of noise."""
_REST_S = 15.0
"""What a gauge did earlier than this before the loading, such as drift or a new zero, says nothing of its clock."""
_BEND_MM = 0.0003
"""So far the gauge leaves its proportion to the load within that stretch, as the notch's tip softens."""
_SPEED_UP_MM = 0.1
_SPEED_UP_RATIOS = (2.0, 8.0)
"""There the gauge is sped up, fourfold (EN 14651, 8.2)."""
_AROUND_S = np.arange(-24.0, 21.0)
"""The seconds about that instant. The load's curve is a cubic for so long."""
_TRIED_S = np.arange(-120, 121) / 10
_WORSE_FIT = 9.0
"""In variances of a reading. A fit whose squares are greater by this is three standard deviations off."""
_MOST_FITTED = 80
_UNLOADING_SHARE = 0.2
"""Of its duration. A crack does not close in proportion to the load, so the middles may be this far apart."""
_MOST_STEPS = 7000
"""A drop is sought in steps no finer than those of a standard test at 5 Hz."""
_JOLT_SEARCH_S = 45.0
_JOLT_RATIO = 2.0
"""A drop, or a leap of the gauge, that is this many times any other within that time cannot be mistaken."""


class Range(NamedTuple):
    low: float
    high: float

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def meets(self, other: "Range") -> bool:
        return self.low <= other.high and other.low <= self.high

    def within(self, other: "Range") -> "Range":
        return Range(max(self.low, other.low), min(self.high, other.high))

    def joined(self, other: "Range") -> "Range":
        return Range(min(self.low, other.low), max(self.high, other.high))

    def widened(self, by: float) -> "Range":
        return Range(self.low - by, self.high + by)

    def less(self, other: "Range") -> "Range":
        return Range(self.low - other.high, self.high - other.low)


class Event(NamedTuple):
    time: float
    """By the load's clock."""
    lags: Range


def onset(load: Trace, gauge: Trace) -> Event | None:
    """A gauge moves as soon as its beam is loaded, and at first in proportion."""
    rise = np.percentile(abs(load.values - load.values[0]), 99.9)
    loading = load.onset(*(rise * each for each in _ELASTIC_SHARES))
    opening = loading and gauge.onset(*ELASTIC_MM, since=loading[0] - _REST_S - 4 * loading[1])
    if not loading or not opening:
        return None
    about = opening[0] - loading[0]
    rough = Range(about, about).widened(2 * (loading[1] + opening[1]))
    if not load.runs_on:
        return Event(loading[0], rough)
    since = min(loading[0], opening[0])
    time, values = _means(gauge, since - _REST_S, gauge.passing(since, ELASTIC_MM[1]))
    # Nothing shows how long before its first reading a gauge began to move.
    tried = np.maximum(about + _TRIED_S, gauge.time[0] - loading[0])
    lags = _fitting(values, tried, [np.interp(time - tried[:, None], load.time, load.values)])
    if not lags or lags.high == tried[-1] or lags.low == about + _TRIED_S[0]:
        return Event(loading[0], rough)
    pace = ELASTIC_MM[1] / max(time[-1] - loading[0] - lags.middle, gauge.interval)
    return Event(loading[0], lags.widened(max(_BEND_MM, gauge.count / 2) / pace))


def later_events(load: Trace, gauge: Trace, start: Event) -> list[Event]:
    return [
        each
        for each in (_speed_up(load, gauge, start), _jolt(load, gauge, start), _unloading(load, gauge))
        if each
    ]


def _speed_up(load: Trace, gauge: Trace, start: Event) -> Event | None:
    """The load is smooth against the gauge, so against time it has a kink where the gauge has."""
    about = gauge.passing(start.time + start.lags.middle, _SPEED_UP_MM)
    (time, opened), (when, loads) = (
        _means(each, about + _AROUND_S[0], about + _AROUND_S[-1]) for each in (gauge, load)
    )
    if min(len(time), len(when)) < 20:
        return None
    third = len(time) // 3
    early, late = (np.polyfit(time[each], opened[each], 1)[0] for each in (slice(third), slice(-third, None)))
    if not _SPEED_UP_RATIOS[0] * abs(early) < abs(late) < _SPEED_UP_RATIOS[1] * abs(early):
        return None
    tried = about + _TRIED_S
    since, after = time - tried[:, None], when - tried[:, None]
    opening = np.maximum(after * early / late, after)
    kinks = (
        _fitting(opened, tried, [since, since.clip(0)]),
        _fitting(loads, tried, [opening, opening**2, opening**3]),
    )
    if not kinks[0] or not kinks[1] or {*kinks[0], *kinks[1]} & {tried[0], tried[-1]}:
        return None
    return Event(kinks[1].middle, kinks[0].less(kinks[1]).widened(_TRIED_S[1] - _TRIED_S[0]))


def _jolt(load: Trace, gauge: Trace, start: Event) -> Event | None:
    """Under control by the ram, the gauge leaps where the load drops. Of the largest drops, the last that shows it."""
    end = min(load.time[-1], gauge.time[-1])
    tick = max(load.interval, gauge.interval, (end - start.time) / _MOST_STEPS)
    time = np.arange(start.time, end, tick)
    loads, opened = (abs(np.interp(time, each.time, each.values) - each.values[0]) for each in (load, gauge))
    drops, leaps = loads[:-2] - loads[2:], opened[2:] - opened[:-2]
    reach = int(_JOLT_SEARCH_S / tick)
    for row in sorted(np.argsort(drops)[-30:].tolist(), reverse=True):
        # No other drop could belong to a leap that is found.
        if _outstanding(drops, row, 2 * reach) == row and (leap := _outstanding(leaps, row, reach)):
            lag = (leap - row) * tick
            return Event(float(time[row]), Range(lag, lag).widened(2 * tick))
    return None


def _outstanding(steps: Floats, about: int, reach: int) -> int | None:
    first = max(about - reach, 0)
    steps = steps[first : about + reach + 1]
    steps, row = steps - np.median(steps), int(steps.argmax())
    others = abs(steps[abs(np.arange(len(steps)) - row) > 3])
    return first + row if len(others) > 10 and steps[row] > _JOLT_RATIO * others.max() else None


def _unloading(load: Trace, gauge: Trace) -> Event | None:
    """The gauge has half closed when about half of the load is off."""
    if not (closing := gauge.closing()) or (end := load.unloaded_at()) is None:
        return None
    sizes, duration = abs(load.values), closing[1] - closing[0]
    tick = max(load.interval, gauge.interval)
    half = float(load.time[sizes >= np.interp(end - 2 * (duration + tick), load.time, sizes) / 2][-1])
    lag = sum(closing) / 2 - half
    return Event(half, Range(lag, lag).widened(_UNLOADING_SHARE * duration + tick))


def _means(trace: Trace, start: float, end: float) -> tuple[Floats, Floats]:
    """The times and the readings between, as means where they are many."""
    rows = slice(trace.time.searchsorted(start), trace.time.searchsorted(end, "right"))
    count = rows.stop - rows.start
    edges = np.arange(0, count, count // _MOST_FITTED + 1)
    time, values = (
        np.add.reduceat(each[rows], edges) / np.diff(edges, append=count)
        for each in (trace.time, trace.values)
    )
    return time, values


def _fitting(values: Floats, tried: Floats, shapes: list[Floats]) -> Range | None:
    """Of what is tried, that for which a sum of the shapes fits about as well as for any. None if none fits.

    Each shape has a row for each thing tried.
    """
    if len(values) < 8:
        return None
    bases = np.linalg.qr(np.stack([np.ones_like(shapes[0]), *shapes], axis=-1)).Q
    squares = ((values - np.einsum("tvs,ts->tv", bases, values @ bases)) ** 2).sum(axis=1)
    variance = squares.min() / (len(values) - 4)
    # The mean size of a second difference is two standard deviations. A computed curve has only its rounding.
    if variance > 4 * max(np.mean(abs(np.diff(values, 2))) / 2, 1e-3 * np.ptp(values)) ** 2:
        return None
    fitting = tried[squares <= squares.min() + _WORSE_FIT * variance]
    return Range(float(fitting[0]), float(fitting[-1]))
