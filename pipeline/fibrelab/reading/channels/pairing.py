"""Which reading of the gauge goes with which of the load: that on the same row, or else that at the same time.

By time, a record's rows are the load's own readings, and the gauge is interpolated. So no peak is cut off, and a load
that was logged slowly, or with a gap, is judged as such. Where the gauge is not known, the rows are left out, which
leaves the gap for the rules of doubt to weigh.
"""

from collections.abc import Mapping

import numpy as np

from fibrelab.model.finding import FibrelabError, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import Floats, Indices, Lag, Mask
from fibrelab.reading.channels.clocks import OTHER_UNIT_RATIO, Clocks, span
from fibrelab.reading.channels.columns import Columns
from fibrelab.reading.channels.events import ELASTIC_MM, onset
from fibrelab.reading.channels.lags import RATE_MM_MIN, TOGETHER_S, possible_lag, together
from fibrelab.reading.channels.traces import LOADED_SHARE, Trace, spread, timed_rows, without_fill

_GAUGE_PLAY_MM = 0.01
_WIDEST_STEP_MM = 0.1
"""The narrowest pause and the widest step that the rules of doubt let pass. Interpolation must hide neither."""
_LOAD_PLAY_SHARE = 0.01
"""The error of a class 1 machine."""
_INTERLEAVED_SHARE = 0.25
"""A channel that is absent before this share of its readings has rows of its own, and not just a few lost."""
_SURPLUS_SHARE = 0.02
"""Columns without times of their own may differ in length by this much: a last block that was not written."""
_LEAP_SHARE = 0.1
"""Of the way that a gauge still goes. As a beam fractures, it covers more in one step."""

_ONE_BASE = "Export the channels on one time base, or each with the time of day."


class Pairing:
    """The `loads` and `gauges` on common rows, which are these `rows` of the column `leader`."""

    def __init__(
        self, reader: Columns, loads: Mapping[int, Floats], gauges: Mapping[int, Floats], apart: bool
    ) -> None:
        """Both by column, the gauges in mm. `apart` says that they come from different files."""
        self._reader, self._clocks = reader, Clocks(reader, [*loads, *gauges])
        self._sensors, self._gauge_columns = {**loads, **gauges}, set(gauges)
        self._present = {column: np.isfinite(each) for column, each in self._sensors.items()}
        # A sum is known no more often than its slowest cell.
        self.leader = min(loads, key=lambda each: np.count_nonzero(self._present[each]))
        self.rows: Indices | slice = slice(None)
        self.lag: Lag | None = None
        self.loads, self.gauges = list(loads.values()), list(gauges.values())
        self._clock = self._clocks.own(self.leader)
        unclaimed = self._clocks.unclaimed(self.leader)
        others = [each for each in self._sensors if each != self.leader]
        if all(self._shares_rows(each, self._present[each]) for each in others):
            clock = self._clocks.steadiest(self.leader)
            self.time = None if clock is None else reader.seconds(clock)
            self._check_rows(others, next(iter(gauges)), bool(unclaimed))
        else:
            self._by_time(list(loads), list(gauges), apart)

    def further(self, column: int, values: Floats) -> Floats:
        """Another gauge on the same rows, with NaN where it is not known."""
        if self._shares_rows(column, np.isfinite(values)):
            return values[self.rows]
        if self.time is None:
            raise self._untimed(self.leader, column)
        return self._trace(column, values).at(self.time, _GAUGE_PLAY_MM, _WIDEST_STEP_MM)

    def _shares_rows(self, column: int, present: Mask) -> bool:
        own, channels = self._clocks.own(column), self._reader.table.channels
        if own is None or self._clock is None:
            together = (present & self._present[self.leader]).any()
            return bool(together) and channels[column].source == channels[self.leader].source
        if own != self._clock and not self._clocks.alike(own, self._clock):
            return False
        return not _interleaved(present, self._present[self.leader])

    def _check_rows(self, others: list[int], gauge: int, unclaimed: bool) -> None:
        """That a row is one instant is in doubt where columns end far apart, or their times only run alike."""
        uneven = False
        for column in others:
            short, long = sorted((self._length(each, gauge), each) for each in (column, self.leader))
            if long[0] - short[0] <= _SURPLUS_SHARE * long[0]:
                continue
            if self._clocks.own(column) != self._clock or self._keeps_pace(*short):
                uneven = True
            else:
                self._doubt(
                    f"The readings of {self._reader.labels([short[1], long[1]])} end after {short[0]:,} and "
                    f"{long[0]:,} rows, and nothing shows that a row is one instant for both."
                )
        if unread := self._clocks.unread(self.leader, gauge):
            self._doubt(
                f"{self._reader.labels([self.leader, gauge])} seem to have times of their own, but were paired by row, "
                f"since none could be read from column {listed(each + 1 for each in unread)}.",
                "Name every column of time under [channels] in batch.toml, as in time = [1, 3].",
            )
        own = self._clocks.own(gauge)
        if own is None or self._clock is None or self.time is None:
            return
        if uneven or unclaimed or own != self._clock:
            rows = timed_rows(self.time, self._sensors[gauge] + self._sensors[self.leader])
            if len(rows) > 2:
                time = self.time[rows]
                time = spread(time) if np.diff(time).min() == 0 < span(time) else time
                traces = [Trace(rows, time, self._sensors[each][rows]) for each in (self.leader, gauge)]
                if uneven or unclaimed or not self._clocks.agree(own, self._clock):
                    self._check_onsets(*traces, column=gauge)
                self.lag = possible_lag(*traces, by_row=True)

    def _length(self, column: int, gauge: int) -> int:
        """In rows. A marker of overflow was logged too, and so was a gauge that is held or a beam that fractured."""
        values = self._reader.table.values[:, column]
        written = len(values) - int(np.isfinite(values[::-1]).argmax())
        if column in self._gauge_columns:
            return written if values[written - 1] else len(without_fill(values))
        end = len(without_fill(values))
        later = self._sensors[gauge][end - 1 :]
        moved = span(later)
        evenly = (
            moved > _WIDEST_STEP_MM and np.fmax.reduce(abs(np.diff(later)), initial=0) < _LEAP_SHARE * moved
        )
        return end if evenly else written

    def _keeps_pace(self, length: int, column: int) -> bool:
        """A gauge that opens at the standard's rate by the load's time was logged by it, and only stopped early."""
        if self.time is None or column not in self._gauge_columns:
            return False
        rows = timed_rows(self.time[:length], self._sensors[column][:length])
        ends = rows[len(rows) // 3 :: max(len(rows) // 10, 1)]
        opened, minutes = abs(np.diff(self._sensors[column][ends])), np.diff(self.time[ends]) / 60
        steady = abs(opened - RATE_MM_MIN * minutes) < _SURPLUS_SHARE * opened
        return bool(2 * steady.sum() > len(steady))

    def _by_time(self, loads: list[int], gauges: list[int], apart: bool) -> None:
        traces = {column: self._trace(column, values) for column, values in self._sensors.items()}
        lead, gauge = traces[self.leader], traces[gauges[0]]
        start, end = (
            max(each.time[0] for each in traces.values()),
            min(each.time[-1] for each in traces.values()),
        )
        values = {
            column: each.at(lead.time, _GAUGE_PLAY_MM, _WIDEST_STEP_MM)
            if column in gauges
            else each.at(lead.time, _LOAD_PLAY_SHARE * span(each.values))
            for column, each in traces.items()
        }
        known = np.isfinite(sum(values.values()))
        spans = listed(f"{self._reader.labels([column])} {each}" for column, each in traces.items())
        lengths = sorted(span(each.time) for each in traces.values())
        if known.sum() < 3 or lengths[-1] > OTHER_UNIT_RATIO * lengths[0]:
            raise self._refusal(f"the clocks have no common origin or unit. The readings are {spans}.")
        self._refuse_late_start(lead, gauge, start, spans)
        self.rows, self.time = lead.rows[known], lead.time[known]
        self.loads, self.gauges = ([values[each][known] for each in columns] for columns in (loads, gauges))
        self._reader.findings.append(info("channels-paired", f"Paired by time: {spans}."))
        self._check_peak(lead, known, (lead.time > start) & (lead.time < end))
        if self._clocks.own(gauges[0]) != self._clock:
            self._check_origin(lead, gauge, gauges[0], apart)

    def _trace(self, column: int, values: Floats) -> Trace:
        own = self._clocks.own(column)
        if own is None or self._clock is None:
            other = next(each for each in self._sensors if each != self.leader)
            raise self._untimed(self.leader, other if column == self.leader else column)
        time, label = self._clocks.seconds(self._clock, own)[1], self._reader.labels([column])
        rows, untimed = timed_rows(time, values), np.count_nonzero(np.isfinite(values) & np.isnan(time))
        if len(rows) < 3 or untimed > len(rows) or time[rows[0]] == time[rows[-1]]:
            raise self._refusal(f"most readings of {label} have no time.")
        if len(back := np.flatnonzero(np.diff(time[rows]) < 0)):
            before, after = time[rows[back[0] : back[0] + 2]]
            raise self._refusal(f"the time of {label} runs backwards, from {before:g} to {after:g} s.")
        return Trace(rows, spread(time[rows]), values[rows])

    def _refuse_late_start(self, load: Trace, gauge: Trace, start: float, spans: str) -> None:
        level, opened = (np.interp(start, each.time, each.values) for each in (load, gauge))
        risen = abs(level) - (0 if abs(opened - gauge.values[0]) > ELASTIC_MM[0] else abs(load.values[0]))
        if risen > LOADED_SHARE * np.percentile(abs(load.values), 99.9):
            raise self._refusal(
                f"the beam is already loaded when the last channel starts. The readings are {spans}."
            )

    def _check_peak(self, load: Trace, known: Mask, within: Mask) -> None:
        """The rules of doubt guess at the load in a gap of the gauge. Here it is known."""
        sizes, kept = abs(load.values), np.flatnonzero(known)
        lost = np.flatnonzero(within & ~known)
        highest = np.maximum.accumulate(sizes[kept]).take(kept.searchsorted(lost), mode="clip")
        if len(over := lost[sizes[lost] > (1 + _LOAD_PLAY_SHARE) * highest]):
            when = load.time[over[sizes[over].argmax()]]
            self._doubt(
                f"The load has a peak at {when:.1f} s, where another channel leaps or was not logged."
            )

    def _check_origin(self, load: Trace, gauge: Trace, column: int, apart: bool) -> None:
        """Only dates in one file are sure to come from one clock."""
        channels, clocks = self._reader.table.channels, (self._clock, self._clocks.own(column))
        dated = all(each is not None and channels[each].epoch is not None for each in clocks)
        if (dated and not apart) or (rest := self._check_onsets(load, gauge, column=column)) is None:
            return
        self.lag = possible_lag(load, gauge)
        slack = TOGETHER_S + max(load.interval, gauge.interval)
        from_zero = not dated and max(abs(load.time[0]), abs(gauge.time[0])) < slack
        self._check_ends(load, gauge, column, slack)
        # Loggers that ran equally long were started and stopped as one.
        if apart and from_zero and rest < slack < abs(load.time[-1] - gauge.time[-1]):
            self._doubt(
                f"{self._reader.labels([self.leader, column])} each count from their own start, and nothing shows "
                "that the loggers started together."
            )

    def _check_ends(self, load: Trace, gauge: Trace, column: int, slack: float) -> None:
        """A gauge closes as its beam is unloaded. Only that shows whether clocks that start together keep pace."""
        if (closing := gauge.closing()) and (unloaded := load.unloaded_at()) is not None:
            off = max(closing[0] - unloaded, unloaded - closing[1])
            if off > slack:
                self._doubt(
                    f"{self._reader.labels([self.leader, column])} show the final unloading {off:.0f} s apart, so "
                    "their clocks may differ."
                )

    def _check_onsets(self, load: Trace, gauge: Trace, *, column: int) -> float | None:
        """A gauge moves as soon as its beam is loaded. How long both were logged at rest, or None after a doubt."""
        if (start := onset(load, gauge)) and together(start):
            return start.time - float(max(load.time[0], gauge.time[0] - start.lags.middle))
        labels = self._reader.labels([self.leader, column])
        self._doubt(f"{labels} do not start to move at the same time, so their clocks may differ.")
        return None

    def _doubt(self, statement: str, cure: str = _ONE_BASE) -> None:
        advice = f"{cure} Or check the curve, and give the reason under accept in the sheet."
        self._reader.findings.append(warning("pairing-doubtful", statement, advice, doubts=None))

    def _untimed(self, one: int, other: int) -> FibrelabError:
        counts = listed(f"{np.isfinite(self._reader.table.values[:, each]).sum():,}" for each in (one, other))
        return self._refusal(
            f"{self._reader.labels([one, other])} were logged apart, with {counts} readings, and not both have times."
        )

    def _refusal(self, cause: str) -> FibrelabError:
        statement = f"{self._reader.file}: the channels cannot be paired, since {cause}"
        return FibrelabError.of("channels-unpaired", statement, _ONE_BASE)


def _interleaved(one: Mask, other: Mask) -> bool:
    if np.array_equal(one, other):
        return False
    either = one | other
    return any(
        np.count_nonzero(each[1:] & ~each[:-1]) > max(_INTERLEAVED_SHARE * np.count_nonzero(each), 2)
        for each in (one[either], other[either])
    )
