"""Design strengths and laws of the Model Code 2010, known here only at second hand. Stresses are in MPa."""

import math

from fibrelab.codes import ec2, laws
from fibrelab.codes.mc2010 import classes
from fibrelab.codes.table import Table, invalid
from fibrelab.model.classes import requirement

CMOD_3 = 2.5
EPS_FU = 0.02
_DESIGN_SYMBOLS = {"f_Ftu": "f_Ftud", "f_Fts": "f_Ftsd_linear", "f_Ftu_linear": "f_Ftud_linear"}
FORMULAS = """
    f_cd = f_ck / gamma_F
    f_Ftu = f_R3k / 3
    f_Fts = 0.45 f_R1k
    f_Ftu_linear = max(f_Fts − (w_u / 2.5) (f_Fts − 0.5 f_R3k + 0.2 f_R1k), 0)
    f_Ftud = f_Ftu / (K gamma_F)
    f_Ftsd_linear = f_Fts / (K gamma_F)
    f_Ftud_linear = f_Ftu_linear / (K gamma_F)
"""


def f_Ftu_rigid_plastic(f_R3: float) -> float:
    """5.6.4."""
    return f_R3 / 3


def f_Fts(f_R1: float) -> float:
    """5.6.4."""
    return 0.45 * f_R1


def f_Ftu_linear(f_R1: float, f_R3: float, w_u: float) -> float:
    """Of the linear model, at the crack opening w_u in mm (5.6.4)."""
    return max(f_Fts(f_R1) - w_u / CMOD_3 * (f_Fts(f_R1) - 0.5 * f_R3 + 0.2 * f_R1), 0.0)


def fill(table: Table) -> None:
    _add_strengths(table)
    _add_laws(table)
    f_Lk, f_R1k, f_R3k = map(table.subject.assured.get, ("f_Lk_MPa", "f_R1k_MPa", "f_R3k_MPa"))
    reached = classes.classify(f_Lk, f_R1k, f_R3k)
    if table.subject.material or not (table.residual_class or "").endswith(tuple("abcde")):
        table.residual_class = reached.designation
    table.conditions += [requirement("The lowest class, 1", "f_R1k", f_R1k, 1.0, classes.CLAUSE)]
    table.conditions += reached.conditions
    table.warn(
        "rule-second-hand", "The Model Code's rules are known here at second hand.", "Compare its text."
    )


def _add_strengths(table: Table) -> None:
    table.take("f_ck_MPa", "f_ctm_MPa", "f_ctk_MPa")
    table.derive("f_cm_MPa", "MC2010, 5.1.4", ec2.f_cm, "f_ck_MPa")
    table.derive("E_ci_MPa", "MC2010, 5.1.7", lambda f_cm: 21_500 * math.cbrt(f_cm / 10), "f_cm_MPa")
    table.design("f_cd", "MC2010, 7.2.3, with alpha_cc = 1", float, "f_ck_MPa")
    ec2.add_parabola(table)
    table.take("f_R1k_MPa", "f_R3k_MPa")
    table.add_partial_factors("gamma_F", "MC2010, 5.6.6; SS 674 guide, 2.2")
    if (given := table.choices.orientation) is not None and given < 1:
        raise invalid(
            f"orientation = {given:g} would raise the strengths, since the Model Code divides by its "
            "factor K where the other codes multiply.",
            "Give K from 1 to 5; K = 2 halves the strengths, as 0.5 does elsewhere.",
        )
    K = table.factor("K", "orientation", 1.0, (1.0, 5.0), "MC2010, 5.6.7")

    l_cs = table.choices.characteristic_length_mm or (None if table.choices.bars else table.choices.depth_mm)
    if l_cs:
        table.put("l_cs_mm", l_cs, "MC2010, 5.6.4")
    w_u = table.put("w_u_mm", min(EPS_FU * l_cs, CMOD_3) if l_cs else CMOD_3, "MC2010, 5.6.4")
    table.put("eps_Fu", w_u / l_cs if l_cs else EPS_FU, "MC2010, 5.6.4")
    table.derive("f_Ftu_MPa", "MC2010, 5.6.4, rigid-plastic", f_Ftu_rigid_plastic, "f_R3k_MPa")
    linear = "MC2010, 5.6.4, linear"
    table.derive("f_Fts_MPa", linear, f_Fts, "f_R1k_MPa")
    table.derive("f_Ftu_linear_MPa", linear, f_Ftu_linear, "f_R1k_MPa", "f_R3k_MPa", "w_u_mm")
    for symbol, design in _DESIGN_SYMBOLS.items():
        table.derive(f"{symbol}_ef_MPa", "MC2010, 5.6.7", lambda f: f / K, f"{symbol}_MPa")
        table.design(design, "MC2010, 5.6.6", float, f"{symbol}_ef_MPa")
    table.derive("f_Ftsd_MPa", "MC2010, 5.6.6, in service", float, "f_Fts_ef_MPa")


def _add_laws(table: Table) -> None:
    constant = table.block("constant", "linear") == "constant"
    ends = ("f_Ftud", "f_Ftud") if constant else ("f_Ftsd_linear", "f_Ftud_linear")
    shape = ("eps_Fu", "eps_c2", "eps_cu", "n_parabola")
    source = f"MC2010, 5.6.4, {'rigid-plastic' if constant else 'linear'}"
    table.design_laws(source, laws.cracked, ("f_cd", *ends), *shape)
    table.service_law("MC2010, 5.6.4: a cracked section at f_Fts", "E_ci_MPa", "f_Ftsd_MPa", "eps_Fu")
    source = "MC2010, 5.6.4, linear, with characteristic strengths and no partial factor"
    table.law("analysis", source, laws.cracked, "f_ck_MPa", "f_Fts_ef_MPa", "f_Ftu_linear_ef_MPa", *shape)
