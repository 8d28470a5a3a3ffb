"""Minimum reinforcement by SS 674 and by the guide's commentary on Annex L (Tan, 2022, 7.2 and chapter 9)."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from fibrelab.codes import laws
from fibrelab.design.bars import A_s_min_ductility, A_s_min_plain
from fibrelab.design.beams import KIND_ASSUMED, verify_minimum
from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.section import Bar, Section
from fibrelab.design.sheet import Sheet

MINIMUM = "Minimum reinforcement"


def _in_tension(sheet: Sheet) -> bool:
    return bool(sheet.read("stress_state", "bending") == "tension")


def provided_area(sheet: Sheet, *, whole_section: bool) -> float:
    if whole_section:
        return sum(layer.area(sheet.width) for layer in sheet.bars.layers)
    return sheet.bars.in_tension.area if sheet.bars.in_tension else 0.0


def ss674_minimum(sheet: Sheet) -> None:
    tension, f_ctm = _in_tension(sheet), sheet.material.parameter("f_ctm_MPa")
    k_c = sheet.step("k_c", 1.0 if tension else 0.4, f"{EC2}, 7.3.2")
    A_ct = sheet.width * sheet.depth / (1 if tension else 2)
    sheet.step("A_ct_mm2", A_ct, f"{GUIDE}, 9.2")
    sheet.material.show("eta_f")
    fibres = sheet.material.parameter("eta_det") * sheet.material.parameter("f_ft_R3_ef_MPa")
    ductile = A_s_min_ductility(A_ct, k_c, f_ctm, fibres, sheet.bars.f_yk)
    sheet.step("A_s_min_ductility_mm2", ductile, f"{GUIDE} (9.1)")
    sheet.formula(
        f"A_ct = b h{'' if tension else ' / 2'}",
        "A_s_min_ductility = A_ct max(k_c f_ctm − eta_det f_ft_R3_ef, 0) / f_yk",
    )
    if not sheet.bars.layers:
        sheet.verify("Hardening, in place of bars", k_c * f_ctm, fibres, "MPa", f"{GUIDE} (9.4)")
        return

    k = float(np.interp(sheet.depth, (300, 800), (1.0, 0.65)))
    sheet.step("k", k, f"{EC2}, 7.3.2")
    force = k_c * k * (1 - sheet.material.parameter("k_f")) * sheet.number("f_ct_eff_MPa", f_ctm) * A_ct
    cracks = force / permitted_stress(sheet)
    sheet.step("A_s_min_cracking_mm2", cracks, f"{GUIDE} (7.1)")
    minimum, clause = max(ductile, cracks), f"{GUIDE}, 9.2"
    if sheet.bars.in_tension:
        plain = A_s_min_plain(sheet.width, sheet.bars.outer_depth, f_ctm, sheet.bars.f_yk)
        sheet.step("A_s_min_plain_mm2", plain, f"{GUIDE} (9.3)")
        minimum = max(minimum, plain)
    sheet.formula(
        "A_s_min_cracking = k_c k (1 − k_f) f_ct_eff A_ct / sigma_s",
        "A_s_min_plain = max(0.26 f_ctm / f_yk, 0.0013) b d",
        f"A_s_min = max(A_s_min_ductility, A_s_min_cracking{', A_s_min_plain' if sheet.bars.in_tension else ''})",
        d=sheet.bars.outer_depth,
    )
    sheet.step("A_s_min_mm2", minimum, clause)
    sheet.verify(MINIMUM, minimum, provided_area(sheet, whole_section=tension), "mm2", clause)


def permitted_stress(sheet: Sheet) -> float:
    if (stress := sheet.number("sigma_s_MPa", sheet.bars.f_yk)) > sheet.bars.f_yk:
        raise out_of_range("sigma_s_MPa exceeds the yield strength of the bars.", "Give f_yk or less.")
    return stress


def annex_l_minimum(sheet: Sheet) -> None:
    sheet.material.show("kappa_O")
    f_ctm, fibres = sheet.material.parameter("f_ctm_MPa"), sheet.material.parameter("f_Ftu_ef_MPa")
    area = sheet.width * sheet.depth
    if _in_tension(sheet):
        clause = f"{GUIDE} (C9.2)"
        minimum = area * max(f_ctm - fibres, 0) / sheet.bars.f_yk
        sheet.formula("A_s_min = b h max(f_ctm − f_Ftu_ef, 0) / f_yk")
        sheet.step("A_s_min_mm2", minimum, clause, remark="to hold the cracking force")
        sheet.verify(MINIMUM, minimum, provided_area(sheet, whole_section=True), "mm2", clause)
        return

    axial, clause = sheet.number("N_Ed_kN", 0), f"{GUIDE} (C9.1)"
    if (stress := f_ctm + axial / area) <= 0:
        raise out_of_range("the axial force alone cracks the section.", 'Use stress_state = "tension".')
    sheet.formula("M_cr = (f_ctm + N_Ed / (b h)) b h² / 6")
    cracking = sheet.step("M_cr_kNm", stress * area * sheet.depth / 6, clause)
    bars = sheet.bars.in_tension
    if bars is None:
        if sheet.is_beam:
            advice = "Give bars." if sheet.gives("kind") else f"Give bars. {KIND_ASSUMED.message}"
            raise out_of_range(
                f"fibres do not replace a beam's minimum reinforcement ({GUIDE}, 9.2).", advice
            )
        alone = _strength(_unfactored(sheet, fibres), axial)
        sheet.step("M_R_kNm", alone, clause)
        sheet.verify("Strength after cracking", cracking, alone, "kNm", clause)
        sheet.warn("not-verified", f"Without bars this holds for walls; a slab falls under {GUIDE}, 9.5.")
        return

    plain = _bars_for(_unfactored(sheet, 0.0), bars.depth, cracking, axial)
    sheet.step("A_s_min_plain_mm2", plain, clause, remark="to hold the cracking moment")
    helped = _bars_for(_unfactored(sheet, fibres), bars.depth, cracking, axial)
    sheet.step("A_s_min_fibres_mm2", helped, clause, remark="to hold the cracking moment")
    if sheet.is_beam:
        minimum = sheet.step(
            "A_s_min_mm2", plain, f"{GUIDE}, 9.2", remark="of which fibres replace none in a beam"
        )
    else:
        minimum = sheet.step(
            "A_s_min_mm2",
            max(helped, plain / 2),
            f"{GUIDE}, 9.3",
            remark="of which fibres replace up to half in a slab",
        )
    sheet.formula(
        f"A_s_min = {'A_s_min_plain' if sheet.is_beam else 'max(A_s_min_fibres, A_s_min_plain / 2)'}"
    )
    verify_minimum(sheet, MINIMUM, minimum, bars.area, "mm2", clause)


def _unfactored(sheet: Sheet, fibres: float) -> Section:
    f_ck, eps_u, *parabola = (
        sheet.material.parameters.values[key] for key in ("f_ck_MPa", "eps_Ftud", "eps_c2", "eps_cu")
    )
    return sheet.bars.section(laws.cracked(f_ck, fibres, fibres, eps_u, *parabola), factored=False)


def _strength(section: Section, axial: float) -> float:
    plane = section.ultimate(axial)
    return section.moment(plane) if plane else 0.0


def _bars_for(section: Section, depth: float, moment: float, axial: float) -> float:
    def excess(area: float) -> float:
        return _strength(replace(section, bars=(Bar(area, depth),)), axial) - moment

    A_s_max = 0.04 * section.width * section.depth
    if excess(0) >= 0:
        return 0.0
    if excess(A_s_max) < 0:
        raise out_of_range("under this axial force no bars give the cracking moment.", "Enlarge the section.")
    return float(brentq(excess, 0, A_s_max))
