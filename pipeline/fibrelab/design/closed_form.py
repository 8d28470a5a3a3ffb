"""Rectangles without bars, by the closed forms of Soranakom and Mobasher (2010)."""

from dataclasses import dataclass

import numpy as np

from fibrelab.codes import mobasher as model
from fibrelab.codes.mobasher import PAPER
from fibrelab.codes.symbols import name_of
from fibrelab.design.bars import as_one
from fibrelab.design.clauses import out_of_range
from fibrelab.design.design_values import unavailable
from fibrelab.design.sheet import Sheet

_ACI = "ACI 318-05, 9.2.1"
_LOADS = ("dead_kN_m2", "live_kN_m2", "live_point_kN")
_MAX_BLOCK_OVER_D = 0.85 * 0.375
"""Up to which a section is tension-controlled, and φ_b holds (ACI 318-05, 10.3.4)."""
_PASSED_ON = ("rule-unconfirmed", "option-unused")


@dataclass(frozen=True)
class _Rectangle:
    f_c: float
    sigma_cr: float
    eps_cr: float
    omega: float
    M_cr: float
    curvature_cr: float


def _rectangle(sheet: Sheet) -> _Rectangle:
    if sheet.bars.layers:
        advice = "Remove them, or choose another code."
        raise out_of_range("the closed forms are for sections without bars.", advice)
    concrete = sheet.subject.concrete
    f_c = sheet.number("f_c_MPa", concrete.f_ck if concrete else None)
    if not 20 <= f_c <= 65:
        raise out_of_range(f"the model covers f'c from 20 to 65 MPa, not {f_c:g}.", "Choose another code.")
    sigma_cr = sheet.stated_or("sigma_cr_MPa", model.sigma_cr(f_c), f"{PAPER} (1)")
    modulus = sheet.optional("E_MPa") or model.modulus(f_c)
    eps_cr = sheet.step("eps_cr", sigma_cr / modulus, f"{PAPER} (2), (3)")
    omega = model.sigma_cy(f_c) / sigma_cr
    sheet.step("omega", omega, f"{PAPER} (6)")
    if not 1 < omega < model.EPS_CU / eps_cr:
        statement = "the concrete must yield between cracking and a strain of 0.0035."
        raise out_of_range(statement, "Check its strengths and its modulus.")
    M_cr = sigma_cr * sheet.width * sheet.depth**2 / 6
    sheet.step("M_cr_kNm", M_cr, f"{PAPER} (9)")
    if not sheet.gives("sigma_cr_MPa"):
        sheet.formula("sigma_cr = 0.56 √(f_c)")
    sheet.formula(
        f"eps_cr = sigma_cr / {'E' if sheet.gives('E_MPa') else '(4733 √(f_c))'}",
        "omega = 0.85 f_c / sigma_cr",
        "M_cr = sigma_cr b h² / 6",
    )
    return _Rectangle(f_c, sigma_cr, eps_cr, omega, M_cr, 2 * eps_cr / sheet.depth)


def _mu_of_material(sheet: Sheet, rectangle: _Rectangle) -> float | None:
    """None where the file names no fibre concrete, and asks only what it would need."""
    sigma_p, source = sheet.optional("sigma_p_MPa"), "given"
    subject = sheet.subject
    if sigma_p is None:
        if not (subject.material or any(key.startswith("f_R") for key in subject.strengths)):
            return None
        parameters = sheet.material.parameters_for(subject)
        if "sigma_p_MPa" not in parameters.values:
            raise unavailable(parameters, "sigma_p_MPa")
        sheet.findings += (each for each in parameters.findings if each.code in _PASSED_ON)
        for key in ("sigma_2_MPa", "sigma_3_MPa"):
            sheet.step(key, parameters.values[key], parameters.sources[key])
        sheet.formula(
            "sigma_2 = 0.45 f_R1k kappa_h",
            "sigma_3 = 0.37 f_R4k kappa_h",
            "sigma_p = (sigma_2 + sigma_3) / 2",
            **{name_of(key): parameters.values[key] for key in ("f_R1k_MPa", "f_R4k_MPa", "kappa_h")},
        )
        sigma_p, source = parameters.values["sigma_p_MPa"], parameters.sources["sigma_p_MPa"]
    sheet.step("sigma_p_MPa", sigma_p, source)
    sheet.formula("mu = min(sigma_p / sigma_cr, 1)")
    return sheet.step("mu", min(sigma_p / rectangle.sigma_cr, 1), f"{PAPER} (5)")


def _moments(sheet: Sheet) -> tuple[float | None, float | None, float]:
    """The maximum factored and service moments, and the share of the latter halfway along a cantilever."""
    if not any(map(sheet.gives, _LOADS)):
        return sheet.optional("M_Ed_kNm"), sheet.optional("M_service_kNm"), 0.25
    span, cantilever = sheet.number("span_mm"), sheet.read("support", "simple") == "cantilever"
    of_line, of_point = (span**2 / 2, span) if cantilever else (span**2 / 8, span / 4)
    self_weight = sheet.number("unit_weight_kN_m3", 24) * sheet.depth
    dead = (self_weight + sheet.number("dead_kN_m2", 0)) * sheet.width * of_line
    point = sheet.number("live_point_kN", 0) * of_point
    live = sheet.number("live_kN_m2", 0) * sheet.width * of_line + point
    line, at_point = ("L² / 2", "L") if cantilever else ("L² / 8", "L / 4")
    sheet.aside("M_D_kNm", dead)
    sheet.aside("M_L_kNm", live)
    sheet.formula(
        f"M_D = (gamma h + g) b {line}",
        f"M_L = q b {line} + Q {at_point}",
        "M_u = max(1.2 M_D + 1.6 M_L, 1.4 M_D)",
        "M_s = M_D + M_L",
    )
    factored = max(1.2 * dead + 1.6 * live, 1.4 * dead)
    sheet.step("M_u_kNm", factored, _ACI)
    service = sheet.step("M_s_kNm", dead + live, f"{PAPER}, example")
    return factored, service, 0.25 + 0.25 * point / service if service else 0.25


def _moment_of_replaced_bars(sheet: Sheet, f_c: float) -> float:
    """The design moment of the same section with bars, which the fibres are to match."""
    bars, clause = as_one(sheet.case.member.replaced_bars or (), sheet.width), f"{PAPER} (25)"
    if not sheet.depth / 2 <= bars.depth < sheet.depth:
        raise out_of_range("the replaced bars lie outside the tension half.", "Check their depth_mm.")
    force = sheet.step("A_s_mm2", bars.area) * sheet.bars.f_yk
    a = sheet.step("a_mm", model.block_depth(force, f_c, sheet.width), clause)
    if a > _MAX_BLOCK_OVER_D * bars.depth:
        raise out_of_range(
            "formula (25) is for few enough bars to yield well before failure.", "Keep the bars."
        )
    nominal = sheet.step("M_n_bars_kNm", model.M_n_of_bars(force, bars.depth, a), clause)
    sheet.formula(
        "a = A_s f_yk / (0.85 f_c b)",
        "M_n_bars = A_s f_yk (d − a / 2)",
        "M_Rd_bars = 0.9 M_n_bars",
        d=bars.depth,
    )
    return sheet.step("M_Rd_bars_kNm", model.PHI_B * nominal, clause)


def bending(sheet: Sheet) -> None:
    rectangle = _rectangle(sheet)
    omega, M_cr = rectangle.omega, rectangle.M_cr
    factored, service, halfway = _moments(sheet)
    if sheet.read("replaced_bars"):
        factored = max(factored or 0, _moment_of_replaced_bars(sheet, rectangle.f_c))
    mu_crit, needed = model.mu_crit(omega), 1.0
    sheet.step("mu_crit", mu_crit, f"{PAPER} (24)")
    if factored is not None and (m := factored / (model.PHI_P * M_cr)) < 3 * omega:
        sheet.formula("mu_required = omega M_u / (3 omega 0.7 M_cr − M_u)", M_u=factored)
        needed = model.mu_required(m, omega)
        sheet.step("mu_required", needed, f"{PAPER} (23)")
        sheet.step("sigma_p_required_MPa", needed * rectangle.sigma_cr, f"{PAPER} (5)")

    mu = _mu_of_material(sheet, rectangle)
    if mu is not None:
        sheet.verify("No drop after cracking", mu_crit, mu, "", f"{PAPER} (24)")
    elif factored is None:
        raise sheet.lacks("M_Ed_kNm")
    else:
        mu = sheet.step("mu", min(max(needed, mu_crit), 1), PAPER, remark="to be specified")
        sheet.assumes_material = True
        sheet.note("strength-assumed", "No fibre concrete is named. The rest holds for one that has this μ.")
    m_u = sheet.step("m_infinity", model.m_infinity(mu, omega), f"{PAPER} (12)")
    nominal = sheet.step("M_n_kNm", m_u * M_cr, f"{PAPER} (21)")
    resistance = sheet.step("M_Rd_kNm", model.PHI_P * nominal, f"{PAPER} (21)")
    sheet.verify("Bending", factored, resistance, "kNm", f"{PAPER} (21)")

    sheet.formula(
        "mu_crit = omega / (3 omega − 1)",
        "sigma_p_required = mu_required sigma_cr",
        "m_infinity = 3 omega mu / (omega + mu)",
        "M_n = m_infinity M_cr",
        "M_Rd = 0.7 M_n",
        "M_a = m_a M_cr",
    )
    _explain_allowable(sheet, mu, omega)
    m_a = model.m_allowable(sheet.number("beta_a", 20), mu, omega)
    sheet.step("m_a", m_a, f"{PAPER} (18) to (20)")
    allowable = sheet.step("M_a_kNm", m_a * M_cr, f"{PAPER} (20)")
    sheet.verify("Tensile strain in service", service, allowable, "kNm", f"{PAPER} (20)")
    if service is not None and sheet.gives("span_mm"):
        _deflection(sheet, rectangle, mu, service / M_cr, halfway)


def _explain_allowable(sheet: Sheet, mu: float, omega: float) -> None:
    top = model.top_strain(sheet.number("beta_a", 20), mu, omega)
    sheet.aside("lambda_a", top, f"{PAPER} (18), (19)")
    sheet.aside("k_a", model.response(top, mu, omega)[0], f"{PAPER}, Table 1")
    tension = "2 mu (beta_a − 1) + 1"
    compressed = "2 lambda_a³" if top <= omega else "3 omega lambda_a² − omega³"
    sheet.formula(
        f"lambda_a = √({tension})" if top <= omega else f"lambda_a = ({tension} + omega²) / (2 omega)",
        "k_a = lambda_a / (lambda_a + beta_a)",
        f"m_a = ({compressed} + 3 mu lambda_a² − 3 mu + 2) k_a² / lambda_a² − 3 mu (2 k_a − 1)",
    )


def _deflection(sheet: Sheet, rectangle: _Rectangle, mu: float, m_s: float, halfway: float) -> None:
    span, limit = sheet.number("span_mm"), sheet.optional("deflection_limit_mm")
    sheet.formula("m_s = M_s / M_cr", M_s=m_s * rectangle.M_cr)
    sheet.step("m_s", m_s, f"{PAPER} (9)")
    if m_s > (m_max := max(model.m_infinity(mu, rectangle.omega), 1)):
        sheet.limit("Service moment over M_cr", m_s, m_max, "", f"{PAPER} (12)")
        sheet.warn("not-verified", "The section cannot hold the service moment, so it has no deflection.")
        return

    def curvature(m: float) -> float:
        return rectangle.curvature_cr * (m if m <= 1 else model.bilinear_curvature(m, mu, rectangle.omega))

    sheet.aside("phi_s", curvature(m_s) / rectangle.curvature_cr, f"{PAPER} (13) to (16)")
    m_bcr = "(0.743 m_infinity + 0.174)"
    phi_cu = "(60 omega − omega² + 62 mu − 1) / (4 mu)"
    beyond = f"{m_bcr} + ({phi_cu} − {m_bcr}) (m_s − {m_bcr}) / (m_infinity − {m_bcr})"
    sheet.formula("phi_s = m_s" if curvature(m_s) == rectangle.curvature_cr * m_s else f"phi_s = {beyond}")
    sheet.formula("curvature = 2 phi_s eps_cr / h")
    sheet.step("curvature_per_m", 1000 * curvature(m_s), f"{PAPER} (10), (16)")
    if sheet.read("support", "simple") == "cantilever":
        sheet.formula(
            "delta = L² (2 curvature_half + curvature) / 6", curvature_half=curvature(halfway * m_s)
        )
        total, clause = span**2 / 6 * (2 * curvature(halfway * m_s) + curvature(m_s)), f"{PAPER} (26b)"
    else:
        sheet.formula("delta = 10 L² curvature / 96")
        total, clause = span**2 / 96 * 10 * curvature(m_s), f"{PAPER} (26a), corrected"
    sheet.step("deflection_mm", total, clause)
    sheet.verify("Deflection", total, limit, "mm", "given")


def moment_curvature(sheet: Sheet) -> None:
    rectangle = _rectangle(sheet)
    if not (mu := _mu_of_material(sheet, rectangle)):
        raise sheet.lacks("sigma_p_MPa")
    omega, crushing = rectangle.omega, model.EPS_CU / rectangle.eps_cr
    last = min(crushing, model.top_strain(model.EPS_TU / rectangle.eps_cr, mu, omega))
    rows = []
    for top in (0.0, *map(float, np.geomspace(1, last, 50))):
        k, m, phi = model.response(top, mu, omega)
        strain = top * rectangle.eps_cr
        rows.append((1000 * phi * rectangle.curvature_cr, m * rectangle.M_cr, -strain, strain * (1 - k) / k))
    sheet.table("moment_curvature", ("curvature_per_m", "M_kNm", "eps_top", "eps_bottom"), rows)
    sheet.step("M_max_kNm", max(row[1] for row in rows), f"{PAPER}, Table 1")
    sheet.step("M_u_kNm", rows[-1][1], f"{PAPER}, Table 1")
    sheet.step("curvature_u_per_m", rows[-1][0], f"{PAPER} (10)")
