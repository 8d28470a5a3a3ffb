"""The mistakes in the form's grid of beams, each at its cell."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fibrelab.actions.revise import Cells, with_sheet
from fibrelab.evaluation.beam import evaluate_beam
from fibrelab.model.batch import Specimen
from fibrelab.model.finding import Finding
from fibrelab.model.settings import Settings
from fibrelab.validation.schemas import SHEET_COLUMNS
from fibrelab.validation.sheet import read_specimen_sheet, specimens_of


def faults_by_cell(rows: Sequence[Cells], settings: Settings) -> dict[tuple[int, str], str]:
    """By the row's position and the column. What concerns a whole row stands at its first cell."""
    sheet = read_specimen_sheet(with_sheet({}, rows))
    faults = {}
    for index, specimen in enumerate(specimens_of(sheet) if sheet else ()):
        for fault in (*specimen.remarks, *(specimen.faults or _impossible_sizes(specimen, settings))):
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
