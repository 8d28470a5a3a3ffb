"""Starting a batch's settings and sheet from the exports in its folder, and a project's files from its settings."""

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from fibrelab.evaluation.batch import checked_settings
from fibrelab.files import csv_text, write_whole
from fibrelab.model.batch import Source, Specimen
from fibrelab.model.finding import Finding, info
from fibrelab.model.project import Project
from fibrelab.qa.project import PROJECT_FILE, project_of
from fibrelab.reading.folders.settings import BATCH_FILE, validated
from fibrelab.reading.folders.source import load_source
from fibrelab.reading.folders.specimens import read_batch
from fibrelab.reading.folders.strays import is_sheet

_SHEET_FILE = "specimens.csv"
_TO_FILL_IN = (
    "width_mm",
    "hsp_mm",
    "span_mm",
    "gauge_offset_mm",
    "pour",
    "crack_outside_notch",
    "exclude",
    "accept",
)
_PROJECT_SHEETS = {
    "pours.csv": ("pour", "date", "volume_m3", "element"),
    "fibres.csv": ("sample", "pour", "delivery", "date", "content_kg_m3", "mass_g", "volume_l", "exclude"),
    "dispositions.csv": ("pour", "action", "by", "date", "reason", "covers"),
}
_SETTINGS = """\
# The settings of one batch. Remove the # before a line to use it.
# What is left out is reported as not supplied.

id = {id}
purpose = "initial"              # or "production", for execution control
# kind = "third-point"           # for unnotched beams

[mix]
# id = "C35-SF40"                # the material's name in the registry; default: the batch's id
# concrete_class = "C35/45"
# fibre = ""                     # the product's name
# fibre_type = "steel"           # or "polymer"
# fibre_dosage_kg_m3 = 40

[test]
# cast = 2026-03-02              # year-month-day
# notched = 2026-03-24
# tested = 2026-03-30
# curing = ""
# moisture = ""
# preload_kN = 1.0               # a load over 0.5 kN that is held before the test starts
# departures = ""                # from the standard, beyond those that fibrelab finds

[geometry]                       # for beams that specimens.csv does not measure
# width_mm = 150
# hsp_mm = 125
# span_mm = 500

[channels]                       # only where the names do not tell; `fibrelab inspect FILE` lists the columns
# load = "Force"                 # a name or a number from 1; several, as in [2, 3], are summed
# load_unit = "kN"
# cmod = 4                       # several are averaged
# cmod_unit = "mm"

[evaluation]
# method = "ss674"               # of the characteristic values
# annex_l_method = "lognormal-75-capped"    # for the class of Annex L alone

[specification]
# specified_class = "R13/R33"    # or a class of Annex L, such as "3c"

[customer]
# name = ""
# project = ""
"""


def start_batch(folder: Path) -> tuple[list[Path], list[Finding]]:
    """The files written, and what the records need before they can be evaluated. No file is replaced."""
    source = load_source(folder)
    sheets = sorted(filter(is_sheet, source.files))
    records = replace(source, files={name: data for name, data in source.files.items() if name not in sheets})
    settings, procedure, _ = checked_settings(source)
    batch = read_batch(records, settings, procedure.expects, None)

    new = {}
    if BATCH_FILE not in source.files:
        new[BATCH_FILE] = _SETTINGS.format(id=json.dumps(source.name, ensure_ascii=False)).encode()
    if not sheets:
        new[_SHEET_FILE] = _sheet(batch.specimens)
    for name, content in new.items():
        write_whole(folder / name, content)

    kept = [name for name in (BATCH_FILE, *sheets) if name not in new]
    findings = [
        *(info("file-kept", f"{name} is already there, and was left as it is.") for name in kept),
        *batch.findings,
        *(fault.graded("warning") for each in batch.specimens for fault in each.faults),
    ]
    return [folder / name for name in new], findings


def _sheet(specimens: tuple[Specimen, ...]) -> bytes:
    """The dimensions stay empty: a nominal value left standing would pass for a measured one."""
    known = {"specimen": "id", "file": "file"} | (
        {"table": "table"} if any(each.table for each in specimens) else {}
    )
    rows = [
        [getattr(each, name) for name in known.values()] + [None] * len(_TO_FILL_IN) for each in specimens
    ]
    return csv_text([[*known, *_TO_FILL_IN], *rows]).encode("utf-8-sig")


def new_project(settings: Mapping[str, Any]) -> dict[str, bytes]:
    """The files of a project without pours. `settings` are the tables of project.toml, with its id.

    The rule is `running` unless they name another. Faulty settings raise `FibrelabError`.
    """
    given = validated(Project, settings, PROJECT_FILE).model_dump(
        mode="json", exclude_unset=True, exclude_none=True
    )
    given["acceptance"] = {"rule": "running"} | given.get("acceptance", {})
    files = {PROJECT_FILE: tomli_w.dumps(given).encode()}
    project_of(Source(given["id"], files))  # It also reads the class.
    return files | {name: csv_text([header]).encode("utf-8-sig") for name, header in _PROJECT_SHEETS.items()}
