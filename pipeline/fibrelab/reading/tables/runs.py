"""What every file format is reduced to: runs of readings, each with the rows of text above it."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fibrelab.model.record import Floats
from fibrelab.reading import limits
from fibrelab.reading.tables.cells import Cell, Mark, clock, is_word, number
from fibrelab.reading.units import split_heading
from fibrelab.reading.vocabulary import role

Lines = NDArray[np.int64]
TextRow = tuple[int, Sequence[str]]

_ROWS_KEPT_ABOVE = 1000


@dataclass(frozen=True, eq=False)
class Run:
    above: Sequence[TextRow]
    values: Floats
    """One row per reading, NaN where a cell holds no number."""
    lines: Lines
    clocks: frozenset[int]
    """The columns that hold clock times, here in seconds."""


def reading_row(cells: Sequence[Cell], decimal: Mark) -> tuple[list[float], frozenset[int]] | None:
    """The values and the clock columns of a row of readings. None for a title, a header or a setting."""
    values = [number(cell, decimal) for cell in cells]
    others = [index for index, value in enumerate(values) if math.isnan(value)]
    numbers = len(values) - len(others)
    if not numbers:
        return None
    for index in others:
        values[index] = clock(cells[index])
    clocks = frozenset(index for index in others if not math.isnan(values[index]))
    words = [cell for index in others if isinstance(cell := cells[index], str) and is_word(cell)]
    if numbers == 1 and (words or not clocks):
        return None
    # Gauges may be named by their serial numbers, so numbers alone do not make a row of readings.
    serial = all(value > 0 and value.is_integer() for value in values if not math.isnan(value))
    if serial and len({role(*split_heading(word.strip())) for word in words} - {None}) >= 2:
        return None
    return values, clocks


class Collector:
    """Gathers a file's rows in order. `split` gives the cells of rows of text, once the readings' width is known."""

    def __init__(self, file: str, split: Callable[[list[TextRow], int], list[TextRow]] | None = None) -> None:
        self._file = file
        self._split = split
        self._runs: list[Run] = []
        self._above: deque[TextRow] = deque(maxlen=_ROWS_KEPT_ABOVE)
        self._parts: list[tuple[Floats, Lines]] = []
        self._clocks: frozenset[int] = frozenset()
        self._cells = 0

    def add_text(self, line: int, cells: Sequence[str]) -> None:
        self._close()
        self._above.append((line, cells))

    def add_readings(self, values: Floats, lines: Lines | list[int], clocks: frozenset[int]) -> None:
        limits.check(self._file, values.shape[1], limits.COLUMNS, "columns")
        self._parts.append((values, np.asarray(lines, dtype=np.int64)))
        self._clocks |= clocks

    def runs(self) -> list[Run]:
        self._close()
        return self._runs

    def _close(self) -> None:
        if not self._parts:
            return
        parts = [values for values, _ in self._parts]
        lines = np.concatenate([lines for _, lines in self._parts])
        width = usual_width(parts)
        self._cells += width * len(lines)
        limits.check(self._file, self._cells, limits.CELLS, "cells or more")
        values = np.concatenate([fitted(part, width) for part in parts])
        values[np.isinf(values)] = np.nan
        above = self._split(list(self._above), width) if self._split else list(self._above)
        self._runs.append(Run(above, values, lines, self._clocks))
        self._above.clear()
        self._parts, self._clocks = [], frozenset()


def usual_width(parts: Sequence[Floats]) -> int:
    """The widest that a fair share of the rows are. Beams side by side may end one after the other."""
    rows = sum(map(len, parts))
    seen = 0
    for part in sorted(parts, key=lambda part: -part.shape[1]):
        seen += len(part)
        if seen > rows / 10:
            break
    return int(part.shape[1])


def fitted(values: Floats, width: int) -> Floats:
    """Short rows are padded. A row with numbers to spare is void, since its cells may have shifted."""
    if values.shape[1] == width:
        return values
    result = np.full((len(values), width), np.nan)
    result[:, : values.shape[1]] = values[:, :width]
    result[~np.isnan(values[:, width:]).all(axis=1)] = np.nan
    return result
