"""What a report is, and what a reader must know before trusting it. The workbook says the same."""

from collections.abc import Iterator
from datetime import UTC

from fibrelab.model.finding import Finding
from fibrelab.model.issue import ReportIssue
from fibrelab.model.notation import listed
from fibrelab.model.results import Results
from fibrelab.reporting.document import Tone

ASSUMPTIONS = {
    "geometry-assumed": (
        "Geometry assumed.",
        "Nominal dimensions stand in for measured ones, and the strengths depend on them.",
    ),
    "unit-assumed": ("Unit assumed.", "A record does not state a unit, and the results depend on it."),
}
"""By the code of the finding."""


def reference(results: Results, issue: ReportIssue | None) -> str:
    return issue.number if issue else f"batch {results.batch.id}"


def marks(results: Results, issue: ReportIssue | None) -> list[str]:
    applying = {
        "Draft": issue is None,
        "Simulated data": results.batch.simulated,
        "Incomplete": not results.complete,
    }
    return [mark for mark, applies in applying.items() if applies]


def cautions(results: Results, issue: ReportIssue | None) -> Iterator[tuple[str, str, Tone]]:
    """Each with its title, its text and how grave it is."""
    if issue and issue.replaces:
        yield f"Amendment: replaces report {issue.replaces}.", f"What changed: {issue.changes}", "neutral"
    if results.batch.simulated:
        yield "Simulated data.", "These records are not measurements. Do not design on them.", "bad"
    if not results.complete:
        failed = [beam.id for beam in results.specimens if beam.status == "failed"]
        what = listed(failed, most=4) if failed else "Some of the input"
        yield "Incomplete.", f"{what} could not be evaluated; the results rest on the rest.", "bad"
    for code in assumptions(results):
        yield *ASSUMPTIONS[code], "warning"


def assumptions(results: Results) -> dict[str, Finding]:
    """What the beams that count rest on without proof: one finding of each code."""
    counted = (finding for beam in results.specimens if beam.status == "valid" for finding in beam.findings)
    return {each.code: each for each in (*counted, *results.findings) if each.code in ASSUMPTIONS}


def signatory(results: Results, issue: ReportIssue) -> str:
    roles = {each.name: each.role for each in results.batch.laboratory.signatories}
    return ", ".join(filter(None, (issue.issued_by, roles.get(issue.issued_by))))


def issue_time(issue: ReportIssue) -> str:
    return f"{issue.issued_at.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
