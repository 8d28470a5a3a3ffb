"""Punching by SS 674 and by the guide's commentary on Annex L (Tan, 2022, 6.4)."""

import math

from fibrelab.design.beams import counted_links
from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.ductility import allow_for_restraint
from fibrelab.design.durability import of_sound, sound_share
from fibrelab.design.shear import (
    STRUTS,
    bearable,
    depth_without_bars,
    shear_strength,
    size_factor,
    strut_strength,
)
from fibrelab.design.sheet import Sheet

_BETA = {"interior": 1.15, "edge": 1.4, "corner": 1.5}
_TURN = {"interior": 2 * math.pi, "edge": math.pi, "corner": math.pi / 2}
_WRITTEN = {
    "interior": ("2 (c_1 + c_2)", "2 (c_1 + c_2)", "2 π"),
    "edge": ("c_1 + 2 c_2", "c_1 + min(2 c_2, 3 d)", "π"),
    "corner": ("c_1 + c_2", "min(c_1 + c_2, 3 d)", "(π / 2)"),
}
"""The column's faces, u_0 and the turn around them, on a calculation sheet."""


def _perimeters(sheet: Sheet, d: float, distance: float, clause: str) -> tuple[float, float, float]:
    """The perimeter at the column's face, that at a distance from it, and the factor for eccentricity."""
    position = sheet.read("position", "interior")
    if diameter := sheet.optional("column_diameter_mm"):
        if position != "interior":
            advice = "Give the rectangle within it."
            raise out_of_range("a round column is covered only in the interior.", advice)
        faces = at_face = math.pi * diameter
        sheet.formula("u_0 = π c", f"u_1 = π (c + {2 * distance / d:g} d)", c=diameter)
    else:
        along, across = sheet.number("column_width_mm"), sheet.number("column_depth_mm")
        sides = {"interior": 2 * (along + across), "edge": along + 2 * across, "corner": along + across}
        faces = sides[position]
        at_face = min(faces, {"interior": faces, "edge": along + 3 * d, "corner": 3 * d}[position])
        around, u_0, turn = _WRITTEN[position]
        sheet.formula(f"u_0 = {u_0}", f"u_1 = {around} + {turn} ({distance / d:g} d)", c_1=along, c_2=across)
    sheet.step("u_0_mm", at_face, f"{EC2}, 6.4.5")
    control = faces + _TURN[position] * distance
    sheet.step("u_1_mm", control, clause, remark=f"{distance / d:g} d from the face")
    return at_face, control, sheet.number("beta", _BETA[position])


def _verify_face(sheet: Sheet, at_face: float, d: float, beta: float) -> None:
    V_max = 0.4 * strut_strength(sheet) * at_face * d / beta
    sheet.formula(f"V_Rd_max = 0.4 ({STRUTS}) u_0 d / beta")
    sheet.step("V_Rd_max_kN", V_max, f"{EC2}, 6.4.5")
    sheet.verify("Crushing at the column", sheet.optional("V_Ed_kN"), V_max, "kN", f"{EC2}, 6.4.5")


def ss674_punching(sheet: Sheet) -> None:
    """The bars are taken to be the same in both directions."""
    allow_for_restraint(sheet)
    if bars := sheet.bars.reinforcement:
        d, clause = bars.depth, f"{GUIDE} (6.4)"
        sigma_cp = bearable(sheet, sheet.number("sigma_cp_MPa", 0), "sigma_cp_MPa")
        strength = shear_strength(sheet, bars, sigma_cp, clause)
    elif sheet.read("ground_supported", False):
        clause = f"{GUIDE} (6.5)"
        d = depth_without_bars(sheet, clause)
        f_R3 = sound_share(sheet) * sheet.material.parameter("f_R3k_MPa")
        strength = size_factor(sheet, d, clause) / 2 * 0.45 * f_R3 / sheet.material.gamma_c
        sheet.formula(f"v_Rd_cf = (k / 2) 0.45 {of_sound(sheet, 'f_R3k')} / gamma_c")
        sheet.step("v_Rd_cf_MPa", strength, clause)
    else:
        raise out_of_range(
            "without minimum reinforcement, formula (6.5) of the guide holds only on the ground.",
            "Give more bars, or ground_supported = true, under [member].",
        )
    at_face, control, beta = _perimeters(sheet, d, 2 * d, f"{EC2}, 6.4.2")
    sheet.formula("V_Rd_cf = v_Rd_cf u_1 d / beta")
    resistance = sheet.step("V_Rd_cf_kN", strength * control * d / beta, clause)
    sheet.verify("Punching", sheet.optional("V_Ed_kN"), resistance, "kN", clause)
    _verify_face(sheet, at_face, d, beta)


def annex_l_punching(sheet: Sheet) -> None:
    """The guide leaves tau_Rd,c and eta_s to the main text of the draft, so the file gives them."""
    d = sheet.bars.needed("formula (C6.11) of the guide holds only for slabs with tension bars").depth
    if sheet.number("sigma_cp_MPa", 0) < 0:
        raise out_of_range("formula (C6.11) of the guide does not hold under axial tension.")
    sheet.material.show("kappa_O", "kappa_G")
    f_Ftud = sound_share(sheet) * sheet.material.parameter("f_Ftud_MPa")
    plain, clause = sheet.number("tau_Rd_c_MPa"), f"{GUIDE} (C6.11)"
    at_face, control, beta = _perimeters(sheet, d, d / 2, "prEN 1992-1-1, at second hand")
    stress = beta * sheet.number("V_Ed_kN") / (control * d)
    sheet.step("tau_Ed_MPa", stress, clause)
    eta_c = sheet.step("eta_c", plain / max(stress, plain), clause)
    strength = eta_c * plain + f_Ftud
    sheet.step("tau_Rd_cF_MPa", strength, clause)
    sheet.formula(
        "tau_Ed = beta V_Ed / (u_1 d)",
        "eta_c = tau_Rd_c / max(tau_Ed, tau_Rd_c)",
        f"tau_Rd_cF = eta_c tau_Rd_c + {of_sound(sheet, 'f_Ftud')}",
        f"tau_Rd_cs = max(eta_c tau_Rd_c + eta_s rho_w f_yd, rho_w f_yd) + {of_sound(sheet, 'f_Ftud')}",
    )
    if rho_w := sheet.optional("rho_w"):
        if sheet.gives("links"):
            counted_links(sheet, d)
        steel, clause = rho_w * sheet.bars.f_yd, f"{GUIDE}, commentary on 6.4"
        strength = max(eta_c * plain + sheet.number("eta_s") * steel, steel) + f_Ftud
        sheet.step("tau_Rd_cs_MPa", strength, clause)
        sheet.warn(
            "not-verified",
            f"Links count only in rings at most 0.75 d = {0.75 * d:g} mm apart ({EC2}, 9.4.3). "
            "That, the draft's upper limit and the perimeter beyond the links are not verified.",
        )
    sheet.verify("Punching", stress, strength, "MPa", clause)
    _verify_face(sheet, at_face, d, beta)
