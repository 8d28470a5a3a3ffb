"""What every file format is reduced to: runs of readings, each with the rows of text above it."""

from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibrelab.model.record import Floats
from fibrelab.reading import limits
from fibrelab.reading.tables.rows import Form
from fibrelab.reading.tables.stack import Lines, Stack

TextRow = tuple[int, Sequence[str]]
UnitLines = Mapping[tuple[int, str], "array[int]"]
"""For a column and a unit that its cells hold: the lines on which that unit starts and stops, in turn."""

_ROWS_KEPT_ABOVE = 1000
_MIN_ROWS_WITH_UNITS = 20
"""Fewer rows alike, of numbers with units, are settings or results."""


@dataclass(frozen=True, eq=False)
class Run:
    above: Sequence[TextRow]
    values: Floats
    """One row per reading, NaN where a cell holds no number."""
    lines: Lines
    clocks: frozenset[int]
    """The columns that hold clock times, here in seconds."""
    file: str
    units: UnitLines
    """Of the whole file."""
    around: Sequence[TextRow] = ()
    """With the file's last run: what stands beside its first readings, and below its last."""


class Collector:
    """Gathers a file's rows in order. `split` gives the cells of rows of text, once the readings' width is known."""

    def __init__(
        self, file: str, split: Callable[[list[TextRow], Sequence[int]], list[TextRow]] | None = None
    ) -> None:
        self._file = file
        self._split = split
        self._runs: list[Run] = []
        self._above: deque[TextRow] = deque(maxlen=_ROWS_KEPT_ABOVE)
        self._stack = Stack()
        self._clocks: frozenset[int] = frozenset()
        self._units: dict[tuple[int, str], array[int]] = {}
        self._waiting: list[tuple[Floats | None, int, Form]] = []
        """The rows since the first with units, until it is clear whether those are readings."""
        self._alike: Counter[object] = Counter()
        self._takes_units = False
        self._cells = self._open_cells = self._text_cells = self._next_line = 0

    def is_sure_of(self, form: Form) -> bool:
        return form.unsure is None or (form.unsure == "units" and self._takes_units)

    def add_text(self, line: int, cells: Sequence[str]) -> None:
        if 0 < len(self._waiting) < _ROWS_KEPT_ABOVE:
            self._waiting.append((None, line, Form(frozenset(), text=cells)))
            return
        self._release()
        self._close()
        self._above.append((line, cells))

    def add_readings(self, values: Floats, lines: Lines | list[int], form: Form) -> None:
        limits.check(self._file, values.shape[1], limits.COLUMNS, "columns")
        if form.unsure == "units" and not self._takes_units:
            self._waiting.append((values, int(lines[0]), form))
            self._alike[form.units] += 1
            self._takes_units = self._alike[form.units] >= _MIN_ROWS_WITH_UNITS
            if self._takes_units or len(self._waiting) > _ROWS_KEPT_ABOVE:
                self._release()
        elif form.unsure == "alone" and (self._waiting or not self._stack):
            # One number carries on a run, as where one channel outlasts the others, but it starts none.
            self.add_text(int(lines[0]), form.text)
        else:
            self._release()
            self._keep(values, np.asarray(lines, dtype=np.int64), form)

    def runs(self, first_rows: Sequence[TextRow]) -> list[Run]:
        """`first_rows` are the file's own, down into its readings."""
        self._release()
        self._close()
        if self._runs and (first_rows or self._above):
            below = self._split(list(self._above), range(2, 10)) if self._split else self._above
            self._runs[-1] = replace(self._runs[-1], around=[*_beside(first_rows), *below])
        return self._runs

    def _release(self) -> None:
        if not self._waiting:
            return
        waiting, self._waiting, self._alike = self._waiting, [], Counter()
        for values, line, form in waiting:
            if values is not None and self._takes_units:
                self._keep(values, np.array([line], dtype=np.int64), form)
            else:
                self.add_text(line, form.text)

    def _keep(self, values: Floats, lines: Lines, form: Form) -> None:
        self._open_cells += values.size
        limits.check(self._file, self._cells + self._open_cells, limits.CELLS, "cells or more")
        self._stack.add(values, lines)
        self._clocks |= form.clocks
        for key in form.units:
            edges = self._units.setdefault(key, array("q"))
            if edges and edges[-1] == self._next_line:
                edges[-1] = lines[-1] + 1
            else:
                edges.extend((lines[0], lines[-1] + 1))
        self._next_line = int(lines[-1]) + 1

    def _close(self) -> None:
        if not self._stack:
            return
        width = self._stack.usual_width()
        self._cells += width * len(self._stack)
        limits.check(self._file, self._cells, limits.CELLS, "cells or more")
        limits.check(self._file, len(self._runs) + 1, limits.BLOCKS, "blocks of readings or more")
        values, lines = self._stack.finished(width)
        # Between spaces, a unit after each number is a cell that has no name above it. So is a date before a time.
        widths = (width, int(np.isfinite(values[0]).sum())) if self._units or self._clocks else (width,)
        above = self._split(list(self._above), widths) if self._split else list(self._above)
        self._text_cells += sum(len(cells) for _, cells in above)
        limits.check(self._file, self._text_cells, limits.TEXT_CELLS, "cells of text or more")
        self._runs.append(Run(above, values, lines, self._clocks, self._file, self._units))
        self._above.clear()
        self._stack, self._clocks, self._open_cells = Stack(), frozenset(), 0


def _beside(rows: Sequence[TextRow]) -> Iterator[TextRow]:
    """Without the cells in those columns that the last row fills, which hold the readings."""
    filled = {column for _, cells in rows[-1:] for column, cell in enumerate(cells) if cell}
    for line, cells in rows:
        yield line, ["" if column in filled else cell for column, cell in enumerate(cells)]
