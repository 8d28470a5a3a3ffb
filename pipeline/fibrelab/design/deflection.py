"""Deflection under a uniform load by SS 674 (Tan, 2022, 7.3). Curvature from shrinkage is left out."""

import math
from dataclasses import replace
from functools import partial

from fibrelab.codes.ec2 import f_ctm_fl
from fibrelab.design.clauses import EC2, GUIDE
from fibrelab.design.formulas import for_each, layer_terms
from fibrelab.design.section import Bar
from fibrelab.design.service import Elastic, elastic_section, under_characteristic_load, verify_stresses
from fibrelab.design.sheet import Sheet

_CLAUSE = f"{GUIDE}, 7.3"
_BY_SUPPORT = {"simple": (5 / 48, 1 / 4, 1.0), "cantilever": (1 / 4, 1.0, 0.4)}
"""Deflection over curvature times span², deflection over a hinge's rotation times span, and K of Table 7.4N."""
_SPREAD = {"simple": "(5 / 48)", "cantilever": "(1 / 4)"}


def deflection(sheet: Sheet) -> None:
    elastic = elastic_section(sheet, "E_cm_MPa", "f_ftd_R1_service_MPa")
    moment, span = sheet.number("M_service_kNm"), sheet.number("span_mm")
    spread, hinge, system = _BY_SUPPORT[sheet.read("support", "simple")]
    _, centroid, inertia = elastic.uncracked()
    bars_as = partial(for_each, elastic.bars_that_count)
    sheet.formula(
        f"x_u = (b h² / 2{bars_as(' + alpha_e A_# d_#')}) / (b h{bars_as(' + alpha_e A_#')})",
        f"I_u = b h³ / 12 + b h (h / 2 − x_u)²{bars_as(' + alpha_e A_# (d_# − x_u)²')}",
        alpha_e=elastic.modular_ratio,
        **layer_terms(elastic.bars_that_count),
    )
    sheet.step("x_u_mm", centroid, _CLAUSE)
    sheet.step("I_u_mm4", inertia, _CLAUSE)
    cracking = (
        0.9
        * f_ctm_fl(sheet.material.parameter("f_ctm_MPa"), sheet.depth)
        * inertia
        / (sheet.depth - centroid)
    )
    sheet.step("M_cr_kNm", cracking, f"{GUIDE}, Example 7.3")
    curvature = moment / (elastic.modulus * inertia)
    sheet.step("curvature_uncracked_per_m", 1000 * curvature, _CLAUSE)

    total = spread * curvature * span**2
    E_c, bent = (
        "E_c_eff" if "E_c_eff_MPa" in sheet.steps else "E_cm",
        _SPREAD[sheet.read("support", "simple")],
    )
    sheet.formula(
        "M_cr = 0.9 max(1.6 − h / 1000, 1) f_ctm I_u / (h − x_u)",
        f"curvature_uncracked = M_service / ({E_c} I_u)",
    )
    formula = f"{bent} curvature_uncracked L²"
    if moment > cracking:
        plane = elastic.cracked(moment)
        elastic.show(sheet, plane)
        # Strong fibres act from no strain on, and can make the cracked section seem the stiffer one.
        added, share = max(plane.curvature - curvature, 0), 1.0
        if not sheet.bars.reinforcement:
            rotation = added * sheet.material.parameter("l_cs_mm")
            sheet.step("rotation_rad", rotation, f"{GUIDE}, Fig. 7.1")
            sheet.formula("theta = max(curvature − curvature_uncracked, 0) l_cs")
            formula += f" + {hinge:g} theta L"
            total += hinge * rotation * span
            # Even a few bars may spread the cracks along the span, which bends it more than one crack does.
            share = sheet.bars.in_tension.area / sheet.bars.minimum_area if sheet.bars.in_tension else 0.0
            with_bars = replace(elastic.section, bars_pull=True).under(moment) or plane
            added = max(with_bars.curvature - curvature, 0)
        if share:
            zeta = share * (1 - (0.5 if elastic.long_term else 1) * (cracking / moment) ** 2)
            of_few = "" if sheet.bars.reinforcement else "times the bars' share of the minimum"
            sheet.step("zeta", zeta, f"{EC2} (7.19)", remark=of_few)
            curvature += zeta * added
            sheet.step("curvature_effective_per_m", 1000 * curvature, f"{EC2} (7.18)")
            cracked = "curvature" if sheet.bars.reinforcement else "curvature_bars"
            share_of = "" if sheet.bars.reinforcement else "(A_s / A_s_reinforced) "
            sheet.formula(
                f"zeta = {share_of}(1 − {0.5 if elastic.long_term else 1} (M_cr / M_service)²)",
                f"curvature_effective = curvature_uncracked + zeta max({cracked} − curvature_uncracked, 0)",
                curvature_bars=moment / (elastic.modulus * inertia) + added,
            )
            spread_out = f"{bent} curvature_effective L²"
            formula = spread_out if sheet.bars.reinforcement else f"max({formula}, {spread_out})"
            total = max(total, spread * curvature * span**2)
    sheet.formula(f"delta = {formula}")
    sheet.step("deflection_mm", total, _CLAUSE)
    sheet.verify("Deflection", total, sheet.number("deflection_limit_mm", span / 250), "mm", f"{EC2}, 7.4.1")
    verify_stresses(sheet, elastic, cracking=cracking)
    if bars := sheet.bars.reinforcement:
        _slenderness(sheet, elastic, bars, span, system)


def _slenderness(sheet: Sheet, elastic: Elastic, bars: Bar, span: float, system: float) -> None:
    """For comparison only: the calculation above decides. Compression bars are left out."""
    root = math.sqrt(sheet.material.parameter("f_ck_MPa"))
    lightness = root / 1000 / (bars.area / (sheet.width * bars.depth))
    limit = system * (11 + 1.5 * root * lightness + 3.2 * root * math.pow(max(lightness - 1, 0), 1.5))
    sheet.formula(
        "span_over_d = L / d",
        "span_over_d_limit = K (11 + 1.5 √(f_ck) r + 3.2 √(f_ck) max(r − 1, 0)^1.5)",
        "span_over_d_limit_modified = span_over_d_limit 310 / max(sigma_s_characteristic, 310 / 1.5)",
        K=system,
    )
    sheet.aside("r", lightness, f"{EC2} (7.16)")
    sheet.formula("r = √(f_ck) b d / (1000 A_s)")
    sheet.step("span_over_d", span / bars.depth)
    sheet.step("span_over_d_limit", limit, f"{EC2} (7.16)")
    if moment := sheet.optional("M_characteristic_kNm"):
        mixed = under_characteristic_load(sheet, elastic, moment)
        stress = mixed.section.bar_stress(mixed.cracked(moment), bars.depth)
        sheet.step("sigma_s_characteristic_MPa", stress, _CLAUSE)
        modified = limit * 310 / max(stress, 310 / 1.5)
        sheet.step("span_over_d_limit_modified", modified, _CLAUSE)
