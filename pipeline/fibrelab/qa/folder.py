"""A project's folder: its settings, its two sheets, and its batches, evaluated."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fibrelab.codes.specified import parse_class
from fibrelab.evaluation import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error, findings_of, warning
from fibrelab.model.notation import listed
from fibrelab.model.qa import Project
from fibrelab.model.results import Evaluation
from fibrelab.reading.settings import BATCH_FILE, LAB_FILE, find_lab_file, logo_key, read_toml, validated
from fibrelab.reading.source import _logo, _without_password, find_batches, load_source, read_file
from fibrelab.reading.strays import RECORD_SUFFIXES, is_note, is_sheet, may_be_record, suffix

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
    if lab := find_lab_file(folder):
        files[LAB_FILE] = _without_password(read_file(lab))
    files |= _logo(folder, files, PROJECT_FILE) or (_logo(lab.parent, files, LAB_FILE) if lab else {})
    source = Source(folder.resolve().name.encode(errors="replace").decode() or "project", files)
    project = _project(source)

    findings = [
        warning(
            "file-ignored",
            f"{name.encode(errors='replace').decode()} was not read. Pours belong in {log}, fibre samples in "
            f"{samples or 'fibres.csv'}, and beams in a batch's folder.",
        )
        for name in names
        if name not in files and suffix(name) in RECORD_SUFFIXES and may_be_record(name) and not is_note(name)
    ]
    batches = _batches(folder, findings)
    return ProjectFolder(project, source, log, samples, batches, tuple(findings))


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


def _batches(folder: Path, findings: list[Finding]) -> dict[str, Evaluation]:
    batches: dict[str, Evaluation] = {}
    first_with_id: dict[str, str] = {}
    for path in find_batches([folder]):
        if path == folder:
            continue
        name = path.relative_to(folder).as_posix().encode(errors="replace").decode()
        try:
            evaluation = evaluate(load_source(path))
        except UnavailableError:
            raise  # It may pass, and a verdict without this batch would then stand in the registry for nothing.
        except Exception as fault:
            causes = " ".join(each.message for each in findings_of(fault))
            findings.append(error("batch-unread", f"Batch {name} could not be evaluated. {causes}"))
            continue
        batch_id = evaluation.results.batch.id
        if (first := first_with_id.setdefault(batch_id.casefold(), name)) == name:
            batches[name] = evaluation
        else:
            text = (
                f'Batch {name} was not used: its id "{batch_id}" is also that of {first}. Remove the copy, or give '
                "each batch its own id in batch.toml."
            )
            findings.append(error("batch-unread", text))
    return batches
