"""The draft material that one batch gives. A designer never sees the beams, so what matters of them comes along."""

from collections.abc import Iterator

from fibrelab.model.finding import Finding, warning
from fibrelab.model.intervention import interventions_in, told
from fibrelab.model.material import BatchRevision, Material
from fibrelab.model.notation import listed
from fibrelab.model.results import Results


def material_of(results: Results, revision: int) -> Material:
    """Still without its number."""
    interventions = interventions_in([results])
    return Material(
        mix=results.batch.mix,
        version=0,
        status="draft",
        simulated=results.batch.simulated,
        provisional=results.provisional,
        batches=(BatchRevision(id=results.batch.id, revision=revision),),
        method=results.method,
        statistics=results.statistics,
        classes=results.classes,
        interventions=interventions,
        classes_of_all_beams=results.classes_of_all_beams,
        findings=(
            *results.findings,
            *told(interventions, results.classes_of_all_beams),
            *beam_warnings(results),
        ),
    )


def beam_warnings(results: Results) -> Iterator[Finding]:
    """One warning per code for the beams that count."""
    known = {finding.code for finding in results.findings}
    by_code: dict[str, dict[str, Finding]] = {}
    for beam in results.specimens:
        for finding in beam.findings:
            if beam.status == "valid" and finding.severity != "info" and finding.code not in known:
                by_code.setdefault(finding.code, {}).setdefault(beam.id, finding)
    for beams in by_code.values():
        first, example_finding = next(iter(beams.items()))
        example = "" if len(set(beams.values())) == 1 else f"for example {first}: "
        noun = "beam" if len(beams) == 1 else "beams"
        yield warning(example_finding.code, example_finding.statement, example_finding.advice).at(
            f"Batch {results.batch.id}, {noun} {listed(beams)}: {example}"
        )
