"""The sigma-epsilon method of RILEM TC 162-TDF: the text of 2000, and the law of 2003. MPa and mm."""

import math
from functools import partial
from operator import mul, truediv

import numpy as np

from fibrelab.codes import laws
from fibrelab.codes.table import Table
from fibrelab.model.parameters import Law

RILEM = "RILEM (2000)"
LAW_2003 = "RILEM (2003), unconfirmed"
MAX_DEPTH_MM = 600
EPS_3 = 0.025
_E_FCM = {20: 29_000, 25: 30_500, 30: 32_000, 35: 33_500, 40: 35_000, 45: 36_000, 50: 37_000}
FORMULAS = """
    f_fctm_ax = 0.3 f_ck^(2 / 3)
    f_fctm_fl = f_fctm_ax / 0.6
    f_cd = 0.85 f_ck / gamma_c
    sigma_service = 0.45 f_eq2k
    tau_fd = 0.12 f_eq3k
    kappa_h = min(1 − 0.6 (h − 125) / 475, 1)
    sigma_1 = 0.7 f_fctm_fl (1.6 − d / 1000)
    sigma_2 = 0.45 f_R1k kappa_h
    sigma_3 = 0.37 f_R4k kappa_h
    sigma_1d = sigma_1 / gamma_c
    sigma_2d = sigma_2 / gamma_c
    sigma_3d = sigma_3 / gamma_c
"""


def f_fctm_ax(f_ck: float) -> float:
    """Mean axial tensile strength (1)."""
    return 0.3 * math.pow(f_ck, 2 / 3)


def E_fcm(f_ck: float) -> float:
    """Secant modulus (Table 1); outside the table, by the formula of ENV 1992-1-1 that it rounds."""
    if min(_E_FCM) <= f_ck <= max(_E_FCM):
        return float(np.interp(f_ck, list(_E_FCM), list(_E_FCM.values())))
    return 9500 * math.cbrt(f_ck + 8)


def kappa_h(depth: float) -> float:
    """Size factor, for depths up to 600 mm. A member thinner than the test beam gains nothing."""
    return min(1 - 0.6 * (depth - 125) / 475, 1.0)


def sigma_1(f_fctm_fl: float, effective_depth: float) -> float:
    """Stress at cracking."""
    return 0.7 * f_fctm_fl * (1.6 - effective_depth / 1000)


def add_residual_stresses(table: Table) -> None:
    """sigma_2 and sigma_3 of the law of 2003."""
    table.take("f_R1k_MPa", "f_R4k_MPa")
    table.take_depth()
    if table.values.get("depth_mm", 0) > MAX_DEPTH_MM:
        table.missing["kappa_h"] = (
            f"RILEM's size factor ends at a depth of {MAX_DEPTH_MM} mm; use another code",
        )
    else:
        table.derive("kappa_h", LAW_2003, kappa_h, "depth_mm")
    table.derive("sigma_2_MPa", LAW_2003, lambda f_R1, k: 0.45 * f_R1 * k, "f_R1k_MPa", "kappa_h")
    table.derive("sigma_3_MPa", LAW_2003, lambda f_R4, k: 0.37 * f_R4 * k, "f_R4k_MPa", "kappa_h")
    if "kappa_h" in table.values:
        statement = (
            "sigma_1 to sigma_3 follow RILEM's law of 2003, which has not been checked against its text."
        )
        table.warn("rule-unconfirmed", statement)


def fill(table: Table) -> None:
    _add_values_of_2000(table)
    _add_law_of_2003(table)
    table.service_law(f"{RILEM}, 4.1: a cracked section", "E_fcm_MPa", "sigma_service_MPa", "eps_3")
    table.steel_fibres_only("RILEM's method")
    table.concrete_between(20, 50, "RILEM's method")


def _add_values_of_2000(table: Table) -> None:
    table.take("f_ck_MPa")
    table.derive("f_fctm_ax_MPa", f"{RILEM} (1)", f_fctm_ax, "f_ck_MPa")
    table.scale("f_fctk_ax_MPa", f"{RILEM} (2)", 0.7, "f_fctm_ax_MPa")
    table.derive("f_fctm_fl_MPa", f"{RILEM} (3)", lambda f: f / 0.6, "f_fctm_ax_MPa")
    table.scale("f_fctk_fl_MPa", f"{RILEM} (4)", 0.7, "f_fctm_fl_MPa")
    table.derive("E_fcm_MPa", f"{RILEM}, Table 1", E_fcm, "f_ck_MPa")
    table.add_partial_factors("gamma_c", "ENV 1992-1-1, as in the SS 674 guide, 2.2")
    table.design("f_cd", "ENV 1992-1-1: 0.85 f_ck over the partial factor", partial(mul, 0.85), "f_ck_MPa")
    table.put("eps_c2", 0.002, f"{RILEM}, 3.1.1")
    table.put("eps_cu", 0.0035, f"{RILEM}, 3.1.1")
    table.take("f_eq2k_MPa", "f_eq2m_MPa", "f_eq3k_MPa")
    table.scale("sigma_service_MPa", f"{RILEM}, 4.1: 0.45 f_eq,2", 0.45, "f_eq2k_MPa")
    table.scale("tau_fd_MPa", f"{RILEM} (19)", 0.12, "f_eq3k_MPa")
    if table.subject.material and "f_eq3k_MPa" in table.values:
        statement = "f_eq,2 and f_eq,3 rest on an unconfirmed reading of the areas in RILEM's Fig. 1."
        table.warn("rule-unconfirmed", statement)


def _add_law_of_2003(table: Table) -> None:
    add_residual_stresses(table)
    if table.choices.effective_depth_mm:
        table.put("effective_depth_mm", table.choices.effective_depth_mm, "given")
    else:
        source = "the full depth, which gives the lowest sigma_1"
        table.derive("effective_depth_mm", source, float, "depth_mm")
    needs = ("f_fctm_fl_MPa", "effective_depth_mm", "kappa_h")
    table.derive("sigma_1_MPa", LAW_2003, lambda f, d, _in_range: sigma_1(f, d), *needs)
    table.derive("eps_1", LAW_2003, truediv, "sigma_1_MPa", "E_fcm_MPa")
    table.derive("eps_2", LAW_2003, lambda eps_1: eps_1 + 0.0001, "eps_1")
    table.put("eps_3", EPS_3, LAW_2003)
    stresses = ("sigma_1", "sigma_2", "sigma_3")
    for each in stresses:
        table.design(f"{each}d", f"{LAW_2003}; over the partial factor", float, f"{each}_MPa")
    shape = ("E_fcm_MPa", "eps_c2", "eps_cu")
    table.design_laws(LAW_2003, _law, ("f_cd", *(f"{each}d" for each in stresses)), *shape)
    source = f"{LAW_2003}; no partial factor"
    table.law("analysis", source, _law, "f_ck_MPa", *(f"{each}_MPa" for each in stresses), *shape)


def _law(f_c: float, cracking: float, first: float, last: float, E: float, *parabola: float) -> Law:
    tension = [(cracking / E, cracking), (cracking / E + 0.0001, first), (EPS_3, last)]
    return laws.joined(laws.parabola_rectangle(f_c, *parabola), tension)
