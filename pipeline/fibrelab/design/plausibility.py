"""Inputs that are each within their bounds and together describe no member: mostly a slip of the unit."""

from collections.abc import Iterable, Iterator
from functools import partial

from fibrelab.design.calculation import Verification
from fibrelab.design.case import Case, Member, invalid
from fibrelab.model.finding import FibrelabError, Finding, warning

_IN_MM = "Give it in millimetres."
MIN_GAP_MM = 20
"""Between bars (EN 1992-1-1:2004, 8.2)."""
_SHORTEST, _SHORTEST_USUAL = 3, 5
"""In depths. Below the first a member is a deep beam (EN 1992-1-1:2004, 5.3.1), and its sections are not plane."""
_unusual = partial(warning, "input-unusual")


def refuse_impossible(case: Case) -> None:
    if faults := [*_of_lengths(case), *_of_spacings(case.member), *_of_quantities(case), *_of_use(case)]:
        raise FibrelabError(*faults)


def unusual(case: Case, verifications: Iterable[Verification]) -> Iterator[Finding]:
    for key, depths, share in _lengths_in_depths(case.member):
        if depths < share * _SHORTEST_USUAL:
            yield _unusual(f"{key} is only {depths:.1f} times the depth.", "Check that it is in millimetres.")
    used = [each.utilisation or 0 for each in verifications if each.unit in ("kN", "kNm")]
    if 0 < max(used, default=0) < 0.01:
        yield _unusual("The actions use under 1 % of the resistance.", "Check that they are in kN.")


def _lengths_in_depths(member: Member) -> Iterator[tuple[str, float, float]]:
    """Each with the share of the minimum length that holds for it."""
    if member.depth_mm and member.span_mm:
        yield "span_mm", member.span_mm / member.depth_mm, 1 / 3 if member.support == "cantilever" else 1
    if member.depth_mm and member.joint_spacing_mm:
        yield "joint_spacing_mm", member.joint_spacing_mm / member.depth_mm, 1


def _of_lengths(case: Case) -> Iterator[Finding]:
    member, limit = case.member, case.options.deflection_limit_mm
    for key, depths, share in _lengths_in_depths(member):
        if depths <= share * _SHORTEST:
            given, minimum = getattr(member, key), share * _SHORTEST * (member.depth_mm or 0)
            yield invalid(f"member.{key} = {given:g}: at this depth it must exceed {minimum:g} mm.", _IN_MM)
    if limit and member.span_mm and limit > member.span_mm / 50:
        statement = f"options.deflection_limit_mm = {limit:g} exceeds a fiftieth of the span."
        yield invalid(statement, "Give the deflection in millimetres, not the span's divisor.")
    eccentricity = case.actions.prestress_eccentricity_mm
    if eccentricity and member.depth_mm and abs(eccentricity) >= member.depth_mm / 2:
        statement = f"actions.prestress_eccentricity_mm = {eccentricity:g} lies outside the section."
        yield invalid(statement, "Measure from mid-depth.")


def _of_spacings(member: Member) -> Iterator[Finding]:
    rows = [
        (f"bars.{number}", layer.diameter_mm, layer.spacing_mm, layer.count)
        for number, layer in enumerate(member.bars or (), 1)
    ]
    if links := member.links:
        rows.append(("links", links.diameter_mm, links.spacing_mm, links.legs))
    for place, diameter, spacing, across in rows:
        if not diameter:
            continue
        gap = max(diameter, MIN_GAP_MM)
        if spacing and spacing < diameter + gap:
            statement = f"member.{place}.spacing_mm = {spacing:g} leaves a gap of less than {gap:g} mm."
            yield invalid(statement, _IN_MM)
        if across and member.width_mm and (2 * across - 1) * diameter > member.width_mm:
            yield invalid(
                f"member.{place}: {across} bars of {diameter:g} mm lie closer than their diameter in a width of "
                f"{member.width_mm:g} mm.",
                "Check the width, and give each layer on its own, or bundles as area_mm2.",
            )


def _of_use(case: Case) -> Iterator[Finding]:
    use = case.member.use
    if use not in (None, "ground") and (case.member.ground_supported or case.code == "ground-slab"):
        yield invalid(f'member.use = "{use}" is no member that rests on the ground.', "Check both.")


def _of_quantities(case: Case) -> Iterator[Finding]:
    weight, material = case.member.unit_weight_kN_m3, case.material
    if weight and weight < 10:
        statement = f"member.unit_weight_kN_m3 = {weight:g} is too low for concrete."
        yield invalid(statement, "Give it in kN/m³, or 0 for no self-weight.")
    if material.f_cr_MPa and (material.f_e3_MPa or 0) > 2.5 * material.f_cr_MPa:
        advice = "Give the strength in MPa, not the ratio R_e,3 in per cent."
        yield invalid("material.f_e3_MPa exceeds 2.5 f_cr_MPa.", advice)
