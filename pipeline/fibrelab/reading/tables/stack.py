"""Rows of numbers gathered in one buffer, so that a long record stands in memory only once."""

from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fibrelab.model.record import Floats

Lines = NDArray[np.int64]

_ROWS_AT_ONCE = 1024
_CELLS_AT_ONCE = 1 << 20
_FULL_START = 20
"""So many wide rows on end, at the start, are channels that stop before the others and no stray cells."""


class Stack:
    def __init__(self) -> None:
        self._cells, self._lines, self._widths = array("d"), array("q"), array("H")

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, values: Floats, lines: Lines) -> None:
        self._cells.frombytes(values.tobytes())
        self._lines.frombytes(lines.tobytes())
        self._widths.extend(array("H", [values.shape[1]]) * len(values))

    def usual_width(self) -> int:
        """The widest that a fair share of the rows are. Beams side by side may end one after the other."""
        widths = np.frombuffer(self._widths, np.uint16)
        if not np.any(widths != widths[0]):
            return int(widths[0])
        fair = len(widths) - 1 - len(widths) // 10
        return int(max(np.partition(widths, fair)[fair], widths[:_FULL_START].min()))

    def finished(self, width: int) -> tuple[Floats, Lines]:
        widths = np.frombuffer(self._widths, np.uint16)
        if np.any(widths != width):
            self._fit(widths, width)
        cells = np.frombuffer(self._cells, count=len(self) * width)
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            some = cells[start : start + _CELLS_AT_ONCE]
            some[np.isinf(some)] = np.nan
        return cells.reshape(len(self), width), np.frombuffer(self._lines, np.int64)

    def _fit(self, widths: NDArray[np.uint16], width: int) -> None:
        """In place. The cells first move back far enough that no padded row overwrites one still to be read."""
        read = max(int(np.cumsum(width - widths.astype(np.int32)).max()), 0)
        self._cells[:0] = array("d", [0]) * read
        cells = np.frombuffer(self._cells)
        for row in range(0, len(widths), _ROWS_AT_ONCE):
            some = widths[row : row + _ROWS_AT_ONCE]
            held = np.arange(some.max()) < some[:, None]
            grid, count = np.full(held.shape, np.nan), int(held.sum())
            grid[held] = cells[read : read + count]
            cells[row * width : (row + len(some)) * width] = _fitted(grid, width).ravel()
            read += count


def stacked(parts: Sequence[Floats], width: int) -> Floats:
    """The parts one below the other. One that fits as it is, is not copied."""
    if len(parts) == 1 and parts[0].shape[1] == width:
        return parts[0]
    result, row = np.empty((sum(map(len, parts)), width)), 0
    for part in parts:
        for start in range(0, len(part), _ROWS_AT_ONCE):
            some = _fitted(part[start : start + _ROWS_AT_ONCE], width)
            result[row : row + len(some)] = some
            row += len(some)
    return result


def _fitted(values: Floats, width: int) -> Floats:
    """Short rows are padded. A row with numbers to spare is void, since its cells may have shifted."""
    if values.shape[1] == width:
        return values
    result = np.full((len(values), width), np.nan)
    result[:, : values.shape[1]] = values[:, :width]
    result[~np.isnan(values[:, width:]).all(axis=1)] = np.nan
    return result
