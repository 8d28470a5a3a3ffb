"""Least reinforcement by SS 674 and by the guide's commentary on Annex L (Tan, 2022, 7.2 and chapter 9)."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from fibrelab.codes import laws
from fibrelab.design.beams import slab_hint, verify_least
from fibrelab.design.section import Bar, Section
from fibrelab.design.sheet import EC2, GUIDE, Sheet, out_of_range


def _in_tension(sheet: Sheet) -> bool:
    return bool(sheet.read("stress_state", "bending") == "tension")


def provided_area(sheet: Sheet, *, whole_section: bool) -> float:
    layers = sheet.layers if whole_section else sheet.tension_layers
    return sum(layer.area(sheet.width) for layer in layers)


def ss674_minimum(sheet: Sheet) -> None:
    tension, f_ctm = _in_tension(sheet), sheet.parameter("f_ctm_MPa")
    k_c = sheet.step("k_c", 1.0 if tension else 0.4, "Shape of the stresses before cracking", f"{EC2}, 7.3.2")
    A_ct = sheet.step(
        "A_ct_mm2", sheet.width * sheet.depth / (1 if tension else 2), "Area in tension", f"{GUIDE}, 9.2"
    )
    sheet.show("eta_f")
    fibres = sheet.parameter("eta_det") * sheet.parameter("f_ft_R3_ef_MPa")
    ductile = A_ct * max(k_c * f_ctm - fibres, 0) / sheet.f_yk
    areas = [sheet.step("A_s_min_ductility_mm2", ductile, "Least bars for ductility", f"{GUIDE} (9.1)")]
    if not sheet.layers:
        sheet.verify("Hardening, in place of bars", k_c * f_ctm, fibres, "MPa", f"{GUIDE} (9.4)")
        return

    k = float(np.interp(sheet.depth, (300, 800), (1.0, 0.65)))
    sheet.step("k", k, "Allowance for self-equilibrating stresses", f"{EC2}, 7.3.2")
    force = k_c * k * (1 - sheet.parameter("k_f")) * sheet.number("f_ct_eff_MPa", f_ctm) * A_ct
    cracks = force / permitted_stress(sheet)
    areas.append(sheet.step("A_s_min_cracking_mm2", cracks, "Least bars for crack control", f"{GUIDE} (7.1)"))
    if bars := sheet.tension_bars:
        plain = max(0.26 * f_ctm / sheet.f_yk, 0.0013) * sheet.width * bars.depth
        areas.append(
            sheet.step("A_s_min_plain_mm2", plain, "Least bars of any beam or slab", f"{GUIDE} (9.3)")
        )
    least = sheet.step("A_s_min_mm2", max(areas), "The greatest of these", f"{GUIDE}, 9.2")
    sheet.verify("Least bars", least, provided_area(sheet, whole_section=tension), "mm2", f"{GUIDE}, 9.2")


def permitted_stress(sheet: Sheet) -> float:
    if (stress := sheet.number("sigma_s_MPa", sheet.f_yk)) > sheet.f_yk:
        raise out_of_range("sigma_s_MPa exceeds the yield strength of the bars. Give f_yk or less.")
    return stress


def annex_l_minimum(sheet: Sheet) -> None:
    sheet.show("kappa_O")
    f_ctm, fibres = sheet.parameter("f_ctm_MPa"), sheet.parameter("f_Ftu_ef_MPa")
    area = sheet.width * sheet.depth
    if _in_tension(sheet):
        clause = f"{GUIDE} (C9.2)"
        least = sheet.step(
            "A_s_min_mm2", area * max(f_ctm - fibres, 0) / sheet.f_yk, "Bars that hold N_cr", clause
        )
        sheet.verify("Least bars", least, provided_area(sheet, whole_section=True), "mm2", clause)
        return

    axial, clause = sheet.number("N_Ed_kN", 0), f"{GUIDE} (C9.1)"
    if (stress := f_ctm + axial / area) <= 0:
        raise out_of_range('the axial force alone cracks the section. Use stress_state = "tension".')
    cracking = sheet.step("M_cr_kNm", stress * area * sheet.depth / 6, "Cracking moment, at f_ctm", clause)
    bars = sheet.tension_bars
    if bars is None:
        if sheet.is_beam:
            cure = f"Give bars. {slab_hint(sheet)}".strip()
            raise out_of_range(f"fibres do not replace the least bars of a beam ({GUIDE}, 9.2). {cure}")
        alone = _strength(_unfactored(sheet, fibres), axial)
        sheet.step("M_R_kNm", alone, "Bending strength of the fibres, without partial factors", clause)
        sheet.verify("Strength after cracking", cracking, alone, "kNm", clause)
        sheet.warn("not-verified", f"Without bars this holds for walls; a slab falls under {GUIDE}, 9.5.")
        return

    plain = _bars_for(_unfactored(sheet, 0.0), bars.depth, cracking, axial)
    sheet.step("A_s_min_plain_mm2", plain, "Bars that hold M_cr without the fibres", clause)
    helped = _bars_for(_unfactored(sheet, fibres), bars.depth, cracking, axial)
    sheet.step("A_s_min_fibres_mm2", helped, "Bars that hold M_cr with the fibres", clause)
    if sheet.is_beam:
        least = sheet.step("A_s_min_mm2", plain, "In a beam, fibres replace none of it", f"{GUIDE}, 9.2")
    else:
        least = sheet.step("A_s_min_mm2", max(helped, plain / 2), "In a slab, half at most", f"{GUIDE}, 9.3")
    verify_least(sheet, "Least bars", least, bars.area, "mm2", clause)


def _unfactored(sheet: Sheet, fibres: float) -> Section:
    values = sheet.parameters.values
    compression = laws.parabola_rectangle(values["f_ck_MPa"], values["eps_c2"], values["eps_cu"])
    return sheet.section(
        laws.joined(compression, laws.straight(fibres, fibres, values["eps_Ftud"])), factored=False
    )


def _strength(section: Section, axial: float) -> float:
    plane = section.ultimate(axial)
    return section.moment(plane) if plane else 0.0


def _bars_for(section: Section, depth: float, moment: float, axial: float) -> float:
    def excess(area: float) -> float:
        return _strength(replace(section, bars=(Bar(area, depth),)), axial) - moment

    most = 0.04 * section.width * section.depth
    if excess(0) >= 0:
        return 0.0
    if excess(most) < 0:
        raise out_of_range(
            "under this axial force, no tension bars give the cracking moment. Enlarge the section."
        )
    return float(brentq(excess, 0, most))
