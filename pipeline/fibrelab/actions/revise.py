"""Revising a stored batch by writing its specimen sheet anew. The records never change."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fibrelab.evaluation.batch import evaluate
from fibrelab.files import csv_text
from fibrelab.model.batch import Source
from fibrelab.model.correction import Correction
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.validation.schemas import SHEET_COLUMNS
from fibrelab.validation.sheet import read_specimen_sheet, specimens_of

Cells = dict[str, str]

SHEET_FILE = "specimens.csv"
SETTLEMENT = (*Correction.model_fields, "correction", "accept")
"""The columns in which a person settles the doubts on one record."""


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


def revised(source: Source, before: Results, changes: Mapping[str, Cells]) -> tuple[Source, Results]:
    """The batch with cells of its sheet changed, by beam. An empty text clears a cell.

    A change that would not take effect is refused, so that no revision holds it.
    """
    positions = {each.id: index for index, each in enumerate(before.specimens)}
    rows = rows_behind(source, before)
    for beam, cells in changes.items():
        if beam not in positions:
            raise FibrelabError.of("not-found", f'Batch {before.batch.id} has no beam "{beam}".')
        rows[positions[beam]] |= cells
    changed = replace(source, files=with_sheet(source.files, rows))
    results = evaluate(changed).results
    for beam, cells in changes.items():
        _refuse_if_idle(results.specimens[positions[beam]], cells)
    return changed, results


def without_lapsed_acceptances(source: Source, results: Results, before: Results) -> tuple[Source, Results]:
    """What a person accepted were certain values with certain doubts. It does not hold for others."""

    def key(beam: SpecimenResult) -> object:
        return beam.file or beam.id, beam.table, beam.accepted

    def state(beam: SpecimenResult) -> object:
        doubts = {each.code for each in beam.findings if any(map(each.casts_doubt_on, beam.doubtful))}
        return doubts, [beam.printed(name, 3) for name in results.statistics]

    earlier = {key(beam): state(beam) for beam in before.specimens}
    lapsed = [
        beam.id
        for beam in results.specimens
        if beam.accepted and earlier.get(key(beam), state(beam)) != state(beam)
    ]
    return (
        revised(source, results, {beam: {"accept": ""} for beam in lapsed}) if lapsed else (source, results)
    )


def _refuse_if_idle(beam: SpecimenResult, cells: Cells) -> None:
    steps = {
        "exclude": ("exclusion-refused", "excluded", beam.status == "excluded"),
        "accept": ("acceptance-refused", "accepted", beam.status != "failed" and beam.accepted),
        "correction": ("correction-refused", "corrected", beam.status != "failed" and beam.correction),
    }
    for column, (code, word, done) in steps.items():
        if cells.get(column) and not done:
            cause = beam.reason or 'Give the reason in words; "yes", "no" or a question is none.'
            raise FibrelabError.of(code, f"{beam.id} was not {word}.", cause)
