"""Design strengths and laws of Annex L, in the drafts of 2018 and of 2022. Stresses are in MPa."""

import math
from functools import partial
from operator import mul

from fibrelab.codes import ec2, laws
from fibrelab.codes.annex_l import classes, compression
from fibrelab.codes.letters import RATIOS
from fibrelab.codes.table import GUIDE, Table
from fibrelab.model.classes import reaches, requirement
from fibrelab.model.parameters import Law

RUIZ = "Ruiz et al. (2023)"
DRAFT_2022 = "prEN 1992-1-1:2022, at second hand"
EPS_FTUD = 0.02
_HARDENING_LETTERS = ("d", "e")
_HIGHEST_F_R1K = 30.0
"""Formula (2) of Ruiz et al. has a pole at 37 MPa."""
_FORMULAS = """
    f_Fts_ef = kappa_O f_Ftsk
    f_Ftu_ef = kappa_O f_Ftuk
    f_Ft1_ef = 0.37 kappa_O f_R1k
    f_Ft3_ef = kappa_O max(0.57 f_R3k − 0.26 f_R1k, 0)
    f_Ftsd = f_Fts_ef
    f_Ftud = kappa_G f_Ftu_ef / gamma_SF
    f_Ft1d = kappa_G f_Ft1_ef / gamma_SF
    f_Ft3d = kappa_G f_Ft3_ef / gamma_SF
"""
FORMULAS_2018 = f"""{ec2.FORMULAS}{_FORMULAS}
    f_cd = 0.85 f_ck / gamma_SF
    f_Ftsk = 0.40 f_R1k
    f_Ftuk = 0.37 f_R3k
"""
FORMULAS_2022 = f"""{_FORMULAS}
    eta_cc = min(∛(40 / f_ck), 1)
    f_cd = eta_cc k_tc f_ck / gamma_SF
    f_Ftsk = 0.37 f_R1k
    f_Ftuk = 0.33 f_R3k
"""


def f_Ft1(f_R1k: float) -> float:
    """First point of the bilinear law, before orientation (C3.7)."""
    return 0.37 * f_R1k


def f_Ft3(f_R1k: float, f_R3k: float) -> float:
    """Last point of the bilinear law, before orientation (C3.8); never a compression."""
    return max(0.57 * f_R3k - 0.26 * f_R1k, 0.0)


def f_ctm_2022(f_ck: float) -> float:
    return 0.3 * math.pow(f_ck, 2 / 3) if f_ck <= 50 else 1.1 * math.cbrt(f_ck)


def E_cm_2022(f_cm: float) -> float:
    return 9500 * math.cbrt(f_cm)


def eta_cc(f_ck: float) -> float:
    """Allowance of the 2022 draft for the brittleness of strong concrete."""
    return min(math.cbrt(40 / f_ck), 1.0)


def fill_2018(table: Table) -> None:
    ec2.add_concrete(table)
    table.design("f_cd", f"{GUIDE} (3.8)", partial(mul, 0.85), "f_ck_MPa")
    table.take("f_R1k_MPa", "f_R3k_MPa")
    table.scale("f_Ftsk_MPa", f"{GUIDE} (C3.1)", 0.40, "f_R1k_MPa")
    table.scale("f_Ftuk_MPa", f"{GUIDE} (C3.2)", 0.37, "f_R3k_MPa")
    _add_common(table)
    statement = "These are the rules of the 2018 draft, as the guide to SS 674 reports them."
    table.note("code-draft", f"{statement} Later drafts differ.")


def fill_2022(table: Table) -> None:
    table.take("f_ck_MPa")
    table.derive("f_cm_MPa", DRAFT_2022, ec2.f_cm, "f_ck_MPa")
    table.derive("f_ctm_MPa", DRAFT_2022, f_ctm_2022, "f_ck_MPa")
    table.scale("f_ctk_MPa", DRAFT_2022, 0.7, "f_ctm_MPa")
    table.derive("E_cm_MPa", DRAFT_2022, E_cm_2022, "f_cm_MPa")
    table.derive("eta_cc", DRAFT_2022, eta_cc, "f_ck_MPa")
    k_tc = table.put("k_tc", 0.85, f"{DRAFT_2022}: the lower of its two values")
    table.design("f_cd", DRAFT_2022, lambda eta, f_ck: eta * k_tc * f_ck, "eta_cc", "f_ck_MPa")
    table.take("f_R1k_MPa", "f_R3k_MPa")
    table.scale("f_Ftsk_MPa", f"0.37 f_R1k; {DRAFT_2022}", 0.37, "f_R1k_MPa")
    table.scale("f_Ftuk_MPa", f"0.33 f_R3k; {DRAFT_2022}", 0.33, "f_R3k_MPa")
    _add_common(table)
    _add_class_strains(table)
    table.warn(
        "rule-second-hand",
        "f_Fts, f_Ftu and the parent concrete follow the final draft of 2022 as known at second hand; the "
        "factors, the tension laws and the minimum classes are those of 2018. The published "
        "EN 1992-1-1:2023 has not been compared.",
    )


def _add_common(table: Table) -> None:
    _add_tension(table)
    _add_compression(table)
    _add_conditions(table)
    _add_laws(table)
    table.steel_fibres_only("Annex L")


def _add_tension(table: Table) -> None:
    table.add_partial_factors("gamma_SF", f"{GUIDE}, 2.2 and (C3.6)")
    kappa_O = table.factor("kappa_O", "orientation", 0.5, (0.1, 1.0), f"{GUIDE} (C3.3)")
    kappa_G = table.factor("kappa_G", "size_factor", 1.0, (1.0, 1.5), f"{GUIDE} (C6.3)")
    if kappa_G > 1:
        table.warn(
            "factor-limited",
            f"A size factor of {kappa_G:g} holds only for a statically indeterminate slab whose tension zone at "
            f"failure has an area of {2 * (kappa_G - 1):.2g} m² or more ({GUIDE} (C6.3)).",
            "Verify both.",
        )
    table.scale("f_Fts_ef_MPa", f"{GUIDE} (C3.3)", kappa_O, "f_Ftsk_MPa")
    table.scale("f_Ftu_ef_MPa", f"{GUIDE} (C3.4)", kappa_O, "f_Ftuk_MPa")
    table.derive("f_Ft1_ef_MPa", f"{GUIDE} (C3.7)", lambda f: kappa_O * f_Ft1(f), "f_R1k_MPa")
    table.derive("f_Ft3_ef_MPa", f"{GUIDE} (C3.8)", lambda *f: kappa_O * f_Ft3(*f), "f_R1k_MPa", "f_R3k_MPa")
    table.derive("f_Ftsd_MPa", f"{GUIDE} (C3.5), in service", float, "f_Fts_ef_MPa")
    for symbol, formula in {"f_Ftu": "(C3.6)", "f_Ft1": "(C6.1)", "f_Ft3": "(C6.2)"}.items():
        table.design(f"{symbol}d", f"{GUIDE} {formula}", partial(mul, kappa_G), f"{symbol}_ef_MPa")
    l_cs = table.factor("l_cs_mm", "characteristic_length_mm", 125.0, (1, 10_000), f"{GUIDE} (C3.10)")
    table.put("eps_Ftud", EPS_FTUD, f"{GUIDE}, 3.3")
    table.put("eps_Ftu", min(2.5 / l_cs, EPS_FTUD), f"{GUIDE} (C3.9)")
    table.derive("eps_ctm", f"{GUIDE} (C3.12)", lambda f_ctm, E: f_ctm / E, "f_ctm_MPa", "E_cm_MPa")
    table.scale("eps_F0", f"{GUIDE} (C3.12)", 2, "eps_ctm")


def _add_compression(table: Table) -> None:
    table.put("eps_c2", 0.0025, f"Annex L, L.8.1 (4); {RUIZ}, 2.2")
    table.put("eps_cu", 0.006, f"Annex L, L.8.1 (4); {RUIZ}, 2.2")
    # A lower f_R1k makes the curve stiffer, so a mix keeps its measured one on either basis.
    f_R1k = table.subject.assured.get("f_R1k_MPa", 0)
    table.derive(
        "eps_c1", f"{RUIZ} (1)", lambda f_cm, _: compression.eps_c1(f_cm, f_R1k), "f_cm_MPa", "f_R1k_MPa"
    )
    table.derive("k_rising", f"{RUIZ} (4)", compression.k_rising, "f_cm_MPa", "E_cm_MPa", "eps_c1")
    if f_R1k > _HIGHEST_F_R1K:
        table.missing["k_falling"] = (f"{RUIZ} (2) has no meaning above f_R1k = {_HIGHEST_F_R1K:g} MPa",)
    else:
        table.derive("k_falling", f"{RUIZ} (2)", lambda _: compression.k_falling(f_R1k), "f_R1k_MPa")
    table.derive("eps_cu1", f"{RUIZ} (2)", mul, "k_falling", "eps_c1")


def _add_laws(table: Table) -> None:
    constant = table.block("constant", "linear") == "constant"
    first, last, eps_u = ("f_Ftud", "f_Ftud", "eps_Ftud") if constant else ("f_Ft1d", "f_Ft3d", "eps_Ftu")
    figure = "Fig. C6.1, rigid-plastic" if constant else "Fig. C6.2, bilinear"
    source = f"{GUIDE}, {figure}; {RUIZ} (15)"
    table.design_laws(source, laws.cracked, ("f_cd", first, last), eps_u, "eps_c2", "eps_cu")
    if constant and (table.residual_class or "").endswith(_HARDENING_LETTERS):
        table.warn(
            "block-limited",
            f"For class {table.residual_class} the rigid-plastic law gives only the moment at the ultimate "
            f"tensile strain ({GUIDE}, commentary on 6.1).",
            'Where the concrete crushes first, take the tension block "linear".',
        )
    table.service_law(f"{GUIDE} (C3.5): a cracked section", "E_cm_MPa", "f_Ftsd_MPa", "eps_Ftu")
    tension = ("f_ctm_MPa", "eps_ctm", "f_Ft1_ef_MPa", "eps_F0", "f_Ft3_ef_MPa", "eps_Ftu")
    source = f"{GUIDE} (C3.7) to (C3.12); {RUIZ} (3) and (8)"
    table.law("analysis", source, _analysis_law, *tension, "f_cm_MPa", "eps_c1", "k_rising", "k_falling")


def _analysis_law(
    f_ctm: float, eps_ctm: float, f_Ft1: float, eps_F0: float, f_Ft3: float, eps_Ftu: float, *curve: float
) -> Law:
    return laws.joined(compression.curve(*curve), [(eps_ctm, f_ctm), (eps_F0, f_Ft1), (eps_Ftu, f_Ft3)])


def _add_conditions(table: Table) -> None:
    f_R1k, f_R3k, f_ctk = map(table.subject.assured.get, ("f_R1k_MPa", "f_R3k_MPa", "f_ctk_MPa"))
    reached = classes.classify(f_R1k, f_R3k, f_ctk, indicative=False)
    table.residual_class = reached.designation or reached.best_lower_class
    lowest = classes.STRENGTH_CLASSES[0]
    f_R3k_min = classes.letter_limits(lowest)["a"]
    table.conditions += [
        requirement("f_R1k ≥ 0.5 f_ctk,0.05", "f_R1k", f_R1k, f_ctk and 0.5 * f_ctk, f"{GUIDE}, 3.1"),
        requirement("The lowest class, 1a", "f_R1k", f_R1k, lowest, classes.CLAUSE),
        requirement("The lowest class, 1a", "f_R3k", f_R3k, f_R3k_min, classes.CLAUSE),
    ]

    number = max((each for each in classes.STRENGTH_CLASSES if reaches(f_R1k or 0, each)), default=lowest)
    limit = None if f_R1k is None else classes.letter_limits(number)["c"]
    letter_c = requirement("Ductility class c", "f_R3k", f_R3k, limit, f"{GUIDE}, 5.2")
    table.take_depth()
    table.derive("f_ctm_fl_MPa", "EN 1992-1-1:2004 (3.23)", ec2.f_ctm_fl, "f_ctm_MPa", "depth_mm")
    f_ctm_fl = table.values.get("f_ctm_fl_MPa")
    hardening = requirement("f_R3k ≥ f_ctm,fl", "f_R3k", f_R3k, f_ctm_fl, f"{GUIDE}, 5.2")
    table.use("Plastic analysis of rafts and slabs on piles, not needed for stability", letter_c)
    table.use("Plastic analysis of elevated slabs, and of members needed for stability", letter_c, hardening)
    table.add_minimum_classes(r_classes=False)


def _add_class_strains(table: Table) -> None:
    """What Ruiz et al. propose for a class, from its number and its letter's nominal ratio alone."""
    if not (reached := table.residual_class):
        return
    number, ductility = float(reached[:-1]), RATIOS[reached[-1]]
    of_class = f"for class {reached}"
    table.put("sigma_R_class_MPa", compression.sigma_R(number, ductility), f"{RUIZ} (20) {of_class}")
    f_cm = compression.f_cm_of_class(number, ductility)
    table.put("f_cm_class_MPa", f_cm, f"{RUIZ} (21) {of_class}")
    eps_f1 = table.put("eps_f1", compression.eps_c1(f_cm, number), f"{RUIZ} (1) with (21) {of_class}")
    table.put("eps_f2", eps_f1, f"{RUIZ}, 4.2, {of_class}")
    table.put("eps_fu", compression.eps_fu(eps_f1, number), f"{RUIZ} (23) {of_class}")
    table.put("eps_fu1", compression.k_falling(number) * eps_f1, f"{RUIZ} (2) with (21) {of_class}")
    # The paper's own example takes C35/45, of f_cm = 43 MPa, as enough for 43.5 MPa.
    if not table.subject.material and table.values.get("f_cm_MPa", math.inf) < math.floor(f_cm):
        usual = f"Class {reached} usually takes f_cm = {f_cm:.0f} MPa"
        table.note("class-hard-to-reach", f"{usual}, and may be hard to reach in this concrete.")
