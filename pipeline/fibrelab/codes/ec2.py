"""The parent concrete by EN 1992-1-1:2004, on which SS 674 builds. Stresses are in MPa."""

import math

from fibrelab.codes.table import Table

TABLE_3_1 = "EN 1992-1-1:2004, Table 3.1"
FORMULAS = """
    f_cm = f_ck + 8
    E_cm = 22000 (f_cm / 10)^0.3
"""


def f_cm(f_ck: float) -> float:
    """Mean compressive strength (Table 3.1)."""
    return f_ck + 8


def E_cm(f_cm: float) -> float:
    """Secant modulus (Table 3.1)."""
    return 22_000 * math.pow(f_cm / 10, 0.3)


def f_ctm_fl(f_ctm: float, depth: float) -> float:
    """Mean flexural tensile strength of a member whose depth is in mm (3.23)."""
    return max(1.6 - depth / 1000, 1) * f_ctm


def eps_cu2(f_ck: float) -> float:
    """Ultimate strain of the parabola-rectangle (Table 3.1)."""
    return 0.0035 if f_ck <= 50 else 0.0026 + 0.035 * _short_of_90(f_ck)


def eps_c2(f_ck: float) -> float:
    """Strain at the top of the parabola (Table 3.1)."""
    return 0.002 if f_ck <= 50 else min(0.002 + 0.000085 * math.pow(f_ck - 50, 0.53), eps_cu2(f_ck))


def exponent(f_ck: float) -> float:
    """Exponent n of the parabola (Table 3.1)."""
    return 2.0 if f_ck <= 50 else 1.4 + 23.4 * _short_of_90(f_ck)


def _short_of_90(f_ck: float) -> float:
    return (max(90 - f_ck, 0) / 100) ** 4


def add_concrete(table: Table) -> None:
    table.take("f_ck_MPa", "f_ctm_MPa", "f_ctk_MPa")
    table.derive("f_cm_MPa", TABLE_3_1, f_cm, "f_ck_MPa")
    table.derive("E_cm_MPa", TABLE_3_1, E_cm, "f_cm_MPa")


def add_parabola(table: Table) -> None:
    table.derive("eps_c2", TABLE_3_1, eps_c2, "f_ck_MPa")
    table.derive("eps_cu", TABLE_3_1, eps_cu2, "f_ck_MPa")
    table.derive("n_parabola", TABLE_3_1, exponent, "f_ck_MPa")
