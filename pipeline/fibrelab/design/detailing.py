"""What the guide asks of a member whatever its check: a class for its use, cover, and room between its bars."""

from collections.abc import Iterator
from itertools import pairwise

from fibrelab.codes.uses import minimum_class
from fibrelab.design.bars import Row, count_of, gap_between
from fibrelab.design.case import invalid
from fibrelab.design.clauses import GUIDE
from fibrelab.design.durability import refuse_suspended_without_bars
from fibrelab.design.plausibility import MIN_GAP_MM
from fibrelab.design.sheet import Sheet
from fibrelab.model.finding import FibrelabError

_MIN_COVER_MM = 20
_GAP_IN_FIBRE_LENGTHS = {"ss674": 1.5, "annex-l-2018": 2.0, "annex-l": 2.0}
"""By the codes that the guide covers (8.2 and its commentary)."""


def verify_detailing(sheet: Sheet) -> None:
    refuse_suspended_without_bars(sheet)
    _verify_use(sheet)
    if sheet.case.code in _GAP_IN_FIBRE_LENGTHS and "bars" in sheet.inputs and sheet.bars.layers:
        if not all(layer.diameter_mm for layer in sheet.bars.layers):
            sheet.skip("The room around bars of unknown size", "bars", "Give diameter_mm for each layer.")
        _verify_cover(sheet)
        _verify_gaps(sheet)


def _verify_use(sheet: Sheet) -> None:
    use, clause = sheet.read("use"), f"{GUIDE}, 9.5"
    if use is None:
        if sheet.case.code in _GAP_IN_FIBRE_LENGTHS and sheet.conditions and not sheet.bars.ample:
            sheet.skip(f"The minimum class of a member without bars ({clause})", "use")
    elif use == "segment" and sheet.bars.ample:
        sheet.note("use-reinforced", f"A segment with bars has no minimum class of its own ({clause}).")
    else:
        needed = minimum_class(use, sheet.subject.assured, r_classes=sheet.case.code == "ss674")
        sheet.require(needed.name, *needed.requirements)


def _verify_cover(sheet: Sheet) -> None:
    if sheet.material.of_polymer:
        return
    covers = [
        min(layer.depth_mm, sheet.depth - layer.depth_mm) - (layer.diameter_mm or 0) / 2
        for layer in sheet.bars.layers
    ]
    for row in sheet.bars.rows(sheet.bars.layers):
        count, diameter = _sized(row)
        if row.side is not None and count:
            # The most that the sides can have, with the bars as close as they may lie.
            covers.append(
                (sheet.width - count * diameter - max(count - 1, 0) * max(diameter, MIN_GAP_MM)) / 2
            )
    # Not `sheet.bars.links`: links that take up room but carry nothing are still reported as unused.
    links = sheet.case.member.links
    cover = min(covers) - (links.diameter_mm if links else 0)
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


def _sized(row: Row) -> tuple[float, float]:
    """The number of the bars whose size is known, and their mean diameter."""
    sized = [
        (count_of(each.area(row.width), size), size) for each in row.layers if (size := each.diameter_mm)
    ]
    count = sum(each for each, _ in sized)
    return count, sum(each * size for each, size in sized) / count if count else 0.0


def _gaps(sheet: Sheet) -> Iterator[float]:
    """Within each row, between the rows, and between the links."""
    rows = sheet.bars.rows(sheet.bars.layers)
    for row in rows:
        count, _ = _sized(row)
        if count and (round(count, 1) > 1 or row.main.spacing_mm):
            yield row.pitch(count) - max(each.diameter_mm or 0 for each in row.layers)
    for lower, upper in pairwise(rows):
        yield min(gap_between(below, above) for below in lower.layers for above in upper.layers)
    if links := sheet.case.member.links:
        yield links.spacing_mm - links.diameter_mm
