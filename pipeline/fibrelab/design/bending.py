"""Bending with axial force: the resistance, the f_R3 that a moment needs, and moment against curvature."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from fibrelab.codes import laws
from fibrelab.codes.subject import MAX_UNTESTED_MPA
from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.ductility import allow_for_restraint, verify_ductility
from fibrelab.design.durability import exposed
from fibrelab.design.formulas import for_each, layer_terms
from fibrelab.design.section import Plane, Section
from fibrelab.design.sheet import Sheet
from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.parameters import Law, Parameters

_CLAUSES = {"ss674": f"{GUIDE}, 6.1", "mc2010": "MC2010, 7.7.3", "rilem": "RILEM (2000), 3.1.1"}
_FACTORS = ("eta_f", "eta_det", "kappa_O", "kappa_G", "K", "kappa_h")
_CONSTANT = ("f_ftd_R3_MPa", "f_Ftud_MPa")
_SLOPING = (
    *("f_ftd_R1_MPa", "f_ftd_R3_MPa", "f_Ft1d_MPa", "f_Ft3d_MPa", "f_Ftsd_linear_MPa", "f_Ftud_linear_MPa"),
    *("sigma_1d_MPa", "sigma_2d_MPa", "sigma_3d_MPa"),
)
_BLOCK = f"{EC2}, 3.1.7 (3)"
_HIGHEST_F_R3_MPA = 20.0
_RILEM_BAR_STRAIN = 0.010
_RILEM_OPENING_MM = 3.5
"""The CMOD of f_R4. RILEM (2000), 3.1.1, allows a crack as wide as that at which the stress was measured."""


def _clause(sheet: Sheet) -> str:
    return _CLAUSES.get(sheet.case.code, f"{GUIDE}, commentary on 6.1")


def _section(sheet: Sheet, law: Law, axial: float, *, factored: bool = True) -> Section:
    section = sheet.bars.section(law, factored=factored)
    section = exposed(sheet, section) if factored else section
    if sheet.case.code != "rilem":
        return section
    section = replace(section, bar_strain_limit=_RILEM_BAR_STRAIN, opening_limit=_RILEM_OPENING_MM)
    if sheet.bars.reinforcement or not section.bars:
        return section

    def strength(each: Section) -> float:
        return each.moment(plane) if (plane := each.ultimate(axial)) else -math.inf

    # Too few bars count up to their limit, or not at all. Nor may that limit halt a softening law at a higher stress.
    held = max(section, section.without_pull(), key=strength)
    return min(held, replace(section, bar_strain_limit=math.inf), key=strength)


def with_rectangular_block(law: Law, f_ck: float) -> Law:
    """The block of EN 1992-1-1:2004, 3.1.7 (3). It holds only while the top is at the ultimate strain."""
    beyond_50 = max(f_ck - 50, 0)
    eps_cu, stress = -law.strain[0], -law.stress_MPa[0] * (1 - beyond_50 / 200)
    edge = eps_cu * (0.2 + beyond_50 / 400)
    tension = [point for point in zip(law.strain, law.stress_MPa, strict=True) if point[0] > 0]
    block = [(edge - laws.STEP / 2, 0.0), (edge + laws.STEP / 2, stress), (eps_cu, stress)]
    return laws.joined(block, tension, _BLOCK)


def _failure(sheet: Sheet, section: Section, axial: float) -> tuple[Section, Plane] | None:
    """The guide's rectangular block where it holds, and the parabola-rectangle elsewhere."""
    rectangle = sheet.case.code == "ss674" and sheet.read("compression_block", "rectangle") == "rectangle"
    if (plane := section.ultimate(axial)) is None:
        return None
    if rectangle and section.crushes(plane):
        block = replace(
            section, law=with_rectangular_block(section.law, sheet.material.parameters.values["f_ck_MPa"])
        )
        if (crushed := block.ultimate(axial)) and block.crushes(crushed):
            return block, crushed
    return section, plane


def _check_rigid_plastic(sheet: Sheet, parameters: Parameters, axial: float, crushes: bool) -> None:
    """The range that Annex L gives its constant stress (guide, commentary on 6.1)."""
    if not sheet.case.code.startswith("annex-l") or sheet.material.choices.tension_block == "linear":
        return
    advice = 'Give tension_block = "linear" under [options].'
    if axial < 0:
        raise out_of_range("the rigid-plastic law of Annex L does not cover axial tension.", advice)
    if crushes and any(each.code == "block-limited" for each in parameters.findings):
        raise out_of_range(
            "for the letters d and e, the rigid-plastic law of Annex L holds only at the ultimate tensile "
            "strain, and here the concrete crushes first.",
            advice,
        )


def _design_moment(sheet: Sheet, moment: float, axial: float) -> float:
    if axial <= 0:
        return moment
    minimum = axial * max(sheet.depth / 30, 20)
    sheet.formula("M_Ed = max(M, N_Ed max(h / 30, 20))", M=moment)
    return sheet.step("M_Ed_kNm", max(moment, minimum), f"{EC2}, 6.1 (4)")


def _show_limits(sheet: Sheet, law: Law) -> None:
    sheet.material.show("l_cs_mm")
    if sheet.case.code == "ss674":
        values = sheet.material.parameters.values
        sheet.formula(
            "eps_ftu = f_ctd / E_cm + 2.5 / l_cs", f_ctd=values["f_ctd_MPa"], E_cm=values["E_cm_MPa"]
        )
    sheet.step("eps_ftu", law.strain[-1], law.source)
    sheet.step("eps_cu", -law.strain[0], law.source)


def _show_material(sheet: Sheet, law: Law) -> None:
    code = sheet.case.code
    block = sheet.material.choices.tension_block or ("general" if code in ("ss674", "rilem") else "constant")
    sheet.material.show("f_R1k_MPa", "f_R3k_MPa", "f_R4k_MPa", *_FACTORS)
    sheet.material.show(
        "f_cd_no_bars_MPa" if code == "ss674" and not sheet.material.choices.bars else "f_cd_MPa"
    )
    if block == "general":
        sheet.material.show("f_ctd_MPa")
    sheet.material.show(*(_CONSTANT if block == "constant" else _SLOPING))
    _show_limits(sheet, law)


def _show_failure(sheet: Sheet, section: Section, plane: Plane, law_source: str) -> float:
    clause, bottom = _clause(sheet), plane.strain(section.depth)
    if plane.curvature:
        sheet.step("x_mm", plane.neutral_axis, clause)
    governing = "which governs" if section.crushes(plane) else "short of crushing"
    sheet.step("eps_top", plane.top, clause, remark=governing)
    sheet.step("eps_bottom", bottom, clause)
    if bars := sheet.bars.in_tension:
        sheet.step("eps_s", plane.strain(bars.depth), clause)
        sheet.step("sigma_s_MPa", section.bar_stress(plane, bars.depth), clause)
    concrete = replace(section, bars=())
    no_tension = {"stress_MPa": tuple(min(each, 0) for each in section.law.stress_MPa)}
    compression = replace(concrete, law=section.law.model_copy(update=no_tension)).axial(plane)
    block = "rectangular block" if section.law.source == _BLOCK else "parabola-rectangle"
    sheet.step("F_c_kN", compression, clause, remark=block)
    sheet.step("F_f_kN", compression - concrete.axial(plane), law_source)
    if section.bars:
        sheet.step("F_s_kN", concrete.axial(plane) - section.axial(plane), clause)
    if sheet.case.code == "rilem" and not sheet.bars.reinforcement and plane.top < 0 < bottom:
        width = bottom * (section.depth - plane.neutral_axis)
        sheet.formula("w_uls = eps_bottom (h − x)")
        sheet.step("w_uls_mm", width, "RILEM (2000) (10)")
    _explain_failure(sheet, section, plane, replace(concrete, law=section.law.model_copy(update=no_tension)))
    return sheet.step("M_Rd_kNm", section.moment(plane), clause, remark="about mid-depth")


def _explain_failure(sheet: Sheet, section: Section, plane: Plane, compressed: Section) -> None:
    """The solver's result as forces and lever arms, which can be checked by hand."""
    (F_c, M_c), (N, M) = compressed.forces(plane), replace(section, bars=()).forces(plane)
    moments = ""
    for index, force, moment in (("c", F_c, M_c), ("f", F_c - N, M - M_c)):
        if force:
            sheet.aside(f"z_{index}_mm", moment / force)
            moments += f" + F_{index} z_{index}"
    stresses = {f"sigma_{n}": section.bar_stress(plane, bar.depth) for n, bar in enumerate(section.bars, 1)}
    sheet.formula(
        f"F_s = {for_each(section.bars, ' + A_# sigma_#').removeprefix(' + ')}",
        f"F_c = F_f{' + F_s' if section.bars else ''} + N_Ed",
        f"M_Rd = {(moments + for_each(section.bars, ' + A_# sigma_# (d_# − h / 2)')).removeprefix(' + ')}",
        **layer_terms(section.bars),
        **stresses,
    )
    if plane.curvature and plane.top:
        sheet.formula("eps_bottom = eps_top (x − h) / x", "eps_s = eps_top (x − d) / x")
        if section.law.source == _BLOCK:
            share = 1 - (section.law.strain[1] + section.law.strain[2]) / (2 * section.law.strain[0])
            sheet.formula(f"F_c = min({share:g} x, h) b sigma_c", sigma_c=-section.law.stress_MPa[0])
    if section.bars_pull:
        sheet.formula("sigma_s = max(min(E_s eps_s, f_yd), −f_yd)")


def _remind_of_stability(sheet: Sheet, axial: float) -> None:
    if not sheet.bars.meet_minimum and axial <= 0:
        sheet.warn(
            "no-bars",
            "Without minimum reinforcement or a compressive force, a member stands only in a system that can "
            f"redistribute its forces ({GUIDE}, 2.1; RILEM (2000), 3.1.2).",
        )


def _deepest_axis(sheet: Sheet, axial: float) -> float:
    """Stronger fibres lower the neutral axis, so neither the class nor a surface layer may weaken them here."""
    law = sheet.material.law("uls", sheet.material.parameters_for(sheet.subject.as_measured()))
    failure = _failure(sheet, sheet.bars.section(law, factored=True), axial)
    return min(max(failure[1].neutral_axis, 0), sheet.depth) if failure else sheet.depth


def _bars_prevail(section: Section, axial: float) -> bool:
    """Whether they give over half of the moment of the tensile forces about the top, at failure."""
    if not section.bars or (plane := section.ultimate(axial)) is None:
        return False
    bars = sum(bar.area * max(section.bar_stress(plane, bar.depth), 0) * bar.depth for bar in section.bars)
    tension = {"stress_MPa": tuple(max(each, 0) for each in section.law.stress_MPa)}
    force, moment = replace(section, bars=(), law=section.law.model_copy(update=tension)).forces(plane)
    return bars > moment - force * section.depth / 2


def resistance(sheet: Sheet) -> None:
    allow_for_restraint(sheet)
    law = sheet.material.law("uls")
    _show_material(sheet, law)
    axial, moment = sheet.number("N_Ed_kN", 0), sheet.optional("M_Ed_kNm")
    section, clause = _section(sheet, law, axial), _clause(sheet)
    _remind_of_stability(sheet, axial)
    if axial:
        N_Rd = section.axial_limits()[axial > 0]
        sheet.step("N_Rd_kN", N_Rd, clause)
        sheet.verify("Axial force", abs(axial), abs(N_Rd), "kN", clause)
        moment = _design_moment(sheet, moment or 0.0, axial)
    if sheet.case.code == "ss674":
        verify_ductility(sheet, _deepest_axis(sheet, axial), bars_prevail=_bars_prevail(section, axial))
    if (failure := _failure(sheet, section, axial)) is None:
        return
    _check_rigid_plastic(sheet, sheet.material.parameters, axial, failure[0].crushes(failure[1]))
    sheet.verify("Bending", moment, _show_failure(sheet, *failure, law.source), "kNm", clause)
    # Near its axial limits, a section with unequal bars needs some moment to stay in balance.
    if axial and (other := _failure(sheet, section.upside_down(), axial)):
        minimum = -other[0].moment(other[1])
        if minimum > 0:
            sheet.verify("Minimum moment that unequal bars need", minimum, moment, "kNm", clause)


def required_strength(sheet: Sheet) -> None:
    sheet.material.prefer("constant")
    axial = sheet.number("N_Ed_kN", 0)
    moment = _design_moment(sheet, sheet.number("M_Ed_kNm"), axial)
    sheet.material.show(*_FACTORS)
    _remind_of_stability(sheet, axial)

    def trial(f_R3k: float) -> Parameters:
        return sheet.material.parameters_for(sheet.subject.stating({"f_R3k_MPa": f_R3k}, "trial"))

    def enough(f_R3k: float) -> tuple[Section, Plane] | None:
        failure = _failure(sheet, _section(sheet, sheet.material.law("uls", trial(f_R3k)), axial), axial)
        return failure if failure and failure[0].moment(failure[1]) >= moment else None

    low, high = 0.0, 0.0 if enough(0.0) else _HIGHEST_F_R3_MPA
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (low, middle) if enough(middle) else (middle, high)
    if (failure := enough(high)) is None:
        statement = f"no f_R3k up to {_HIGHEST_F_R3_MPA:g} MPa is enough."
        raise out_of_range(statement, "Deepen the section or add bars.")
    _check_rigid_plastic(sheet, trial(high), axial, failure[0].crushes(failure[1]))
    clause = f"{GUIDE}, Example 6.2"
    _show_failure(sheet, *failure, sheet.material.law("uls", trial(high)).source)
    sheet.step("f_R3k_required_MPa", high, clause)
    if sheet.case.code == "ss674":
        sheet.step("R3_required", math.ceil(high - ROUNDING_SLACK), f"{GUIDE}, Table 3.2")
    if high > MAX_UNTESTED_MPA:
        statement = (
            f"A strength above {MAX_UNTESTED_MPA} MPa holds only where tests verify it ({GUIDE}, 3.1)."
        )
        sheet.warn("class-needs-tests", statement)
    if "f_R3k_MPa" in sheet.material.parameters.values:
        sheet.verify("Residual strength", high, sheet.material.parameter("f_R3k_MPa"), "MPa", clause)


def moment_curvature(sheet: Sheet) -> None:
    if (name := sheet.read("law", "analysis")) == "uls":
        allow_for_restraint(sheet)
    law, axial = sheet.material.law(name), sheet.number("N_Ed_kN", 0)
    sheet.material.show("f_R1k_MPa", "f_R3k_MPa", "f_R4k_MPa", *_FACTORS)
    _show_limits(sheet, law)
    section = _section(sheet, law, axial, factored=name == "uls")
    limit = section.ultimate(axial)
    if limit is None or not limit.curvature:
        raise out_of_range("the axial force alone exceeds the section's resistance.", "Enlarge the section.")
    if name == "uls":
        _check_rigid_plastic(sheet, sheet.material.parameters, axial, section.crushes(limit))
    rows = [
        (1000 * each.curvature, section.moment(each), each.top, each.strain(section.depth))
        for each in _states(section, limit, axial)
    ]
    sheet.table("moment_curvature", ("curvature_per_m", "M_kNm", "eps_top", "eps_bottom"), rows)
    curvature, peak, *_ = max(rows, key=lambda row: row[1])
    sheet.step("M_max_kNm", peak, law.source)
    sheet.step("curvature_at_M_max_per_m", curvature, _clause(sheet))
    sheet.step("M_u_kNm", rows[-1][1], _clause(sheet))
    sheet.step("curvature_u_per_m", rows[-1][0], _clause(sheet))


def _states(section: Section, limit: Plane, axial: float) -> list[Plane]:
    """Close together at the start, where the section cracks, and on both sides of each peak."""

    def at(shares: Iterable[float]) -> list[Plane]:
        planes = (section.at_curvature(float(each) * limit.curvature, axial) for each in shares)
        return list(filter(None, planes))

    def fall(share: float) -> float:
        return -sum(map(section.moment, at([share])))

    shares = np.union1d(np.linspace(0, 1, 11), np.geomspace(1e-3, 1, 37))
    planes = at(shares) or [limit]
    moments = [-math.inf, *map(section.moment, planes), -math.inf]
    for index, plane in enumerate(tuple(planes)):
        if moments[index] < moments[index + 1] >= moments[index + 2]:
            near = np.minimum(plane.curvature / limit.curvature * np.geomspace(1 / 1.22, 1.22, 12), 1)
            peak = minimize_scalar(fall, bounds=(near[0], near[-1]), options={"xatol": 1e-8}).x
            planes += at((*near, peak))
    return sorted({plane.curvature: plane for plane in planes}.values(), key=lambda plane: plane.curvature)
