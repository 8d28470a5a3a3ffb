"""Check, store, report: the one path for a project that the command, the page and the flows share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from fibrelab.files import safe_name, write_whole
from fibrelab.model.finding import Finding, UnavailableError, findings_of, warning
from fibrelab.model.notation import listed
from fibrelab.model.qa import Check
from fibrelab.processing import checked_formats
from fibrelab.qa.folder import ProjectFolder, read_folder
from fibrelab.qa.review import review
from fibrelab.registry.location import locate
from fibrelab.reporting.project.outputs import FILE_NAMES, render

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
    formats: Iterable[str] = tuple(FILE_NAMES),
) -> ProjectOutcome:
    """What `fibrelab qa check` does. Raises `FibrelabError` only where no pour can be judged."""
    wanted = checked_formats(formats)
    read = read_folder(Path(folder))
    check = review(read)
    outcome = _store(check, read, registry, Path(folder)) if store else ProjectOutcome(check)
    findings = list(outcome.findings)
    try:
        contents = render(check, wanted, read.source)
    except Exception as fault:
        contents = render(check, {"json"} & set(wanted))
        findings += findings_of(fault)
    files = _write(contents, Path(out) / safe_name(check.project.id), findings)
    return replace(outcome, files=files, findings=tuple(findings))


def _store(check: Check, read: ProjectFolder, given: str | Path | None, folder: Path) -> ProjectOutcome:
    """The batches first, so that no verdict is kept without the raw files that it rests on."""
    from fibrelab.registry.api import Registry

    try:
        with Registry(locate(given, folder), create=True) as registry:
            for batch in check.batches:
                registry.store(read.batches[batch.folder])
            verdicts = {pour.id: pour.verdict for pour in check.pours}
            stored = registry.store_project(check.project.id, check.model_dump_json(), verdicts)
            return ProjectOutcome(check, stored=stored, registry=registry.location)
    except Exception as fault:
        return ProjectOutcome(
            check, findings=findings_of(fault), worth_retrying=isinstance(fault, UnavailableError)
        )


def _write(contents: Mapping[str, bytes], folder: Path, findings: list[Finding]) -> tuple[Path, ...]:
    """A file that cannot be written stops no other."""
    left = [name for name in FILE_NAMES.values() if name not in contents and (folder / name).is_file()]
    if left:
        text = f"{folder}: {listed(left)} may show an earlier check. Run again with every format, or delete them."
        findings.append(warning("output-stale", text))
    written = []
    for name, content in contents.items():
        try:
            write_whole(folder / name, content)
            written.append(folder / name)
        except OSError as fault:
            findings += findings_of(fault)
    return tuple(written)
