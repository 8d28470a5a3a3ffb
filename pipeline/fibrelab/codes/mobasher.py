"""The closed-form model of Soranakom and Mobasher (2010). Stresses are in MPa.

mu is the post-crack strength and omega the compressive strength, both over the cracking strength. Strains (lambda at
the top, beta at the bottom), moments m and curvatures phi are multiples of their values at first cracking.
"""

import math
from functools import partial
from operator import mul, truediv

from fibrelab.codes import laws, rilem
from fibrelab.codes.table import Table
from fibrelab.model.classes import requirement
from fibrelab.model.parameters import Law

PAPER = "Soranakom and Mobasher (2010)"
PHI_P = 0.7
PHI_B = 0.9
EPS_TU = 0.025
EPS_CU = 0.0035


def sigma_cr(f_c: float) -> float:
    """Cracking strength (1)."""
    return 0.56 * math.sqrt(f_c)


def modulus(f_c: float) -> float:
    """(2)."""
    return 4733 * math.sqrt(f_c)


def sigma_cy(f_c: float) -> float:
    """Yield strength in compression (4)."""
    return 0.85 * f_c


def response(lam: float, mu: float, omega: float) -> tuple[float, float, float]:
    """The depth ratio k of the neutral axis, the moment and the curvature at a top strain (Table 1)."""
    if lam <= 1:
        return 0.5, lam, lam
    if lam <= omega:
        k = 2 * mu * lam / (lam**2 + 2 * mu * (lam + 1) - 1)
        compressed = 2 * lam**3
    else:
        k = 2 * mu * lam / (-(omega**2) + 2 * lam * (omega + mu) + 2 * mu - 1)
        compressed = 3 * omega * lam**2 - omega**3
    m = (compressed + 3 * mu * lam**2 - 3 * mu + 2) * k**2 / lam**2 - 3 * mu * (2 * k - 1)
    return k, m, lam / (2 * k)


def m_infinity(mu: float, omega: float) -> float:
    """Ultimate moment (12)."""
    return 3 * omega * mu / (omega + mu)


def mu_required(m: float, omega: float) -> float:
    """The inverse of (12), which (23) gives for the usual omega. The moment must lie below 3 omega."""
    return omega * m / (3 * omega - m)


def mu_crit(omega: float) -> float:
    """The post-crack strength that just holds the cracking moment (24)."""
    return omega / (3 * omega - 1)


def block_depth(force: float, f_c: float, width: float) -> float:
    """a of (25) in mm, under the force A_s f_y in N."""
    return force / (sigma_cy(f_c) * width)


def M_n_of_bars(force: float, d: float, a: float) -> float:
    """Nominal moment in Nmm of a section with bars and no fibres (25)."""
    return force * (d - a / 2)


def bilinear_curvature(m: float, mu: float, omega: float) -> float:
    """Curvature of a deflection-hardening section, (13) to (16)."""
    m_cu = m_infinity(mu, omega)
    m_bcr = 0.743 * m_cu + 0.174
    if m <= m_bcr:
        return m
    phi_cu = (-(omega**2) + 60 * omega + 62 * mu - 1) / (4 * mu)
    return m_bcr + (phi_cu - m_bcr) / (m_cu - m_bcr) * (m - m_bcr)


def top_strain(beta: float, mu: float, omega: float) -> float:
    """The top strain that goes with a bottom strain past cracking, (18) and (19).

    The paper divides the first case by 2 omega, which its own Table 2 does not.
    """
    tension = 2 * mu * (beta - 1) + 1
    return math.sqrt(tension) if tension <= omega**2 else (tension + omega**2) / (2 * omega)


def m_allowable(beta: float, mu: float, omega: float) -> float:
    """The moment at an allowable tensile strain (Table 2); (20) is the case of beta = 20 and omega = 6."""
    return response(top_strain(beta, mu, omega), mu, omega)[1]


def fill(table: Table) -> None:
    table.take("f_ck_MPa")
    table.derive("sigma_cr_MPa", f"{PAPER} (1), with f'c = f_ck", sigma_cr, "f_ck_MPa")
    table.derive("E_MPa", f"{PAPER} (2)", modulus, "f_ck_MPa")
    table.derive("eps_cr", f"{PAPER} (3)", truediv, "sigma_cr_MPa", "E_MPa")
    table.derive("sigma_cy_MPa", f"{PAPER} (4)", sigma_cy, "f_ck_MPa")
    table.derive("omega", f"{PAPER} (6)", truediv, "sigma_cy_MPa", "sigma_cr_MPa")
    table.put("eps_tu", EPS_TU, f"{PAPER} (7)")
    table.put("eps_cu", EPS_CU, f"{PAPER} (8)")
    table.derive("beta_tu", f"{PAPER} (7)", truediv, "eps_tu", "eps_cr")
    table.derive("lambda_cu", f"{PAPER} (8)", truediv, "eps_cu", "eps_cr")
    table.derive("mu_crit", f"{PAPER} (24)", mu_crit, "omega")
    table.put("phi_p", PHI_P, f"{PAPER} (21)")

    rilem.add_residual_stresses(table)
    stresses = ("sigma_2_MPa", "sigma_3_MPa")
    table.derive("sigma_p_MPa", f"{PAPER}, Model Prediction", lambda a, b: (a + b) / 2, *stresses)
    table.derive("mu", f"{PAPER} (5), at most 1", lambda p, cr: min(p / cr, 1), "sigma_p_MPa", "sigma_cr_MPa")
    table.derive("m_infinity", f"{PAPER} (12)", m_infinity, "mu", "omega")
    if table.values.get("mu") == 1:
        statement = "The model covers softening in tension, so the post-crack strength counts only up to"
        table.warn("strength-capped", f"{statement} the cracking strength.")

    needs = ("sigma_cy_MPa", "sigma_cr_MPa", "mu", "E_MPa")
    table.law("uls", f"{PAPER}, Fig. 1, every stress times phi_p", partial(law, PHI_P), *needs)
    table.law("sls", f"{PAPER}, Fig. 1", partial(law, 1.0), *needs)
    table.law("analysis", f"{PAPER}, Fig. 1", partial(law, 1.0), *needs)
    table.derive("sigma_p_least_MPa", f"{PAPER} (24)", mul, "mu_crit", "sigma_cr_MPa")
    given, limit = map(table.values.get, ("sigma_p_MPa", "sigma_p_least_MPa"))
    table.conditions.append(requirement("No drop after cracking", "sigma_p", given, limit, f"{PAPER} (24)"))
    table.concrete_between(20, 65, "The model")


def law(factor: float, yielding: float, cracking: float, mu: float, E: float) -> Law:
    compression = [(yielding / E, factor * yielding), (EPS_CU, factor * yielding)]
    residual = factor * mu * cracking
    return laws.joined(compression, laws.with_drop(factor * cracking, factor * E, residual, residual, EPS_TU))
