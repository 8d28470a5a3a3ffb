"""Steel-fibre concrete in compression (Ruiz et al., 2023). Stresses are in MPa, strains plain ratios."""

import math

from fibrelab.codes import laws


def eps_c1(f_cm: float, f_R1k: float) -> float:
    """Strain at the peak (1)."""
    return 0.0007 * math.cbrt(f_cm) * (1 + 0.03 * f_R1k)


def k_rising(f_cm: float, E_cm: float, eps_c1: float) -> float:
    """Shape of the curve up to the peak (4)."""
    return 1.05 * eps_c1 * E_cm / f_cm


def k_falling(f_R1k: float) -> float:
    """Shape of the curve past the peak, and eps_cu1 / eps_c1 (2)."""
    return 1 + 20 / math.sqrt(82 - 2.2 * f_R1k)


def stress_ratio(eta: float, k: float) -> float:
    """Stress over f_cm at the strain eta eps_c1 (3)."""
    return (k * eta - eta**2) / (1 + (k - 2) * eta)


def curve(f_cm: float, eps_c1: float, k_rising: float, k_falling: float) -> laws.Branch:
    """The law for non-linear analysis, (3) with (8). It ends without stress at eps_cu1."""
    rising = [(eta, stress_ratio(eta, k_rising)) for eta in laws.fractions()]
    etas = [1 + (k_falling - 1) * each for each in laws.fractions()[:-1]]
    falling = [*((eta, stress_ratio(eta, k_falling)) for eta in etas), (k_falling, 0.0)]
    return [(eta * eps_c1, ratio * f_cm) for eta, ratio in rising + falling]


def residual_ratio(f_R1k: float) -> float:
    """Residual compressive strength over f_cm (12)."""
    return 0.1839 + 0.02203 * f_R1k


def sigma_R(f_R1k: float, ductility: float) -> float:
    """Residual compressive strength, with `ductility` the ratio f_R3k / f_R1k (20)."""
    return -1.77 + 1.807 * f_R1k + 9.12 * ductility


def f_cm_of_class(f_R1k: float, ductility: float) -> float:
    """The mean strength that a class usually takes with hooked-end fibres (21)."""
    return sigma_R(f_R1k, ductility) / residual_ratio(f_R1k)


def eps_fu(eps_f2: float, f_R1k: float) -> float:
    """Ultimate strain of the parabola-rectangle of a class (23)."""
    k = k_falling(f_R1k)
    return eps_f2 * (2 / 3 * (k - 1 - 0.75 * (k - 3) * residual_ratio(f_R1k)) + 1)
