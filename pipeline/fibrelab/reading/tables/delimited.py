"""Delimited text, read in bulk where its rows are regular and one row at a time where they are not."""

import math
import struct
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from pydantic_core import from_json

from fibrelab.model.record import Floats
from fibrelab.reading import limits
from fibrelab.reading.tables.cells import Mark, reading
from fibrelab.reading.tables.dialect import (
    SPACES,
    Dialect,
    detect,
    split,
    split_text,
    unquoted,
    without_formulas,
)
from fibrelab.reading.tables.rows import Form, parted, reading_row
from fibrelab.reading.tables.runs import Collector, Run, TextRow
from fibrelab.reading.tables.stack import Lines
from fibrelab.reading.words import mentions_scale

_CHUNK_BYTES = 1 << 19
_HEAD_BYTES = 1 << 13
_MINIMUM_BULK = 4
_LONGEST_QUOTED_LINES = 50
_SWAP_MARKS = str.maketrans(".,", ",.")


def read_runs(file: str, text: bytes, decimal: Mark | None) -> list[Run]:
    """`text` is UTF-8 with plain line ends."""
    limits.check(file, text.count(b"\n"), limits.ROWS, "rows")
    dialect = detect(file, text, decimal)
    collector = Collector(file, partial(_split_above, dialect.delimiter))
    for lines, numbers in _chunks(file, text, dialect):
        _read_chunk(lines, numbers, dialect, collector)
    return collector.runs(_first_rows(text, dialect.delimiter))


def _first_rows(text: bytes, delimiter: str) -> list[TextRow]:
    """Only where they speak of a scale, since nothing else is sought beside the readings."""
    head = text[: text.rfind(b"\n", 0, _HEAD_BYTES) + 1].rstrip()
    if not mentions_scale(head.translate(None, b"0123456789.").decode(errors="replace")):
        return []
    rows = (split(line, delimiter) for line in head.decode(errors="replace").split("\n"))
    return [(line, [cell.strip() for cell in cells]) for line, cells in enumerate(rows, 1)]


def _chunks(file: str, text: bytes, dialect: Dialect) -> Iterator[tuple[list[str], Lines]]:
    """The lines that are not blank, with their numbers, a bounded amount at a time."""
    start, first = 0, 1
    while start < len(text):
        end = text.find(b"\n", start + _CHUNK_BYTES)
        end = len(text) if end < 0 else end
        limits.check(file, end - text.rfind(b"\n", 0, end) - 1, limits.LINE_BYTES, "characters in one line")
        chunk = without_formulas(text[start:end].decode(errors="replace").removesuffix("\n"))
        lines = (unquoted(chunk) if dialect.quoted_lines else chunk).split("\n")
        numbers = np.arange(first, first + len(lines))
        start, first = end + 1, first + len(lines) + (text[end - 1 : end] == b"\n")
        if not all(map(str.strip, lines)):
            numbers = numbers[[bool(line.strip()) for line in lines]]
            lines = [line for line in lines if line.strip()]
        yield lines, numbers


def _read_chunk(lines: list[str], numbers: Lines, dialect: Dialect, collector: Collector) -> None:
    """The span tried in bulk halves on each irregular row and doubles otherwise, which keeps the time linear."""
    index, span = 0, len(lines)
    while index < len(lines):
        cells = split(lines[index], dialect.delimiter)
        row = reading_row(cells, dialect.decimal)
        if row is None:
            collector.add_text(int(numbers[index]), [lines[index]])
            index += 1
            continue
        values, form = None, row[1]._replace(text=[lines[index]])
        span = min(span, len(lines) - index) if collector.is_sure_of(form) else 1
        while values is None and span >= _MINIMUM_BULK:
            values = _bulk(lines[index : index + span], cells, form, dialect)
            span //= 1 if values is not None else 2
        if values is None:
            values = np.array([row[0]])
        collector.add_readings(values, numbers[index : index + len(values)], form)
        index += len(values)
        span *= 2


def _bulk(lines: list[str], first: list[str], form: Form, dialect: Dialect) -> Floats | None:
    """Rows of the same shape as the first, or None if one differs."""
    decimal = dialect.decimal
    if decimal == "," and dialect.delimiter != ",":
        lines = "\n".join(lines).translate(_SWAP_MARKS).split("\n")
        first, decimal = [cell.translate(_SWAP_MARKS) for cell in first], "."
    if decimal == "." and (plain := _plain_numbers(lines, dialect.delimiter, len(first))) is not None:
        return plain
    # Where channels take turns, a column that is filled in the first row is empty in the next.
    any_cell = decimal == "," or _empty(first) != _empty(split(lines[1], dialect.delimiter))
    units = dict(form.units)
    converters: dict[int | str, Callable[[str], float]] = {
        column: partial(_reading_in, units.get(column), decimal)
        for column, cell in enumerate(first)
        if any_cell or not _is_plain(cell)
    }
    try:
        values: Floats = np.loadtxt(
            lines,
            delimiter=None if dialect.delimiter == SPACES else dialect.delimiter,
            comments=None,
            quotechar='"',
            converters=converters,
            ndmin=2,
        )
    except ValueError:
        return None
    # A row without two numbers may be a header, which the converters would have let through.
    regular = values.shape == (len(lines), len(first)) and (
        not converters or (np.isfinite(values).sum(axis=1) >= 2).all()
    )
    return values if regular else None


def _empty(cells: list[str]) -> list[bool]:
    return [not cell.strip() for cell in cells]


def _reading_in(unit: str | None, decimal: Mark, cell: str) -> float:
    """Raises `ValueError` for a cell in any other unit, which ends the rows that are read together."""
    value, own = reading(cell, decimal), None
    if math.isnan(value) and cell:
        digits, own = parted(cell)
        value = reading(digits, decimal) if digits else value
    if own != unit:
        raise ValueError(cell)
    return value


def _plain_numbers(lines: list[str], delimiter: str, width: int) -> Floats | None:
    """Most exports are nothing but numbers as JSON writes them.

    Its parser is twice as quick as those of pandas and PyArrow, and five times as quick as NumPy's.
    """
    text, between = "\n".join([*lines, ""]).encode(), delimiter.encode()
    frame = text.translate(None, b"0123456789.+-eE" + b" " * (delimiter != SPACES))
    if frame != (between * (width - 1) + b"\n") * len(lines):
        return None
    values = np.empty((len(lines), width))
    try:
        numbers = from_json(b"[%b]" % text[:-1].replace(between, b",").replace(b"\n", b","))
        struct.pack_into(f"{values.size}d", values.data, 0, *numbers)
    except (ValueError, struct.error):
        return None
    return values


def _is_plain(cell: str) -> bool:
    try:
        return math.isfinite(float(cell)) and cell.isascii() and "_" not in cell
    except ValueError:
        return False


def _split_above(delimiter: str, rows: list[TextRow], widths: Sequence[int]) -> list[TextRow]:
    """Spreadsheets write a heading of two lines as a quoted cell with a line break in it."""
    result: list[TextRow] = []
    index = 0
    while index < len(rows):
        line, (text,) = rows[index]
        following = [cells[0] for _, cells in rows[index + 1 : index + _LONGEST_QUOTED_LINES]]
        if text.count('"') % 2 and (text.startswith('"') or f'{delimiter}"' in text):
            closing = next((count for count, each in enumerate(following, 1) if each.count('"') % 2), 0)
            text = " ".join([text, *following[:closing]])
            index += closing
        result.append((line, split_text(text, delimiter, widths)))
        index += 1
    return result
