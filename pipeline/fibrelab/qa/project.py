"""All that a check rests on, as bytes and evaluated batches: from a folder or from the registry alike."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fibrelab.codes.specified import parse_class
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.notation import listed
from fibrelab.model.project import Project
from fibrelab.model.qa import INITIAL
from fibrelab.model.results import Evaluation
from fibrelab.qa.pour_log import LoggedPour, read_pours
from fibrelab.reading.folders.settings import (
    LAB_FILE,
    encoding_of,
    inherited,
    logo_key,
    lowered,
    read_toml,
    validated,
)
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.validation.sheet import read_specimen_sheet

PROJECT_FILE = "project.toml"

SHEET_STEMS = ("pours|pour[ _-]?log", "fib(re|er)(s|[ _-]?samples)", "dispositions?")
"""The names that the pour log, the fibre samples and the dispositions may have."""


@dataclass(frozen=True)
class ProjectInput:
    project: Project
    source: Source
    """The project's own files, without those of its batches."""
    pour_log: str
    """This and the next two are names in `source`."""
    fibre_samples: str | None
    dispositions: str | None
    batches: Mapping[str, Evaluation]
    """By their folders within the project's, or by their ids. Their curves may be left out."""
    unread: Mapping[str, set[str] | None]
    """The batches that could not be used, each with the pours that it names. None where that is not known."""
    findings: tuple[Finding, ...]


def project_input(
    source: Source,
    batches: Mapping[str, Evaluation],
    unread: Mapping[str, set[str] | None] | None = None,
    findings: Iterable[Finding] = (),
) -> ProjectInput:
    """Raises `FibrelabError` for faulty settings, or where there is no pour log."""
    sheets = sheets_among(source.files, source.name)
    project, unread, findings = project_of(source), dict(unread or {}), list(findings)
    there = {each.results.batch.id for each in batches.values()}
    for name in (each for each in project.initial_batches if each not in there):
        statement = f'Batch "{name}" is named as initial testing, and was not found.'
        findings.append(
            error("not-found", statement, "Correct the name, or use the registry that has the batch.")
        )
        unread[name] = {INITIAL}
    return ProjectInput(project, source, *sheets, batches, unread, tuple(findings))


def sheets_among(names: Iterable[str], place: str) -> tuple[str, str | None, str | None]:
    """The names of the pour log, the fibre samples and the dispositions."""
    known = sorted(names)
    log, samples, dispositions = (_only(stem, known, place) for stem in SHEET_STEMS)
    if log is None:
        advice = "Add pours.csv or pours.xlsx, with the columns pour, date and volume_m3."
        raise FibrelabError.of("no-project", f"{place}: there is no pour log.", advice)
    return log, samples, dispositions


def _only(stem: str, names: list[str], place: str) -> str | None:
    if len(found := [name for name in names if is_sheet(name, stem)]) > 1:
        statement = f"{place}: only one of {listed(found)} can be read."
        raise FibrelabError.of("sheet-invalid", statement, "Keep the one that applies.")
    return found[0] if found else None


def project_of(source: Source) -> Project:
    """project.toml, over what lab.toml says of the laboratory and the customer."""
    own, lab = (lowered(read_toml(name, source.files.get(name, b""))) for name in (PROJECT_FILE, LAB_FILE))
    given: dict[str, Any] = {"id": source.name, "specification": {}} | own
    lab = inherited(lab, own)
    for name in ("laboratory", "customer"):
        if isinstance(lab.get(name), dict) and isinstance(own.get(name, {}), dict):
            given[name] = lab[name] | own.get(name, {})
    project = validated(Project, given, PROJECT_FILE)
    try:
        specified = parse_class(project.specification.specified_class).text
    except FibrelabError as fault:
        raise fault.at(f"{PROJECT_FILE}: ") from None
    specification = project.specification.model_copy(update={"specified_class": specified})
    logo = project.laboratory.logo
    laboratory = project.laboratory.model_copy(update={"logo": logo and logo_key(logo)})
    return project.model_copy(update={"specification": specification, "laboratory": laboratory})


def logged_in(source: Source) -> list[LoggedPour]:
    log = sheets_among(source.files, source.name)[0]
    return read_pours(log, source.files[log], encoding_of(source.files))[0]


def pours_named(source: Source) -> set[str] | None:
    """By the sheet of a batch that cannot be evaluated. None where that is not known."""
    try:
        sheet = read_specimen_sheet(source.files)
    except FibrelabError:
        return None
    if sheet is None:
        return {INITIAL}
    shifted = any(row.fault for row in sheet.rows)
    return None if shifted else {row.cells.get("pour", INITIAL) for row in sheet.rows}
