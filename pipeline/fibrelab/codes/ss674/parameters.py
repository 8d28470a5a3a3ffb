"""Design strengths and laws of SS 674 (Tan, 2022, chapters 2, 3 and 5). Stresses are in MPa, lengths in mm."""

from functools import partial
from operator import mul

from fibrelab.codes import ec2, laws
from fibrelab.codes.ss674 import classes
from fibrelab.codes.table import GUIDE, Table
from fibrelab.model.parameters import Law

MIN_ALPHA_CC_F = 0.60
MAX_PLASTIC_DEPTH_MM = 400
_FIGURES = {"general": "Fig. 3.3 and Fig. 6.1a", "linear": "Fig. 6.1b", "constant": "Fig. 6.1c"}
FORMULAS = f"""{ec2.FORMULAS}
    f_ft_R1 = 0.45 f_R1k
    f_ft_R3 = 0.37 f_R3k
    f_ft_R1_ef = eta_f f_ft_R1
    f_ft_R3_ef = eta_f f_ft_R3
    f_ftd_R1 = eta_f eta_det f_ft_R1 / gamma_f
    f_ftd_R3 = eta_f eta_det f_ft_R3 / gamma_f
    f_ftd_R1_service = eta_f f_ft_R1
    k_f = min(f_ftd_R1_service / f_ctm, 1)
    f_cd = 0.85 f_ck / gamma_f
    f_ctd = f_ctk / gamma_f
    alpha_cc_f = min(max(0.30 + 0.5 f_R3k / f_R1k, 0.60), 0.85)
    f_cd_no_bars = alpha_cc_f f_ck / gamma_f
"""


def f_ft_R1(f_R1: float) -> float:
    """Characteristic residual tensile strength at a CMOD of 0.5 mm (3.3)."""
    return 0.45 * f_R1


def f_ft_R3(f_R3: float) -> float:
    """Characteristic residual tensile strength at a CMOD of 2.5 mm (3.4)."""
    return 0.37 * f_R3


def alpha_cc_f(f_R1: float, f_R3: float) -> float:
    """Factor on the compressive strength of a member without bars (3.12)."""
    return min(max(0.30 + 0.5 * f_R3 / f_R1, MIN_ALPHA_CC_F), 0.85)


def eps_ftu(f_ctd: float, E_cm: float, l_cs: float) -> float:
    """Ultimate tensile strain, at a crack of 2.5 mm (Example 6.1)."""
    return f_ctd / E_cm + 2.5 / l_cs


def fill(table: Table) -> None:
    _add_strengths(table)
    _add_ultimate_strain(table)
    _add_laws(table)
    _add_conditions(table)
    table.concrete_between(12, 90, "EN 1992-1-1:2004")
    if table.subject.material and table.subject.material.mix.fibre_type == "polymer":
        table.warn(
            "creep-tests-needed", f"For polymer fibres SS 674 asks for long-term creep tests ({GUIDE}, 2.1)."
        )


def _add_strengths(table: Table) -> None:
    ec2.add_concrete(table)
    table.take("f_R1k_MPa", "f_R3k_MPa")
    table.add_partial_factors("gamma_f", f"{GUIDE}, 2.2")
    eta_f = table.factor("eta_f", "orientation", 0.5, (0.1, 1.0), f"{GUIDE}, 3.2")
    eta_det = table.factor("eta_det", "redundancy", 1.0, (1.0, 1.4), f"{GUIDE}, 3.2 and Table C3.2")
    for name, formula, characteristic, design in (("R1", f_ft_R1, 3, 5), ("R3", f_ft_R3, 4, 6)):
        key, effective = f"f_ft_{name}_MPa", f"f_ft_{name}_ef_MPa"
        table.derive(key, f"{GUIDE} (3.{characteristic})", formula, f"f_{name}k_MPa")
        table.scale(effective, f"{GUIDE}, 3.2: eta_f f_ft,{name}", eta_f, key)
        table.design(f"f_ftd_{name}", f"{GUIDE} (3.{design})", partial(mul, eta_det), effective)
    table.scale(service := "f_ftd_R1_service_MPa", f"{GUIDE} (3.7)", eta_f, "f_ft_R1_MPa")
    table.derive("k_f", f"{GUIDE} (7.2)", lambda f, f_ctm: min(f / f_ctm, 1), service, "f_ctm_MPa")

    table.design("f_cd", f"{GUIDE} (3.8)", partial(mul, 0.85), "f_ck_MPa")
    table.design("f_ctd", f"{GUIDE} (3.9)", float, "f_ctk_MPa")
    if table.values.get("f_R1k_MPa") and "f_R3k_MPa" in table.values:
        table.derive("alpha_cc_f", f"{GUIDE} (3.12)", alpha_cc_f, "f_R1k_MPa", "f_R3k_MPa")
    else:
        table.put("alpha_cc_f", MIN_ALPHA_CC_F, f"{GUIDE} (3.12): its minimum, since f_R3 / f_R1 is unknown")
    table.design("f_cd_no_bars", f"{GUIDE} (3.11)", mul, "alpha_cc_f", "f_ck_MPa")
    ec2.add_parabola(table)


def _add_ultimate_strain(table: Table) -> None:
    depth, bars = table.choices.depth_mm, table.choices.bars
    if table.choices.characteristic_length_mm:
        table.put("l_cs_mm", table.choices.characteristic_length_mm, f"given; {GUIDE} (3.10)")
    elif depth:
        table.put("l_cs_mm", 0.8 * depth if bars else depth, f"{GUIDE}, 3.3: {'0.8 h' if bars else 'h'}")
    else:
        table.put("eps_ftu", 0.02, f"{GUIDE}, 3.3: the simplified value")
        advice = "A member's own limit needs its depth; give it as depth_mm (--depth)."
        table.note("strain-simplified", "The laws end at the simplified strain of 0.02.", advice)
        return
    table.derive("eps_ftu", f"{GUIDE}, 3.3 and Example 6.1", eps_ftu, "f_ctd_MPa", "E_cm_MPa", "l_cs_mm")


def _add_laws(table: Table) -> None:
    block = table.block("general", "linear", "constant")
    # Design at the ultimate limit state may rest on R3 alone (3.1), with the constant drop of Fig. 3.2.
    # It may not where f_R1k is known to reach no class, since the measured law could then lie lower.
    R3_alone = "f_R1k_MPa" not in table.subject.assured
    on_R3 = block == "constant" or (block == "general" and R3_alone)
    figure = "Fig. 3.2" if on_R3 and block == "general" else _FIGURES[block]
    first = "R3" if on_R3 else "R1"
    f_cd = "f_cd" if table.choices.bars else "f_cd_no_bars"
    shape = ("E_cm_MPa", "eps_ftu", "eps_c2", "eps_cu", "n_parabola")
    source = f"{GUIDE}, {figure}; {'with' if table.choices.bars else 'without'} bars"
    table.design_laws(source, partial(_law, block), (f_cd, "f_ctd", f"f_ftd_{first}", "f_ftd_R3"), *shape)
    table.service_law(
        f"{GUIDE}, Appendix B: a cracked section", "E_cm_MPa", "f_ftd_R1_service_MPa", "eps_ftu"
    )
    first = "R3" if R3_alone else "R1"
    strengths = ("f_ck_MPa", "f_ctk_MPa", f"f_ft_{first}_ef_MPa", "f_ft_R3_ef_MPa")
    source = f"{GUIDE}, 3.3, with characteristic strengths and no partial factor"
    table.law("analysis", source, partial(_law, "general"), *strengths, *shape)


def _law(
    block: str, f_c: float, f_ct: float, first: float, last: float, E: float, eps_u: float, *parabola: float
) -> Law:
    if block != "general":
        return laws.cracked(f_c, first, last, eps_u, *parabola)
    return laws.joined(laws.parabola_rectangle(f_c, *parabola), laws.with_drop(f_ct, E, first, last, eps_u))


def _add_conditions(table: Table) -> None:
    f_R1k, f_R3k, f_ctk = map(table.subject.assured.get, ("f_R1k_MPa", "f_R3k_MPa", "f_ctk_MPa"))
    *ductility, plastic, restrained = classes.conditions(f_R1k, f_R3k, f_ctk)
    table.conditions += ductility
    thin = f"up to {MAX_PLASTIC_DEPTH_MM} mm thick"
    if (table.choices.depth_mm or 0) <= MAX_PLASTIC_DEPTH_MM:
        table.put("theta_pl_d_rad", 0.010, f"{GUIDE}, 5.2: {thin}")
        table.use(f"Plastic analysis without bars, {thin}", plastic)
        table.use(f"Plastic analysis with restraint, {thin}", plastic, restrained)
    else:
        statement = f"Plastic analysis is covered only for members {thin} ({GUIDE}, 5.1)."
        table.note("plastic-analysis-not-covered", statement, "This one needs a special investigation.")
    table.add_minimum_classes(r_classes=True)
