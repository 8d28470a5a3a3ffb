"""Which column of time each channel was logged by, and whether two such columns are one clock."""

import re
from collections.abc import Collection

import numpy as np

from fibrelab.model.record import Floats
from fibrelab.reading.channels.columns import Columns
from fibrelab.reading.vocabulary import fold

OTHER_UNIT_RATIO = 20
"""Two clocks of one test that differ in length by more count in different units, such as minutes and seconds."""
_SAME_LENGTH_SHARE = 0.01
"""Over the 4 mm of a test, rates that differ by less put the gauge out by under 0.04 mm."""


class Clocks:
    def __init__(self, reader: Columns, taken: Collection[int]) -> None:
        self._reader, self._table = reader, reader.table
        self._named = (
            [each for each in reader.chosen("time") if each not in taken] if reader.given.time else []
        )
        found = [each for each in self._table.columns("time") if each not in taken]
        self._columns = sorted({*self._named, *found})

    def _beside(self, column: int) -> list[int]:
        """The columns of time that were logged with this one. One that stands still, as a date does, is no clock."""
        channels, values = self._table.channels, self._table.values
        columns = [each for each in self._columns if channels[each].source == channels[column].source]
        if len(columns) < 2:
            return columns
        return [each for each in columns if span(values[:, each]) > 0] or columns[:1]

    def _count(self, column: int) -> int:
        return int(np.isfinite(self._table.values[:, column]).sum())

    def steadiest(self, column: int) -> int | None:
        """Of the times on this column's rows: the one that is named, or else that runs on most steadily."""
        beside = self._beside(column)
        columns = [each for each in beside if each in self._named] or beside or self._named
        if len(columns) < 2:
            return next(iter(columns), None)
        return max(columns, key=lambda each: np.count_nonzero(np.diff(self._table.values[:, each]) > 0))

    def own(self, column: int) -> int | None:
        """The time that bears the channel's name, or that alone is as long, or else the one that it stands by."""
        columns, channels = self._beside(column), self._table.channels
        if len(columns) < 2:
            return next(iter(columns), None)
        words = _words(channels[column].name)
        for fitting in (
            [each for each in columns if words and words < _words(channels[each].name)],
            [each for each in columns if self._count(each) == self._count(column)],
        ):
            if len(fitting) == 1:
                return fitting[0]
        before, after = (
            [each for each in columns if each < column],
            [each for each in columns if each > column],
        )
        return after[0] if after and (not before or self._times_follow(column)) else before[-1]

    def _times_follow(self, column: int) -> bool:
        """As in load, time, CMOD, time. Empty columns, and one that numbers the rows, do not count."""
        channels, values = self._table.channels, self._table.values
        filled = [
            index
            for index, each in enumerate(channels)
            if each.source == channels[column].source
            and span(values[:, index]) > 0
            and (index in self._columns or not np.all(np.diff(values[:10, index]) == 1))
        ]
        return bool(filled) and filled[0] not in self._columns and filled[-1] in self._columns

    def alike(self, one: int, other: int) -> bool:
        """Whether both give each row the same instant, if only from another zero or in another unit."""
        if self._table.channels[one].source != self._table.channels[other].source:
            return False
        if self.agree(one, other):
            return True
        first, second = self.seconds(one, other)
        both = np.isfinite(first + second)
        if both.sum() < 3 or both.sum() < max(self._count(one), self._count(other)):
            return False
        first, second = first[both], second[both]
        short, long = sorted((span(first), span(second)))
        steps = np.diff(first), np.diff(second)
        # Beside the whole record's time, that of a step starts again, and that of the test waits for the preload.
        restarts = sum(bool(np.any(each <= 0) and np.any(each > 0)) for each in steps) == 1
        if long > OTHER_UNIT_RATIO * short or (restarts and np.median(abs(steps[0] - steps[1])) < 1e-6):
            return True
        ticks = [float(np.median(abs(each[each != 0]))) if each.any() else 0.0 for each in steps]
        offset = abs(np.median(first - second))
        coarse = offset <= max(ticks) and not all(each.all() for each in steps)
        steady = np.ptp(first - second) <= 2 * max(ticks)
        return bool(steady and (coarse or offset > long or len(self._named) == 1))

    def agree(self, one: int, other: int) -> bool:
        """Whether they hold the same times on the same rows, as far as the shorter goes."""
        first, second = self.seconds(one, other)
        off = abs(first - second)
        off = off[np.isfinite(off)]
        return len(off) >= min(self._count(one), self._count(other)) and bool(np.all(off < 1e-6))

    def unclaimed(self, column: int) -> list[int]:
        """Other times with no channel beside them, each of which may be the clock of one that stands elsewhere.

        Raises `FibrelabError` if one runs at another rate, since no reading could show whose it is.
        """
        columns, own = self._beside(column), self.own(column)
        if len(columns) < 2 or own is None or len(self._named) == 1:
            return []
        channels, values = self._table.channels, self._table.values
        others = (index for index, each in enumerate(channels) if each.source == channels[column].source)
        claimed = {
            self.own(each) for each in others if each not in self._columns and span(values[:, each]) > 0
        }
        unclaimed = [each for each in columns if each not in claimed and not self.alike(own, each)]
        for other in unclaimed:
            short, long = sorted(map(span, self.seconds(own, other)))
            if long > (1 + _SAME_LENGTH_SHARE) * short:
                first, second = sorted((own + 1, other + 1))
                raise self._reader.refusal(
                    "channel-ambiguous",
                    f"columns {first} and {second} hold different times, and it is not clear whose each is.",
                    f"Put each beside its channel. If one holds for every channel, write time = {first} or {second}",
                )
        return unclaimed

    def unread(self, *columns: int) -> list[int]:
        """Where each channel follows what looks like a time of its own: those that are unnamed or hold no numbers."""
        channels, before = self._table.channels, [each - 1 for each in columns]
        if min(before) < 0 or any(
            each not in self._columns and (channels[each].role or channels[each].unit) for each in before
        ):
            return []
        times = [self._table.values[:, each] for each in before]
        if empty := [each for each in before if each in self._columns and not self._count(each)]:
            clocks = (
                each in self._columns or _ticks(values) for each, values in zip(before, times, strict=True)
            )
            return empty if len(empty) < len(before) and all(clocks) else []
        short, long = min(map(span, times)), max(map(span, times))
        differ = (1 + _SAME_LENGTH_SHARE) * short < long < OTHER_UNIT_RATIO * short
        return (
            [each for each in before if each not in self._columns]
            if differ and all(map(_ticks, times))
            else []
        )

    def seconds(self, *columns: int) -> list[Floats]:
        """From the zero of the first, where the file dates both."""
        epochs = [self._table.channels[each].epoch for each in columns]
        return [
            self._reader.seconds(column) + (0 if epoch is None or epochs[0] is None else epoch - epochs[0])
            for column, epoch in zip(columns, epochs, strict=True)
        ]


def span(values: Floats) -> float:
    """From the lowest to the highest, and zero for an empty column."""
    return float(np.nan_to_num(np.fmax.reduce(values) - np.fmin.reduce(values)))


def _ticks(values: Floats) -> bool:
    """Whether it only rises, and by few different steps, as no measured channel does. A row's number is no time."""
    steps = np.diff(values[np.isfinite(values)][:200])
    even = len(steps) > 20 and steps.min() > 0 and len(np.unique(steps.round(6))) <= 3
    return bool(even and not (values[0] == 1 and np.all(steps == 1)))


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+|\d+", fold(name)))
