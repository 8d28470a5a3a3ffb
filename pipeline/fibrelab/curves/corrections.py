"""Applying what a person has decided about a record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fibrelab.curves.course import Course
from fibrelab.curves.path import crossing
from fibrelab.curves.slips import Slip, without
from fibrelab.curves.thresholds import DOUBT_SHARE, END_SLACK_MM, WIDEST_GAP_MM
from fibrelab.model.correction import Correction
from fibrelab.model.finding import FibrelabError
from fibrelab.model.record import Curve


def zeroed(curve: Curve, zero: float) -> Curve:
    if zero >= curve.load.max():
        statement = f"A load zero of {zero / 1e3:g} kN leaves no load: the highest is {curve.load.max() / 1e3:.2f} kN."
        raise _invalid(statement, "Correct load_zero_kN")
    return replace(curve, load=curve.load - zero) if zero else curve


def taken_out(curve: Curve, course: Course, slip: Slip, size: float) -> Curve:
    last = len(curve.load) - 1
    start, beyond = course.edges.take([slip.start, slip.end + 1], mode="clip").tolist()
    start, end = min(start, last), min(beyond - 1, last)
    twins = curve.twins
    if twins is not None:
        # Of twin gauges only one may have slipped, and they are not to disagree on what is accounted for.
        twins = np.column_stack(
            [without(each, curve.clock, start, end, each[end] - each[start]) for each in twins.T]
        )
    return replace(
        curve, displacement=without(curve.displacement, curve.clock, start, end, size), twins=twins
    )


def slip_taken_out(curve: Curve, course: Course, found: Sequence[Slip], correction: Correction) -> Curve:
    """Over the readings of the slip that the record shows at that place, and otherwise in one step."""
    place, size = correction.slip_at_mm, correction.slip_mm
    if place is None and size is None:
        return curve
    if place is None or size is None:
        raise _invalid("A slip needs both its place and its size.", "Give both slip_at_mm and slip_mm")
    _refuse_outside(curve, place, "The slip", "slip_at_mm")
    slip = min(found, key=lambda each: abs(course.gauge[each.start] - place), default=None)
    if slip is None or abs(course.gauge[slip.start] - place) > END_SLACK_MM:
        row = max(crossing(curve.displacement, min(place, curve.displacement.max())) or 0, 1)
    elif abs(size - slip.size) <= slip.spread + DOUBT_SHARE * abs(size):
        return taken_out(curve, course, slip, size)
    else:
        # A figure that the record contradicts must leave a jump, and not be spread thin over a slow slip.
        curve, size = taken_out(curve, course, slip, slip.size), size - slip.size
        row = int(course.edges[min(slip.end, len(course.time) - 1)])
    return replace(curve, displacement=without(curve.displacement, curve.clock, row - 1, row, size))


def ended(curve: Curve, place: float | None) -> Curve:
    """At that very displacement, unless the gauge leapt over it."""
    if place is None:
        return curve
    _refuse_outside(curve, place, "The end of the record", "valid_to_mm")
    row = crossing(curve.displacement, place)
    if row is None:
        return curve
    if row < 2:
        raise _invalid(f"Ending the record at {place:g} mm leaves no curve.", "Correct valid_to_mm")
    before, beyond = curve.displacement[row - 1 : row + 1]
    if beyond - before > WIDEST_GAP_MM and beyond > place:
        return curve.take(slice(row))
    cut = curve.take(np.arange(row + 1))
    cut.load[-1], cut.displacement[-1] = np.interp(place, (before, beyond), cut.load[-2:]), place
    return cut


def _refuse_outside(curve: Curve, place: float, what: str, key: str) -> None:
    reach = curve.displacement.max()
    if not 0 <= place <= reach + END_SLACK_MM:
        raise _invalid(
            f"{what} is given at {place:g} mm, but the curve runs from 0 to {reach:.2f} mm.", f"Correct {key}"
        )


def _invalid(statement: str, cure: str) -> FibrelabError:
    return FibrelabError.of(
        "correction-invalid", statement, f"{cure} in the sheet, or leave the correction out."
    )
