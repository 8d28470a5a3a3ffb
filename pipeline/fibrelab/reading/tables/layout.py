"""From runs of readings to tables: one test written in blocks is joined, and several in one file are split."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from fibrelab.model.finding import Finding
from fibrelab.model.record import Floats
from fibrelab.reading.tables import labview
from fibrelab.reading.tables.cell_units import CellUnits
from fibrelab.reading.tables.cells import DAY, is_word
from fibrelab.reading.tables.ends import LONGEST_TRAILER, trimmed, without_padding
from fibrelab.reading.tables.headers import Header, find_header, no_header, with_new_units
from fibrelab.reading.tables.pauses import curve_of, lasting_step
from fibrelab.reading.tables.runs import Run
from fibrelab.reading.tables.scales import stated_factors, with_doubt
from fibrelab.reading.tables.stack import Lines, stacked
from fibrelab.reading.tables.stand_ins import with_stand_ins
from fibrelab.reading.tables.table import Table
from fibrelab.reading.units import FACTORS

_FEW_ROWS = 5
"""A run this short, between rows of words, is a calibration or a result and not the start of a test."""
_MIN_TRAVEL_MM = 0.15
_MIN_PAUSE_S = 2.0
_MAX_PAUSES = 5
"""A time that starts again more often is that of a page or a packet."""


@dataclass
class _Block:
    """The readings under one header."""

    header: Header
    values: list[Floats] = field(default_factory=list)
    lines: list[Lines] = field(default_factory=list)
    rows: int = 0
    segments: list[tuple[int, labview.Segment]] = field(default_factory=list)

    def add(self, values: Floats, lines: Lines) -> None:
        if len(lines):
            self.values.append(values)
            self.lines.append(lines)
            self.rows += len(lines)

    def table(self, file: str, units: CellUnits) -> Table:
        channels = self.header.channels
        values, lines = stacked(self.values, len(channels)), np.concatenate(self.lines)
        self.values.clear()
        table = units.applied(Table("", channels, values, lines, remark=self.header.remark))
        return labview.with_times(file, table, self.segments) if self.segments else table


def tables_of(runs: list[Run]) -> list[Table]:
    """A table's name is its title, or empty. `runs` is emptied."""
    if not runs:
        return []
    file, units, blocks = runs[0].file, CellUnits(runs[0].file, runs[0].units), deque(_blocks(runs))
    factors = stated_factors(runs)
    # Each step lets go of what it has copied, so that no more than two copies of the readings are alive.
    runs.clear()
    parts: list[Table] = []
    while blocks:
        titles = blocks[0].header.titles
        for table in _side_by_side(blocks.popleft().table(file, units), titles):
            if len((table := without_padding(trimmed(table))).lines):
                parts += _at_restarts(_past_midnight(table))
    return [with_doubt(file, with_stand_ins(table), factors) for table in _joined(parts)]


def _blocks(runs: Sequence[Run]) -> list[_Block]:
    blocks: list[_Block] = []
    for run in runs:
        last = blocks[-1] if blocks else None
        if segment := labview.segment_of(run):
            if not (last and last.segments and last.header == segment.header):
                blocks.append(_Block(segment.header))
            blocks[-1].segments.append((blocks[-1].rows, segment))
            blocks[-1].add(run.values, run.lines)
            continue
        header = find_header(run)
        if header and last and _only_a_message(header, last, run):
            header = None
        if not header and last and last.rows >= _FEW_ROWS:
            header = with_new_units(last.header, run)
        words = last and any(is_word(cell) for _, row in run.above for cell in row)
        preamble = last and words and last.rows < _FEW_ROWS
        closing = words and run is runs[-1] and len(run.lines) < _FEW_ROWS
        if last and preamble and last.header.roles and not (header and len(header.roles) > 1):
            fits = len(last.header.channels) == run.values.shape[1]
            header = blocks.pop().header if fits else header
        if header or not last or preamble or closing or run.values.shape[1] > len(last.header.channels) + 1:
            blocks.append(_Block(header or no_header(run)))
        else:
            # Rows without numbers in the middle of a test stay as gaps, so that they are reported.
            gaps = np.array([line for line, cells in run.above if any(cells)], dtype=np.int64)
            last.add(np.full((len(gaps), 1), np.nan), gaps)
        blocks[-1].add(run.values, run.lines)
    return blocks


def _only_a_message(header: Header, last: _Block, run: Run) -> bool:
    """Words in the middle of a test that happen to be as many as its columns."""
    fits = len(header.channels) == len(last.header.channels)
    interrupts = fits and min(last.rows, len(run.lines)) >= _FEW_ROWS
    telling = len(header.roles) > 1 or any(channel.unit for channel in header.channels)
    return interrupts and not telling and header.channels != last.header.channels


def _side_by_side(whole: Table, above: Sequence[str]) -> Iterator[Table]:
    """Beams beside each other repeat the same names, perhaps after a column of time that they share."""
    values, lines = whole.values, whole.lines
    named = [column for column, channel in enumerate(whole.channels) if channel.name]
    names = [whole.channels[column].name for column in named]
    repeats = len(whole.columns("load"))
    for shared in range(min(3, len(named)) if repeats > 1 else 0):
        size = (len(named) - shared) // repeats
        if size > 1 and names[shared:] == names[shared : shared + size] * repeats:
            for start in range(shared, len(named), size):
                own = named[start : start + size]
                titles = [above[each] for each in own if each < len(above)]
                columns = [*named[:shared], *own]
                ends = np.flatnonzero(~np.isnan(values)[:, own].all(axis=1))
                rows = slice(0, ends[-1] + 1 if len(ends) else 0)
                channels = tuple(whole.channels[each] for each in columns)
                yield Table(next(filter(None, titles), ""), channels, values[rows, columns], lines[rows])
            return
    # A delimiter at the end of each row makes no column.
    width = len(whole.channels)
    while not whole.channels[width - 1].name and width > 1 and np.isnan(values[:, width - 1]).all():
        width -= 1
    yield replace(whole, channels=whole.channels[:width], values=values[:, :width])


def _past_midnight(table: Table) -> Table:
    """A clock that passes midnight starts again from zero."""
    for time in (table.values[:, column] for column in table.columns("time")):
        if 0.9 * DAY < np.fmax.reduce(time, initial=0) <= DAY:
            rows = np.flatnonzero(~np.isnan(time))
            time[rows[1:]] += DAY * np.cumsum(np.diff(time[rows]) < -0.9 * DAY)
    return table


def _at_restarts(table: Table) -> Iterator[Table]:
    """Cut where time or the test starts again with no new header. Parts that are one test are joined again."""
    cuts: list[int] = []
    for starts in (_time_restarts, _test_restarts):
        edges = [0, *starts(table), len(table.lines)]
        if not cuts and len(edges) > 2 and min(np.diff(edges)) > LONGEST_TRAILER:
            cuts = edges
    if not cuts:
        yield table
    for start, end in pairwise(cuts):
        trailer = table.trailer if end == cuts[-1] else ()
        findings = table.findings if end == cuts[-1] else ()
        values, lines = table.values[start:end], table.lines[start:end]
        yield replace(table, values=values, lines=lines, trailer=trailer, findings=findings)


def _time_restarts(table: Table) -> list[int]:
    times = (table.values[:, column] for column in table.columns("time")[:1])
    return [row + 1 for time in times for row in np.flatnonzero(time[1:] < time[:-1]).tolist()]


def _test_restarts(table: Table) -> list[int]:
    """Where the gauge is back at its start in one step, with no load, and a load follows."""
    gauges, loads = table.columns("cmod", "deflection") or _unnamed_gauge(table), table.columns("load")
    if not gauges or not loads or _in_small_steps(table.values[:, gauges[0]]):
        return []
    rows = np.flatnonzero(np.isfinite(table.values[:, gauges[0]] + table.values[:, loads[0]]))
    gauge, load = table.values[rows, gauges[0]], abs(table.values[rows, loads[0]])
    moved = abs(gauge - gauge[:1])
    falls = np.flatnonzero((moved[1:] < 0.1 * moved[:-1]) & (moved[:-1] > 0.2 * moved.max(initial=0))) + 1
    return [
        rows[each]
        for each in falls[:100]
        if load[each] < 0.15 * load[:each].max() < 0.5 * load[each:].max()
        and moved[each:].max() > 0.2 * moved.max()
    ]


def _unnamed_gauge(table: Table) -> list[int]:
    """The length that moves most, where it moves more than an idle gauge does."""
    moves = {
        column: (np.fmax.reduce(table.values[:, column]) - np.fmin.reduce(table.values[:, column]))
        * FACTORS["length"][each.unit]
        for column, each in enumerate(table.channels)
        if not each.role and each.unit in FACTORS["length"]
    }
    return sorted((each for each in moves if moves[each] > _MIN_TRAVEL_MM), key=lambda each: -moves[each])[:1]


def _in_small_steps(values: Floats) -> bool:
    return bool(abs(values[1:] - values[:-1]).max(initial=0) < 0.1 * abs(values[-1] - values[0]))


def _joined(parts: Sequence[Table]) -> Iterator[Table]:
    groups: list[list[Table]] = []
    open_by_names: dict[object, list[Table]] = {}
    for part in parts:
        group = open_by_names.get(part.channels)
        if group and _continues(group[0], group[-1], part):
            group.append(part)
        else:
            groups.append([part])
            open_by_names[part.channels] = groups[-1]
    for group in groups:
        if len(group) == 1:
            yield group[0]
        else:
            values = np.concatenate([each.values for each in group])
            lines = np.concatenate([each.lines for each in group])
            findings = (*(finding for each in group for finding in each.findings), *_steps(group, values))
            yield replace(group[0], values=values, lines=lines, trailer=group[-1].trailer, findings=findings)


def _steps(group: Sequence[Table], values: Floats) -> Iterator[Finding]:
    """Of the load, where the time shows a pause between two blocks. `values` are those of all the blocks."""
    first = group[0]
    times, gauges, loads = first.columns("time"), first.columns("cmod", "deflection"), first.columns("load")
    if not times or not gauges or not loads:
        return
    time, starts = values[:, times[0]], np.cumsum([len(each.lines) for each in group[:-1]])
    waits, usual = time[starts] - time[starts - 1], time[starts - 1] - time[starts - 2]
    pauses = np.flatnonzero((waits < 0) | (waits > np.maximum(2 * usual, _MIN_PAUSE_S))).tolist()
    for index in pauses if len(pauses) <= _MAX_PAUSES else ():
        old, new = (curve_of(each, gauges[0], loads) for each in np.split(values, [starts[index]]))
        yield from lasting_step(old, new, f"at line {group[index + 1].lines[0]}")


def _continues(first: Table, last: Table, new: Table) -> bool:
    """A new beam starts with its gauge back at the start, or with its time and its load back at zero."""
    if new.lines[0] <= last.lines[-1]:
        return False
    origin, before, after = _end(first.values[:3]), _end(last.values[-3:]), _end(new.values[:3])
    ranges = np.fmax.reduce(new.values) - np.fmin.reduce(new.values)
    gauges = new.columns("cmod", "deflection") or new.columns("travel") or _unnamed_gauge(last)
    times, loads = new.columns("time")[:1], new.columns("load")
    if gauges and loads and _take_turns(last, new, gauges[0], loads[0]):
        return True
    if not gauges and not times:
        gauges = [column for column, channel in enumerate(new.channels) if not channel.role]
    moved = abs(before - origin)[gauges]
    if np.any((moved > 0.2 * ranges[gauges]) & (moved > 0) & (abs(after - origin)[gauges] < 0.25 * moved)):
        return False
    if np.any(new.values[0, times] < last.values[-1, times]):
        peak = np.fmax(*(np.fmax.reduce(abs(each.values[:, loads])) for each in (last, new)))
        return bool(loads) and bool(np.all(abs(after[loads]) > 0.15 * peak))
    return True


def _take_turns(last: Table, new: Table, gauge: int, load: int) -> bool:
    """All the rows of one channel, and then all those of the other."""
    empty = [[bool(np.isnan(each.values[:, at]).all()) for at in (gauge, load)] for each in (last, new)]
    return sorted(empty) == [[False, True], [True, False]]


def _end(rows: Floats) -> Floats:
    """The middle one of the few rows at an end, column by column, so that one false reading does not count."""
    counts = (~np.isnan(rows)).sum(axis=0)
    middle: Floats = np.sort(rows, axis=0)[np.maximum(counts - 1, 0) // 2, np.arange(rows.shape[1])]
    return middle
