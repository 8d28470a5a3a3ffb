"""The results of one notched beam."""

from collections.abc import Iterator
from dataclasses import replace

from fibrelab.curves.doubt import moved
from fibrelab.curves.first_crack import find_first_crack
from fibrelab.curves.flaws import ACCEPT
from fibrelab.curves.thresholds import MIN_SHIFT_MM, SEATING_MM
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import AXIS_NAMES, Axis, Curve
from fibrelab.model.results import STRENGTHS, FirstCrack
from fibrelab.model.settings import Settings
from fibrelab.procedures.cracking import first_crack_of, scaled, unfound
from fibrelab.procedures.en14651.checks import check_pace, measure_pace
from fibrelab.procedures.en14651.events import notched_events
from fibrelab.procedures.en14651.loads import (
    expanded_uncertainties,
    flexural_stress,
    read_loads,
    read_strengths,
)
from fibrelab.procedures.en14651.stiffness import implied_modulus, secant_slope
from fibrelab.procedures.en14651.toughness import toughness
from fibrelab.procedures.procedure import Values
from fibrelab.validation import plausibility


class NotchedValues(Values):
    F_L_kN: float
    F_R1_kN: float | None
    F_R2_kN: float | None
    F_R3_kN: float | None
    F_R4_kN: float | None
    f_L_MPa: float
    f_R1_MPa: float | None
    f_R2_MPa: float | None
    f_R3_MPa: float | None
    f_R4_MPa: float | None
    lop_at_mm: float | None
    expanded_uncertainty_MPa: dict[str, float]
    first_crack: FirstCrack
    initial_rate_mm_min: float | None
    final_rate_mm_min: float | None
    energy_J: float | None
    f_eq2_MPa: float | None
    f_eq3_MPa: float | None
    toughness_from: Axis


def evaluate(curve: Curve, beam: Geometry, settings: Settings) -> tuple[NotchedValues, list[Finding]]:
    per_newton = flexural_stress(1.0, beam)
    loads = read_loads(curve)
    if loads.lop is None:
        text = f"The curve ends under load at {loads.reach:.3f} mm, too soon for any value."
        raise FibrelabError.of("record-short", text, "Export the whole test, or exclude the beam.")
    cracking = find_first_crack(curve.load, curve.displacement, loads.lop_index)
    pace, absorbed = measure_pace(curve), toughness(curve, loads, beam)

    findings = []
    if curve.axis == "deflection":
        text = "There is no CMOD, so the loads are read at the deflections that EN 14651, 9.1, gives for it."
        findings.append(info("cmod-from-deflection", text))
    findings += [*notched_events(curve, loads), *check_pace(pace, curve), *unfound(cracking)]
    findings += plausibility.check_cracking_stress("f_L", per_newton * loads.lop, STRENGTHS)
    if cracking.line:
        findings += _check_seating(curve, beam, cracking.line.origin)
    if curve.deflection is not None and absorbed.source == "cmod":
        text = "The deflection gauge stops short or disagrees with the CMOD, so the energy and f_eq rest on the CMOD."
        findings.append(warning("deflection-unused", text, doubts=()))
    if slope := cracking.line.slope if cracking.line else secant_slope(curve, loads.lop):
        findings += plausibility.check_modulus(implied_modulus(slope, curve, beam), curve.axis, STRENGTHS)

    read = dict(zip(STRENGTHS, (loads.lop, *loads.residual), strict=True))
    expanded = (
        expanded_uncertainties(curve, loads, beam, settings.uncertainty) if settings.uncertainty else ()
    )
    return NotchedValues(
        **{f"F{name[1:]}_kN": scaled(load, 1e-3) for name, load in read.items()},
        **{f"{name}_MPa": scaled(load, per_newton) for name, load in read.items()},
        lop_at_mm=loads.lop_at,
        expanded_uncertainty_MPa={name: u for name, u in zip(read, expanded, strict=False) if u is not None},
        first_crack=first_crack_of(cracking, curve.axis, per_newton),
        initial_rate_mm_min=pace.rates_mm_min[0],
        final_rate_mm_min=pace.rates_mm_min[1],
        energy_J=scaled(absorbed.energy, 1e-3),
        f_eq2_MPa=absorbed.f_eq2,
        f_eq3_MPa=absorbed.f_eq3,
        toughness_from=absorbed.source,
    ), findings


def _check_seating(curve: Curve, beam: Geometry, seating: float) -> Iterator[Finding]:
    """Seating uses up part of the range in which F_L is sought, which matters while the load still rises."""
    if not -MIN_SHIFT_MM <= seating <= SEATING_MM:
        seated = replace(curve, displacement=curve.displacement - seating)
        if "f_L" in moved(read_strengths(curve, beam), [read_strengths(seated, beam)]):
            text = (
                f"The straight part of the curve starts from a {AXIS_NAMES[curve.axis]} of {seating:.3f} mm, not from "
                "zero. That shifts the 0.05 mm in which F_L is sought, and casts doubt on f_L."
            )
            yield warning("seating-large", text, ACCEPT, doubts=["f_L"])
