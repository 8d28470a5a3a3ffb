"""Checking a project: judge its pours, store, report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from fibrelab.actions.delivery import Registries, checked_formats, rendered
from fibrelab.actions.writing import write_files
from fibrelab.files import folder_for
from fibrelab.model.finding import Finding, UnavailableError, findings_of
from fibrelab.model.qa import Check
from fibrelab.qa.folder import read_folder
from fibrelab.qa.project import ProjectInput
from fibrelab.qa.review import review
from fibrelab.reporting.outputs import PROJECT_FILE_NAMES, render_project

if TYPE_CHECKING:
    from fibrelab.registry.records import StoredProject


@dataclass(frozen=True)
class ProjectOutcome:
    """What became of one project."""

    check: Check
    files: tuple[Path, ...] = ()
    stored: StoredProject | None = None
    registry: str | None = None
    """Where it is stored, without any password."""
    findings: tuple[Finding, ...] = ()
    """About storing and writing. Those about the project are in the check."""
    worth_retrying: bool = False
    """It was not stored, for a fault that may pass."""

    @property
    def complete(self) -> bool:
        """Whether all input was used, and all was stored and written."""
        return self.check.complete and all(finding.severity != "error" for finding in self.findings)


def check_project(
    folder: str | Path,
    *,
    out: str | Path = "reports",
    registry: str | Path | None = None,
    store: bool = True,
    formats: Iterable[str] = tuple(PROJECT_FILE_NAMES),
) -> ProjectOutcome:
    """What `fibrelab qa check` does. Raises `FibrelabError` only where no pour can be judged."""
    wanted = checked_formats(formats)
    read = read_folder(Path(folder))
    check = review(read, date.today())
    outcome = _store(check, read, registry, Path(folder)) if store else ProjectOutcome(check)
    contents, of_reports = rendered(lambda these: render_project(check, these, read.source), wanted)
    files, of_files = write_files(
        contents,
        folder_for(check.project.id, Path(out)),
        PROJECT_FILE_NAMES,
        render_project(check, ["json"])["qa.json"],
    )
    return replace(outcome, files=files, findings=(*outcome.findings, *of_reports, *of_files))


def _store(check: Check, read: ProjectInput, given: str | Path | None, folder: Path) -> ProjectOutcome:
    """The batches first, so that no verdict is kept without the raw files that it rests on."""
    try:
        with Registries(given) as registries:
            registry = registries.of(folder)
            findings = [
                finding.at(f"Batch {batch.id}: ")
                for batch in check.batches
                for finding in registry.store(read.batches[batch.folder]).findings
            ]
            verdicts = {pour.id: pour.verdict for pour in check.pours}
            stored = registry.store_project(check.project.id, check.model_dump_json(), verdicts)
            return ProjectOutcome(check, stored=stored, registry=registry.location, findings=tuple(findings))
    except Exception as fault:
        return ProjectOutcome(
            check, findings=findings_of(fault), worth_retrying=isinstance(fault, UnavailableError)
        )
