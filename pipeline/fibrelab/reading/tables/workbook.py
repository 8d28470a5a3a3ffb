"""Workbooks (xlsx, xlsm, xlsb, xls, ods) as rows of cells, in which an error stands as it would in CSV."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, repeat
from typing import TYPE_CHECKING

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.reading import limits
from fibrelab.reading.tables import survey_binary, survey_xml
from fibrelab.reading.tables.cells import Cell, Mark, as_text, decimal_mark
from fibrelab.reading.tables.dialect import ambiguous_numbers
from fibrelab.reading.tables.page import page_tables
from fibrelab.reading.tables.rows import Form, reading_row
from fibrelab.reading.tables.runs import Collector, Run
from fibrelab.reading.tables.survey import Survey, address, told
from fibrelab.reading.tables.text import Guess, decoded, unreadable

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(rb"\s*<(!doctype|html|table|\?xml|head|body|meta)", re.IGNORECASE)
_SAMPLE_ROWS = 200
_ROWS_WITH_SETTINGS = 200
_ROWS_AT_ONCE = 4096
_ODS_COST = 3
"""Its parser takes this many times the memory for a cell. A real ods meets the limit on unpacked bytes first."""


@dataclass(frozen=True)
class Worksheet:
    survey: Survey
    hidden: bool
    rows: Callable[[], Iterable[Sequence[Cell]]]
    """From row 1, each time that it is called. An empty row may have no cells."""
    guess: Guess | None = None

    def errors(self, file: str, first_line: int, last_line: int) -> tuple[Finding, ...]:
        """The cells without a value on these lines. What their loss means is judged with the readings."""
        found = [
            (int(within.min()), column, error, len(within))
            for (column, error), rows in self.survey.errors.items()
            if len(
                within := (all_rows := np.asarray(rows))[
                    (all_rows >= first_line - 1) & (all_rows < last_line)
                ]
            )
        ]
        if not found:
            return ()
        row, column, error, _ = min(found)
        (what, cure), others = told(error), sum(count for *_, count in found) - 1
        more = {0: "", 1: ", and one more cell has no value"}.get(
            others, f", and {others} more cells have no value"
        )
        place = f'{file}, sheet "{self.survey.name}", cell {address(row, column)}'
        return (warning("cell-error", f"{place} holds {what}{more}.", cure, doubts=()),)


def is_workbook(data: bytes) -> bool:
    head = data[:400].replace(b"\x00", b"").lstrip(b"\xff\xfe\xef\xbb\xbf")
    return data.startswith((_ZIP, _COMPOUND)) or _MARKUP.match(head) is not None


def sheets(file: str, data: bytes, encoding: str | None = None) -> Iterator[Worksheet]:
    if not data.startswith((_ZIP, _COMPOUND)):
        text, guess = decoded(file, data, encoding)
        for count, (table, hidden) in enumerate(page_tables(file, text), 1):
            survey = Survey(str(count))
            for index, row in enumerate(table):
                survey.add_cell(index, len(row) - 1)
            yield Worksheet(survey, hidden, table.copy, guess)
        return
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _refusing_damage(file):
        surveys = _surveys(file, data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for survey, each in zip(surveys, book.sheets_metadata, strict=True):
            survey.name = each.name
            if survey.rows:
                rows = partial(_rows, file, book.get_sheet_by_name(each.name), survey)
                yield Worksheet(survey, each.visible != SheetVisibleEnum.Visible, rows)


@contextmanager
def _refusing_damage(file: str) -> Iterator[None]:
    try:
        yield
    except (FibrelabError, KeyboardInterrupt, GeneratorExit, MemoryError):
        raise
    except BaseException as fault:  # A panic in the Rust parser is no `Exception`.
        advice = "Open it and save it again without one, or export it as CSV."
        raise unreadable(file, f"the workbook is damaged or has a password ({fault}).", advice) from fault


def _surveys(file: str, data: bytes) -> list[Survey]:
    if data.startswith(_COMPOUND):
        return _bounded(file, list(survey_binary.xls_surveys(data)))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(each.file_size for each in archive.infolist())
        limits.check(file, unpacked, limits.UNPACKED_BYTES, "bytes unpacked")
        if "content.xml" in archive.namelist():
            check = partial(_bounded, file, cost=_ODS_COST)
            return check(survey_xml.ods_surveys(file, archive, check))
        book = dict(survey_xml.related(archive, "").values()).get("officeDocument", "xl/workbook.xml")
        surveys = survey_binary.xlsb_surveys if book.endswith(".bin") else survey_xml.xlsx_surveys
        return _bounded(file, list(surveys(archive, book)))


def _bounded(file: str, surveys: list[Survey], cost: int = 1) -> list[Survey]:
    """All sheets together, since they may all be in memory at once."""
    cells, limit = [each.rows * each.columns for each in surveys], limits.WORKBOOK_CELLS // cost
    if sum(cells) > limit:
        raise surveys[cells.index(max(cells))].too_large(file, sum(cells), limit, "cells in the workbook")
    return surveys


def _rows(file: str, sheet: "CalamineSheet", survey: Survey) -> Iterator[Sequence[Cell]]:
    errors = ["", *dict.fromkeys(error for _, error in survey.errors)]
    marks = np.zeros((survey.rows, survey.columns if survey.errors else 0), np.min_scalar_type(len(errors)))
    for (column, error), rows in survey.errors.items():
        marks[rows, column] = errors.index(error)
    with _refusing_damage(file):
        # The parser starts at row 1, but at the first column that is used.
        margin: list[Cell] = [""] * (sheet.start[1] if sheet.start else 0)
        parsed = chain(sheet.iter_rows() if sheet.start else (), repeat([]))
        for index, (marked, cells) in enumerate(zip(np.count_nonzero(marks, axis=1), parsed, strict=False)):
            if not marked and cells.count("") == len(cells):
                yield ()
                continue
            row = [*margin, *cells, *[""] * (survey.columns - len(margin) - len(cells))]
            for column in np.flatnonzero(marks[index]).tolist() if marked else ():
                row[column] = errors[marks[index, column]]
            yield row


def grid_runs(file: str, sheet: Worksheet, decimal: Mark | None) -> list[Run]:
    decimal = decimal or _decimal_mark(file, sheet)
    collector = Collector(file)
    values: list[list[float]] = []
    lines: list[int] = []
    form = Form(frozenset())

    def hand_over() -> None:
        if lines:
            collector.add_readings(np.array(values), lines.copy(), form)
        values.clear()
        lines.clear()

    for line, cells in enumerate(sheet.rows(), 1):
        if cells and (row := reading_row(cells, decimal)):
            if len(cells) > limits.COLUMNS:
                raise sheet.survey.too_large(file, len(cells), limits.COLUMNS, "columns")
            alike = row[1] == form and not form.unsure and bool(lines) and len(cells) == len(values[0])
            if not alike or len(lines) == _ROWS_AT_ONCE:
                hand_over()
            values.append(row[0])
            lines.append(line)
            form = row[1]
        elif any(texts := [as_text(cell) for cell in cells]):
            hand_over()
            collector.add_text(line, texts)
    hand_over()
    first_rows = enumerate(islice(sheet.rows(), _ROWS_WITH_SETTINGS), 1)
    return collector.runs([(line, list(map(as_text, cells))) for line, cells in first_rows])


def _decimal_mark(file: str, sheet: Worksheet) -> Mark:
    rows = iter(sheet.rows())
    sample = [*islice(rows, _SAMPLE_ROWS), *islice(rows, 0, None, max(sheet.survey.rows // _SAMPLE_ROWS, 1))]
    texts = [cell for row in sample for cell in row if isinstance(cell, str) and cell]
    stored_as_numbers = sum(isinstance(cell, float | int) for row in sample for cell in row) > len(texts)
    if mark := decimal_mark(texts):
        return mark
    if stored_as_numbers:
        return "."
    raise ambiguous_numbers(file)
