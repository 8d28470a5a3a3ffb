"""The dimensions and the results of one unnotched beam."""

from collections.abc import Mapping

from fibrelab.curves.first_crack import Cracking, Line, Point, find_first_crack, first_corner
from fibrelab.curves.thresholds import DOUBT_SHARE
from fibrelab.model.finding import Finding, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import listed
from fibrelab.model.record import Axis, Curve
from fibrelab.model.results import FirstCrack
from fibrelab.model.settings import Settings
from fibrelab.procedures.cracking import first_crack_of, scaled, unfound
from fibrelab.procedures.procedure import Values
from fibrelab.procedures.third_point import formulas
from fibrelab.validation import plausibility

NOMINAL_MM = {"width_mm": 150, "depth_mm": 150, "span_mm": 450}
MEANINGS = {"f_cr": "First-crack strength", "f_max": "Modulus of rupture", "f_e3": "Equivalent strength"}


class ThirdPointValues(Values):
    first_crack: FirstCrack
    F_max_kN: float
    f_cr_MPa: float | None
    f_max_MPa: float
    f_e3_MPa: float | None
    R_e3_percent: float | None
    I5: float | None = None
    I10: float | None = None
    I20: float | None = None
    E_GPa: float | None
    energy_J: float | None
    toughness_from: Axis


def geometry(given: Mapping[str, float]) -> tuple[Geometry, list[str], list[Finding]]:
    """With no notch, hsp and the depth are one, and either may be given."""
    given = {"depth_mm": given["hsp_mm"], **given} if "hsp_mm" in given else given
    sizes = {**NOMINAL_MM, **given}
    beam = Geometry(**sizes | {"hsp_mm": sizes["depth_mm"]})
    plausibility.refuse_short_span(beam)
    return beam, [name for name in NOMINAL_MM if name not in given], []


def _first_crack(curve: Curve) -> tuple[Cracking, Point | None, Line | None]:
    """By r2, or on a curve too coarse for that by its first corner."""
    cracking = find_first_crack(curve.load, curve.displacement)
    if cracking.r2 is None and (corner := first_corner(curve.load, curve.displacement)):
        return cracking, *corner
    return cracking, cracking.r2, cracking.line


def read_strengths(curve: Curve, beam: Geometry) -> dict[str, float | None]:
    per_newton, end = formulas.stress(1.0, beam), formulas.end_deflection(beam)
    _, crack, line = _first_crack(curve)
    return {
        "f_cr": per_newton * crack.load if crack and line else None,
        "f_max": per_newton * float(curve.load.max()),
        "f_e3": scaled(formulas.energy(curve, 0, end), per_newton / end),
    }


def evaluate(curve: Curve, beam: Geometry, settings: Settings) -> tuple[ThirdPointValues, list[Finding]]:
    per_newton, peak = formulas.stress(1.0, beam), float(curve.load.max())
    (cracking, crack, line), findings = _first_crack(curve), []
    if crack and cracking.r2 is None:
        text = (
            "The readings are too few for the R² definition of first crack, so f_cr, E and the indices rest on the "
            "curve's first corner."
        )
        findings.append(warning("first-crack-coarse", text, doubts=()))
    end = formulas.end_deflection(beam)
    energy = formulas.energy(curve, 0, end)
    findings += unfound(cracking)
    # A beam that hardens may go on to any stress, so only the stress at its first crack is held against concrete's.
    name, load = ("f_cr", crack.load) if crack else ("f_max", peak)
    findings += plausibility.check_cracking_stress(name, per_newton * load, MEANINGS)
    modulus, indices = None, {}
    if crack and line:
        modulus = formulas.elastic_modulus(line.slope, beam, settings.evaluation.poisson_ratio)
        findings += plausibility.check_modulus(modulus, curve.axis, MEANINGS)
        for name, multiple in formulas.INDEX_MULTIPLES.items():
            indices[name] = formulas.toughness_index(curve, crack, line.origin, multiple)
    reach = float(curve.displacement.max())
    if curve.fractured and reach < end:
        text = f"The beam fractured at {reach:.2f} mm; its load counts as zero from there."
        findings.append(warning("beam-broken", text, doubts=()))
    if missing := [name for name, value in {"f_e3": energy, **indices}.items() if value is None]:
        text = f"The curve ends under load at {reach:.2f} mm, too soon for {listed(missing)}. Nothing is extrapolated."
        rising = energy is None and curve.load[curve.displacement.argmax()] > (1 - DOUBT_SHARE) * peak
        findings.append(warning("record-short", text, doubts=["f_max"] if rising else ()))
    return ThirdPointValues(
        first_crack=first_crack_of(cracking, curve.axis, per_newton),
        F_max_kN=peak / 1e3,
        f_cr_MPa=per_newton * crack.load if crack and line else None,
        f_max_MPa=per_newton * peak,
        f_e3_MPa=scaled(energy, per_newton / end),
        R_e3_percent=scaled(energy, 100 / end / peak),
        E_GPa=None if modulus is None else modulus / 1e3,
        energy_J=scaled(energy, 1e-3),
        toughness_from=curve.axis,
        **indices,
    ), findings
