"""Tables as an XLSX workbook, in which numbers are numbers and text is never a formula."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

import xlsxwriter

Value = str | bool | int | float | date | None

_WIDEST_COLUMN = 90
_UNDATED = datetime(2000, 1, 1, tzinfo=UTC)
"""So that the same results always give the same bytes."""


@dataclass(frozen=True)
class Sheet:
    name: str
    header: Sequence[str]
    """Each with its unit."""
    rows: Sequence[Sequence[Value]]


def to_xlsx(sheets: Sequence[Sheet], *, title: str, dated: datetime | None = None) -> bytes:
    """Numbers are kept unrounded and shown to three decimals. `None` and NaN leave the cell empty."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": dated or _UNDATED})
        styles = {
            "header": book.add_format({"bold": True, "bg_color": "#eef2f6", "bottom": 1}),
            # Without the prefix, Excel would make a formula of "=..." as soon as the cell is edited.
            "text": book.add_format({"quote_prefix": True}),
            "decimal": book.add_format({"num_format": "0.000"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}),
        }
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.name), sheet, styles)
    return stream.getvalue()


def _fill(page: Any, sheet: Sheet, styles: dict[str, Any]) -> None:
    page.freeze_panes(1, 1)
    for column, (name, *values) in enumerate(zip(sheet.header, *sheet.rows, strict=True)):
        longest = max(len(each) for each in (name, *values) if isinstance(each, str))
        page.set_column(column, column, min(max(longest + 3, 11), _WIDEST_COLUMN))
        _write_text(page, 0, column, name, styles["header"])
    for row, cells in enumerate(sheet.rows, start=1):
        for column, value in enumerate(cells):
            if isinstance(value, float):
                if math.isfinite(value):
                    page.write_number(row, column, value, styles["decimal"])
            elif isinstance(value, str):
                _write_text(page, row, column, value, styles["text"])
            elif isinstance(value, date):
                page.write_datetime(row, column, value, styles["date"])
            elif value is not None:
                page.write(row, column, value)


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    text = text.encode(errors="replace").decode()
    # XlsxWriter takes a string of this shape for ready-made XML.
    if text.startswith("<r>") and text.endswith("</r>"):
        text += " "
    page.write_string(row, column, text, style)
