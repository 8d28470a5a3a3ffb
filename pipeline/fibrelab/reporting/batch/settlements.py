"""What a person did about a beam: left it out, corrected its record, or accepted its values as read."""

from collections.abc import Iterator

from fibrelab.model.notation import listed, rounded
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.reporting.batch.cells import beam_column, beam_name
from fibrelab.reporting.document import Block, Table, symbols, text_column


def tables(results: Results) -> Iterator[Block]:
    if left_out := [beam for beam in results.specimens if beam.status != "valid"]:
        yield Table(
            [beam_column(results), text_column("Status", 1.2), text_column("Reason", 9)],
            [[beam.id, beam.status, symbols(beam.reason or "not supplied")] for beam in left_out],
            title="Beams that do not count",
            remark="A person excludes a beam; the standard rejects one; a beam fails when it cannot be evaluated.",
        )
    if rows := [
        [beam_name(beam), symbols(done), reason]
        for beam in results.specimens
        for done, reason in of_beam(beam)
    ]:
        yield Table(
            [beam_column(results), text_column("What was done", 6), text_column("Reason given", 4.2)],
            rows,
            title="Corrections, and values accepted as read",
            remark="The raw files are unchanged.",
        )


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
