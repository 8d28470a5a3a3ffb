"""R-classes and their ductility conditions (Tan, 2022, 3.1 and 5.1)."""

import math

from fibrelab.model.classes import ROUNDING_SLACK, RClasses, Requirement, requirement

DUCTILITY_CLAUSES = ("SS 674 guide (3.2a)", "SS 674 guide (3.2b)")


def r_class(f_Rk: float | None) -> int | None:
    """Whole MPa from 1 (Table 3.2); a class above 6 stands on the test that gave it."""
    if f_Rk is None:
        return None
    return math.floor(f_Rk + ROUNDING_SLACK) or None


def conditions(f_R1k: float | None, f_R3k: float | None, f_ctk: float | None) -> tuple[Requirement, ...]:
    """Minimum ductility, (3.2a) and (3.2b), and what plastic analysis needs, (5.1) and (5.2)."""
    rules = (
        ("Ductility: f_R1k ≥ 0.5 f_ctk,0.05", "f_R1k", f_R1k, 0.5, f_ctk, "(3.2a)"),
        ("Ductility: f_R3k ≥ 0.5 f_R1k", "f_R3k", f_R3k, 0.5, f_R1k, "(3.2b)"),
        ("Plastic analysis: f_R1k ≥ 0.75 f_ctk,0.05", "f_R1k", f_R1k, 0.75, f_ctk, "(5.1)"),
        ("Plastic analysis with restraint: f_R3k ≥ 0.65 f_ctk,0.05", "f_R3k", f_R3k, 0.65, f_ctk, "(5.2)"),
    )
    return tuple(
        requirement(name, quantity, value, None if base is None else ratio * base, f"SS 674 guide {formula}")
        for name, quantity, value, ratio, base, formula in rules
    )


def classify(f_R1k: float | None, f_R3k: float | None, f_R4k: float | None, f_ctk: float | None) -> RClasses:
    values = {1: f_R1k, 3: f_R3k, 4: f_R4k}
    reached = {index: r_class(value) for index, value in values.items()}
    limits = tuple(
        requirement(f"R{index}{level}", f"f_R{index}k", value, level, "SS 674 guide, Table 3.2")
        for index, value in values.items()
        if value is not None
        for level in (reached[index], (reached[index] or 0) + 1)
        if level
    )
    return RClasses(
        designation="/".join(f"R{index}{reached[index]}" for index in (1, 3) if reached[index]) or None,
        R1=reached[1],
        R3=reached[3],
        R4=reached[4],
        limits=limits,
        conditions=conditions(f_R1k, f_R3k, f_ctk),
    )
