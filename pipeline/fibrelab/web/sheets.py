"""Specimen sheets as the page writes them: from its grid, or with one beam excluded."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from fibrelab.evaluation.batch import evaluate
from fibrelab.evaluation.beam import evaluate_beam
from fibrelab.files import csv_text
from fibrelab.model.batch import Source, Specimen
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.results import Results
from fibrelab.model.settings import Settings
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.validation.schemas import SHEET_COLUMNS
from fibrelab.validation.sheet import read_specimen_sheet, specimens_of

Cells = dict[str, str]

SHEET_FILE = "specimens.csv"


def rows_of(files: Mapping[str, bytes]) -> list[Cells] | None:
    """One for each beam. A row whose cells may have shifted is refused: written anew, it would look sound."""
    if (sheet := read_specimen_sheet(files)) is None:
        return None
    if faults := [row.fault for row in sheet.rows if row.fault]:
        raise FibrelabError(*faults)
    rows = []
    for row in sheet.rows:
        for specimen in specimens_of(replace(sheet, rows=(row,))):
            crack = "yes" if specimen.crack_outside_notch else ""
            plain = {"crack_outside_notch": crack, "exclude": specimen.exclude or ""}
            rows.append({**row.cells, **({} if specimen.faults else plain)})
    return rows


def rows_behind(source: Source, results: Results) -> list[Cells]:
    """Of a stored batch, whether or not it came with a sheet."""
    return rows_of(source.files) or [
        {"specimen": each.id, "file": each.file or "", "table": each.table or ""}
        for each in results.specimens
    ]


def with_sheet(files: Mapping[str, bytes], rows: Sequence[Cells]) -> dict[str, bytes]:
    """In place of any that they had."""
    columns = [name for name in SHEET_COLUMNS if name == "specimen" or any(row.get(name) for row in rows)]
    # A second column keeps a comma in the header, by which the reader knows the delimiter.
    columns += [] if "file" in columns else ["file"]
    sheet = csv_text([columns, *([row.get(name) for name in columns] for row in rows)]).encode("utf-8-sig")
    return {name: data for name, data in files.items() if not is_sheet(name)} | {SHEET_FILE: sheet}


def faults_by_cell(rows: Sequence[Cells], settings: Settings) -> dict[tuple[int, str], str]:
    """By the row's position and the column. What concerns a whole row stands at its first cell."""
    sheet = read_specimen_sheet(with_sheet({}, rows))
    faults = {}
    for index, specimen in enumerate(specimens_of(sheet) if sheet else ()):
        for fault in specimen.faults or _impossible_sizes(specimen, settings):
            text = fault.message.partition(": ")[2]
            column, _, rest = text.partition(" ")
            if column in SHEET_COLUMNS:
                faults[index, column] = re.sub(r"^\((.*?)\)", r"\1", rest)
            else:
                column = "span_mm" if fault.code == "geometry-invalid" else "specimen"
                faults[index, column] = text[0].upper() + text[1:]
    return faults


def _impossible_sizes(specimen: Specimen, settings: Settings) -> list[Finding]:
    """The evaluation's own verdict on the dimensions, which needs no record."""
    result, _ = evaluate_beam(replace(specimen, id="", file=None, strengths={"f_R1": 1.0}), settings)
    return [each for each in result.findings if (each.code, each.severity) == ("geometry-invalid", "error")]


def with_exclusion(source: Source, before: Results, beam: str, reason: str | None) -> tuple[Source, Results]:
    """The batch with the beam excluded, or without a reason counted again."""
    ids = [each.id for each in before.specimens]
    if beam not in ids:
        raise FibrelabError.of("not-found", f'Batch {before.batch.id} has no beam "{beam}".')
    rows = rows_behind(source, before)
    position = ids.index(beam)
    rows[position]["exclude"] = reason or ""
    changed = replace(source, files=with_sheet(source.files, rows))
    results = evaluate(changed).results
    after = results.specimens[position]
    if reason is not None and after.status != "excluded":
        cause = after.reason or 'Give the reason in words; the sheet takes "no" or a dash as no reason.'
        raise FibrelabError.of("exclusion-refused", f"{beam} was not excluded. {cause}")
    return changed, results
