"""The tables in a file of any format, which is told by its content and never by its name."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.reading import limits
from fibrelab.reading.tables import delimited, tdms, workbook
from fibrelab.reading.tables.cells import Mark, as_text
from fibrelab.reading.tables.layout import tables_of
from fibrelab.reading.tables.scales import Factor, shared_factors, with_doubt
from fibrelab.reading.tables.table import Channel, Table
from fibrelab.reading.tables.text import Guess, decoded, is_text, unreadable
from fibrelab.reading.units import split_heading
from fibrelab.reading.vocabulary import Role, role

ZWICK_SUFFIXES = (".zs2", ".zse")
ZWICK_ADVICE = "In testXpert, export each specimen's time, force and clip gauge as ASCII or Excel."

_GZIP = b"\x1f\x8b\x08"
_ROWS_ABOVE_READINGS = 200
_MINIMUM_ROWS = 3
_RESULT_ROWS = 20


def read_tables(
    file: str, data: bytes, decimal: Mark | None = None, encoding: str | None = None
) -> list[Table]:
    """At least one table, each with a name of its own. `file` is for messages."""
    limits.check(file, len(data), limits.FILE_BYTES, "bytes")
    if not data.strip(b"\x00 \t\r\n"):
        raise unreadable(file, "the file is empty.", "Export the test again.")
    _refuse_packed(file, data)
    if tdms.is_tdms(data):
        tables = _long_enough(tdms.read_tdms(file, data))
    elif workbook.is_workbook(data):
        tables = _workbook_tables(file, data, decimal, encoding)
    else:
        text, guess = decoded(file, data, encoding)
        runs = delimited.read_runs(file, text, decimal)
        del text  # It may be as large as the file.
        tables = _with_guess(file, _long_enough(tables_of(runs)), guess)
    if not tables:
        advice = "Export one row per reading, with load and CMOD in columns of their own."
        raise FibrelabError.of("no-table", f"{file}: no table of readings was found.", advice)
    return list(_named(_without_results(tables)))


def _refuse_packed(file: str, data: bytes) -> None:
    if file.lower().endswith(ZWICK_SUFFIXES) and (data.startswith(_GZIP) or not is_text(data)):
        raise unreadable(
            file, "this is the own format of Zwick's testXpert, which is not read.", ZWICK_ADVICE
        )
    if data.startswith(_GZIP):
        cause = "this is packed with gzip, as a .zs2 file of Zwick's testXpert is."
        raise unreadable(file, cause, f"If it is a packed export, unpack it. {ZWICK_ADVICE}")


def _long_enough(tables: Iterable[Table]) -> list[Table]:
    return [table for table in tables if len(table.lines) >= _MINIMUM_ROWS]


def _with_guess(file: str, tables: list[Table], guess: Guess | None) -> list[Table]:
    """Of several tables, each gives its name to a beam."""
    return [
        replace(each, findings=(*each.findings, guess.finding(file, [each.name] * (len(tables) > 1))))
        if guess
        else each
        for each in tables
    ]


def _workbook_tables(file: str, data: bytes, decimal: Mark | None, encoding: str | None) -> list[Table]:
    tables: list[Table] = []
    faults: list[Finding] = []
    factors: list[Factor] = []
    for sheet in workbook.sheets(file, data, encoding):
        try:
            found = _sheet_tables(file, sheet, decimal)
        except FibrelabError as fault:
            if not sheet.hidden:
                raise
            faults += fault.findings
            factors += shared_factors(sheet, [])
            continue
        factors += shared_factors(sheet, found)
        errors = tuple(each.graded("error") for each in sheet.errors(file, 1, sheet.survey.rows))
        faults += errors
        if errors and (lost := _lost_beam(sheet, found)):
            found = [replace(lost, findings=errors)]
        tables += (replace(each, name=each.name or sheet.survey.name, hidden=sheet.hidden) for each in found)
    if faults and all(any(each.severity == "error" for each in table.findings) for table in tables):
        raise FibrelabError(*(each for table in tables for each in table.findings) if tables else faults)
    return [with_doubt(file, each, factors) for each in tables] if factors else tables


def _sheet_tables(file: str, sheet: workbook.Worksheet, decimal: Mark | None) -> list[Table]:
    if sheet.survey.columns == 1:
        # Delimited text that was opened with the wrong separator lands in one column.
        text = "\n".join(as_text(row[0]) if row else "" for row in sheet.rows()).encode()
        runs = delimited.read_runs(file, text, decimal)
    else:
        runs = workbook.grid_runs(file, sheet, decimal)
    tables = _with_guess(file, _long_enough(tables_of(runs)), sheet.guess)
    # With the lines next to them, since errors at either end cut the readings short.
    return [
        replace(each, findings=(*each.findings, *sheet.errors(file, each.lines[0] - 1, each.lines[-1] + 1)))
        for each in tables
    ]


def _lost_beam(sheet: workbook.Worksheet, tables: list[Table]) -> Table | None:
    """A sheet whose load or gauge holds only errors stays a table, without readings, so that its beam fails."""
    spoilt = {column for (column, _), rows in sheet.survey.errors.items() if len(rows) >= _RESULT_ROWS}
    if not spoilt or any(
        _has_readings(each, "load") and _has_readings(each, "cmod", "deflection", "travel") for each in tables
    ):
        return None
    for row in islice(sheet.rows(), _ROWS_ABOVE_READINGS):
        headings = [(*split_heading(text), text) for text in map(as_text, row)]
        channels = tuple(Channel(name, unit, role(name, unit), text) for name, unit, text in headings)
        table = Table("", channels, np.full((_RESULT_ROWS, len(row)), np.nan), np.arange(1, _RESULT_ROWS + 1))
        if (
            table.columns("load")
            and table.columns("cmod", "deflection")
            and spoilt & {*table.columns("load", "cmod", "deflection")}
        ):
            return table
    return None


def _has_readings(table: Table, *roles: Role) -> bool:
    return bool(np.isfinite(table.values[:, table.columns(*roles)]).any())


def _without_results(tables: list[Table]) -> list[Table]:
    """A short table beside a long one holds settings or results, unless it is the start of a test like it."""
    if len(tables) == 1:
        return tables
    longest = max(tables, key=lambda table: (not table.hidden, len(table.lines)))
    minimum = min(_RESULT_ROWS, len(longest.lines) / 5)
    loads = longest.columns("load")
    unloaded = 0.2 * np.fmax.reduce(abs(longest.values[:, loads]))
    return [
        table
        for table in tables
        if len(table.lines) >= minimum
        or (table.channels == longest.channels and np.all(abs(table.values[0, loads]) < unloaded))
    ]


def _named(tables: list[Table]) -> Iterator[Table]:
    counts = Counter(table.name for table in tables)
    seen: Counter[str] = Counter()
    for table in tables:
        seen[table.name] += 1
        numbered = not table.name or counts[table.name] > 1
        yield replace(table, name=f"{table.name} {seen[table.name]}".strip()) if numbered else table
