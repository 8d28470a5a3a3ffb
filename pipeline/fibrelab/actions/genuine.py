"""Whether a PDF is a report that this registry issued, and whether that report still stands."""

import hashlib
from collections.abc import Iterator

from fibrelab.actions.reevaluate import with_curves
from fibrelab.actions.registry import Registry, database_of
from fibrelab.model.frozen import Frozen
from fibrelab.model.issue import ProjectIssue, ReportIssue
from fibrelab.model.material import OUTDATED
from fibrelab.registry import reports
from fibrelab.version import is_earlier


class Genuineness(Frozen):
    genuine: bool
    """Whether the file is, byte for byte, an issued PDF."""
    sha256: str
    report: ReportIssue | ProjectIssue | None = None
    replaced_by: str | None = None
    """The amendment that stands in its place today."""
    batch_revised: bool = False
    """Whether its batch has a later revision, on which no report has been issued."""
    outdated: bool = False
    """Whether an earlier release evaluated it, and this one gets lower or doubtful values from the same files."""
    statements: tuple[str, ...] = ()


def verify_report(registry: Registry, pdf: bytes) -> Genuineness:
    digest = hashlib.sha256(pdf).hexdigest()
    with database_of(registry).reading() as connection:
        number = reports.number_of_file(connection, digest)
    issued: list[ReportIssue | ProjectIssue] = [*registry.reports(), *registry.project_reports()]
    if number is None:
        # An amendment also bears the earlier numbers.
        claimed = next((each.number for each in reversed(issued) if each.number.encode() in pdf), None)
        why = (
            f"It bears the number {claimed}, but differs from the report that was issued here under it. It has been "
            "changed or saved anew, or is another laboratory's."
            if claimed
            else "It may be a draft, a changed copy, or a report of another laboratory."
        )
        return Genuineness(
            genuine=False,
            sha256=digest,
            statements=("This file is not an issued report of this registry.", why),
        )
    if not pdf.startswith(b"%PDF"):
        said = (
            "This file is no PDF.",
            f"It was issued with report {number}, unchanged. Verify that report's PDF.",
        )
        return Genuineness(genuine=False, sha256=digest, statements=said)
    report = latest = next(each for each in issued if each.number == number)
    amendments = []
    for each in issued:
        if each.replaces == latest.number:
            amendments.append(latest := each)
    revised = (
        isinstance(latest, ReportIssue) and registry.revisions(latest.batch_id)[-1].revision > latest.revision
    )
    falls = _falls(registry, report) if isinstance(report, ReportIssue) else []
    return Genuineness(
        genuine=True,
        sha256=digest,
        report=report,
        replaced_by=latest.number if amendments else None,
        batch_revised=revised,
        outdated=bool(falls),
        statements=(*_statements(report, amendments, revised=revised), *falls),
    )


def _falls(registry: Registry, report: ReportIssue) -> list[str]:
    stored = registry.results(report.batch_id, report.revision)
    if not is_earlier(stored.program_version):
        return []
    today = with_curves(stored, registry.source(report.batch_id, report.revision))[0].results
    return [each.statement for each in today.findings if each.code == OUTDATED]


def _statements(
    report: ReportIssue | ProjectIssue, amendments: list[ReportIssue | ProjectIssue], *, revised: bool
) -> Iterator[str]:
    subject = (
        f"batch {report.batch_id}" if isinstance(report, ReportIssue) else f"project {report.project_id}"
    )
    yield (
        f"This is report {report.number} on {subject}, as {report.issued_by} issued it on "
        f"{report.issued_at.astimezone():%Y-%m-%d}."
    )
    for each in amendments:
        yield (
            f"It has been amended: {each.number} replaced {each.replaces} on {each.issued_at.astimezone():%Y-%m-%d}. "
            f"What changed: {each.changes}"
        )
    if not amendments:
        yield "It has not been amended."
    if revised:
        yield "The batch has been revised since its last report, and no amendment has been issued on that."
