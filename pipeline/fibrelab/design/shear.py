"""Shear and torsion by SS 674 and by the guide's commentary on Annex L (Tan, 2022, 6.2 and 6.3)."""

import math

import numpy as np

from fibrelab.design.beams import counted_links, verify_minimum
from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.durability import of_sound, sound_share, surface_layer
from fibrelab.design.section import Bar
from fibrelab.design.sheet import Sheet

LINK_SHARE = 0.75
"""Of the links' resistance, beside fibres (6.3), (C6.7) and (C6.9)."""
STRUTS = "0.6 (1 − f_ck / 250) (f_ck / gamma_c)"
"""`strut_strength` on a calculation sheet."""
_F_FTUK_MPA = np.linspace(0, math.pow(1.5 / 0.43, 1 / 2.85), 500)
"""The range over which (C6.5) falls."""


def eta(f_Ftuk: float) -> float:
    """Share of the plain concrete's shear strength that counts beside the fibres (C6.5)."""
    return max(1 / (1 + 0.43 * math.pow(f_Ftuk, 2.85)), 0.4)


def tau_Rd_cF(plain: float, f_Ftuk: float, to_design: float) -> float:
    """(C6.4) for the most unfavourable fibre concrete that has f_Ftuk or more; `to_design` is f_Ftud / f_Ftuk.

    eta can fall faster than f_Ftud rises, and a characteristic strength is only a minimum.
    """
    stronger = map(float, _F_FTUK_MPA[np.searchsorted(_F_FTUK_MPA, f_Ftuk) :])
    return min(eta(each) * plain + to_design * each for each in (f_Ftuk, *stronger))


def size_factor(sheet: Sheet, d: float, clause: str) -> float:
    sheet.formula("k = min(1 + √(200 / d), 2)")
    return sheet.step("k", min(1 + math.sqrt(200 / d), 2), clause)


def bar_ratio(sheet: Sheet, bars: Bar, clause: str) -> float:
    rho = min(bars.area / (sheet.width * bars.depth), 0.02)
    sheet.formula("rho_l = min(A_s / (b d), 0.02)")
    return sheet.step("rho_l", rho, clause)


def depth_without_bars(sheet: Sheet, clause: str) -> float:
    sheet.formula("d = 0.75 h")
    return sheet.step("d_mm", 0.75 * sheet.depth, clause, remark="without bars")


def bearable(sheet: Sheet, stress: float, key: str) -> float:
    """An axial compression that helps the member. Newtons for kilonewtons would earn all the help there is."""
    if stress > (f_ck := sheet.material.parameter("f_ck_MPa")):
        statement = f"{key} gives an axial stress of {stress:.0f} MPa, above f_ck = {f_ck:g} MPa."
        raise out_of_range(statement, "Check its unit.")
    return stress


def shear_strength(sheet: Sheet, bars: Bar, sigma_cp: float, clause: str) -> float:
    """v_Rd,cf in MPa, (6.1) and (6.4). The formula takes f_ft,R3 without an orientation factor."""
    f_ck, f_ctk, f_ft = map(sheet.material.parameter, ("f_ck_MPa", "f_ctk_MPa", "f_ft_R3_MPa"))
    f_ft *= sound_share(sheet)
    k, rho = size_factor(sheet, bars.depth, clause), bar_ratio(sheet, bars, clause)
    if sigma_cp:
        sheet.formula("sigma_cp = min(sigma_N, 0.2 f_cd)", sigma_N=sigma_cp)
        sigma_cp = min(sigma_cp, 0.2 * sheet.material.parameter("f_cd_MPa"))
        sheet.step("sigma_cp_MPa", sigma_cp, f"{EC2}, 6.2.2")
    with_fibres = 0.18 / sheet.material.gamma_c * k * math.cbrt(100 * rho * (1 + 7.5 * f_ft / f_ctk) * f_ck)
    v_min = sheet.step("v_min_MPa", 0.035 * k**1.5 * math.sqrt(f_ck), clause)
    strength = max(max(with_fibres, v_min) + 0.15 * sigma_cp, 0)
    root = f"∛(100 rho_l (1 + 7.5 {of_sound(sheet, 'f_ft_R3')} / f_ctk) f_ck)"
    unstressed = f"max((0.18 / gamma_c) k {root}, v_min)"
    sheet.formula(
        f"v_Rd_cf = max({unstressed} + 0.15 sigma_cp, 0)" if sigma_cp else f"v_Rd_cf = {unstressed}",
        "v_min = 0.035 k^1.5 √(f_ck)",
    )
    return sheet.step("v_Rd_cf_MPa", strength, clause, remark="whatever the orientation")


def strut_strength(sheet: Sheet) -> float:
    """nu f_cd in MPa, with alpha_cc = 1 as in Example 6.4."""
    f_ck = sheet.material.parameter("f_ck_MPa")
    return 0.6 * (1 - f_ck / 250) * f_ck / sheet.material.gamma_c


def _strut_limit(sheet: Sheet) -> float:
    cot = sheet.number("cot_theta", 1)
    return strut_strength(sheet) / (cot + 1 / cot)


def _concrete_shear(sheet: Sheet) -> tuple[Bar, float]:
    bars = sheet.bars.needed("formula (6.1) of the guide holds only for members with tension bars")
    sigma_cp = bearable(sheet, sheet.number("N_Ed_kN", 0) / (sheet.width * sheet.depth), "N_Ed_kN")
    resistance = shear_strength(sheet, bars, sigma_cp, f"{GUIDE} (6.1)") * sheet.width * bars.depth
    sheet.formula("V_Rd_cf = v_Rd_cf b d")
    return bars, sheet.step("V_Rd_cf_kN", resistance, f"{GUIDE} (6.1)")


def _links(sheet: Sheet, bars: Bar) -> float:
    """A_sw / s in mm."""
    if (links := counted_links(sheet, bars.depth)) is None:
        return 0.0
    sheet.formula("A_sw_s = n π dia² / (4 s)", n=links.legs, dia=links.diameter_mm, s=links.spacing_mm)
    return sheet.step("A_sw_s_mm", links.legs * links.leg_area_per_mm)


def _minimum_links(sheet: Sheet, fibres: float, provided: float, clause: str, *, relied_on: bool) -> None:
    """`fibres` is the residual tensile strength that may stand in for links. A slab needs none unless `relied_on`."""
    minimum = (
        max(0.08 * math.sqrt(sheet.material.parameter("f_ck_MPa")) - fibres, 0)
        / sheet.bars.f_yk
        * sheet.width
    )
    sound = of_sound(sheet, "f_Ftu_ef", "k_tube" if sheet.case.check == "torsion" else "sound_share")
    less = f"max(0.08 √(f_ck) − {sound}, 0)" if fibres else "0.08 √(f_ck)"
    sheet.formula(f"A_sw_s_min = {less} b / f_yk")
    sheet.step("A_sw_s_min_mm", minimum, clause)
    if (sheet.is_beam or relied_on) and (sheet.gives("V_Ed_kN") or sheet.gives("T_Ed_kNm")) and minimum:
        verify_minimum(sheet, "Minimum links", minimum, provided, "mm", clause)


def ss674_shear(sheet: Sheet) -> None:
    bars, concrete = _concrete_shear(sheet)
    shear, links, clause = sheet.optional("V_Ed_kN"), _links(sheet, bars), f"{GUIDE} (6.3)"
    z = sheet.step("z_mm", 0.9 * bars.depth, f"{EC2}, 6.2.3")
    struts = _strut_limit(sheet) * sheet.width * z
    sheet.step("V_Rd_max_kN", struts, f"{EC2} (6.9)")
    per_link = z * sheet.bars.f_yd * sheet.number("cot_theta", 1)
    if shear is not None:
        needed = max(shear - concrete, 0) / LINK_SHARE / per_link
        sheet.step("A_sw_s_required_mm", needed, clause)
    if links:
        sheet.step("V_Rd_s_kN", links * per_link, f"{EC2} (6.8)")
    total = min(concrete + LINK_SHARE * links * per_link, struts)
    sheet.step("V_Rd_kN", total, clause)
    sheet.verify("Shear", shear, total, "kN", clause)
    sheet.formula(
        "z = 0.9 d",
        f"V_Rd_max = {STRUTS} b z / (cot_theta + 1 / cot_theta)",
        "A_sw_s_required = max(V_Ed − V_Rd_cf, 0) / (0.75 z f_yd cot_theta)",
        "V_Rd_s = A_sw_s z f_yd cot_theta",
        f"V_Rd = min(V_Rd_cf{' + 0.75 V_Rd_s' if links else ''}, V_Rd_max)",
    )
    _minimum_links(sheet, 0.0, links, f"{GUIDE} (6.2)", relied_on=bool(links) and (shear or 0) > concrete)


def annex_l_shear(sheet: Sheet) -> None:
    sheet.material.show("kappa_O", "kappa_G")
    sound, bars = sound_share(sheet), sheet.bars.reinforcement
    f_Ftud = sound * sheet.material.parameter("f_Ftud_MPa")
    links = _links(sheet, bars) if bars else 0.0
    if bars is None:
        if sheet.bars.links:
            sheet.bars.needed("links count only with tension bars (C6.7)")
        d, clause = depth_without_bars(sheet, f"{GUIDE}, 6.4"), f"{GUIDE} (C6.8)"
        strength = sheet.step("tau_Rd_cF_MPa", f_Ftud, clause, remark="in a member without bars")
    else:
        d, clause = bars.depth, f"{GUIDE} (C6.4)"
        f_Ftuk = sheet.material.parameter("f_Ftuk_MPa")
        sheet.step("eta", eta(f_Ftuk), f"{GUIDE} (C6.5)")
        rho, f_ck = bar_ratio(sheet, bars, clause), sheet.material.parameter("f_ck_MPa")
        plain = 0.6 / sheet.material.gamma_c * math.cbrt(100 * rho * f_ck * sheet.number("d_dg_mm") / d)
        to_design = (
            sound
            * sheet.material.parameter("kappa_O")
            * sheet.material.parameter("kappa_G")
            / sheet.material.gamma_c
        )
        sheet.step("tau_Rd_c_MPa", plain, clause)
        strength = tau_Rd_cF(plain, f_Ftuk, to_design)
        sheet.step("tau_Rd_cF_MPa", strength, clause, remark="at most that of stronger fibres")
    area = sheet.width * sheet.step("z_mm", 0.9 * d, f"{EC2}, 6.2.3")
    sheet.step("V_Rd_cf_kN", strength * area, clause)
    shear = sheet.optional("V_Ed_kN")
    relied_on = bool(links) and (shear or 0) > strength * area
    if bars and shear is not None:
        beyond_fibres = (shear / area - f_Ftud) * sheet.width
        needed = beyond_fibres / (LINK_SHARE * sheet.bars.f_yd) if shear > strength * area else 0
        sheet.step("A_sw_s_required_mm", needed, f"{GUIDE} (C6.7)")
    if links:
        linked = LINK_SHARE * links / sheet.width * sheet.bars.f_yd + f_Ftud
        sheet.step("tau_Rd_sF_MPa", linked, f"{GUIDE} (C6.7)")
        strength, clause = max((strength, clause), (linked, f"{GUIDE} (C6.7)"))
    struts = strut_strength(sheet) / 2 * area
    sheet.step("V_Rd_max_kN", struts, f"{EC2} (6.9)")
    total = sheet.step("V_Rd_kN", min(strength * area, struts), clause)
    sheet.verify("Shear", shear, total, "kN", clause)
    fibres = sound * sheet.material.parameter("f_Ftu_ef_MPa")
    _explain_annex_l_shear(sheet)
    _minimum_links(sheet, fibres, links, f"{GUIDE} (C6.6)", relied_on=relied_on)


def _explain_annex_l_shear(sheet: Sheet) -> None:
    f_Ftud, values = of_sound(sheet, "f_Ftud"), {key: step.value for key, step in sheet.steps.items()}
    linked = "max(tau_Rd_cF, tau_Rd_sF)" if "tau_Rd_sF_MPa" in values else "tau_Rd_cF"
    sheet.formula(
        "eta = max(1 / (1 + 0.43 f_Ftuk^2.85), 0.4)",
        "tau_Rd_c = (0.6 / gamma_c) ∛(100 rho_l f_ck d_dg / d)",
        f"tau_Rd_cF = {f_Ftud}",
        f"tau_Rd_sF = 0.75 A_sw_s f_yd / b + {f_Ftud}",
        "z = 0.9 d",
        "V_Rd_cf = tau_Rd_cF b z",
        f"V_Rd_max = {STRUTS} b z / 2",
        f"V_Rd = min({linked} b z, V_Rd_max)",
    )
    if values.get("A_sw_s_required_mm"):
        sheet.formula(f"A_sw_s_required = (V_Ed / z − {f_Ftud} b) / (0.75 f_yd)")
    if "eta" in values:
        own = values["eta"] * values["tau_Rd_c_MPa"] + values.get("sound_share", 1) * values["f_Ftud_MPa"]
        stronger = not math.isclose(own, values["tau_Rd_cF_MPa"])
        formula = f"eta tau_Rd_c + {f_Ftud}"
        formula = f"min({formula}, tau_stronger)" if stronger else formula
        sheet.formula(f"tau_Rd_cF = {formula}", tau_stronger=values["tau_Rd_cF_MPa"])


def _thin_walled(sheet: Sheet, bars: Bar) -> tuple[float, float, float]:
    """The thickness, the enclosed area and the perimeter of the tube that stands for a solid rectangle."""
    b, h, clause = sheet.width, sheet.depth, f"{EC2}, 6.3.2"
    t_ef = max(b * h / (2 * (b + h)), 2 * (h - bars.depth))
    sheet.formula(
        "t_ef = max(b h / (2 (b + h)), 2 (h − d))", "A_k = (b − t_ef) (h − t_ef)", "u_k = 2 (b + h − 2 t_ef)"
    )
    if 2 * t_ef > min(b, h):
        statement = "the bars lie too far inside to form a tube for torsion."
        raise out_of_range(statement, "Check their depth and the width.")
    return (
        sheet.step("t_ef_mm", t_ef, clause),
        sheet.step("A_k_mm2", (b - t_ef) * (h - t_ef), clause),
        sheet.step("u_k_mm", 2 * (b + h - 2 * t_ef), clause),
    )


def _sound_tube(sheet: Sheet, t_ef: float, A_k: float) -> float:
    """The share of A_k t_ef that is left without the surface layer."""
    if (layer := surface_layer(sheet)) >= t_ef:
        raise out_of_range("the surface layer takes up the whole wall of the tube.", "Check w_k_mm.")
    share = (sheet.width - t_ef - layer) * (sheet.depth - t_ef - layer) * (t_ef - layer) / (A_k * t_ef)
    if layer:
        sheet.aside("k_tube", share)
        sheet.formula("k_tube = (b − t_ef − c_f_dur) (h − t_ef − c_f_dur) (t_ef − c_f_dur) / (A_k t_ef)")
    return share


def ss674_torsion(sheet: Sheet) -> None:
    bars, shear_resistance = _concrete_shear(sheet)
    if sheet.number("N_Ed_kN", 0) < 0:
        raise out_of_range("the cracking torque ignores axial tension.", "Design for it without fibres.")
    t_ef, A_k, _ = _thin_walled(sheet, bars)
    cracking = 2 * A_k * t_ef * _sound_tube(sheet, t_ef, A_k) * sheet.material.parameter("f_ctd_MPa")
    sheet.step("T_Rd_c_kNm", cracking, f"{EC2} (6.26)")
    total = sheet.number("T_Ed_kNm") / cracking + sheet.number("V_Ed_kN", 0) / shear_resistance
    sheet.step("interaction", total, f"{GUIDE}, 6.3")
    sheet.formula(
        f"T_Rd_c = 2 A_k t_ef {of_sound(sheet, 'f_ctd', 'k_tube')}",
        "interaction = T_Ed / T_Rd_c + V_Ed / V_Rd_cf",
    )
    sheet.verify("Minimum reinforcement is enough", total, 1, "", f"{GUIDE}, 6.3")


def annex_l_torsion(sheet: Sheet) -> None:
    if sheet.gives("V_Ed_kN") or sheet.gives("M_Ed_kNm"):
        raise out_of_range(
            f"the fibres may resist either torsion or shear and bending ({GUIDE}, commentary on 6.3).",
            "Give the torque alone, and design for the rest without fibres.",
        )
    bars = sheet.bars.needed("a beam in torsion always needs bars")
    t_ef, A_k, u_k = _thin_walled(sheet, bars)
    if (links := counted_links(sheet, bars.depth, torsion=True)) is None:
        raise sheet.lacks("links")
    sheet.material.show("kappa_O", "kappa_G")
    sound, cot = _sound_tube(sheet, t_ef, A_k), sheet.number("cot_theta", 1)
    f_Ftud = sound * sheet.material.parameter("f_Ftud_MPa")
    steel = {
        ("sw", "a"): links.leg_area_per_mm * sheet.bars.f_yd * cot / t_ef,
        ("sl", "b"): sheet.number("torsion_bars_mm2") * sheet.bars.f_yd / (u_k * t_ef * cot),
    }
    strength = sheet.step("tau_Rd_max_MPa", _strut_limit(sheet), f"{EC2} (6.30)")
    for (index, part), alone in steel.items():
        sheet.step(f"tau_Rd_{index}_MPa", alone, f"{GUIDE} (C6.10{part})")
        sheet.formula(
            f"tau_Rd_{index}F = max(0.75 tau_Rd_{index} + {of_sound(sheet, 'f_Ftud', 'k_tube')}, tau_Rd_{index})"
        )
        together = max(LINK_SHARE * alone + f_Ftud, alone)
        sheet.step(f"tau_Rd_{index}F_MPa", together, f"{GUIDE} (C6.9{part})")
        strength = min(strength, together)
    resistance = sheet.step("T_Rd_kNm", 2 * A_k * t_ef * strength, f"{GUIDE} (C6.9)")
    sheet.formula(
        f"tau_Rd_max = {STRUTS} / (cot_theta + 1 / cot_theta)",
        "tau_Rd_sw = (π dia² / 4) f_yd cot_theta / (s t_ef)",
        "tau_Rd_sl = A_sl f_yd / (u_k t_ef cot_theta)",
        "T_Rd = 2 A_k t_ef min(tau_Rd_max, tau_Rd_swF, tau_Rd_slF)",
        dia=links.diameter_mm,
        s=links.spacing_mm,
    )
    sheet.verify("Torsion", sheet.optional("T_Ed_kNm"), resistance, "kNm", f"{GUIDE} (C6.9)")
    fibres = sound * sheet.material.parameter("f_Ftu_ef_MPa")
    _minimum_links(sheet, fibres, links.legs * links.leg_area_per_mm, f"{GUIDE} (C9.3)", relied_on=True)
