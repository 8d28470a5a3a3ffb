"""What the guide asks of a member whatever its check: a class for its use, cover, and room between its bars."""

from collections.abc import Iterator
from itertools import pairwise

from fibrelab.codes.uses import minimum_class
from fibrelab.design.bars import count_of, gap_between, rows_of
from fibrelab.design.case import invalid
from fibrelab.design.sheet import GUIDE, Sheet
from fibrelab.model.finding import FibrelabError

_MIN_COVER_MM = 20
_GAP_IN_FIBRE_LENGTHS = {"ss674": 1.5, "annex-l-2018": 2.0, "annex-l": 2.0}
"""By the codes that the guide covers (8.2 and its commentary)."""


def verify_detailing(sheet: Sheet) -> None:
    _verify_use(sheet)
    if sheet.case.code in _GAP_IN_FIBRE_LENGTHS and "bars" in sheet.inputs and sheet.layers:
        if not all(layer.diameter_mm for layer in sheet.layers):
            sheet.skip("The room around bars of unknown size", "bars", "Give diameter_mm for each layer.")
        _verify_cover(sheet)
        _verify_gaps(sheet)


def _verify_use(sheet: Sheet) -> None:
    use, clause = sheet.read("use"), f"{GUIDE}, 9.5"
    if use is None:
        if sheet.case.code in _GAP_IN_FIBRE_LENGTHS and sheet.conditions and not sheet.reinforcement:
            sheet.skip(f"The minimum class of a member without bars ({clause})", "use")
    elif use == "segment" and sheet.reinforcement:
        sheet.note("use-reinforced", f"A segment with bars has no minimum class of its own ({clause}).")
    else:
        needed = minimum_class(use, sheet.subject.assured, r_classes=sheet.case.code == "ss674")
        sheet.require(needed.name, *needed.requirements)


def _verify_cover(sheet: Sheet) -> None:
    if sheet.of_polymer:
        return
    covers = (
        min(layer.depth_mm, sheet.depth - layer.depth_mm) - (layer.diameter_mm or 0) / 2
        for layer in sheet.layers
    )
    cover = min(covers) - (sheet.links.diameter_mm if sheet.links else 0)
    sheet.limit("Minimum cover", _MIN_COVER_MM, cover, "mm", f"{GUIDE}, chapter 4")


def _verify_gaps(sheet: Sheet) -> None:
    tested = sheet.subject.material.mix.fibre_length_mm if sheet.subject.material else None
    if tested and sheet.gives("fibre_length_mm"):
        statement = f"{sheet.subject.name} has its own fibre_length_mm, which the stated one would override."
        raise FibrelabError(invalid(statement, "Remove it."))
    clause = f"{GUIDE}, 8.2"
    if not (length := tested or sheet.optional("fibre_length_mm")):
        sheet.skip(f"The clear distance between the bars ({clause})", "fibre_length_mm")
    elif gaps := list(_gaps(sheet)):
        minimum = _GAP_IN_FIBRE_LENGTHS[sheet.case.code] * length
        sheet.limit(f"Clear distance, for fibres of {length:g} mm", minimum, min(gaps), "mm", clause)


def _gaps(sheet: Sheet) -> Iterator[float]:
    """Within each row, between the rows, and between the links."""
    rows = rows_of(sheet.layers, sheet.width, sheet.depth)
    for row in rows:
        sized = [(each.area(sheet.width), each.diameter_mm) for each in row.layers if each.diameter_mm]
        count = sum(count_of(*each) for each in sized)
        if sized and (round(count, 6) > 1 or row.main.spacing_mm):
            yield row.pitch(count) - max(diameter for _, diameter in sized)
    for lower, upper in pairwise(rows):
        yield min(gap_between(below, above) for below in lower.layers for above in upper.layers)
    if sheet.links:
        yield sheet.links.spacing_mm - sheet.links.diameter_mm
