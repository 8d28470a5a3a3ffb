"""What a person did about a beam: left it out, corrected its record, or accepted its values as read."""

from collections.abc import Iterator

from fibrelab.model.notation import listed, rounded
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.reporting.batch.cells import beam_column
from fibrelab.reporting.batch.findings import statement
from fibrelab.reporting.document import Block, Table, symbols, text_column


def tables(results: Results) -> Iterator[Block]:
    """Beams that were dealt with alike share a row."""
    beams: dict[tuple[str, str], list[str]] = {}
    for beam in results.specimens:
        for step in of_beam(beam) if beam.status == "valid" else [_left_out(beam, results)]:
            beams.setdefault(step, []).append(beam.id)
    if beams:
        yield Table(
            [beam_column(results), text_column("What was done", 5), text_column("Reason", 5.2)],
            [[", ".join(ids), symbols(done), reason] for (done, reason), ids in beams.items()],
            title="Beams that were left out, corrected or accepted as read",
            remark="The records themselves are unchanged.",
        )


def _left_out(beam: SpecimenResult, results: Results) -> tuple[str, str]:
    if beam.status != "failed":
        return f"{beam.status.capitalize()}, and not counted.", beam.reason or ""
    causes = (statement(each, results) for each in beam.findings if each.severity == "error")
    return "Could not be evaluated.", next(causes, "")


def of_beam(beam: SpecimenResult) -> Iterator[tuple[str, str]]:
    """Each step in words, with its reason."""
    if beam.correction:
        changes = [
            f"{name} from {_strength(before)} to {_strength(beam.strength(name))}"
            for name, before in beam.uncorrected_MPa.items()
            if _strength(before) != _strength(beam.strength(name))
        ]
        effect = f"That changes {listed(changes)}." if changes else "That changes no strength."
        yield f"Corrected: {listed(beam.correction.in_words())}. {effect}", beam.correction_reason or ""
    if beam.accepted:
        despite = f", despite the doubt on {listed(beam.doubtful)}" if beam.doubtful else ""
        yield f"Accepted as read{despite}.", beam.accepted


def _strength(value: float | None) -> str:
    return "no value" if value is None else f"{rounded(value, 2)} MPa"
