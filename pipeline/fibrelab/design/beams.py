"""What several checks ask of a beam: links that every crack must cross, and the least reinforcement."""

from fibrelab.design.case import Links
from fibrelab.design.sheet import EC2, Sheet, out_of_range
from fibrelab.model.classes import reaches


def counted_links(sheet: Sheet, d: float, *, torsion: bool = False) -> Links | None:
    """The formulas smear the links along the member, which holds only where no crack can pass between two."""
    most, rule = 0.75 * d, f"0.75 d ({EC2}, 9.2.2)"
    if torsion:
        most = min(most, (sheet.width + sheet.depth) / 4, sheet.width)
        rule = f"the least of 0.75 d, u / 8 and the width ({EC2}, 9.2.3)"
    if sheet.links and not reaches(most, sheet.links.spacing_mm):
        raise out_of_range(
            f"a crack can pass between links at {sheet.links.spacing_mm:g} mm. They count up to a spacing of "
            f"{most:g} mm, {rule}. Set them closer{'' if torsion else ', or leave them out'}."
        )
    return sheet.links


def slab_hint(sheet: Sheet) -> str:
    """Empty unless the default made the member a beam."""
    if sheet.gives("kind") or not sheet.is_beam:
        return ""
    return (
        "The member is taken as a beam, since it is at most five times as wide as it is deep; "
        'for a slab strip give kind = "slab" under [member].'
    )


def verify_least(sheet: Sheet, name: str, least: float, provided: float, unit: str, clause: str) -> None:
    """For a least amount that is lower, or none, in a slab."""
    sheet.verify(name, least, provided, unit, clause)
    if not reaches(provided, least) and (hint := slab_hint(sheet)):
        sheet.warn("kind-assumed", hint)
