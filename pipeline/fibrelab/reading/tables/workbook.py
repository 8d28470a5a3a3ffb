"""Workbooks (xlsx, xls, ods), and the web pages that some machines save under those names."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from html.parser import HTMLParser

import numpy as np

from fibrelab.model.finding import FibrelabError
from fibrelab.reading import limits
from fibrelab.reading.tables.cells import Cell, Mark, as_text, decimal_mark
from fibrelab.reading.tables.dialect import ambiguous_numbers
from fibrelab.reading.tables.runs import Collector, Run, reading_row
from fibrelab.reading.tables.text import to_utf8, unreadable

Grid = Sequence[Sequence[Cell]]

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"\s*<(!doctype|html|table|\?xml|head|body|meta)", re.IGNORECASE)
_CELL_ADDRESS = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_SCAN_BYTES = 1 << 22


def is_workbook(data: bytes) -> bool:
    head = data[:400].replace(b"\x00", b"").lstrip(b"\xff\xfe\xef\xbb\xbf")
    return data.startswith((_ZIP, _COMPOUND)) or _MARKUP.match(head) is not None


def sheets(file: str, data: bytes, *, hidden: bool = True) -> Iterator[tuple[str, Grid]]:
    """Each sheet's name and its rows, from row 1."""
    if not data.startswith((_ZIP, _COMPOUND)):
        yield from _page_tables(file, data)
        return
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    try:
        if data.startswith(_ZIP):
            _check_unpacked(file, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [each for each in book.sheets_metadata if hidden or each.visible == SheetVisibleEnum.Visible]
        for name in (each.name for each in shown):
            sheet = book.get_sheet_by_name(name)
            rows, columns = sheet.end or (0, 0)
            limits.check(file, rows * columns, limits.WORKBOOK_CELLS, "cells in one sheet")
            yield name, sheet.to_python(skip_empty_area=False)
    except (FibrelabError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as fault:  # A panic in the Rust parser is no `Exception`.
        advice = "Open it and save it again without one, or export it as CSV."
        raise unreadable(file, f"the workbook is damaged or has a password ({fault}).", advice) from fault


def _check_unpacked(file: str, data: bytes) -> None:
    """The parser fills the whole rectangle up to the furthest cell, so that is bounded before it starts."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        limits.check(file, sum(each.file_size for each in members), limits.UNPACKED_BYTES, "bytes unpacked")
        for member in members:
            if "worksheets/" not in member.filename:
                continue
            rows = columns = 0
            with archive.open(member) as stream:
                while chunk := stream.read(_SCAN_BYTES):
                    found = _CELL_ADDRESS.findall(chunk)
                    rows = max(rows, max((int(row) for _, row in found), default=0))
                    columns = max([columns, *map(_column_number, {letters for letters, _ in found})])
            limits.check(file, rows * columns, limits.WORKBOOK_CELLS, "cells in one sheet")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def grid_runs(file: str, grid: Grid, decimal: Mark | None) -> list[Run]:
    sample = grid[:200] if len(grid) < 400 else [*grid[:200], *grid[:: len(grid) // 200]]
    texts = [cell for row in sample for cell in row if isinstance(cell, str)]
    stored_as_numbers = sum(isinstance(cell, float | int) for row in sample for cell in row) > len(texts)
    decimal = decimal or decimal_mark(texts) or ("." if stored_as_numbers else None)
    if decimal is None:
        raise ambiguous_numbers(file)
    collector = Collector(file)
    for line, cells in enumerate(grid, 1):
        if row := reading_row(cells, decimal):
            collector.add_readings(np.array([row[0]]), [line], row[1])
        elif any(texts := [as_text(cell) for cell in cells]):
            collector.add_text(line, texts)
    return collector.runs()


class _Tables(HTMLParser):
    """The tables of a web page, or of the XML spreadsheet that Excel 2003 wrote."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self._cell: list[str] | None = None
        self._skipped = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_endtag(tag)  # A page need not close its cells.
        if tag == "table":
            self.tables.append([])
        elif tag in ("tr", "row") and self.tables:
            self.tables[-1].append([])
        elif tag in ("td", "th", "cell") and self.tables and self.tables[-1]:
            counts = {
                key: min(int(value), limits.COLUMNS) for key, value in attrs if value and value.isdecimal()
            }
            row = self.tables[-1][-1]
            row += [""] * (counts.get("ss:index", 0) - 1 - len(row))
            self._cell, self._skipped = [], counts.get("colspan", 1) - 1 + counts.get("ss:mergeacross", 0)
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "row", "td", "th", "cell") and self._cell is not None:
            row = self.tables[-1][-1]
            row += ["".join(self._cell).strip(), *[""] * self._skipped]
            del row[limits.COLUMNS + 1 :]
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)


def _page_tables(file: str, data: bytes) -> Iterator[tuple[str, Grid]]:
    parser = _Tables()
    try:
        parser.feed(to_utf8(file, data).decode(errors="replace"))
    except AssertionError:  # How the parser refuses a malformed declaration.
        parser.tables.clear()
    if not parser.tables:
        statement = f"{file}: this is an HTML or XML page with no table in it, not a workbook."
        raise FibrelabError.of("no-table", statement, "Export the readings as CSV.")
    yield from ((str(count), table) for count, table in enumerate(parser.tables, 1))
