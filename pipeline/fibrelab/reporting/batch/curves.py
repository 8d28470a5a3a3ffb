"""The figures of the report, with their captions."""

from collections.abc import Iterator

from fibrelab.model.notation import rounded
from fibrelab.model.record import AXIS_NAMES
from fibrelab.model.results import Evaluation, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.reporting.batch.cells import beam_name
from fibrelab.reporting.curve_plots import all_curves, beam_curves
from fibrelab.reporting.document import Block, Figure, Paragraph, Text, symbols


def of_the_batch(evaluation: Evaluation) -> Iterator[Block]:
    results = evaluation.results
    if (svg := all_curves(evaluation)) is None:
        yield Paragraph("There are no curves to show.", small=True)
        return
    axes = {curve.axis for curve in evaluation.curves.values()}
    remarks = ["The mean and the envelope are those of the valid beams that reach each point."]
    if axes - {procedure_of(results.batch.kind).shown.plot.axis}:
        remarks.append("Deflections are shown at the matching CMOD (EN 14651, 9.1).")
    if typed := sum(beam.read_from == "typed" for beam in results.specimens):
        remarks.append(f"Beams typed in without a curve: {typed}.")
    yield Figure(
        svg, "Flexural stress of every beam, with the mean and the envelope", caption=" ".join(remarks)
    )


def of_each_beam(evaluation: Evaluation) -> Iterator[Block]:
    drawn = beam_curves(evaluation)
    for beam in evaluation.results.specimens:
        if beam.id in drawn:
            axis = AXIS_NAMES[evaluation.curves[beam.id].axis]
            description = f"Load against {axis} of beam {beam.id}, with the points read"
            yield Figure(drawn[beam.id], description, beam_name(beam), _caption(evaluation, beam))


def _caption(evaluation: Evaluation, beam: SpecimenResult) -> Text:
    procedure = procedure_of(evaluation.results.batch.kind)
    values = " · ".join(
        f"{name} = {beam.printed(name, procedure.shown.digits)}" for name in procedure.strengths
    )
    codes = dict.fromkeys(finding.code for finding in beam.findings if finding.severity != "info")
    reach = f"Recorded to {rounded(float(evaluation.curves[beam.id].displacement.max()))} mm."
    return symbols(f"{values} MPa. {reach}" + (f" Findings: {', '.join(codes)}." if codes else ""))
