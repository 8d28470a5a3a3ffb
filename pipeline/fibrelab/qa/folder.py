"""A project's folder: its own files, and its batches, evaluated."""

from contextlib import suppress
from pathlib import Path

from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error, findings_of, warning
from fibrelab.model.notation import listed
from fibrelab.model.project import Project
from fibrelab.model.results import Evaluation
from fibrelab.qa.project import (
    PROJECT_FILE,
    ProjectInput,
    pours_named,
    project_input,
    project_of,
    sheets_among,
)
from fibrelab.reading.folders.settings import BATCH_FILE
from fibrelab.reading.folders.sheet import has_column
from fibrelab.reading.folders.source import find_batches, load_source, read_file, with_laboratory
from fibrelab.reading.folders.strays import is_export, is_sheet, printable


def read_folder(folder: Path) -> ProjectInput:
    source, findings = read_project_files(folder)
    project_of(source)  # Faulty settings are refused before the batches take their time.
    batches, unread, of_batches = evaluate_batches(folder)
    return project_input(source, batches, unread, [*findings, *of_batches])


def _folder(path: Path) -> Path:
    return path.parent if path.name.lower() == PROJECT_FILE and path.is_file() else path


def read_project_files(folder: Path) -> tuple[Source, list[Finding]]:
    """The project's own files, and a finding for each table beside them that is not read."""
    folder = _folder(folder)
    names = sorted(each.name for each in folder.iterdir() if each.is_file()) if folder.is_dir() else []
    settings = next((name for name in names if name.lower() == PROJECT_FILE), None)
    if settings is None:
        cause = f"it holds no {PROJECT_FILE}" if folder.is_dir() else "no such folder"
        advice = f"Give the folder with {PROJECT_FILE}, pours.csv and the batches."
        raise FibrelabError.of("no-project", f"{folder}: {cause}.", advice)
    if misplaced := [name for name in names if name.lower() == BATCH_FILE or is_sheet(name)]:
        statement = f"{folder}: {listed(misplaced)} would make a batch of the project's folder."
        raise FibrelabError.of("no-project", statement, "Move each batch into a folder of its own inside it.")
    log, samples, dispositions = sheets_among(names, str(folder))
    files = {PROJECT_FILE: read_file(folder / settings)}
    files |= {name: read_file(folder / name) for name in (log, samples, dispositions) if name}
    files = with_laboratory(folder, files, PROJECT_FILE)
    source = Source(printable(folder.resolve().name) or "project", files)

    advice = (
        f"Pours belong in {log}, fibre samples in {samples or 'fibres.csv'}, dispositions in "
        f"{dispositions or 'dispositions.csv'}, and beams in a batch's folder. "
        "Move its rows there, or the file elsewhere."
    )
    findings = []
    for name in filter(is_export, (name for name in names if name not in files)):
        # One that names pours may hold the very pour or sample that fails.
        say = error if has_column(name, read_file(folder / name), "pour") else warning
        findings.append(say("file-ignored", f"{printable(name)} was not read.", advice))
    return source, findings


def project_above(batch: Path) -> Project | None:
    """The one in whose folder a batch lies. Faults in it are for its own check to tell."""
    for folder in batch.resolve().parents:
        if (folder / PROJECT_FILE).is_file():
            with suppress(FibrelabError, OSError):
                return project_of(read_project_files(folder)[0])
            break
    return None


def batch_paths(folder: Path) -> dict[str, Path]:
    """The batches in a project's folder, by their names within it."""
    folder = _folder(folder)
    paths = (path for path in find_batches([folder]) if path != folder)
    return {printable(path.relative_to(folder).as_posix()): path for path in paths}


def evaluate_batches(folder: Path) -> tuple[dict[str, Evaluation], dict[str, set[str] | None], list[Finding]]:
    """Those that can be used, the others with the pours that they name, and why not."""
    findings: list[Finding] = []
    batches: dict[str, Evaluation] = {}
    unread: dict[str, set[str] | None] = {}
    first_with_id: dict[str, str] = {}
    for name, path in batch_paths(folder).items():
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
            unread[name] = pours_named(source) if source else None
    return batches, unread, findings
