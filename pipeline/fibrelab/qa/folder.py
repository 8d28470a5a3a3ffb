"""A project's folder: its settings, its two sheets, and its batches, evaluated."""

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
from fibrelab.reading.folders.settings import BATCH_FILE, LAB_FILE, logo_key, lowered, read_toml, validated
from fibrelab.reading.folders.sheet import has_column
from fibrelab.reading.folders.source import find_batches, load_source, read_file, with_laboratory
from fibrelab.reading.folders.strays import is_export, is_sheet, printable
from fibrelab.validation.sheet import read_specimen_sheet

PROJECT_FILE = "project.toml"

_POUR_LOG = "pours|pour[ _-]?log"
_FIBRE_SAMPLES = "fib(re|er)(s|[ _-]?samples)"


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
        advice = f"Give the folder with {PROJECT_FILE}, pours.csv and the batches."
        raise FibrelabError.of("no-project", f"{folder}: {cause}.", advice)
    if misplaced := [name for name in names if name.lower() == BATCH_FILE or is_sheet(name)]:
        statement = f"{folder}: {listed(misplaced)} would make a batch of the project's folder."
        raise FibrelabError.of("no-project", statement, "Move each batch into a folder of its own inside it.")
    log, samples = _only(_POUR_LOG, names, folder), _only(_FIBRE_SAMPLES, names, folder)
    if log is None:
        advice = "Add pours.csv or pours.xlsx, with the columns pour, date and volume_m3."
        raise FibrelabError.of("no-project", f"{folder}: there is no pour log.", advice)
    files = {PROJECT_FILE: read_file(folder / settings)}
    files |= {name: read_file(folder / name) for name in (log, samples) if name}
    files = with_laboratory(folder, files, PROJECT_FILE)
    source = Source(printable(folder.resolve().name) or "project", files)
    project = _project(source)

    advice = (
        f"Pours belong in {log}, fibre samples in {samples or 'fibres.csv'}, and beams in a batch's folder. "
        "Move its rows there, or the file elsewhere."
    )
    findings = []
    for name in filter(is_export, (name for name in names if name not in files)):
        # One that names pours may hold the very pour or sample that fails.
        say = error if has_column(name, read_file(folder / name), "pour") else warning
        findings.append(say("file-ignored", f"{printable(name)} was not read.", advice))
    batches, unread = _batches(folder, findings)
    return ProjectFolder(project, source, log, samples, batches, unread, tuple(findings))


def _only(stem: str, names: list[str], folder: Path) -> str | None:
    if len(found := [name for name in names if is_sheet(name, stem)]) > 1:
        statement = f"{folder}: only one of {listed(found)} can be read."
        raise FibrelabError.of("sheet-invalid", statement, "Keep the one that applies.")
    return found[0] if found else None


def _project(source: Source) -> Project:
    """project.toml, over what lab.toml says of the laboratory and the customer."""
    own, lab = (lowered(read_toml(name, source.files.get(name, b""))) for name in (PROJECT_FILE, LAB_FILE))
    given: dict[str, Any] = {"id": source.name, "specification": {}} | own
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


def _batches(
    folder: Path, findings: list[Finding]
) -> tuple[dict[str, Evaluation], dict[str, set[str] | None]]:
    batches: dict[str, Evaluation] = {}
    unread: dict[str, set[str] | None] = {}
    first_with_id: dict[str, str] = {}
    for path in find_batches([folder]):
        if path == folder:
            continue
        name = printable(path.relative_to(folder).as_posix())
        source = None
        try:
            evaluation = evaluate(source := load_source(path))
            batch_id = evaluation.results.batch.id
            if (first := first_with_id.setdefault(batch_id.casefold(), name)) != name:
                statement = f'Its id "{batch_id}" is also that of {first}.'
                advice = "Remove the copy, or give each batch its own id in batch.toml."
                raise FibrelabError.of("batch-id-taken", statement, advice)
            batches[name] = evaluation
        except UnavailableError:
            raise  # It may pass, and the registry should keep no verdict that rests on a dropped share.
        except Exception as fault:
            unused = f"Batch {name} was not used. "
            findings += [each.at(unused).graded("error") for each in findings_of(fault)]
            unread[name] = _pours_named(source) if source else None
    return batches, unread


def _pours_named(source: Source) -> set[str] | None:
    try:
        sheet = read_specimen_sheet(source.files)
    except FibrelabError:
        return None
    if sheet is None:
        return {INITIAL}
    shifted = any(row.fault for row in sheet.rows)
    return None if shifted else {row.cells.get("pour", INITIAL) for row in sheet.rows}
