"""The web pages that some machines save under the name of a workbook."""

from html.parser import HTMLParser

from fibrelab.model.finding import FibrelabError
from fibrelab.reading import limits
from fibrelab.reading.tables.survey import NOT_CALCULATED


class _Tables(HTMLParser):
    """The tables of a web page, or of the XML spreadsheet that Excel 2003 wrote."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.tables: list[list[list[str]]] = []
        self.hidden: set[int] = set()
        self._file, self._cells = file, 0
        self._without_value = ""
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
            row += (gap := [""] * (counts.get("ss:index", 0) - 1 - len(row)))
            self._cell, self._skipped = [], counts.get("colspan", 1) - 1 + counts.get("ss:mergeacross", 0)
            self._cells += len(gap) + 1 + self._skipped
            limits.check(self._file, self._cells, limits.WORKBOOK_CELLS, "cells or more")
            self._without_value = NOT_CALCULATED if "ss:formula" in dict(attrs) else ""
        elif tag in ("data", "ss:data"):
            self._without_value = ""
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "row", "td", "th", "cell") and self._cell is not None:
            row = self.tables[-1][-1]
            row += ["".join(self._cell).strip() or self._without_value, *[""] * self._skipped]
            del row[limits.COLUMNS + 1 :]
            self._cell = None

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)
        elif data.strip() in ("SheetHidden", "SheetVeryHidden"):
            self.hidden.add(len(self.tables) - 1)


def page_tables(file: str, text: bytes) -> list[tuple[list[list[str]], bool]]:
    """Each table's rows, and whether it is hidden."""
    parser = _Tables(file)
    try:
        parser.feed(text.decode(errors="replace"))
    except AssertionError:  # How the parser refuses a malformed declaration.
        parser.tables.clear()
    if not parser.tables:
        statement = f"{file}: this is an HTML or XML page with no table in it, not a workbook."
        raise FibrelabError.of("no-table", statement, "Export the readings as CSV.")
    return [(table, index in parser.hidden) for index, table in enumerate(parser.tables)]
