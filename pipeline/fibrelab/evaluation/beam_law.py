"""One beam's tension law, or why its curve gives none."""

from collections.abc import Iterator

import numpy as np

from fibrelab.curves.inverse import Fit, fit_law
from fibrelab.curves.stations import Stations, stations_of
from fibrelab.curves.thresholds import WIDEST_GAP_MM
from fibrelab.model.finding import FibrelabError, Finding, error, info, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import LOP_RANGE, Curve
from fibrelab.model.results import SpecimenResult
from fibrelab.model.tension import LAW_DOUBTFUL, BeamLaw, LoadFit, TensionLaw
from fibrelab.validation.dimensions import far_off

MAXIMUM_MISFIT = 0.05
_MAXIMUM_ERROR = 0.15
"""Of any one load after the LOP. The misfit alone could hide a short stretch that is far out."""
_SHORTEST_MM = 0.2
"""The CMOD that shows how the matrix lets go, without which f_t cannot be told from the softening."""
_WIDEST_BRIDGED_MM = 0.5
STANDARD_MM = Geometry(depth_mm=150).model_dump(exclude_none=True)
_STANDARD_WITHIN_MM = 5
"""Of hsp. Such a beam may be taken to have the standard notch."""
_MODULUS_GPA = (10, 70)
"""From lightweight to ultra-high-performance concrete."""
_PLAIN_SEATING = 0.03
"""Of the elastic CMOD at F_L: the seating at the foot that noise alone seldom feigns."""
_MAXIMUM_SEATING, _MAXIMUM_LATE_SEATING = 2.5, 0.018
"""Of the same, in all and as the crack begins. With more, f_t can come out over 10 % too high or too low."""
_SLOW_SEATING_SHOWN = 0.65
"""The probability from which a record shows late seating. A noisy one merely allows it."""
_RISE_OVER_F_T = 1.05
_EXCLUDE = "Exclude the beam only for a cause that has nothing to do with its strength."


def law_of_beam(beam: SpecimenResult, curve: Curve | None) -> BeamLaw:
    """For a beam that may be relied on."""
    own = [each for each in beam.findings if each.severity == "warning"]
    try:
        stations = _stations(curve, beam.geometry, bool(beam.accepted))
    except FibrelabError as refusal:
        return BeamLaw(id=beam.id, status="refused", findings=(*refusal.findings, *own))
    assert beam.geometry and curve
    found = fit_law(stations, beam.geometry)
    fit = LoadFit(
        misfit_percent=100 * float(np.sqrt(np.mean(found.errors**2))),
        cmod_mm=stations.cmod.tolist(),
        measured_kN=(stations.load / 1e3).tolist(),
        computed_kN=(found.computed / 1e3).tolist(),
    )
    if poor := _poor(found, stations, fit.misfit_percent / 100):
        return BeamLaw(id=beam.id, status="refused", fit=fit, findings=(poor, *own))
    doubts = list(doubts_of(found, stations))
    return BeamLaw(
        id=beam.id,
        status="doubtful" if doubts else "fitted",
        law=TensionLaw(E_MPa=found.modulus, w_mm=found.w.tolist(), stress_MPa=found.stress.tolist()),
        fractured=curve.fractured,
        fit=fit,
        findings=(*doubts, *own, *_remarks(found, stations, curve)),
    )


def _stations(curve: Curve | None, beam: Geometry | None, accepted: bool) -> Stations:
    def unfit(cause: str, cure: str) -> FibrelabError:
        return FibrelabError.of("law-record-unfit", f"No tension law can be found: {cause}.", cure)

    if curve is None or beam is None:
        raise unfit("the strengths were typed in", "Give the beam's record.")
    if curve.axis != "cmod":
        raise unfit("the record has deflection, and the analysis needs CMOD", "Export the clip gauge.")
    if beam.depth_mm is None and abs(beam.hsp_mm - Geometry().hsp_mm) > _STANDARD_WITHIN_MM:
        cause = "the beam is not of the standard size, and the depth of its notch is unknown"
        raise unfit(cause, "Give the full depth as depth_mm (--depth).")
    if not accepted and far_off(dict(beam, depth_mm=beam.full_depth()), STANDARD_MM) == ["depth_mm"]:
        cause = f"the depth is {beam.depth_mm:g} mm, and the other dimensions are those of the standard beam"
        raise unfit(cause, "Correct the figure, or accept the beam in a batch's sheet if it was measured so.")
    if (reach := curve.displacement.max()) < _SHORTEST_MM:
        raise unfit(f"the curve ends at a CMOD of {reach:.2f} mm, short of {_SHORTEST_MM} mm", _EXCLUDE)
    stations = stations_of(curve.load, curve.displacement)
    if stations is None:
        cause = "too few readings show the load rising with the CMOD before the LOP"
        raise unfit(cause, "Export every reading; EN 14651, 8.2, asks for 5 Hz.")
    start, end = stations.gap
    if end - start > _WIDEST_BRIDGED_MM:
        raise unfit(f"there is no reading between a CMOD of {start:.2f} and {end:.2f} mm", _EXCLUDE)
    return stations


def _poor(found: Fit, stations: Stations, misfit: float) -> Finding | None:
    errors = abs(found.errors) * (stations.cmod - stations.zero > LOP_RANGE)
    if misfit > MAXIMUM_MISFIT:
        cause = f"the misfit is {misfit:.1%}, over the limit of {MAXIMUM_MISFIT:.0%}"
    elif errors.max() > _MAXIMUM_ERROR:
        at = stations.cmod[errors.argmax()]
        cause = f"the load is {errors.max():.0%} out at a CMOD of {at:.2f} mm, over the limit of {_MAXIMUM_ERROR:.0%}"
    elif not found.balanced:
        cause = "the computed beam finds no equilibrium"
    else:
        return None
    advice = f"Look at the plot, and check the dimensions and the gauge. {_EXCLUDE}"
    return error("law-poor-fit", f"No single crack gives this curve: {cause}.", advice)


def doubts_of(found: Fit, stations: Stations) -> Iterator[Finding]:
    """The loads are followed, but by an E and an f_t that are not the concrete's."""
    minimum, maximum = _MODULUS_GPA
    lasts = found.seating.slow > _SLOW_SEATING_SHOWN and found.seating.late > _MAXIMUM_LATE_SEATING
    if not minimum <= (modulus := found.modulus / 1e3) <= maximum:
        cause = f"E comes out as {modulus:.0f} GPa, and concrete has {minimum} to {maximum} GPa"
    elif stations.soft_start > _MAXIMUM_SEATING or lasts:
        cause = "the start of the curve is so soft that it hides the modulus"
    else:
        return
    text = f"E and f_t are doubtful, because {cause}. No characteristic law and no material are given."
    yield warning(LAW_DOUBTFUL, text, f"Check the dimensions and the gauge. {_EXCLUDE}")


def _remarks(found: Fit, stations: Stations, curve: Curve) -> Iterator[Finding]:
    start, end = stations.gap
    if end - start > WIDEST_GAP_MM:
        text = f"There is no reading between a CMOD of {start:.2f} and {end:.2f} mm, so the law is bridged there."
        yield warning("law-bridged", text)
    if found.seating.straight or found.seating.at_foot > _PLAIN_SEATING:
        cause = (
            "The curve stays straight for longer than one crack allows, as if its start were soft."
            if found.seating.straight
            else "The start of the curve is soft. That seating was taken out."
        )
        text = f"{cause} E and f_t are less sure; the stresses from 0.2 mm on are not affected."
        yield warning("law-soft-start", text)
    if found.stress.max() > _RISE_OVER_F_T * found.stress[0]:
        text = "The stress rises over f_t. Such concrete forms several cracks, and the law holds their sum."
        yield warning("law-hardening", text, "Check that the beam had one crack.")
    if curve.fractured:
        yield info("law-fractured", "The beam fractured, so it counts with zero beyond the end of its law.")
