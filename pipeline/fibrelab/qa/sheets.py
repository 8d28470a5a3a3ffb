"""A project's sheets as rows that can be added to, and written anew without a change of meaning."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandera.pandas as pa

from fibrelab.files import csv_text
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.qa.project import sheets_among
from fibrelab.reading.folders.settings import encoding_of
from fibrelab.reading.folders.sheet import Row
from fibrelab.validation.schemas import DISPOSITIONS, FIBRE_SAMPLES, POUR_LOG
from fibrelab.validation.typed import read_table

Cells = dict[str, str]

_ENTERED = "entered"


@dataclass(frozen=True, eq=False)
class Kind:
    row: str
    """What a row stands for."""
    file: str
    schema: pa.DataFrameSchema

    def file_among(self, files: Mapping[str, bytes]) -> str | None:
        return dict(zip(KINDS, sheets_among(files, "The project"), strict=True))[self]


POURS = Kind("pour", "pours.csv", POUR_LOG)
SAMPLES = Kind("fibre sample", "fibres.csv", FIBRE_SAMPLES)
DECISIONS = Kind("disposition", "dispositions.csv", DISPOSITIONS)
KINDS = (POURS, SAMPLES, DECISIONS)


def rows_in(files: Mapping[str, bytes], kind: Kind) -> dict[int, Cells]:
    """By line. A row whose cells may have shifted is refused: written anew, it would look sound."""
    if (file := kind.file_among(files)) is None:
        return {}
    rows = read_table(file, files[file], kind.schema, encoding_of(files)).rows
    if faults := [row.fault for row in rows if row.fault]:
        raise FibrelabError(*faults)
    return {row.line: _plain(row) for row in rows}


def checked(kind: Kind, rows: Sequence[Cells]) -> list[Cells]:
    """Rows that were just typed, in their plain spelling. Raises for every faulty cell, by its row."""
    sheet = read_table(_ENTERED, _csv(kind, rows), kind.schema)

    def by_row(fault: Finding) -> Finding:
        def place(line: re.Match[str]) -> str:
            return f"Row {int(line[1]) - 1}: " if len(rows) > 1 else ""

        return _placed(fault, _ENTERED, place).graded("error")

    if faults := [*sheet.findings, *(fault for row in sheet.rows for fault in row.faults)]:
        raise FibrelabError(*map(by_row, faults))
    if len(sheet.rows) != len(rows):
        raise FibrelabError.of("sheet-invalid", f"A row holds no {kind.row}.", "Fill it in, or leave it out.")
    return list(map(_plain, sheet.rows))


def by_name(fault: Finding, files: Mapping[str, bytes]) -> Finding:
    """For somebody who typed a row, and has never seen the sheet or its lines."""
    if (kind := next((each for each in KINDS if fault.statement.startswith(each.file)), None)) is None:
        return fault
    key, rows = next(iter(kind.schema.columns)), rows_in(files, kind)
    names = {str(line): f"{key.capitalize()} {row.get(key)}: " for line, row in rows.items()}
    return _placed(fault, kind.file, lambda line: names.get(line[1], ""))


def _placed(fault: Finding, file: str, place: Callable[[re.Match[str]], str]) -> Finding:
    texts = {key: getattr(fault, key) for key in ("message", "statement")}
    told = {key: re.sub(rf"^{re.escape(file)}, line (\d+): ", place, text) for key, text in texts.items()}
    return fault.model_copy(update=told)


def with_rows(files: Mapping[str, bytes], kind: Kind, rows: Sequence[Cells]) -> dict[str, bytes]:
    """In place of the sheet that they had, whatever its format."""
    old = kind.file_among(files)
    return {name: data for name, data in files.items() if name != old} | {kind.file: _csv(kind, rows)}


def _csv(kind: Kind, rows: Sequence[Cells]) -> bytes:
    columns = [
        name
        for name, each in kind.schema.columns.items()
        if each.required or any(row.get(name) for row in rows)
    ]
    return csv_text([columns, *([row.get(name) for name in columns] for row in rows)]).encode("utf-8-sig")


def plain_number(value: float) -> str:
    """Never with three decimals, since 1.125 may be 1125."""
    text = f"{value:.10f}".rstrip("0").rstrip(".")
    return text + "0" * bool(re.search(r"\.\d{3}$", text))


def _plain(row: Row) -> Cells:
    """Dates and numbers that were understood are spelt so that they can be read in one way only."""
    cells = dict(row.cells)
    for name, value in row.values.items():
        if isinstance(value, float):
            cells[name] = plain_number(value)
        elif not isinstance(value, str | None):
            cells[name] = str(value)
    return cells
