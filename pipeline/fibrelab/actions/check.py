"""Checking a project, from its folder or in the registry: judge its pours, store, report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from fibrelab.actions.delivery import Registries, checked_formats, rendered
from fibrelab.actions.writing import write_files
from fibrelab.files import folder_for
from fibrelab.model.batch import Source
from fibrelab.model.finding import Finding, UnavailableError, error, findings_of
from fibrelab.model.qa import Check
from fibrelab.qa.folder import read_folder
from fibrelab.qa.review import review
from fibrelab.registry.origins import CONFLICT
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
    unconfirmed: bool = False
    """The folder alone conforms, but the registry, which may have more, could not be read."""

    def fails(self, *, only_open: bool) -> bool:
        return self.check.open if only_open else not self.check.conforms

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
    as_of: date | None = None,
    replacing: bool = False,
) -> ProjectOutcome:
    """What `fibrelab qa check` does. Raises `FibrelabError` where no pour can be judged, or both sides have changed."""
    wanted, day = checked_formats(formats), as_of or date.today()
    given = read_folder(Path(folder))
    if not store:
        return _written(ProjectOutcome(review(given, day)), given.source, wanted, Path(out))
    from fibrelab.actions.intake import take_in

    try:
        with Registries(registry) as registries:
            opened = registries.of(Path(folder))
            check, source, stored, findings = take_in(opened, given, day, replacing)
            outcome = ProjectOutcome(check, (), stored, opened.location, (*findings, *opened.cautions))
    except Exception as fault:
        if findings_of(fault)[0].code == CONFLICT:
            raise
        statement = "The registry may hold results and decisions that the folder lacks, and was not read."
        unseen = error("registry-unread", statement, "Check again once it can be used.")
        check, source = review(replace(given, findings=(*given.findings, unseen)), day), given.source
        outcome = ProjectOutcome(
            check,
            findings=findings_of(fault),
            worth_retrying=isinstance(fault, UnavailableError),
            unconfirmed=review(given, day).conforms,
        )
    return _written(outcome, source, wanted, Path(out))


def check_stored(
    project_id: str,
    *,
    out: str | Path = "reports",
    registry: str | Path | None = None,
    formats: Iterable[str] = tuple(PROJECT_FILE_NAMES),
    as_of: date | None = None,
) -> ProjectOutcome:
    """The same for a project that has no folder. It needs no right to write in the registry."""
    from fibrelab.actions.registry import Registry, database_of
    from fibrelab.actions.standing import standing

    wanted = checked_formats(formats)
    with Registry(registry) as opened:
        now = standing(database_of(opened), project_id, as_of)
    return _written(
        ProjectOutcome(now.check, registry=opened.location), now.with_files().source, wanted, Path(out)
    )


def _written(outcome: ProjectOutcome, source: Source, formats: tuple[str, ...], out: Path) -> ProjectOutcome:
    check = outcome.check
    contents, of_reports = rendered(lambda these: render_project(check, these, source), formats)
    (record,) = render_project(check, ["json"]).values()
    files, of_files = write_files(contents, folder_for(check.project.id, out), PROJECT_FILE_NAMES, record)
    return replace(outcome, files=files, findings=(*outcome.findings, *of_reports, *of_files))
