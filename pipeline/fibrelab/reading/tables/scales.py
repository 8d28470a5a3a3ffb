"""Scale factors around the readings or on a sheet of settings. No file says whether its readings hold them: a doubt."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from fibrelab.model.finding import warning
from fibrelab.reading import words
from fibrelab.reading.tables.cells import as_text, typed_number
from fibrelab.reading.tables.runs import Run, TextRow
from fibrelab.reading.tables.table import Table
from fibrelab.reading.tables.workbook import Worksheet
from fibrelab.reading.units import dimension, split_heading

_LONGEST_CALIBRATION = 20
"""In rows. A longer run of numbers holds readings."""
_LONGEST_SETTINGS = 2000
"""In rows. Beyond, a worksheet holds a log."""
_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?"
_VALUE = re.compile(rf"[x×*]? ?({_NUMBER})(?: ?\D.*)?", re.IGNORECASE)
_SETTING = re.compile(rf"([^:=]+)[:=]\s*(.+)|(.+?)\s+([x×*]?{_NUMBER})", re.IGNORECASE)
_IN_HEADING = re.compile(r"(?:(?<![^\W_])x|[×*/]) ?(?:10+|0[.,]0*1)(?![\d.,])")


class Factor(NamedTuple):
    line: int
    value: float
    place: tuple[int, int] | None = None
    """Its column and the row's width, where the row has a factor for each column."""
    sheet: str = ""
    """The worksheet, if it is not that of the readings."""


def stated_factors(runs: Sequence[Run]) -> list[Factor]:
    found: list[Factor] = []
    for run in runs:
        above, labelled = _in_rows(run.above)
        found += above + _apart(run.around)
        for values in (run.values[:, each] for each in labelled if each < run.values.shape[1]):
            # A column that changes from row to row holds readings, whatever it is called.
            if len(run.lines) < _LONGEST_CALIBRATION or np.fmin.reduce(values) == np.fmax.reduce(values):
                found += map(Factor, run.lines[:_LONGEST_CALIBRATION].tolist(), map(float, values))
    return _telling(found)


def shared_factors(sheet: Worksheet, tables: Sequence[Table]) -> list[Factor]:
    """Those that may hold for the other worksheets. The factors above a beam's readings are its own."""
    long = [each for each in tables if len(each.lines) >= _LONGEST_CALIBRATION]
    if any(each.columns("load") and each.columns("cmod", "deflection") for each in long):
        return []
    rows: list[TextRow] = []
    for line, row in enumerate(islice(sheet.rows(), _LONGEST_SETTINGS), 1):
        if any(cells := [as_text(cell) for cell in row]):
            rows.append(
                (line, re.split(r" *[;\t] *|,(?!\d) *|(?<!\d),", cells[0]) if len(row) == 1 else cells)
            )
    found = _apart(rows)
    if not found and words.is_scale(sheet.survey.name):
        found = [Factor(line, value) for line, cells in rows for value in _values(cells)]
    return [Factor(each.line, each.value, sheet=sheet.survey.name) for each in _telling(found)]


def _telling(factors: Iterable[Factor]) -> list[Factor]:
    """A sign changes no strength, and zero means none."""
    return [each for each in factors if abs(each.value) > 0 and abs(each.value) != 1]


def _apart(rows: Sequence[TextRow]) -> list[Factor]:
    """Outside the header, people work out their results. One number that is merely called a factor belongs to those."""
    worked = {
        line
        for line, cells in rows
        if any(map(words.is_any_factor, cells)) and len(list(_in_row(line, cells))) == 1
    }
    return _in_rows(row for row in rows if row[0] not in worked)[0]


def _in_rows(rows: Iterable[TextRow]) -> tuple[list[Factor], list[int]]:
    """Beside their label, or below it in a table of channels. With the columns whose label the last row is under."""
    found: list[Factor] = []
    labelled: list[int] = []
    for line, cells in rows:
        beside, under = list(_in_row(line, cells)), [cells[at] for at in labelled if at < len(cells)]
        below = [Factor(line, value) for value in _values(under)]
        found += beside + below
        if not below:
            labels = [] if beside else [at for at, cell in enumerate(cells) if words.is_scale(cell)]
            # A channel without a factor does not end the table.
            blank = under and not beside and all(each in ("", "-", "n/a") for each in under)
            labelled = labels or (labelled if blank else [])
    return found, labelled


def _values(cells: Sequence[str]) -> list[float]:
    return [typed_number(match[1]) for cell in cells if (match := _VALUE.fullmatch(cell[:100]))]


@lru_cache(maxsize=256)
def _setting(cell: str) -> list[float]:
    """Of "Gain = 2"."""
    match = _SETTING.fullmatch(cell[:100])
    return _values([match[2] or match[4]]) if match and words.is_scale(match[1] or match[3]) else []


def _in_row(line: int, cells: Sequence[str]) -> Iterator[Factor]:
    values = [_setting(cell) for cell in cells]
    for index, cell in enumerate(cells):
        if not values[index] and words.is_scale(cell):
            for column in range(index + 1, len(cells)):
                values[column] = _values([cells[column]])
                if cells[column] and not values[column] and index:
                    break
            break
    each_column = len(cells) > 2 and all(values[1:])
    for column, own in enumerate(values):
        yield from (Factor(line, value, (column, len(cells)) if each_column else None) for value in own)


def with_doubt(file: str, table: Table, factors: Sequence[Factor]) -> Table:
    """A table that is in such doubt already stays as it is."""
    causes = [
        f"line {each.line}"
        + f' of the sheet "{each.sheet}"' * bool(each.sheet)
        + f" gives a scale factor of {each.value:g}"
        for each in factors
        if not each.place or each.place[1] != len(table.channels) or _may_count(table, each.place[0])
    ] + [
        f'the heading "{each.heading}" gives a scale factor'
        for column, each in enumerate(table.channels)
        if _IN_HEADING.search(split_heading(each.heading)[0]) and _may_count(table, column)
    ]
    if not causes or any(each.code == "scale-unapplied" for each in table.findings):
        return table
    doubt = warning(
        "scale-unapplied",
        f"{file}: {causes[0]}, and does not say whether the readings hold it. They were taken as they stand.",
        "Export the test with scaled values. If these are, give the reason under accept in the sheet.",
    )
    return replace(table, findings=(*table.findings, doubt))


def _may_count(table: Table, column: int) -> bool:
    """Whether a strength could be read from it."""
    channel = table.channels[column]
    if channel.role == "travel":
        return not table.columns("cmod", "deflection")
    return channel.role != "time" and (not channel.unit or dimension(channel.unit) is not None)
