"""Tables that people type, such as the specimen sheet: text cells under known column names."""

import csv
import difflib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from fibrelab.model.finding import FibrelabError, Finding, error, warning
from fibrelab.model.notation import listed
from fibrelab.reading import limits
from fibrelab.reading.folders.dates import is_day_first
from fibrelab.reading.tables import workbook
from fibrelab.reading.tables.cells import as_text
from fibrelab.reading.tables.runs import TextRow
from fibrelab.reading.tables.survey import address, is_error, told
from fibrelab.reading.tables.text import Guess, decoded
from fibrelab.reading.units import is_unit, known_unit
from fibrelab.reading.vocabulary import fold, is_summary

_NOTES = re.compile(r"notes?|remarks?|comments?|bemerkung(en)?|unnamed\d*")
_FOREIGN = re.compile(r"notchdepth(mm)?|filesize")
"""Headings that look like a known one and mean something else."""
_SAFE_TO_MISS = re.compile(r"loadzerokn|slip(at)?mm|validtomm|correction|accept|.*(cast|test|photo|count).*")
"""Misspelt, these leave only a doubt open or a detail out. So a sheet may have its own "slump_mm" or "tester"."""
_OF_ONE_TEST = {"file", "table", "pour", "date"}
"""Columns in which a summary has nothing."""
_NOTHING = frozenset(["-", "–", "—", "n/a", "na", "nan", "null"])
_ROWS_ABOVE_HEADER = 50
_FORMULA_GUARD = re.compile(r"^'(?=[=+@-])|^=\"(.*)\"$")


@dataclass(frozen=True)
class Row:
    line: int
    place: str
    """The file and the line."""
    cells: Mapping[str, str]
    """By column, for the cells that are not empty and hold no dash or "n/a"."""
    fault: Finding | None
    """Why the cells may not stand under their own headings."""
    values: Mapping[str, Any] = field(default_factory=dict)
    """Of the cells that a schema has passed."""
    cell_faults: tuple[Finding, ...] = ()
    remarks: tuple[Finding, ...] = ()
    """The faults of cells that the row can do without."""
    errors: Mapping[str, Finding] = field(default_factory=dict)
    """By column, for the cells that hold a spreadsheet's error in place of a value."""

    @property
    def faults(self) -> tuple[Finding, ...]:
        return (self.fault,) if self.fault else self.cell_faults


@dataclass(frozen=True)
class Sheet:
    file: str
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    findings: tuple[Finding, ...]
    stored: bool
    """Whether it is a workbook, whose numbers come with a point however they were typed."""

    @cached_property
    def day_first(self) -> bool | None:
        return is_day_first(
            row.cells.get(name, "") for row in self.rows for name in ("date", "cast", "tested")
        )


class _Reading(NamedTuple):
    """A visible sheet of a workbook, or the text under one delimiter."""

    file: str
    worksheet: str | None
    rows: list[TextRow]
    guess: Guess | None

    def error(self, line: int, column: int, what: str, text: str) -> Finding:
        cell = (
            f'sheet "{self.worksheet}", cell {address(line - 1, column)}'
            if self.worksheet
            else f"line {line}"
        )
        cause, cure = told(text)
        return invalid(f"{self.file}, {cell}", f"{what} holds {cause}.", cure)


def invalid(place: str, cause: str, advice: str) -> Finding:
    return error("sheet-invalid", f"{place}: {cause}", advice)


def read_sheet(
    file: str, data: bytes, columns: Mapping[str, Sequence[str]], encoding: str | None = None
) -> Sheet:
    """`columns` gives each known column its other spellings, the one that names a row first.

    Letter case, spaces and brackets do not count.
    """
    known = {_key(spelling): name for name, others in columns.items() for spelling in (name, *others)}
    found = [(*_from_header(each.rows, known), each) for each in _readings_of(file, data, encoding)]
    if not any(count for count, _, _ in found):
        advice = f"Name the columns, out of {listed(columns, 30)}."
        where = " of a visible worksheet" * workbook.is_workbook(data)
        raise FibrelabError(invalid(file, f"no row{where} has a known heading.", advice))
    count, table, reading = max(found, key=lambda each: each[0])
    rivals = [f'"{each.worksheet}"' for other, _, each in found if other >= min(count, 2)]
    if (stored := workbook.is_workbook(data)) and len(rivals) > 1:
        cause = f"the worksheets {listed(rivals)} have these columns, and only one can be read."
        advice = "Put all rows on one worksheet, and other tables in other files."
        raise FibrelabError(invalid(file, cause, advice))
    (line, header), *body = table
    if faults := [
        reading.error(line, at, "a heading", text) for at, text in enumerate(header) if is_error(text)
    ]:
        raise FibrelabError(*faults)
    names, findings = _columns(f"{file}, line {line}", header, known)
    rows, key = [], next(iter(columns))
    unused: dict[int, Finding] = {}
    for line, cells in body:
        filled = [cell for cell in cells if cell]
        if not filled or list(cells) == list(header):
            continue
        row = _row(reading, names, line, cells)
        label = row.cells.get(key, filled[0])
        if all(map(is_unit, filled)) and cells[0] in ("", "-"):
            _refuse_other_units(row.place, names, cells)
        elif is_summary(label) and not (_OF_ONE_TEST - {key}) & set(row.cells):
            statement = f'{row.place}: "{label}" was taken for a summary and left out.'
            findings.append(warning("row-ignored", statement, "If it is not one, rename it."))
        elif row.cells or row.fault:
            rows.append(row)
        for at, (name, text) in enumerate(zip(names, cells, strict=False)):
            if not name and is_error(text):
                unused.setdefault(at, reading.error(line, at, "a column that is not used", text))
    findings += (warning("cell-error", each.statement, each.advice, doubts=()) for each in unused.values())
    if reading.guess:
        findings.append(reading.guess.finding(file, (text for row in rows for text in row.cells.values())))
    return Sheet(file, tuple(filter(None, names)), tuple(rows), tuple(findings), stored)


def has_column(file: str, data: bytes, *starts: str) -> bool:
    """Whether a file that was not read has a heading that begins so, and may hold what should have been."""
    try:
        tables = [each.rows[:_ROWS_ABOVE_HEADER] for each in _readings_of(file, data)]
    except FibrelabError:
        return False
    headings = (cell for rows in tables for _, cells in rows if len(cells) > 1 for cell in cells)
    return any(_key(each).startswith(starts) for each in headings)


def texts_of(file: str, data: bytes) -> set[str]:
    """All that its cells hold, or nothing if it cannot be read."""
    try:
        return {text for each in _readings_of(file, data) for _, cells in each.rows for text in cells}
    except FibrelabError:
        return set()


def _from_header(rows: list[TextRow], known: Mapping[str, str]) -> tuple[int, list[TextRow]]:
    """The rows from the first that names most of the known columns, and how many it names."""
    keys = [map(_key, cells) for _, cells in rows[:_ROWS_ABOVE_HEADER]]
    counts = [len({known[key] for key in each if key in known}) for each in keys]
    return (max(counts), rows[counts.index(max(counts)) :]) if counts else (0, [])


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", fold(heading))


def _readings_of(file: str, data: bytes, encoding: str | None = None) -> Iterator[_Reading]:
    limits.check(file, len(data), limits.TYPED_FILE_BYTES, "bytes")
    if workbook.is_workbook(data):
        for sheet in (each for each in workbook.sheets(file, data, encoding) if not each.hidden):
            rows: list[TextRow] = [
                (line, list(map(as_text, row))) for line, row in enumerate(sheet.rows(), 1) if row
            ]
            yield _Reading(file, sheet.survey.name, rows, sheet.guess)
        return
    plain, guess = decoded(file, data, encoding)
    text = plain.decode()
    for delimiter in [each for each in ",;\t|" if each in text] or [","]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
            yield _Reading(file, None, rows, guess)
        except csv.Error as fault:
            place, advice = f"{file}, line {reader.line_num}", "Look for a quote that is not closed."
            raise FibrelabError(invalid(place, f"{fault}.", advice)) from fault


def _columns(place: str, header: Sequence[str], known: Mapping[str, str]) -> tuple[list[str], list[Finding]]:
    """A heading close to a known one is an error: to pass over a misspelt "exclude" would change the result."""
    names: list[str] = []
    faults, ignored = [], []
    for heading in header:
        key = _key(heading)
        names.append(known.get(key, ""))
        if key in known and names.count(known[key]) > 1:
            faults.append(invalid(place, f"two columns give {known[key]}.", "Keep one."))
        elif key and key not in known and not _NOTES.fullmatch(key):
            # A strength under its symbol alone, or as a load, is a near miss too.
            close = [each for each in known if each == f"{key.removesuffix('kn')}mpa"]
            guarded = [each for each in known if not _SAFE_TO_MISS.fullmatch(each)]
            close = close or difflib.get_close_matches(key, guarded, n=1, cutoff=0.75)
            if close and not _FOREIGN.fullmatch(key):
                advice = f"Did you mean {known[close[0]]}? Rename or remove it."
                faults.append(invalid(place, f'unknown column "{heading}".', advice))
            else:
                ignored.append(f'"{heading}"')
    if faults:
        raise FibrelabError(*faults)
    statement = f"{place}: unknown column{'s' * (len(ignored) > 1)}, not used: {listed(ignored)}."
    advice = f"The known columns are {listed(dict.fromkeys(known.values()), 30)}."
    return names, [warning("column-ignored", statement, advice)] if ignored else []


def _refuse_other_units(place: str, names: Sequence[str], units: Sequence[str]) -> None:
    for name, unit in zip(names, units, strict=False):
        if name and known_unit(unit) and not _key(name).endswith(_key(unit)):
            cause = f"the column is read as {name}, not in {unit}."
            raise FibrelabError(invalid(place, cause, "Convert it."))


def _row(reading: _Reading, names: Sequence[str], line: int, cells: Sequence[str]) -> Row:
    place, fault = f"{reading.file}, line {line}", None
    if any(cells[len(names) :]):
        cause = f"{len(cells)} cells stand under {len(names)} headings, so they may have shifted."
        advice = "Put quotes around a cell that holds a comma, or save the sheet with semicolons."
        fault = invalid(place, cause, advice)
    elif any(cell.count("\n") and len(re.findall("[,;\t]", cell)) >= len(names) for cell in cells):
        fault = invalid(place, "a cell holds whole rows.", "Close its opening quote.")
    texts = zip(names, (_FORMULA_GUARD.sub(r"\1", cell) for cell in cells), strict=False)
    filled = {name: text for name, text in texts if name and text and fold(text) not in _NOTHING}
    errors = {
        name: reading.error(line, names.index(name), name, text)
        for name, text in filled.items()
        if is_error(text)
    }
    return Row(line, place, filled, fault, errors=errors)
