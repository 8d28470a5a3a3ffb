"""The rows at a table's ends that are no readings: labels, summaries, and zeros or a marker that pad it to a length."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from fibrelab.model.finding import info
from fibrelab.model.record import Floats, Mask
from fibrelab.reading.tables.table import Table

LONGEST_TRAILER = 20
_GAUGE_LEAP = 0.02
_OTHER_LEAP = 0.5
"""Of a column's largest reading. From further off than this, a step to exactly zero is padding. From nearer, it may
be the start of a test whose newest row comes first."""


def trimmed(table: Table) -> Table:
    """Without the rows at either end that have a label, or nothing, where the readings have their first number."""
    values = table.values
    held = ~np.isnan(values[:: max(len(values) // 200, 1) | 1])
    if not held.any():
        return replace(table, values=values[:0], lines=table.lines[:0])
    usual = held.mean(axis=0) > 0.5
    complete = ~np.isnan(values[:, usual.argmax()]) if usual.any() else np.ones(len(values), dtype=bool)
    if len(times := table.columns("time")) > 1:
        # A channel with a clock of its own may outlast the first.
        for column in times:
            time = np.nan_to_num(values[:, column], nan=-np.inf)
            complete |= time > np.maximum.accumulate(np.append(-np.inf, time[:-1]))
    last = slice(-LONGEST_TRAILER - 1, None)
    several = (~np.isnan(values[last])).sum(axis=1) > 1
    start, cut = _few(complete), max(_few(complete[::-1]), _few(several[::-1]))
    end = len(values) - cut
    trailer = table.lines[end:][several[len(several) - cut :]]
    return replace(
        table, values=values[start:end], lines=table.lines[start:end], trailer=tuple(trailer.tolist())
    )


def _few(readings: Mask) -> int:
    """The rows before the first reading, unless they are too many for a label or a summary."""
    return int(readings[: LONGEST_TRAILER + 1].argmax())


def without_padding(table: Table) -> Table:
    """Load and gauge are both zero in padding, or both one marker. A beam that has fractured keeps its gauge open."""
    times = table.columns("time")
    # A channel with a clock of its own is padded on its own.
    edges = sorted({0, *times[1:], len(table.channels)})
    for columns in [range(edges[-1]), *(range(*each) for each in pairwise(edges) if len(times) > 1)]:
        if not (start := _marker_start(table, columns) or _padding_start(table, columns)):
            continue
        first, last = table.lines[[start, -1]].tolist()
        lines = f"lines {first} to {last}" if last > first else f"line {last}"
        what = "Markers" if _marker_start(table, columns) else "Zeros"
        if len(columns) == len(table.channels):
            table = replace(table, values=table.values[:start], lines=table.lines[:start])
        else:
            table.values[start:, columns.start : columns.stop] = np.nan
            lines += f", from column {columns.start + 1} to {columns.stop}"
        finding = info("trailer-dropped", f"{what} that pad the end, and left out: {lines}.")
        table = replace(table, findings=(*table.findings, finding))
    return table


def _marker_start(table: Table, columns: range) -> int:
    """Of the last rows, in which load and gauge hold the very same number other than zero. Zero if there are none."""
    if len(table.lines) < 3:
        return 0
    last = table.values[-1].tolist()
    loads = [each for each in table.columns("load") if each in columns and last[each]]
    pairs = (
        [load, gauge]
        for load in loads
        for gauge in table.columns("cmod", "deflection")
        if last[load] == last[gauge] == table.values[-2, load] == table.values[-2, gauge]
    )
    return next(
        (max(_end_of_readings(table.values[:, each] - last[each]) for each in pair) for pair in pairs), 0
    )


def _padding_start(table: Table, columns: range) -> int:
    """Zero where there is no padding."""
    loads, gauges, times = (
        [each for each in table.columns(*roles) if each in columns]
        for roles in (("load",), ("cmod", "deflection"), ("time",))
    )
    # A clock or a row's number may run on through the padding.
    watched = loads + gauges if loads and gauges else [each for each in columns if each not in times]
    watched = watched if len(watched) > 1 else list(columns)
    if len(watched) < 2 or not len(table.lines) or np.any(abs(table.values[-1, watched]) > 0):
        return 0
    start = max(_end_of_readings(table.values[:, each]) for each in watched)
    if not np.any(table.values[start:, watched] == 0):
        return 0
    for column in {*watched, *times} - {*loads}:
        sizes = abs(table.values[:, column])
        before = sizes[:start][~np.isnan(sizes[:start])]
        share = _GAUGE_LEAP if column in gauges else _OTHER_LEAP
        if len(before) and before[-1] > share * before.max() and np.any(sizes[start:] == 0):
            return start
    return 0


def _end_of_readings(values: Floats) -> int:
    nonzero = abs(values[::-1]) > 0
    return len(values) - int(nonzero.argmax()) if nonzero.any() else 0
