"""The curves and photos of the report, with their captions."""

from collections.abc import Iterator

from fibrelab.model.notation import listed, rounded
from fibrelab.model.record import AXIS_NAMES
from fibrelab.model.results import Evaluation, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.reporting.batch.cells import beam_name
from fibrelab.reporting.beam_plots import beam_curves
from fibrelab.reporting.curve_plots import all_curves
from fibrelab.reporting.document import Block, Figure, Gallery, Paragraph, Picture, Text, symbols
from fibrelab.reporting.pictures import photo_jpeg, photo_svg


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
        remarks.append(f"Beams whose results were supplied without a curve: {typed}.")
    yield Figure(
        svg, "Flexural stress of every beam, with the mean and the envelope", caption=" ".join(remarks)
    )


def small_multiples(evaluation: Evaluation) -> Iterator[Block]:
    drawn = beam_curves(evaluation, small=True)
    beams = (each for each in evaluation.results.specimens if each.id in drawn)
    remark = "The dots are the loads that the strengths rest on."
    remark += " A dashed curve is the record before its correction." * bool(evaluation.uncorrected)
    if pictures := [Picture(drawn[each.id], _described(evaluation, each), beam_name(each)) for each in beams]:
        yield Gallery(pictures, remark)


def of_each_beam(evaluation: Evaluation) -> Iterator[Block]:
    drawn = beam_curves(evaluation)
    for beam in evaluation.results.specimens:
        if beam.id in drawn:
            yield Figure(
                drawn[beam.id], _described(evaluation, beam), beam_name(beam), _caption(evaluation, beam)
            )


def _described(evaluation: Evaluation, beam: SpecimenResult) -> str:
    return (
        f"Load against {AXIS_NAMES[evaluation.curves[beam.id].axis]} of beam {beam.id}, with the points read"
    )


def _caption(evaluation: Evaluation, beam: SpecimenResult) -> Text:
    procedure = procedure_of(evaluation.results.batch.kind)
    values = " · ".join(
        f"{name} = {beam.printed(name, procedure.shown.digits)}" for name in procedure.strengths
    )
    return symbols(
        f"{values} MPa. Recorded to {rounded(float(evaluation.curves[beam.id].displacement.max()))} mm."
    )


def photos(evaluation: Evaluation, *, full: bool) -> Iterator[Block]:
    """The short form keeps to its pages, whichever way the camera was held."""
    pictures, unread = [], []
    for beam in evaluation.results.specimens:
        for name in beam.photos:
            if jpeg := photo_jpeg(evaluation.source.files.get(name, b"")):
                pictures.append(
                    Picture(photo_svg(jpeg, upright=full), f"Photo of beam {beam.id}", beam_name(beam))
                )
            else:
                unread.append(beam.id)
    if pictures or unread:
        yield Gallery(
            pictures, f"A photo of {listed(dict.fromkeys(unread))} could not be read." if unread else ""
        )
