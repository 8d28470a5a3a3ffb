"""The beams of a batch: the specimen sheet, and which record belongs to which beam."""

import difflib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from fibrelab.model.batch import Batch, Source, Specimen
from fibrelab.model.finding import FibrelabError, Finding, error, findings_of, info, warning
from fibrelab.model.lists import FILE_SIGNS, file_cell, items_of
from fibrelab.model.notation import listed
from fibrelab.model.record import Expectation
from fibrelab.model.settings import Channels, Settings
from fibrelab.reading.channels.files import record_of
from fibrelab.reading.folders.beam_tables import beam_tables, hidden_tables, shown, table_of
from fibrelab.reading.folders.sheet import has_column
from fibrelab.reading.folders.split_beams import HOW_TO_LIST, part_of, with_suspected_parts
from fibrelab.reading.folders.strays import is_misnamed_sheet, is_note, may_be_record, suffix
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reading.tables.table import Table
from fibrelab.reading.vocabulary import fold, is_summary

_NO_READINGS = ("no-table", "no-load-channel")


def read_batch(
    source: Source, settings: Settings, expects: Expectation, rows: Sequence[Specimen] | None
) -> Batch:
    """The beams of the sheet's rows with their records. Without a sheet, a beam for each record."""
    folder = _Folder(source, settings.channels, expects)
    if rows is None:
        specimens, findings = folder.every_record()
    else:
        specimens = with_suspected_parts([folder.with_record(row) for row in rows], source.files)
        cure = "Give it a row, with a reason under exclude if it is not to count"
        findings = list(folder.unlisted(None, "is not in the specimen sheet", cure))
    findings += folder.hidden()
    if not specimens:
        in_sheet = "" if rows is None else ", and give each a row in the specimen sheet"
        advice = f"Put the machine's exports in the folder{in_sheet}."
        raise FibrelabError(error("no-batch", f"{source.name}: no beams were found.", advice), *findings)
    return Batch(settings, tuple(specimens), tuple(findings))


def _natural(name: str) -> list[tuple[int, str]]:
    """B2 before B10."""
    return [(int(digits or 0), text) for digits, text in re.findall(r"([0-9]{0,18})([^0-9]*)", name.lower())]


def _as_path(given: str) -> str:
    return given.replace("\\", "/").removeprefix("./")


class _Folder:
    def __init__(self, source: Source, channels: Channels, expects: Expectation) -> None:
        self._source, self._channels, self._expects = source, channels, expects
        self._names = sorted(filter(may_be_record, [*source.files, *source.unread]), key=_natural)
        self._by_name: dict[str, list[str]] = {}
        self._by_stem: dict[str, list[str]] = {}
        for name in self._names:
            self._by_name.setdefault(fold(name), []).append(name)
            self._by_stem.setdefault(fold(name).removesuffix(suffix(name)), []).append(name)
        self._tables: dict[str, list[Table] | FibrelabError] = {}
        self._used: set[tuple[str, str | None]] = set()

    def tables(self, name: str) -> list[Table]:
        if name not in self._tables:
            try:
                if name in self._source.unread:
                    raise FibrelabError(self._source.unread[name])
                self._tables[name] = read_tables(
                    name, self._source.files[name], self._channels.decimal, self._channels.encoding
                )
            except Exception as fault:
                self._tables[name] = FibrelabError(*findings_of(fault))
        if isinstance(tables := self._tables[name], FibrelabError):
            raise tables
        return beam_tables(tables, self._channels)

    def _attach(self, specimen: Specimen, parts: Sequence[tuple[str, Table]]) -> Specimen:
        """A table is named only where its file leaves a choice."""
        chosen = [(name, table) for name, table in parts if table.hidden or len(shown(self.tables(name))) > 1]
        specimen = replace(
            specimen, file=file_cell(name for name, _ in parts), table=chosen[0][1].name if chosen else None
        )
        placed = [
            (f'{name}, table "{each.name}"' if (name, each) in chosen else name, each) for name, each in parts
        ]
        try:
            return replace(specimen, record=record_of(placed, self._channels, self._expects))
        except FibrelabError as fault:
            return replace(specimen, faults=(*specimen.faults, *fault.findings))

    def every_record(self) -> tuple[list[Specimen], list[Finding]]:
        """Subfolders count only where the batch's own folder holds no record."""
        inner = [name for name in self._names if "/" in name]
        found = [each for name in self._names if "/" not in name for each in self._beams_in(name)]
        if any(each.record or each.faults[0].code not in _NO_READINGS for each in found):
            findings = list(self.unlisted(inner, "lies in a subfolder", "Move it up if it is of this batch"))
        else:
            found += [each for name in inner for each in self._beams_in(name)]
            findings = list(_merged([each.file or "" for each in found if each.record]))
        kinds = {_kind_of(each.file or "") for each in found if each.record}
        specimens = []
        for specimen in with_suspected_parts(found, self._names):
            if reason := _no_beam(specimen, kinds):
                findings.append(reason)
            else:
                specimens.append(specimen)
        counts = Counter(each.id for each in specimens)
        return [
            each if counts[each.id] == 1 else replace(each, id=f"{each.file} {each.table or ''}".strip())
            for each in specimens
        ], findings

    def _beams_in(self, name: str) -> Iterator[Specimen]:
        stem = PurePosixPath(name).stem
        try:
            tables = self.tables(name)
        except FibrelabError as fault:
            yield Specimen(stem, file=name, faults=fault.findings)
            return
        for table in (visible := shown(tables)):
            own = f"{stem}-{table.name}" if table.name.isdecimal() else table.name
            yield self._attach(Specimen(own if len(visible) > 1 else stem), [(name, table)])

    def with_record(self, row: Specimen) -> Specimen:
        if row.strengths and not row.file:
            return row
        cells = items_of(row.file, FILE_SIGNS, self._matches) if row.file else [""]
        parts, faults = [], list[Finding]()
        for cell in cells:
            try:
                name = self._file_of(replace(row, file=cell))
                self._used.add((name, None))
                cure = "Name one in the sheet's column table"
                table = table_of(row, name, self.tables(name), cure=cure, among=len(cells))
                self._used.add((name, table.name))
                parts.append((name, table))
            except FibrelabError as fault:
                faults += fault.findings
        return replace(row, faults=(*row.faults, *faults)) if faults else self._attach(row, parts)

    def _matches(self, given: str) -> list[str]:
        """In any letter case, and with or without the extension."""
        given = _as_path(given)
        alike = self._by_name.get(fold(given), [])
        return [given] if given in alike else alike or self._by_stem.get(fold(given), [])

    def _file_of(self, row: Specimen) -> str:
        """The file that the row names, or else its id."""
        given = _as_path(row.file or row.id)
        matches = self._matches(given)
        if len(matches) == 1:
            return matches[0]
        if not row.file and len(holding := [name for name in self._names if self._holds(name, row)]) == 1:
            return holding[0]
        close = matches or difflib.get_close_matches(given, self._names, n=1)
        cause = f'names "{row.file}", which is not a record in the batch' if row.file else "names no file"
        hint = f" (the batch has {listed(close)})" if close else ""
        advice = "Add the export, correct the name, or type in the beam's strengths."
        raise FibrelabError.of("file-missing", f"Beam {row.id}: the specimen sheet {cause}{hint}.", advice)

    def _holds(self, name: str, row: Specimen) -> bool:
        try:
            names = [table.name for table in self.tables(name)]
        except FibrelabError:
            return False
        return fold(row.table or row.id) in {fold(n) for n in names if row.table or not n.isdecimal()}

    def unlisted(self, names: Sequence[str] | None, cause: str, cure: str) -> Iterator[Finding]:
        """The records, among these files or all, that no beam has used."""
        for name in self._names if names is None else names:
            try:
                tables = self.tables(name)
            except FibrelabError as fault:
                if (name, None) in self._used or is_note(name):
                    continue
                data = self._source.files.get(name, b"")
                if fault.findings[0].code in _NO_READINGS and not has_column(name, data, "fr1", "fr3"):
                    continue
                tables = []
            left = [f'"{table.name}"' for table in shown(tables) if (name, table.name) not in self._used]
            if (name, None) not in self._used or left:
                part = f"Part of {name} (table{'s' * (len(left) > 1)} {listed(left)})"
                what = part if (name, None) in self._used else name
                akin = any(part_of(name, other) for other, _ in self._used)
                advice = f"{cure}. {HOW_TO_LIST}" if akin else f"{cure}."
                yield warning("record-unlisted", f"{what} {cause} and was not evaluated.", advice)

    def hidden(self) -> Iterator[Finding]:
        for name in self._names:
            if isinstance(self._tables.get(name), list):
                unused = [table for table in self.tables(name) if (name, table.name) not in self._used]
                yield from hidden_tables(name, unused, "in the specimen sheet's column table")


def _kind_of(name: str) -> tuple[str, bool]:
    return suffix(name), "/" in name


def _no_beam(specimen: Specimen, kinds: set[tuple[str, bool]]) -> Finding | None:
    """Why a file or table is left out. One of the records' kind, or a damaged one, may be a lost beam and stays."""
    name = specimen.file or ""
    if specimen.table and is_summary(specimen.table):
        return warning("file-ignored", f'{name}: table "{specimen.table}" was left out as a summary.')
    if not specimen.faults:
        return None
    if is_note(name):
        return info("file-ignored", f"{name} holds no readings and was left out.")
    if specimen.faults[0].code not in _NO_READINGS or specimen.table:
        return None
    if is_misnamed_sheet(name):
        advice = f"If it is the specimen sheet, name it specimens{suffix(name)}."
        return warning("file-ignored", f"{name} was left out.", advice)
    if kinds and _kind_of(name) not in kinds:
        advice = "If it is a beam, export it again."
        return warning("file-ignored", f"{name} was left out, since it holds no load readings.", advice)
    return None


def _merged(names: Sequence[str]) -> Iterator[Finding]:
    """A folder for each beam is one batch. Several folders of several beams may be several."""
    folders = Counter(str(PurePosixPath(name).parent) for name in set(names))
    if len(folders) > 1 and max(folders.values()) > 1:
        statement = f"The beams of the folders {listed(sorted(folders))} were taken as one series."
        yield warning("subfolders-merged", statement, "If they are not, give each folder its own batch.toml.")
