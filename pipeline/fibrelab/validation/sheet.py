"""The specimen sheet held against its schema. A faulty row fails its own beam and no other."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from pathlib import PurePosixPath

import pandas as pd
import pandera.pandas as pa

from fibrelab.model.batch import Specimen
from fibrelab.model.finding import Finding, error
from fibrelab.model.results import STRENGTHS
from fibrelab.model.settings import DIMENSION_RANGES, Dimensions
from fibrelab.reading.folders.sheet import Row, Sheet, exclusion, is_no
from fibrelab.reading.tables.cells import typed_number
from fibrelab.reading.vocabulary import fold

_RANGES = {**DIMENSION_RANGES, **{f"{name}_MPa": (0, 60) for name in STRENGTHS}}
_YES = frozenset(["yes", "y", "true", "1", "x", "ja", "j", "oui", "si", "sim", "tak", "wahr", "vrai"])


@cache
def _schema() -> pa.DataFrameSchema:
    """Of a sheet's numbers, one to a row, so that a whole batch is checked in one pass."""
    return pa.DataFrameSchema(
        {"value": pa.Column(float, nullable=False)},
        checks=pa.Check(
            lambda cells: ~((cells["value"] < cells["least"]) | (cells["value"] > cells["most"]))
        ),
    )


def specimens_of(sheet: Sheet) -> list[Specimen]:
    rows = sheet.rows
    numbers = [{name: _number(text) for name, text in row.cells.items() if name in _RANGES} for row in rows]
    faults: dict[int, list[Finding]] = defaultdict(list)
    for index, name in _failing(numbers):
        value, (least, most) = numbers[index].pop(name), _RANGES[name]
        unit = name.rpartition("_")[2]
        cause = "is not a number" if math.isnan(value) else f"lies outside {least} to {most} {unit}"
        text = f'{name} "{rows[index].cells[name]}" {cause}. Give it as one number in {unit}.'
        faults[index].append(_fault(sheet, rows[index], text))

    specimens: dict[str, Specimen] = {}
    for index, row in enumerate(rows):
        specimen = _specimen(row, numbers[index])
        own = [*faults[index], *(_fault(sheet, row, text) for text in _contradictions(row, specimen))]
        if specimen.strengths and _stands_out(specimen.id, specimens):
            text = f'"{specimen.id}" is not named like the beams above. Remove it if it is a summary, or number it.'
            own.append(_fault(sheet, row, text))
        if specimen.id in specimens:
            own.append(
                _fault(
                    sheet, row, f'the id "{specimen.id}" is that of an earlier row. Give each beam its own.'
                )
            )
            specimen = replace(specimen, id=f"{specimen.id} (line {row.line})")
        specimens[specimen.id] = replace(specimen, faults=(row.fault,) if row.fault else tuple(own))
    return list(specimens.values())


def _stands_out(beam: str, earlier: Collection[str]) -> bool:
    """A mean or a deviation under typed results, by a label that is not known as one."""
    return (
        len(earlier) >= 3
        and not re.search(r"\d", beam)
        and all(re.search(r"\d", each) for each in list(earlier)[:3])
    )


def _number(text: str) -> float:
    return typed_number(text.removesuffix("mm").removesuffix("MPa"))


def _failing(numbers: list[dict[str, float]]) -> list[tuple[int, str]]:
    places = [(index, name) for index, row in enumerate(numbers) for name in row]
    if not places:
        return []
    cells = [(numbers[index][name], *_RANGES[name]) for index, name in places]
    try:
        _schema().validate(pd.DataFrame(cells, columns=["value", "least", "most"], dtype=float), lazy=True)
    except pa.errors.SchemaErrors as failed:
        return [places[each] for each in sorted(set(map(int, failed.failure_cases["index"])))]
    return []


def _specimen(row: Row, numbers: dict[str, float]) -> Specimen:
    cells = row.cells
    from_file = cells.get("table") or PurePosixPath(cells.get("file", "").replace("\\", "/")).stem
    return Specimen(
        id=" ".join((cells.get("specimen") or from_file or f"line {row.line}").split()),
        dimensions=Dimensions(**{name: value for name, value in numbers.items() if name in DIMENSION_RANGES}),
        file=cells.get("file"),
        table=cells.get("table"),
        pour=cells.get("pour"),
        crack_outside_notch=fold(cells.get("crack_outside_notch", "no")) in _YES,
        exclude=exclusion(cells),
        strengths={name: numbers[f"{name}_MPa"] for name in STRENGTHS if f"{name}_MPa" in numbers},
    )


def _contradictions(row: Row, specimen: Specimen) -> Iterator[str]:
    cells = row.cells
    if not is_no(crack := cells.get("crack_outside_notch", "no")) and fold(crack) not in _YES:
        yield f'crack_outside_notch "{crack}" is neither yes nor no. Write one of them.'
    if specimen.file and specimen.strengths:
        yield "the row gives both a file and strengths. Keep the one that is to count."
    if not {"specimen", "file", "table"} & set(cells):
        yield "the row names neither a specimen nor a file. Name the beam, or remove the row."


def _fault(sheet: Sheet, row: Row, text: str) -> Finding:
    return error("sheet-invalid", f"{sheet.file}, line {row.line}: {text}")
