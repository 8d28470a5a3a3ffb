"""What a report is, and what a reader must know before trusting it. The workbook says the same."""

from collections.abc import Collection, Iterator

from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, reliance_on
from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.intervention import with_all_beams
from fibrelab.model.issue import ReportIssue
from fibrelab.model.material import OUTDATED
from fibrelab.model.notation import listed, with_subscripts
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.reporting.document import Tone
from fibrelab.reporting.issue import amendment

ASSUMPTIONS = {
    "geometry-assumed": (
        "Geometry assumed.",
        "Nominal dimensions stand in for measured ones, and the strengths depend on them.",
    ),
    "unit-assumed": ("Unit assumed.", "A record does not state a unit, and the results depend on it."),
}
"""By the code of the finding."""
CAUTIONED = (*ASSUMPTIONS, VALUES_DOUBTFUL, OUTDATED)
"""The findings that a caution tells."""


def reference(results: Results, issue: ReportIssue | None) -> str:
    return issue.number if issue else f"batch {results.batch.id}"


def marks(results: Results, issue: ReportIssue | None) -> list[str]:
    applying = {
        "Draft": issue is None,
        "Provisional": results.provisional,
        "Simulated data": results.batch.simulated,
        "Incomplete": not results.complete,
    }
    return [mark for mark, applies in applying.items() if applies]


def cautions(
    results: Results, issue: ReportIssue | None, codes: Collection[str] = CODE_NAMES
) -> Iterator[tuple[str, str, Tone]]:
    """Each with its title, its text and how grave it is."""
    yield from amendment(issue)
    if results.batch.simulated:
        yield "Simulated data.", "These records are not measurements. Do not design on them.", "bad"
    for finding in results.findings:
        if finding.code in (VALUES_DOUBTFUL, OUTDATED):
            yield "Not for use.", finding.statement, "bad"
    for objection in reliance_on(results).objections:
        if objection.code in ASSUMPTIONS:
            yield *ASSUMPTIONS[objection.code], "warning"
    if results.classes_of_all_beams:
        left_out = [beam.id for beam in results.specimens if beam.status in ("excluded", "rejected")]
        classes = {code: each for code, each in results.classes_of_all_beams.items() if code in codes}
        text = f"Not counted: {listed(left_out)}. {with_subscripts(with_all_beams(classes))}"
        yield "Beams left out.", text, "neutral"
    if settled := [beam.id for beam in results.specimens if beam.status == "valid" and is_settled(beam)]:
        yield (
            "Corrected or accepted.",
            f"A person corrected or accepted {listed(settled)}, for the reasons stated.",
            "neutral",
        )


def is_settled(beam: SpecimenResult) -> bool:
    return bool(beam.correction or beam.accepted)
