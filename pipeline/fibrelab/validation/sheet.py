"""From the specimen sheet to its beams. A faulty row fails its own beam and no other."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath

from fibrelab.model.batch import Specimen
from fibrelab.model.correction import Correction
from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import STRENGTHS
from fibrelab.model.settings import DIMENSION_RANGES, Dimensions
from fibrelab.reading.folders.settings import encoding_of
from fibrelab.reading.folders.sheet import Row, Sheet, invalid
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.validation.cells import one_line


def read_specimen_sheet(files: Mapping[str, bytes]) -> Sheet | None:
    if not (names := sorted(filter(is_sheet, files))):
        return None
    if len(names) > 1:
        statement = f"The batch has more than one specimen sheet: {listed(names)}."
        raise FibrelabError.of("sheet-invalid", statement, "Keep the one that applies.")
    from fibrelab.validation import schemas, typed  # pandera is slow to import.

    return typed.read_table(names[0], files[names[0]], schemas.SPECIMEN_SHEET, encoding_of(files))


def specimens_of(sheet: Sheet) -> list[Specimen]:
    specimens: dict[str, Specimen] = {}
    for row in sheet.rows:
        specimen = _specimen(row)
        faults = row.faults if row.fault else (*row.faults, *_contradictions(row, specimen, specimens))
        name = f"{specimen.id} (line {row.line})" if specimen.id in specimens else specimen.id
        specimens[name] = replace(specimen, id=name, faults=faults)
    return list(specimens.values())


def _specimen(row: Row) -> Specimen:
    values = row.values
    from_file = values.get("table") or PurePosixPath(values.get("file", "").replace("\\", "/")).stem
    figures = {name: values[name] for name in Correction.model_fields if name in values}
    return Specimen(
        id=one_line(values.get("specimen") or from_file or f"line {row.line}"),
        dimensions=Dimensions(**{name: values[name] for name in DIMENSION_RANGES if name in values}),
        file=values.get("file"),
        table=values.get("table"),
        pour=values.get("pour"),
        crack_outside_notch=values.get("crack_outside_notch", False),
        exclude=values.get("exclude"),
        correction=Correction(**figures) if figures else None,
        correction_reason=values.get("correction"),
        accept=values.get("accept"),
        strengths={name: values[f"{name}_MPa"] for name in STRENGTHS if f"{name}_MPa" in values},
        dates={name: values[name] for name in ("cast", "tested") if name in values},
        fibre_count=round(values["fibre_count"]) if "fibre_count" in values else None,
        photo=values.get("photo"),
        remarks=tuple(
            warning("cell-ignored", each.statement, each.advice, doubts=()) for each in row.remarks
        ),
    )


def _contradictions(row: Row, specimen: Specimen, earlier: Collection[str]) -> Iterator[Finding]:
    place, beam = row.place, specimen.id
    if specimen.file and specimen.strengths:
        yield invalid(place, "the row gives both a file and strengths.", "Keep the one that is to count.")
    if not {"specimen", "file", "table"} & set(row.cells):
        advice = "Name the beam, or remove the row."
        yield invalid(place, "the row names neither a specimen nor a file.", advice)
    if specimen.correction and specimen.strengths:
        yield invalid(place, "typed-in strengths have no record to correct.", "Type the right ones.")
    elif specimen.correction and not specimen.correction_reason:
        yield invalid(place, "the correction has no reason.", "Give it in words, under correction.")
    if ("slip_at_mm" in row.cells) != ("slip_mm" in row.cells):
        yield invalid(place, "a slip needs both its place and its size.", "Give slip_at_mm and slip_mm.")
    # A mean or a deviation under typed results, by a label that is not known as one.
    numbered = [bool(re.search(r"\d", each)) for each in (*list(earlier)[:3], beam)]
    if specimen.strengths and numbered == [True, True, True, False]:
        advice = "Remove it if it is a summary, or number it."
        yield invalid(place, f'"{beam}" is not named like the beams above.', advice)
    if beam in earlier:
        yield invalid(place, f'the id "{beam}" is that of an earlier row.', "Give each beam its own.")
