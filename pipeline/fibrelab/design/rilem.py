"""Shear, minimum reinforcement and crack width by RILEM TC 162-TDF (2000). Bars are ribbed."""

import math

from fibrelab.codes.rilem import RILEM
from fibrelab.design.beams import counted_links, verify_minimum
from fibrelab.design.clauses import EC2, out_of_range
from fibrelab.design.crack_bars import CrackBars, crack_bars, width_at_face
from fibrelab.design.durability import of_sound, sound_share, verify_crack_width
from fibrelab.design.minimum import MINIMUM, permitted_stress, provided_area
from fibrelab.design.service import Elastic, elastic_section, tension_depth
from fibrelab.design.shear import bar_ratio, bearable, size_factor
from fibrelab.design.sheet import Sheet

_TAU_MIN = {20: 0.312, 25: 0.36, 30: 0.408, 35: 0.444, 40: 0.492}
"""Table 4, by f_ck."""


def flange_factor(web: float, d: float, flange_width: float, flange_depth: float) -> float:
    """k_f (17)."""
    n = min((flange_width - web) / flange_depth, 3, 3 * web / flange_depth)
    return min(1 + n * flange_depth**2 / (web * d), 1.5)


def k_c(eccentricity: float, depth: float) -> float:
    """For a tensile force at an eccentricity, (24) and (25).

    The print of (25) has 3 e for e. That would drop k_c by a third at e = 0.4 h, and below its value for bending.
    """
    ratio = eccentricity / depth
    if ratio < 0.4:
        return (1 + ratio / 0.4) / (1 + 6 * ratio)
    return (1 + 0.4 / ratio) / (2.5 * (1 + 1 / (6 * ratio)))


def shear(sheet: Sheet) -> None:
    bars = sheet.bars.needed("RILEM (2000), 3.2, has no method for shear without tension bars")
    b, d, f_ck = sheet.width, bars.depth, sheet.material.parameter("f_ck_MPa")
    area, k_f = b * sheet.depth, 1.0
    if sheet.gives("flange_width_mm") or sheet.gives("flange_depth_mm"):
        width, depth = sheet.number("flange_width_mm"), sheet.number("flange_depth_mm")
        if width < b or depth >= d:
            raise out_of_range(
                "a flange must be wider than the web and lie above the bars.", "Check its size."
            )
        area += (width - b) * depth
        sheet.formula("k_f = min(1 + min(b_f − b, 3 h_f, 3 b) h_f / (b d), 1.5)")
        k_f = sheet.step("k_f", flange_factor(b, d, width, depth), f"{RILEM} (17)")
    k, rho = size_factor(sheet, d, f"{RILEM} (13)"), bar_ratio(sheet, bars, f"{RILEM} (14)")
    sigma_cp = min(bearable(sheet, sheet.number("N_Ed_kN", 0) / area, "N_Ed_kN"), 0.2 * f_ck / 1.5)
    sheet.step("sigma_cp_MPa", sigma_cp, f"{RILEM} (15); {EC2}, 6.2.2")
    concrete = (0.12 * k * math.cbrt(100 * rho * f_ck) + 0.15 * sigma_cp) * b * d
    sheet.step("V_cd_kN", concrete, f"{RILEM} (12)")
    k_1 = sheet.step("k_1", max((1600 - d) / 1000, 1), f"{RILEM} (18)")
    f_eq3k, sound = sheet.material.parameter("f_eq3k_MPa"), sound_share(sheet)
    fibres = k_f * k_1 * sound * sheet.material.parameter("tau_fd_MPa") * b * d
    sheet.step("V_fd_kN", fibres, f"{RILEM} (16)")
    given = counted_links(sheet, d)
    # The factors 0.12 hold the partial factor of a persistent situation, so this check has no other.
    links = 0.9 * given.legs * given.leg_area_per_mm * sheet.bars.f_yk / 1.15 if given else 0.0
    cot, sin = (given.cot_alpha, math.sin(given.alpha)) if given else (0.0, 1.0)
    steel = sheet.step("V_wd_kN", links * d * (1 + cot) * sin, f"{RILEM} (20)")
    total = sheet.step("V_Rd3_kN", max(concrete + fibres + steel, 0), f"{RILEM} (11)")
    nu = sheet.step("nu", max(0.7 - f_ck / 200, 0.5), f"{RILEM} (22)")
    struts = 0.5 * nu * f_ck / 1.5 * b * 0.9 * d * (1 + cot)
    sheet.step("V_Rd2_kN", struts, f"{RILEM} (21)")
    flanged = "k_f " if "k_f" in sheet.steps else ""
    sheet.formula(
        "sigma_cp = min(N_Ed / A_c, 0.2 f_ck / 1.5)",
        "V_cd = (0.12 k ∛(100 rho_l f_ck) + 0.15 sigma_cp) b d",
        "k_1 = max((1600 − d) / 1000, 1)",
        f"V_fd = {flanged}k_1 {of_sound(sheet, 'tau_fd')} b d",
        "V_wd = 0.9 d A_sw_s (f_yk / 1.15) (1 + cot_alpha) sin_alpha",
        "V_Rd3 = max(V_cd + V_fd + V_wd, 0)",
        "nu = max(0.7 − f_ck / 200, 0.5)",
        "V_Rd2 = 0.5 nu (f_ck / 1.5) b 0.9 d (1 + cot_alpha)",
        f"tau = 0.15 {flanged}{of_sound(sheet, 'f_eq3k')} + 0.9 A_sw_s (f_yk / 1.15) / (b sin_alpha)",
        A_c=area,
        A_sw_s=given.legs * given.leg_area_per_mm if given else 0,
        f_yk=sheet.bars.f_yk if given else 500,
        cot_alpha=cot,
        sin_alpha=sin,
    )
    force = sheet.optional("V_Ed_kN")
    sheet.verify("Shear", force, total, "kN", f"{RILEM} (11)")
    sheet.verify("Crushing of the struts", force, struts, "kN", f"{RILEM} (21)")

    if sheet.is_beam:
        provided = k_f * 0.15 * sound * f_eq3k + links / (b * sin)
        sheet.step("tau_MPa", provided, f"{RILEM} (33)")
        tau_min = next((tau for strength, tau in _TAU_MIN.items() if strength >= f_ck), None)
        if tau_min is None:
            sheet.warn("not-verified", "RILEM's Table 4 ends at C40/50, so minimum links are not verified.")
        elif force is not None:
            verify_minimum(
                sheet, "Minimum shear reinforcement", tau_min, provided, "MPa", f"{RILEM}, Table 4"
            )


def minimum(sheet: Sheet) -> None:
    h, tension = sheet.depth, -sheet.number("N_service_kN", 0)
    if tension < 0:
        raise out_of_range(
            "RILEM's k_c is for tension and bending.", "Give lasting compression as prestress_kN."
        )
    shape, height = 0.4, h / 2
    if tension:
        eccentricity = sheet.number("M_service_kNm", 0) / tension
        near = eccentricity / h < 0.4
        written = "(1 + e / (0.4 h)) / (1 + 6 e / h)" if near else "(1 + 0.4 h / e) / (2.5 (1 + h / (6 e)))"
        sheet.formula(f"k_c = {written}", e=eccentricity)
        shape = k_c(eccentricity, h)
        height = h if eccentricity <= h / 6 else h / 2 * (1 + h / (6 * eccentricity))
    sheet.step("k_c", shape, f"{RILEM} (24), (25)")
    A_ct = sheet.step("A_ct_mm2", sheet.width * height, f"{RILEM}, 4.3")
    f_ct = sheet.number("f_ct_eff_MPa", max(sheet.material.parameter("f_fctm_ax_MPa"), 3.0))
    k_p = 1.0
    if prestress := sheet.optional("prestress_kN"):
        alpha = bearable(sheet, prestress / (sheet.width * h), "prestress_kN") / f_ct
        e_v = sheet.number("prestress_eccentricity_mm", 0) / h
        k_p = 1 - alpha / shape * (1 - shape + 2.4 * e_v - 6 * e_v * shape)
        sheet.step("k_p", k_p, f"{RILEM} (26)")
    k = sheet.step("k", 0.8, f"{RILEM}, 4.3")
    cracking, fibres = shape * k * k_p * f_ct, 0.45 * sheet.material.parameter("f_eq2m_MPa")
    A_s = max(cracking - fibres, 0) * A_ct / permitted_stress(sheet)
    sheet.step("A_s_min_mm2", A_s, f"{RILEM} (23)")
    narrow = max(cracking - fibres / 1.4, 0) * A_ct / (sheet.bars.f_yk / 1.4)
    sheet.step("A_sr_mm2", narrow, f"{RILEM} (29)")
    sheet.formula(
        "A_ct = b h_t",
        "k_p = 1 − (P / (b h f_ct_eff k_c)) (1 − k_c + (2.4 − 6 k_c) e_p / h)",
        "A_s_min = max(k_c k k_p f_ct_eff − 0.45 f_eq2m, 0) A_ct / sigma_s",
        "A_sr = max(k_c k k_p f_ct_eff − 0.45 f_eq2m / 1.4, 0) A_ct / (f_yk / 1.4)",
        h_t=height,
        k_p=k_p,
    )
    sheet.verify(MINIMUM, A_s, provided_area(sheet, whole_section=height == h), "mm2", f"{RILEM} (23)")


def crack_width(sheet: Sheet) -> None:
    elastic = elastic_section(sheet, "E_fcm_MPa", "sigma_service_MPa")
    axial = sheet.number("N_service_kN", 0)
    plane = elastic.cracked(sheet.number("M_service_kNm"), axial)
    elastic.show(sheet, plane, f"{RILEM}, 4.1")
    at_bars, free = 0.0, f"{RILEM} (10)"
    if bars := crack_bars(sheet, elastic, plane, f"{RILEM}, 4.4"):
        at_bars = _width_at_bars(sheet, elastic, bars)
    elif not sheet.bars.meet_minimum and axial <= 0:
        statement = (
            "Without minimum reinforcement or compression, only an indeterminate system controls cracks"
        )
        sheet.warn("no-bars", f"{statement} ({RILEM}, 3.1.2).")
    unbarred = plane.curvature * tension_depth(sheet, plane) ** 2
    sheet.formula("w_at_bars = 1.7 s_rm eps_sm", "w_unbarred = curvature h_t²")
    width = width_at_face(sheet, plane, at_bars, factor=1, unbarred=unbarred, clause=free)
    verify_crack_width(sheet, width, f"{RILEM} (30)" if bars else free)


def _width_at_bars(sheet: Sheet, elastic: Elastic, bars: CrackBars) -> float:
    moment, axial, h = sheet.number("M_service_kNm"), sheet.number("N_service_kN", 0), sheet.depth
    area, centroid, inertia = elastic.uncracked()
    f_ct = sheet.number("f_ct_eff_MPa", sheet.material.parameter("f_fctm_ax_MPa"))
    # The loads are scaled together to those that first crack the section; smaller ones are left as they are.
    edge = (moment - axial * (h / 2 - centroid)) * (h - centroid) / inertia - axial / area
    share = f_ct / max(edge, f_ct)
    first = max(elastic.section.bar_stress(elastic.cracked(share * moment, share * axial), bars.depth), 0)
    sheet.step("sigma_sr_MPa", first, f"{RILEM}, 4.4")
    stiffening = (0.5 if elastic.long_term else 1) * (first / bars.stress) ** 2
    strain = sheet.step("eps_sm", bars.stress / elastic.section.E_s * (1 - stiffening), f"{RILEM} (31)")
    rho = bars.effective.area / (sheet.width * min(2.5 * (h - bars.effective.depth), h))
    sheet.step("rho_r", rho, f"{RILEM} (32)")
    spacing = 50 + 0.25 * 0.8 * 0.5 * bars.diameter / rho
    sheet.formula(
        f"eps_sm = (sigma_s / E_s) (1 − {0.5 if elastic.long_term else 1} (sigma_sr / sigma_s)²)",
        "rho_r = A_s / (b min(2.5 (h − d), h))",
        "s_rm = 50 + 0.1 dia / rho_r",
        A_s=bars.effective.area,
        d=bars.effective.depth,
        dia=bars.diameter,
    )
    return 1.7 * sheet.step("s_rm_mm", spacing, f"{RILEM} (32)") * strain
