"""From one beam as it was given to its results."""

from collections.abc import Iterator
from typing import Any

from fibrelab.curves import third_point
from fibrelab.curves.conditioning import at_bottom_face, condition
from fibrelab.curves.events import gauge_events, notched_events
from fibrelab.curves.first_crack import Cracking, find_first_crack, first_corner
from fibrelab.curves.residual import expanded_uncertainties, flexural_stress, has_parted, read_loads
from fibrelab.curves.stiffness import implied_modulus, secant_slope
from fibrelab.curves.toughness import toughness
from fibrelab.model.batch import Specimen
from fibrelab.model.finding import FibrelabError, Finding, error, findings_of, info, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import listed
from fibrelab.model.record import Axis, Curve
from fibrelab.model.results import STRENGTHS, CrackPoint, FirstCrack, SpecimenResult
from fibrelab.model.settings import Kind, Settings
from fibrelab.validation import en14651, plausibility

Values = dict[str, Any]

_NOMINAL: dict[Kind, dict[str, float]] = {
    "notched": {"width_mm": 150, "hsp_mm": 125, "span_mm": 500},
    "third-point": {"width_mm": 150, "depth_mm": 150, "span_mm": 450},
}


def evaluate_beam(specimen: Specimen, settings: Settings) -> tuple[SpecimenResult, Curve | None]:
    """Never raises: a beam that cannot be evaluated has the status failed, and findings that say why."""
    findings = list(specimen.faults)
    values: Values = {}
    curve = None
    if not findings:
        try:
            values, curve = _values(specimen, settings, findings)
        except Exception as fault:
            place = specimen.file or f"Beam {specimen.id}"
            findings += [error(each.code, f"{place}: {each.message}") for each in findings_of(fault)]
    status, reason = _status(specimen, findings)
    identity = {name: getattr(specimen, name) for name in ("id", "file", "table", "pour")}
    return SpecimenResult(**identity, status=status, reason=reason, **values, findings=tuple(findings)), curve


def _status(specimen: Specimen, findings: list[Finding]) -> tuple[Any, str | None]:
    """A beam that is not to count makes no batch incomplete, whatever is wrong with its record."""
    faults = [each for each in findings if each.severity == "error"]
    sure = all(each.code != "sheet-invalid" for each in faults)
    if sure and (specimen.crack_outside_notch or specimen.exclude):
        findings[:] = [warning(each.code, each.message) if each in faults else each for each in findings]
    if sure and specimen.crack_outside_notch:
        text = "The crack started outside the notch, which rejects the test (EN 14651, 8.2)."
        findings.append(warning("crack-outside-notch", text))
        return "rejected", text
    if sure and specimen.exclude:
        return "excluded", specimen.exclude
    return ("failed", faults[0].message) if faults else ("valid", None)


def _values(specimen: Specimen, settings: Settings, findings: list[Finding]) -> tuple[Values, Curve | None]:
    notched = settings.kind == "notched"
    given = settings.geometry.model_dump(exclude_none=True) | specimen.dimensions.model_dump(
        exclude_none=True
    )
    if not notched and (depth := given.get("depth_mm") or given.get("hsp_mm")):
        given |= {"depth_mm": depth}
    assumed = {name: value for name, value in _NOMINAL[settings.kind].items() if name not in given}
    sizes = assumed | given
    beam = Geometry(**(sizes if notched else sizes | {"hsp_mm": sizes["depth_mm"]}))
    plausibility.refuse_impossible_geometry(beam, notched=notched)
    if notched:
        findings += en14651.check_geometry(beam)
    if specimen.record is None:
        return _typed(specimen, None if assumed else beam, findings, notched=notched), None

    if assumed:
        findings.append(
            warning(
                "geometry-assumed",
                f"Not given, and taken as nominal: {listed(f'{name} = {size}' for name, size in assumed.items())}. "
                "The strengths are a draft until the measured dimensions stand in the specimen sheet or under "
                "[geometry] in batch.toml.",
            )
        )
    curve, remarks = condition(specimen.record)
    curve = at_bottom_face(curve, beam)
    findings += [*specimen.record.findings, *remarks]
    values = (_notched if notched else _third_point)(curve, beam, settings, findings)
    return values | {"geometry": beam, "read_from": curve.axis}, curve


def _typed(specimen: Specimen, beam: Geometry | None, findings: list[Finding], *, notched: bool) -> Values:
    if not notched:
        raise FibrelabError.of(
            "kind-mismatch", "f_L and f_R are results of notched beams. Give the beam's record."
        )
    findings.append(
        info("typed-results", "The strengths were typed in; there is no curve to check them against.")
    )
    if "f_L" in specimen.strengths:
        findings += plausibility.check_cracking_stress("f_L", specimen.strengths["f_L"])
    strengths = {f"{name}_MPa": value for name, value in specimen.strengths.items()}
    return strengths | {"geometry": beam, "read_from": "typed"}


def _notched(curve: Curve, beam: Geometry, settings: Settings, findings: list[Finding]) -> Values:
    per_newton = flexural_stress(1.0, beam)
    plausibility.refuse_impossible(curve, per_newton * float(curve.load.max()))
    if curve.axis == "deflection":
        text = "There is no CMOD, so the loads are read at the deflections that EN 14651, 9.1, gives for it."
        findings.append(info("cmod-from-deflection", text))
    loads = read_loads(curve)
    cracking = find_first_crack(curve.load, curve.displacement, loads.lop_index)
    pace = en14651.measure_pace(curve)
    absorbed = toughness(curve, loads, beam)

    findings += [*notched_events(curve, loads), *en14651.check_pace(pace, curve), *_unfound(cracking)]
    if loads.lop is None:
        cause = f"it ends under load at {loads.reach:.3f} mm, too soon for any value. Export the whole test."
        raise FibrelabError.of("record-short", cause)
    findings += plausibility.check_cracking_stress("f_L", per_newton * loads.lop)
    findings += plausibility.check_load_cell(curve, max(loads.lop, 1.0))
    if cracking.line and (cracking.peak is None or cracking.peak.load > 1.005 * loads.lop):
        findings += plausibility.check_seating(cracking.line.origin, curve.axis)
    if curve.deflection is not None and absorbed.source == "cmod":
        text = "The deflection gauge stops short or disagrees with the CMOD, so the energy and f_eq rest on the CMOD."
        findings.append(warning("deflection-unused", text))
    if slope := cracking.line.slope if cracking.line else secant_slope(curve, loads.lop):
        findings += plausibility.check_modulus(implied_modulus(slope, curve, beam), curve.axis)

    values: Values = {
        "lop_at_mm": loads.lop_at,
        "first_crack": first_crack_of(cracking, curve.axis, per_newton),
        "initial_rate_mm_min": pace.rates_mm_min[0],
        "final_rate_mm_min": pace.rates_mm_min[1],
        "energy_J": _scaled(absorbed.energy, 1e-3),
        "f_eq2_MPa": absorbed.f_eq2,
        "f_eq3_MPa": absorbed.f_eq3,
        "toughness_from": absorbed.source,
    }
    for name, load in zip(STRENGTHS, (loads.lop, *loads.residual), strict=True):
        values |= {f"F{name[1:]}_kN": _scaled(load, 1e-3), f"{name}_MPa": _scaled(load, per_newton)}
    if settings.uncertainty:
        expanded = zip(
            STRENGTHS, expanded_uncertainties(curve, loads, beam, settings.uncertainty), strict=True
        )
        values["expanded_uncertainty_MPa"] = {name: value for name, value in expanded if value is not None}
    return values


def _third_point(curve: Curve, beam: Geometry, settings: Settings, findings: list[Finding]) -> Values:
    per_newton, peak = third_point.stress(1.0, beam), float(curve.load.max())
    plausibility.refuse_impossible(curve, per_newton * peak)
    cracking = find_first_crack(curve.load, curve.displacement)
    crack, line = cracking.r2, cracking.line
    if crack is None and (corner := first_corner(curve.load, curve.displacement)):
        crack, line = corner
        text = "The readings are too few for r2, so f_cr, E and the indices rest on the curve's first corner."
        findings.append(warning("first-crack-coarse", text))
    end, broken = third_point.end_deflection(beam), has_parted(curve, peak)
    energy = third_point.energy(curve, 0, end, broken=broken)
    values: Values = {
        "first_crack": first_crack_of(cracking, curve.axis, per_newton),
        "F_max_kN": peak / 1e3,
        "f_max_MPa": per_newton * peak,
        "energy_J": _scaled(energy, 1e-3),
        "f_e3_MPa": _scaled(energy, per_newton / end),
        "R_e3_percent": _scaled(energy, 100 / end / peak),
        "toughness_from": curve.axis,
    }
    findings += [*gauge_events(curve, end, {}), *_unfound(cracking)]
    findings += plausibility.check_cracking_stress("f_max", per_newton * peak)
    findings += plausibility.check_load_cell(curve, peak)
    if crack and line:
        modulus = third_point.elastic_modulus(line.slope, beam, settings.evaluation.poisson_ratio)
        findings += plausibility.check_modulus(modulus, curve.axis)
        values |= {"f_cr_MPa": per_newton * crack.load, "E_GPa": modulus / 1e3}
        for name, multiple in third_point.INDEX_MULTIPLES.items():
            values[name] = third_point.toughness_index(curve, crack, line.origin, multiple, broken=broken)
    reach = float(curve.displacement.max())
    if broken and reach < end:
        findings.append(
            warning("beam-broken", f"The beam parted at {reach:.2f} mm; its load counts as zero from there.")
        )
    if missing := [
        name for name in ("f_e3_MPa", *third_point.INDEX_MULTIPLES) if values.get(name, 0) is None
    ]:
        text = f"The record ends under load at {reach:.2f} mm, too soon for {listed(missing)}. Nothing is extrapolated."
        findings.append(warning("record-short", text.replace("_MPa", "")))
    return values


def first_crack_of(cracking: Cracking, axis: Axis, stress_per_newton: float | None) -> FirstCrack:
    return FirstCrack(
        **{
            name: CrackPoint(
                load_kN=point.load / 1e3,
                cmod_mm=point.displacement if axis == "cmod" else None,
                deflection_mm=point.displacement if axis == "deflection" else None,
                stress_MPa=_scaled(stress_per_newton, point.load),
            )
            for name in FirstCrack.model_fields
            if (point := getattr(cracking, name))
        }
    )


def _unfound(cracking: Cracking) -> Iterator[Finding]:
    causes = {
        "r2": "r2, as the straight part has too few or too noisy readings",
        "slope": "slope, as no 20 readings over 0.01 mm flatten before the peak",
        "peak": "peak, as the load does not fall from a first maximum",
    }
    if missing := [cause for name, cause in causes.items() if getattr(cracking, name) is None]:
        yield info("first-crack-missing", f"No first crack by {'; nor by '.join(missing)}.")


def _scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
