"""Scale factors in a header. No file says whether its readings already hold them, so they cast doubt."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from fibrelab.model.finding import warning
from fibrelab.reading import words
from fibrelab.reading.tables.cells import typed_number
from fibrelab.reading.tables.runs import Run
from fibrelab.reading.tables.table import Table
from fibrelab.reading.units import dimension, split_heading

_LONGEST_CALIBRATION = 20
"""In rows. A longer run of numbers holds readings."""
_NUMBER = r"[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?"
_VALUE = re.compile(rf"[x×*]? ?({_NUMBER})(?: ?\D.*)?", re.IGNORECASE)
_SETTING = re.compile(rf"([^:=]+)[:=]\s*(.+)|(.+?)\s+([x×*]?{_NUMBER})", re.IGNORECASE)
_IN_HEADING = re.compile(r"(?:(?<![^\W_])x|[×*/]) ?(?:10+|0[.,]0*1)(?![\d.,])")


class Factor(NamedTuple):
    line: int
    value: float
    place: tuple[int, int] | None = None
    """Its column and the row's width, where the row has a factor for each column."""


def stated_factors(runs: Sequence[Run]) -> list[Factor]:
    """Beside their label, or below it in a table of channels. A sign changes no strength, and zero means none."""
    found: list[Factor] = []
    for run in runs:
        labelled: list[int] = []
        for line, cells in run.above:
            beside = list(_in_row(line, cells))
            below = [Factor(line, value) for each in labelled for value in _values(cells[each : each + 1])]
            found += beside + below
            if not below:
                labelled = [] if beside else [at for at, cell in enumerate(cells) if words.is_scale(cell)]
        if len(run.lines) < _LONGEST_CALIBRATION:
            for column in (each for each in labelled if each < run.values.shape[1]):
                found += map(Factor, run.lines.tolist(), run.values[:, column].tolist())
    return [each for each in found if abs(each.value) > 0 and abs(each.value) != 1]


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
    causes = [
        f"line {each.line} gives a scale factor of {each.value:g}"
        for each in factors
        if not each.place or each.place[1] != len(table.channels) or _may_count(table, each.place[0])
    ] + [
        f'the heading "{each.heading}" gives a scale factor'
        for column, each in enumerate(table.channels)
        if _IN_HEADING.search(split_heading(each.heading)[0]) and _may_count(table, column)
    ]
    if not causes:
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
