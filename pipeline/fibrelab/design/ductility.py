"""The ductility that restraint and a plastic analysis ask of a section by SS 674 (Tan, 2022, 2.1 and 5.1)."""

from fibrelab.codes.ss674 import classes
from fibrelab.codes.ss674.parameters import MAX_PLASTIC_DEPTH_MM
from fibrelab.design.clauses import GUIDE, out_of_range
from fibrelab.design.sheet import Sheet
from fibrelab.model.classes import reaches

_CLAUSE = f"{GUIDE}, 5.1"


def x_u_over_d_max(f_ck: float) -> float:
    """Condition (i) of EN 1992-1-1:2004, 5.6.2 (2), as the guide quotes it."""
    return 0.25 if f_ck <= 50 else 0.15


def allow_for_restraint(sheet: Sheet) -> None:
    """At the ultimate limit state, before the parameters are first used."""
    if sheet.case.code != "ss674":
        return
    restrained = sheet.read("restrained")
    if sheet.bars.reinforcement:
        return
    if restrained:
        sheet.read("f_R4k_MPa")
        sheet.subject = sheet.subject.restrained()
    elif restrained is None:
        sheet.skip(f"The wider crack of a member under restrained shrinkage ({GUIDE}, 2.1)", "restrained")


def verify_ductility(sheet: Sheet, x_u: float, *, bars_prevail: bool) -> None:
    """`x_u` is the depth of the neutral axis at failure, with all the fibres at their measured strength.

    Few bars need the limit on x_u / d, or (5.1) and (5.2). Under the minimum they do not lift (5.1).
    """
    shallow = True
    if sheet.bars.layers:
        d = sheet.bars.in_tension.depth if sheet.bars.in_tension else sheet.bars.outer_depth
        limit = x_u_over_d_max(sheet.material.parameters.values["f_ck_MPa"])
        sheet.formula("x_u_over_d = x_u / d", x_u=x_u, d=d)
        ratio = sheet.step("x_u_over_d", x_u / d, _CLAUSE, remark=f"limited to {limit} in a plastic analysis")
        shallow = reaches(limit, ratio)
    if sheet.read("analysis") != "plastic":
        if not sheet.gives("analysis"):
            sheet.skip(f"The ductility that a plastic analysis needs ({_CLAUSE})", "analysis")
        return
    if sheet.bars.reinforcement or bars_prevail:
        sheet.limit("Depth of the neutral axis, x_u / d", ratio, limit, "", _CLAUSE)
    if sheet.bars.layers:
        statement = (
            "A plastic analysis also needs bars of class B or C, and support moments from 0.5 to 2 times"
        )
        sheet.warn("not-verified", f"{statement} those in the span ({_CLAUSE}).", "Verify both.")
    restrained = sheet.read("restrained", False)
    if restrained or not sheet.bars.reinforcement:
        if sheet.depth > MAX_PLASTIC_DEPTH_MM:
            statement = f"(5.1) and (5.2) of the guide hold only up to {MAX_PLASTIC_DEPTH_MM} mm thick."
            raise out_of_range(statement, "Use an elastic analysis.")
        f_R1k, f_R3k, f_ctk = map(sheet.subject.assured.get, ("f_R1k_MPa", "f_R3k_MPa", "f_ctk_MPa"))
        *_, first, second = classes.conditions(f_R1k, f_R3k, f_ctk)
        sheet.require("Plastic analysis", first, *([second] if restrained or not shallow else []))
