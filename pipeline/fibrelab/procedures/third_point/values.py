"""The dimensions and the results of one unnotched beam."""

from collections.abc import Mapping

from fibrelab.curves.events import gauge_events
from fibrelab.curves.first_crack import find_first_crack, first_corner
from fibrelab.curves.fracture import has_fractured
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


def evaluate(curve: Curve, beam: Geometry, settings: Settings) -> tuple[ThirdPointValues, list[Finding]]:
    per_newton, peak = formulas.stress(1.0, beam), float(curve.load.max())
    cracking = find_first_crack(curve.load, curve.displacement)
    crack, line, findings = cracking.r2, cracking.line, []
    if crack is None and (corner := first_corner(curve.load, curve.displacement)):
        crack, line = corner
        text = "The readings are too few for r2, so f_cr, E and the indices rest on the curve's first corner."
        findings.append(warning("first-crack-coarse", text))
    end, broken = formulas.end_deflection(beam), has_fractured(curve, peak)
    energy = formulas.energy(curve, 0, end, broken=broken)
    findings += [*gauge_events(curve, end, {}), *unfound(cracking)]
    findings += plausibility.check_cracking_stress("f_max", per_newton * peak)
    findings += plausibility.check_load_cell(curve, peak)
    modulus, indices = None, {}
    if crack and line:
        modulus = formulas.elastic_modulus(line.slope, beam, settings.evaluation.poisson_ratio)
        findings += plausibility.check_modulus(modulus, curve.axis)
        for name, multiple in formulas.INDEX_MULTIPLES.items():
            indices[name] = formulas.toughness_index(curve, crack, line.origin, multiple, broken=broken)
    reach = float(curve.displacement.max())
    if broken and reach < end:
        text = f"The beam fractured at {reach:.2f} mm; its load counts as zero from there."
        findings.append(warning("beam-broken", text))
    if missing := [name for name, value in {"f_e3": energy, **indices}.items() if value is None]:
        text = f"The record ends under load at {reach:.2f} mm, too soon for {listed(missing)}. Nothing is extrapolated."
        findings.append(warning("record-short", text))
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
