"""A control batch's beams against the limits of their pour."""

from collections.abc import Iterator

from fibrelab.model.classes import reaches
from fibrelab.model.notation import NO_VALUE, rounded_down, with_subscripts
from fibrelab.model.qa import ControlBeam
from fibrelab.qa.control import Control, standing_of
from fibrelab.reporting.document import Block, Column, Note, Span, Table, Text, Tone, symbols, text_column

NO_LIMITS = Note(
    "Production control.",
    "These beams are too few for a class, and no project or specified class gives limits to hold them against.",
)
_TONES: dict[bool | None, Tone] = {True: "good", False: "bad", None: "warning"}


def against_limits(control: Control) -> Iterator[Block]:
    yield Note(control.verdict, symbols(with_subscripts(control.basis)), _TONES[control.met])
    columns = [Column(symbols(name), "MPa", width=1.3) for name in control.limits_MPa]
    yield Table(
        [text_column("Beam"), text_column("Pour"), *columns, Column("Result", width=2.4)],
        [_row(beam, control) for beam in control.beams],
        summary=[["Limit", "", *(f"{limit:g}" for limit in control.limits_MPa.values()), ""]],
    )


def _row(beam: ControlBeam, control: Control) -> list[Text]:
    def cell(value: float | None, limit: float) -> Text:
        low = value is not None and not reaches(value, limit)
        return Span(f"{rounded_down(value)} ▼", "bad") if low else rounded_down(value)

    result = standing_of(beam)
    return [
        beam.id,
        beam.pour or NO_VALUE,
        *(cell(beam.strength(name), limit) for name, limit in control.limits_MPa.items()),
        Span(result, "good" if result == "met" else "bad" if result == "not met" else "warning"),
    ]
