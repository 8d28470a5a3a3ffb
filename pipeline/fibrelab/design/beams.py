"""What several checks ask of a beam: links that every crack must cross, and the minimum reinforcement."""

from fibrelab.design.case import Links
from fibrelab.design.clauses import EC2, out_of_range
from fibrelab.design.sheet import Sheet
from fibrelab.model.classes import reaches
from fibrelab.model.finding import warning

KIND_ASSUMED = warning(
    "kind-assumed",
    "The member is taken as a beam, since it is at most five times as wide as it is deep.",
    'For a slab strip give kind = "slab" under [member].',
)


def counted_links(sheet: Sheet, d: float, *, torsion: bool = False) -> Links | None:
    """The formulas smear the links along the member, which holds only where no crack can pass between two."""
    s_max, rule, advice = 0.75 * d, f"0.75 d ({EC2}, 9.2.2)", "Set them closer, or leave them out."
    if sheet.bars.links and sheet.bars.links.cot_alpha:
        if sheet.case.code != "rilem":
            raise out_of_range("only RILEM's shear check covers inclined links.", "Remove angle_deg.")
        s_max, rule = s_max * (1 + sheet.bars.links.cot_alpha), f"0.75 d (1 + cot α) ({EC2}, 9.2.2)"
    if torsion:
        s_max, advice = min(s_max, (sheet.width + sheet.depth) / 4, sheet.width), "Set them closer."
        rule = f"the smallest of 0.75 d, u / 8 and the width ({EC2}, 9.2.3)"
    if sheet.bars.links and not reaches(s_max, sheet.bars.links.spacing_mm):
        fault = f"a crack can pass between links at {sheet.bars.links.spacing_mm:g} mm."
        raise out_of_range(f"{fault} They count up to a spacing of {s_max:g} mm, {rule}.", advice)
    return sheet.bars.links


def verify_minimum(sheet: Sheet, name: str, minimum: float, provided: float, unit: str, clause: str) -> None:
    """For a minimum that is lower, or none, in a slab."""
    sheet.verify(name, minimum, provided, unit, clause)
    if not reaches(provided, minimum) and not sheet.gives("kind") and sheet.is_beam:
        sheet.findings.append(KIND_ASSUMED)
