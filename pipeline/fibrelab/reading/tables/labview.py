"""LabVIEW measurement files (LVM): segments whose headers give each channel's unit, start and time step."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibrelab.model.finding import FibrelabError
from fibrelab.model.record import Floats, Mask
from fibrelab.reading import limits
from fibrelab.reading.tables.cells import DAY, clock, typed_number
from fibrelab.reading.tables.headers import Header, declared, with_load_by_unit
from fibrelab.reading.tables.runs import Run
from fibrelab.reading.tables.table import Channel, Table

_X = "X_Value"
_NO_STEP = 1.0
"""The Delta_X that LabVIEW writes for numbers that came without a clock."""
_BEYOND_ANY_CLOCK = 1e15


@dataclass(frozen=True, eq=False)
class Segment:
    """The arrays have one entry for each channel."""

    header: Header
    columns: list[int]
    samples: Floats
    """In each packet of rows. One header may stand for many packets."""
    origins: Floats
    steps: Floats
    started: Floats
    """The time of day in seconds."""


def segment_of(run: Run) -> Segment | None:
    tagged = {cells[0]: cells for _, cells in run.above if cells}
    if _X not in tagged or not tagged.keys() & {"Y_Unit_Label", "Delta_X"}:
        return None
    names = list(tagged[_X])
    while not names[-1]:
        names.pop()
    columns = [
        index
        for index, name in enumerate(names)
        if name != _X and (name != "Comment" or index + 1 < len(names))
    ]
    if not columns or run.values.shape[1] > len(names) + 1:
        return None

    def row(tag: str) -> list[str]:
        # Between channels that each have an X column, LabVIEW leaves a cell empty.
        cells = [*tagged.get(tag, ()), *[""] * len(names)]
        spaced = not any(cells[index] for index, name in enumerate(names) if index and name == _X)
        return [cells[each] for each in columns] if spaced else cells[1 : len(columns) + 1]

    timed = row("X_Dimension")[0].lower() in ("", "time")
    x = declared(_X, row("X_Unit_Label")[0] or "s") if timed else Channel(_X, None, None, _X)
    channels = [x if name == _X else Channel(name, None, None, name) for name in names]
    for column, unit in zip(columns, row("Y_Unit_Label"), strict=True):
        channels[column] = declared(names[column], unit)
    numbers = np.array([list(map(typed_number, row(tag))) for tag in ("Samples", "X0", "Delta_X")])
    samples, origins, steps = np.where(abs(numbers) < _BEYOND_ANY_CLOCK, numbers, np.nan)
    started = np.array(list(map(clock, row("Time"))))
    return Segment(
        Header(with_load_by_unit(channels)), columns, samples, np.nan_to_num(origins), steps, started
    )


def with_times(file: str, table: Table, segments: Sequence[tuple[int, Segment]]) -> Table:
    """With one time that runs through all segments, or one before each channel where their clocks differ.

    Each segment comes with the row at which it starts.
    """
    first, values = segments[0][1], table.values
    x, columns = table.channels[0], first.columns
    table = replace(table, channels=table.channels[: columns[-1] + 1], values=values[:, : columns[-1] + 1])
    if x.role != "time":
        return table
    several_x = columns[-1] > len(columns)
    own = several_x or any(_clocks_differ(file, table, segment) for _, segment in segments)
    limits.check(file, 2 * len(columns) * len(values) * own, limits.CELLS, "cells with each channel's time")
    times = (
        values[:, [column - 1 for column in columns]]
        if several_x
        else np.repeat(values[:, :1], len(columns) if own else 1, axis=1)
    )
    packets: list[int] = []
    for (start, segment), end in zip(segments, [*(row for row, _ in segments[1:]), len(values)], strict=True):
        size = int(min(np.fmax.reduce(segment.samples, initial=0), end - start)) or end - start
        packets += range(start, end, size) if size > 1 else [start]
        if several_x:
            times[start:end] += _lags(segment) * (segment.origins == segment.origins[0])
        elif own or np.isnan(times[start:end]).all():
            _fill(times[start:end], segment, size)
    _carry_on(
        times, packets, {row: float(each.started[0]) for row, each in segments}, np.fmin.reduce(first.steps)
    )
    if not own:
        unknown = len(segments) == 1 and np.isnan(values[:, 0]).all() and not _has_step(first).any()
        values[:, 0] = np.nan if unknown else times[:, 0]
        return replace(table, channels=(replace(x, role=None), *table.channels[1:])) if unknown else table
    if several_x:
        values[:, [column - 1 for column in columns]] = times
        return table
    paired = np.empty((len(values), 2 * len(columns)))
    for index, column in enumerate(columns):
        paired[:, 2 * index], paired[:, 2 * index + 1] = times[:, index], values[:, column]
    return replace(
        table,
        channels=tuple(each for column in columns for each in (x, table.channels[column])),
        values=paired,
    )


def _has_step(segment: Segment) -> Mask:
    timed: Mask = (segment.steps > 0) & (segment.steps != _NO_STEP) & (segment.samples != 1)
    return timed


def _packet_seconds(segment: Segment) -> float:
    """NaN where no channel has a clock."""
    return float(np.fmax.reduce((segment.samples * segment.steps)[_has_step(segment)], initial=np.nan))


def _lags(segment: Segment) -> Floats:
    """How much later each channel starts than the first. Less than half a step is the same reading."""
    by_clock = (segment.started - segment.started[0] + DAY / 2) % DAY - DAY / 2
    lags = np.where(segment.origins != segment.origins[0], segment.origins - segment.origins[0], by_clock)
    return np.where((abs(lags) > segment.steps / 2) & (segment.samples != 1), lags, 0.0)


def _clocks_differ(file: str, table: Table, segment: Segment) -> bool:
    """LabVIEW's one X column is then that of the first channel alone."""
    live = (segment.samples != 0) & (segment.steps > 0)
    if not live.any() or np.all(segment.samples[live] == 1):
        return False
    # Steps of a second are no true rate where the channel is as long as a faster one, or lasts another time.
    timed, lengths = live & _has_step(segment), segment.samples * segment.steps
    other_length = abs(lengths - _packet_seconds(segment)) > lengths / 2
    untimed = (
        live
        & ~timed
        & (segment.samples > 1)
        & (np.isin(segment.samples, segment.samples[timed]) | other_length)
    )
    for column in np.array(segment.columns)[untimed].tolist():
        if table.channels[column].role in ("load", "cmod", "deflection"):
            raise FibrelabError.of(
                "file-unreadable",
                f"{file}: {table.channels[column].label(column + 1)} has a Delta_X of 1 s, which does not fit the "
                "number of its readings, so they may not pair up with those of the other channels.",
                "Export them on one time base, or correct Delta_X in the header.",
            )
    live &= ~untimed
    return bool(np.ptp(segment.steps[live]) > 0 or np.ptp(_lags(segment)[live]) > 0)


def _fill(times: Floats, segment: Segment, size: int) -> None:
    """From X0 and Delta_X. A slower channel leaves the last rows of each packet empty."""
    packet, row = np.divmod(np.arange(len(times)), size)
    starts = segment.origins[0] + _lags(segment)
    for index in range(times.shape[1]):
        count = segment.samples[index] if times.shape[1] > 1 and segment.samples[index] < size else size
        # A single number that is written with each packet has the packet's time, whatever its Delta_X.
        single = count == 1 and _has_step(segment).any()
        step = _packet_seconds(segment) if single else segment.steps[index]
        times[:, index] = np.where(row < count, starts[index] + (packet * count + row) * step, np.nan)


def _carry_on(times: Floats, packets: list[int], started: dict[int, float], step: float) -> None:
    """Where X starts again with a packet, it goes on from the header's time of day, or else from the last row."""
    begins = np.fmin.reduce(np.fmin.reduceat(times, packets), axis=1)
    ends = np.fmax.reduce(np.fmax.reduceat(times, packets), axis=1)
    waits = np.diff([started.get(row, np.nan) for row in packets]) % DAY
    spans = (ends - begins)[:-1]
    waits = np.where((waits > spans) & (waits < DAY / 2), waits, spans + np.nan_to_num(step))
    shifts = np.where(begins[1:] <= begins[:-1], begins[:-1] + waits - begins[1:], 0.0)
    times += np.repeat(np.append(0.0, np.cumsum(shifts)), np.diff([*packets, len(times)]))[:, None]
