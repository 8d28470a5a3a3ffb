"""A project's folder: its settings, its two sheets, and its batches, evaluated."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fibrelab.codes.specified import parse_class
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error, findings_of, warning
from fibrelab.model.notation import listed
from fibrelab.model.qa import INITIAL, Project
from fibrelab.model.results import Evaluation
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE, logo_key, read_toml, validated
from fibrelab.reading.folders.sheet import has_column
from fibrelab.reading.folders.source import find_batches, load_source, read_file, with_laboratory
from fibrelab.reading.folders.strays import is_export, is_sheet
from fibrelab.validation.sheet import read_specimen_sheet

PROJECT_FILE = "project.toml"

_TABLE = r"\.(csv|tsv|txt|xlsx|xlsm|xls|ods)"
_POUR_LOG = re.compile(rf"(pours|pour[ _-]?log){_TABLE}", re.IGNORECASE)
_FIBRE_SAMPLES = re.compile(rf"fib(re|er)(s|[ _-]?samples){_TABLE}", re.IGNORECASE)


@dataclass(frozen=True)
class ProjectFolder:
    project: Project
    source: Source
    """The project's own files, without those of its batches."""
    pour_log: str
    fibre_samples: str | None
    batches: Mapping[str, Evaluation]
    """By their folders within the project's."""
    unread: Mapping[str, set[str] | None]
    """The batches that could not be used, each with the pours that it names. None where that is not known."""
    findings: tuple[Finding, ...]


def read_folder(folder: Path) -> ProjectFolder:
    if folder.name.lower() == PROJECT_FILE and folder.is_file():
        folder = folder.parent
    names = sorted(each.name for each in folder.iterdir() if each.is_file()) if folder.is_dir() else []
    settings = next((name for name in names if name.lower() == PROJECT_FILE), None)
    if settings is None:
        cause = f"it holds no {PROJECT_FILE}" if folder.is_dir() else "no such folder"
        raise FibrelabError.of(
            "no-project",
            f"{folder}: {cause}. Give the folder with {PROJECT_FILE}, pours.csv and the batches.",
        )
    if misplaced := [name for name in names if name.lower() == BATCH_FILE or is_sheet(name)]:
        raise FibrelabError.of(
            "no-project",
            f"{folder}: {listed(misplaced)} would make a batch of the project's folder. Move each batch into a folder "
            "of its own inside it.",
        )
    log, samples = _only(_POUR_LOG, names, folder), _only(_FIBRE_SAMPLES, names, folder)
    if log is None:
        raise FibrelabError.of(
            "no-project",
            f"{folder}: there is no pour log. Add pours.csv or pours.xlsx, with the columns pour, date and volume_m3.",
        )
    files = {PROJECT_FILE: read_file(folder / settings)}
    files |= {name: read_file(folder / name) for name in (log, samples) if name}
    files = with_laboratory(folder, files, PROJECT_FILE)
    source = Source(_printable(folder.resolve().name) or "project", files)
    project = _project(source)

    # One that names pours may hold the very pour or sample that fails.
    findings = [
        (error if has_column(name, read_file(folder / name), "pour") else warning)(
            "file-ignored",
            f"{_printable(name)} was not read. Pours belong in {log}, fibre samples in {samples or 'fibres.csv'}, "
            "and beams in a batch's folder. Move its rows there, or the file elsewhere.",
        )
        for name in names
        if name not in files and is_export(name)
    ]
    batches, unread = _batches(folder, findings)
    return ProjectFolder(project, source, log, samples, batches, unread, tuple(findings))


def _only(pattern: re.Pattern[str], names: list[str], folder: Path) -> str | None:
    found = [name for name in names if pattern.fullmatch(name)]
    if len(found) > 1:
        raise FibrelabError.of(
            "sheet-invalid", f"{folder}: there are {listed(found)}. Keep the one that holds."
        )
    return found[0] if found else None


def _project(source: Source) -> Project:
    """project.toml, over what lab.toml says of the laboratory and the customer."""
    own, lab = (read_toml(name, source.files.get(name, b"")) for name in (PROJECT_FILE, LAB_FILE))
    given: dict[str, Any] = {"id": source.name, "specification": {}} | {k.lower(): v for k, v in own.items()}
    for name, shared in ((key.lower(), value) for key, value in lab.items()):
        if (
            name in ("laboratory", "customer")
            and isinstance(shared, dict)
            and isinstance(given.get(name, {}), dict)
        ):
            given[name] = shared | given.get(name, {})
    project = validated(Project, given, PROJECT_FILE)
    try:
        specified = parse_class(project.specification.specified_class).text
    except FibrelabError as fault:
        raise FibrelabError.of("class-invalid", f"{PROJECT_FILE}: {fault}") from None
    logo = project.laboratory.logo
    return project.model_copy(
        update={
            "specification": project.specification.model_copy(update={"specified_class": specified}),
            "laboratory": project.laboratory.model_copy(update={"logo": logo and logo_key(logo)}),
        }
    )


def _batches(
    folder: Path, findings: list[Finding]
) -> tuple[dict[str, Evaluation], dict[str, set[str] | None]]:
    batches: dict[str, Evaluation] = {}
    unread: dict[str, set[str] | None] = {}
    first_with_id: dict[str, str] = {}
    for path in find_batches([folder]):
        if path == folder:
            continue
        name = _printable(path.relative_to(folder).as_posix())
        source = None
        try:
            evaluation = evaluate(source := load_source(path))
            batch_id = evaluation.results.batch.id
            if (first := first_with_id.setdefault(batch_id.casefold(), name)) != name:
                raise FibrelabError.of(
                    "batch-id-taken",
                    f'Its id "{batch_id}" is also that of {first}. Remove the copy, or give each batch its own id in '
                    "batch.toml.",
                )
            batches[name] = evaluation
        except UnavailableError:
            raise  # It may pass, and the registry should keep no verdict that rests on a dropped share.
        except Exception as fault:
            findings += [
                error(each.code, f"Batch {name} was not used. {each.message}") for each in findings_of(fault)
            ]
            unread[name] = _pours_named(source) if source else None
    return batches, unread


def _pours_named(source: Source) -> set[str] | None:
    try:
        sheet = read_specimen_sheet(source.files)
    except FibrelabError:
        return None
    if sheet is None:
        return {INITIAL}
    return (
        None
        if any(row.fault for row in sheet.rows)
        else {row.cells.get("pour", INITIAL) for row in sheet.rows}
    )


def _printable(name: str) -> str:
    """A file name need not be valid text."""
    return name.encode(errors="replace").decode()
