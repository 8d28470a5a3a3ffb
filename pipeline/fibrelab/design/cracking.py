"""Crack widths by SS 674 and by the guide's commentary on Annex L (Tan, 2022, 7.2)."""

import numpy as np

from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.crack_bars import CrackBars, crack_bars, width_at_face
from fibrelab.design.durability import verify_crack_width
from fibrelab.design.formulas import for_each, layer_terms
from fibrelab.design.section import Bar, Plane
from fibrelab.design.service import Elastic, elastic_section, tension_depth, verify_stresses
from fibrelab.design.sheet import Sheet
from fibrelab.model.classes import reaches

_TABLE_7_2N = {
    0.2: {160: 25, 200: 16, 240: 12, 280: 8, 320: 6, 360: 5, 400: 4},
    0.3: {160: 32, 200: 25, 240: 16, 280: 12, 320: 10, 360: 8, 400: 6, 450: 5},
    0.4: {160: 40, 200: 32, 240: 20, 280: 16, 320: 12, 360: 10, 400: 8, 450: 6},
}
"""The largest bar in mm, by crack width and steel stress (EN 1992-1-1:2004)."""


def _state(sheet: Sheet, residual_key: str) -> tuple[Elastic, Plane]:
    elastic, axial = elastic_section(sheet, "E_cm_MPa", residual_key), sheet.number("N_service_kN", 0)
    plane = elastic.cracked(sheet.number("M_service_kNm"), axial)
    elastic.show(sheet, plane)
    verify_stresses(sheet, elastic, axial)
    return elastic, plane


def _verify_width(sheet: Sheet, plane: Plane, at_bars: float, unbarred: float) -> None:
    sheet.formula("w_at_bars = s_r_max eps_sm_less_eps_cm")
    free = f"{GUIDE} (7.8)"
    width = width_at_face(sheet, plane, at_bars, factor=2, unbarred=unbarred, clause=free)
    verify_crack_width(sheet, width, f"{GUIDE} (7.4)" if at_bars else free)


def _bond(sheet: Sheet, elastic: Elastic, plane: Plane, bars: CrackBars) -> tuple[float, float, float]:
    """rho_p,eff, the stress (f_ct,eff / rho)(1 + alpha_e rho) that bond takes from the bars, and k_t."""
    h, clause = sheet.depth, f"{EC2}, 7.3.4"
    height = min(2.5 * (h - bars.effective.depth), tension_depth(sheet, plane) / 3, h / 2)
    sheet.step("h_c_eff_mm", height, clause)
    rho = sum(each.area / max(height, h - each.depth) for each in bars.parts) / sheet.width
    sheet.step("rho_p_eff", rho, clause)
    layers = for_each(bars.parts, " + A_# / max(h_c_eff, h − d_#)").removeprefix(" + ")
    sheet.formula(
        "h_c_eff = min(2.5 (h − d), h_t / 3, h / 2)",
        f"rho_p_eff = ({layers}) / b",
        "sigma_bond = (f_ct_eff / rho_p_eff) (1 + alpha_e rho_p_eff)",
        d=bars.effective.depth,
        alpha_e=elastic.modular_ratio,
        **layer_terms(bars.parts),
    )
    stiffening = _f_ct_eff(sheet) / rho * (1 + elastic.modular_ratio * rho)
    sheet.aside("sigma_bond_MPa", stiffening, clause)
    return rho, stiffening, sheet.step("k_t", 0.4 if elastic.long_term else 0.6, clause)


def _f_ct_eff(sheet: Sheet) -> float:
    return sheet.number("f_ct_eff_MPa", sheet.material.parameter("f_ctm_MPa"))


def ss674_crack_width(sheet: Sheet) -> None:
    elastic, plane = _state(sheet, "f_ftd_R1_service_MPa")
    bars = crack_bars(sheet, elastic, plane)
    at_bars = _ss674_width(sheet, elastic, plane, bars) if bars else 0.0
    sheet.formula("w_unbarred = 2 curvature h_t²")
    _verify_width(sheet, plane, at_bars, 2 * plane.curvature * tension_depth(sheet, plane) ** 2)


def _ss674_width(sheet: Sheet, elastic: Elastic, plane: Plane, bars: CrackBars) -> float:
    k_f, E_s = sheet.material.parameter("k_f"), elastic.section.E_s
    rho, stiffening, k_t = _bond(sheet, elastic, plane, bars)
    strain = max(bars.stress - (k_t + (1 - k_t) * k_f) * stiffening, 0.6 * bars.stress) / E_s
    sheet.formula("eps_sm_less_eps_cm = max(sigma_s − (k_t + (1 − k_t) k_f) sigma_bond, 0.6 sigma_s) / E_s")
    clause, fictitious = f"{GUIDE} (7.5a)", None
    if sheet.read("steel_stress", "with-fibres") == "fictitious":
        plain = elastic.without_fibres()
        state = plain.cracked(sheet.number("M_service_kNm"), sheet.number("N_service_kN", 0))
        fictitious, clause = max(plain.section.bar_stress(state, bars.depth), 0), f"{GUIDE} (7.5b)"
        sheet.step("sigma_s_fict_MPa", fictitious, clause)
        if k_f == 1:
            raise out_of_range("at k_f = 1, the guide's (7.5b) gives no crack at any load.", "Use (7.5a).")
        sheet.formula(
            "eps_sm_less_eps_cm = (1 − k_f) max(sigma_s_fict − k_t sigma_bond, 0.6 sigma_s_fict) / E_s"
        )
        strain = (1 - k_f) * max(fictitious - k_t * stiffening, 0.6 * fictitious) / E_s
    sheet.step("eps_sm_less_eps_cm", strain, clause)
    spacing = _crack_spacing(sheet, plane, bars, rho, k_f)
    if fictitious:
        _largest_bar(sheet, bars.effective, fictitious, k_f)
    return spacing * strain


def _crack_spacing(sheet: Sheet, plane: Plane, bars: CrackBars, rho: float, k_f: float) -> float:
    """The guide's examples leave out the (1 - k_f) of its formula. The wider spacing is the default."""
    cover, diameter = sheet.step("c_mm", bars.cover), bars.diameter
    if reaches(5 * (cover + diameter / 2), bars.spacing):
        written = "3.4 c + {}0.17 dia / rho_p_eff"
        fixed, reducible, clause = 3.4 * cover, 0.8 * 0.5 * 0.425 * diameter / rho, f"{GUIDE} (7.6)"
    else:
        written = "{}1.3 h_t"
        fixed, reducible, clause = 0.0, 1.3 * tension_depth(sheet, plane), f"{GUIDE} (7.7)"
    wide, reduced = fixed + reducible, fixed + (1 - k_f) * reducible
    sheet.formula(
        f"s_r_max_wide = {written.format('')}",
        f"s_r_max_reduced = {written.format('(1 − k_f) ')}",
        dia=diameter,
    )
    sheet.step("s_r_max_wide_mm", wide, clause)
    sheet.step("s_r_max_reduced_mm", reduced, clause)
    chosen = reduced if sheet.read("reduce_crack_spacing", False) else wide
    if not chosen:
        statement = "at k_f = 1, the guide's (7.7) gives no crack at any load."
        raise out_of_range(statement, "Remove reduce_crack_spacing.")
    return sheet.step("s_r_max_mm", chosen, clause)


def _largest_bar(sheet: Sheet, bars: Bar, stress: float, k_f: float) -> None:
    """Control without calculation, as in Example 7.2 (c), where Table 7.2N covers the case."""
    sizes = _TABLE_7_2N.get(sheet.optional("w_max_mm") or 0.0)
    if sizes and stress <= max(sizes):
        basic = float(np.interp(stress, list(sizes), list(sizes.values())))
        sheet.step("phi_s_star_mm", basic, f"{EC2}, Table 7.2N")
        in_bending = stress * bars.area / (11.6 * sheet.width * (sheet.depth - bars.depth))
        sheet.formula(
            "phi_s_f = phi_s_star min(sigma_s_fict A_s / (11.6 b (h − d)), f_ct_eff / 2.9) / (1 − k_f)²",
            A_s=bars.area,
            d=bars.depth,
        )
        factor = min(in_bending, _f_ct_eff(sheet) / 2.9)
        sheet.step("phi_s_f_mm", basic * factor / (1 - k_f) ** 2, f"{GUIDE} (7.3)")


def annex_l_crack_width(sheet: Sheet) -> None:
    elastic, plane = _state(sheet, "f_Ftsd_MPa")
    sheet.formula("w_unbarred = h max(eps_ft, 0)")
    unbarred = sheet.depth * max(plane.strain(sheet.depth), 0)
    if sheet.bars.reinforcement:
        if not (bars := crack_bars(sheet, elastic, plane)):
            sheet.formula("s_r_max = 2 h_t")
            spacing = 2 * tension_depth(sheet, plane)
            sheet.step("s_r_max_mm", spacing, f"{GUIDE} (7.8)", remark="for cracks short of the bars")
        _verify_width(sheet, plane, _annex_l_width(sheet, elastic, plane, bars) if bars else 0.0, unbarred)
        return
    sheet.formula("s_r_max = h", "w_k = s_r_max max(eps_ft, 0)")
    sheet.step("s_r_max_mm", sheet.depth, f"{GUIDE} (C7.3)", remark="without bars")
    statement = "Formula (C7.3) holds only where the structure hardens in bending."
    sheet.warn("not-verified", statement, "Verify that it does.")
    verify_crack_width(sheet, unbarred, f"{GUIDE} (7.4)")


def _annex_l_width(sheet: Sheet, elastic: Elastic, plane: Plane, bars: CrackBars) -> float:
    if (share := sheet.material.parameter("f_Ftsd_MPa") / sheet.material.parameter("f_ctm_MPa")) >= 1:
        raise out_of_range("the guide's (C7.2) gives no crack spacing where f_Fts,ef reaches f_ctm.")
    rho, stiffening, k_t = _bond(sheet, elastic, plane, bars)
    strain = max(bars.stress - k_t * stiffening, 0.6 * bars.stress) / elastic.section.E_s
    sheet.step("eps_sm_less_eps_cm", strain, f"{GUIDE} (C7.1)")
    spacing = (2 * sheet.step("c_mm", bars.cover) + 0.28 * bars.diameter / rho) * (1 - share)
    sheet.formula(
        "eps_sm_less_eps_cm = max(sigma_s − k_t sigma_bond, 0.6 sigma_s) / E_s",
        "s_r_max = (2 c + 0.28 dia / rho_p_eff) (1 − f_Ftsd / f_ctm)",
        dia=bars.diameter,
    )
    return strain * sheet.step("s_r_max_mm", spacing, f"{GUIDE} (C7.2)")


def restraint_cracking(sheet: Sheet) -> None:
    clause = f"{GUIDE} (7.9)"
    if sheet.bars.layers:
        raise out_of_range("formula (7.9) of the guide is for members without bars.")
    if (restraint := sheet.number("restraint_factor")) < 0.5:
        raise out_of_range("formula (7.9) of the guide needs a restraint_factor of 0.5 or more.")
    sheet.material.show("eta_f")
    residual, modulus = sheet.material.parameter("f_ftd_R1_service_MPa"), sheet.material.parameter("E_cm_MPa")
    held = residual / modulus * (1 + sheet.number("creep_coefficient"))
    sheet.step("eps_elastic", held, clause)
    spacing = sheet.number("joint_spacing_mm") / 2
    sheet.step("s_r_max_mm", spacing, clause)
    width = max(restraint * sheet.number("imposed_strain") - held, 0) * spacing
    sheet.formula(
        "eps_elastic = f_ftd_R1_service (1 + phi) / E_cm",
        "s_r_max = L_j / 2",
        "w_k = max(R eps_imposed − eps_elastic, 0) s_r_max",
    )
    verify_crack_width(sheet, width, clause)
