"""Which values a record supports.

Each flaw comes with the curves that the beam may have had instead. The strengths are read from those too, and the
ones that move are doubtful. How a strength is read is the caller's knowledge.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from fibrelab.curves import flaws, twins
from fibrelab.curves import thresholds as limit
from fibrelab.curves.corrections import ended, slip_taken_out, taken_out, zeroed
from fibrelab.curves.course import Course, course_of
from fibrelab.curves.final_marker import final_marker
from fibrelab.curves.flaws import Flaw
from fibrelab.curves.fracture import ending
from fibrelab.curves.gauge import Track, follow
from fibrelab.curves.path import first
from fibrelab.curves.scatter import scatter
from fibrelab.curves.slips import Slip
from fibrelab.model.correction import Correction
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Curve

_NO_OFFER = (
    f"Correct slip_at_mm and slip_mm in the sheet, or end the record there with valid_to_mm. {flaws.ACCEPT}"
)

Strengths = Mapping[str, float | None]


@dataclass(frozen=True)
class Test:
    """What has to be known of a test, beside its curve."""

    read: Callable[[Curve], Strengths]
    """The strengths in MPa."""
    MPa_per_N: float
    cracks_within_mm: float
    end_mm: float
    """How far it has to run."""
    preload_N: float = 0.0

    @property
    def rocks_to_mm(self) -> float:
        """A strength that is read within a set displacement leaves no room for the beam to rock."""
        return limit.ROCKING_SHARE * self.end_mm if np.isinf(self.cracks_within_mm) else 0.0


def moved(values: Strengths, others: Iterable[Strengths]) -> list[str]:
    """The strengths that one of the other readings lacks, or gives differently by more than the tolerance."""
    readings = list(others)
    return [
        name
        for name, value in values.items()
        if value is not None and any(_differ(value, each[name]) for each in readings)
    ]


def _differ(value: float, other: float | None) -> bool:
    return other is None or abs(value - other) > max(limit.DOUBT_SHARE * min(value, other), limit.DOUBT_MPA)


def examine(logged: Curve, test: Test, correction: Correction) -> tuple[Curve, list[Finding]]:
    """The corrected curve, as far as it shows the beam, and what casts doubt on its values."""
    zero = 1e3 * (correction.load_zero_kN or 0)
    logged = zeroed(logged, zero)
    whole = course_of(logged)
    curve, course, track = _followed(logged, whole, test)
    offer = _slip_offer(logged, course, track, test)
    if (correction.slip_at_mm, correction.slip_mm, correction.valid_to_mm) != (None, None, None):
        logged = ended(slip_taken_out(logged, course, track.slips, correction), correction.valid_to_mm)
        curve, course, track = _followed(logged, course_of(logged), test)
    slips, weighed = _before_the_end(course, track, test), course.reach < test.end_mm
    for slip in track.slips:
        weighed[max(slip.start - 1, 0) : slip.end + 1] = False
    found = [
        *flaws.load_zero(curve, whole, test.preload_N, zero),
        *flaws.load_drift(curve, whole, test.preload_N),
        *flaws.clipping(curve, course),
        *flaws.sticking(curve),
        *final_marker(curve),
        *flaws.late_start(curve),
        *scatter(curve, course, limit.DOUBT_MPA / test.MPa_per_N),
        *twins.cells(curve, course),
        *twins.gauges(curve, course, test.rocks_to_mm, test.end_mm),
        *_slipped(curve, course, slips, offer),
        *flaws.dips(curve, course),
        *flaws.gaps(curve, course, weighed),
    ]
    values = test.read(curve) if found or track.lost_at is not None else {}
    findings = list(_unloadings(curve, course, track, test))
    for flaw in found:
        others = [test.read(each) for each in flaw.instead]
        doubts = moved(values, others)
        # A correction may also bring back a value that is missing.
        if doubts or (flaw.offer and moved(others[-1], [values])):
            statement = flaw.statement + (f" This casts doubt on {listed(doubts)}." if doubts else "")
            findings.append(
                warning(
                    flaw.code, statement, flaw.advice, doubts=doubts, offer=_total(correction, flaw.offer)
                )
            )
        elif not flaw.ordinary:
            findings.append(info(flaw.code, f"{flaw.statement} It moves no strength."))
    if track.lost_at is not None:
        findings += _lost(curve, logged, values, test, correction)
    return curve, findings


def _total(given: Correction, offer: Correction | None) -> Correction | None:
    return offer and given.model_copy(update=offer.model_dump(exclude_none=True))


def _followed(curve: Curve, course: Course, test: Test) -> tuple[Curve, Course, Track]:
    """The stretch in which the gauge followed the crack, and what it did on the way."""
    cracking_load = curve.load[: first(curve.displacement > test.cracks_within_mm) + 1].max()
    end = ending(curve, course, float(cracking_load))
    track = follow(course.until(end.loaded))
    curve = end.curve
    if track.lost_at is not None:
        curve = replace(curve.take(slice(max(course.edges[track.lost_at], 2) + 1)), fractured=False)
    course = course.until(int(course.edges[:-1].searchsorted(len(curve.load))))
    return curve, replace(course, edges=np.append(course.edges[:-1], len(curve.load))), track


def _before_the_end(course: Course, track: Track, test: Test) -> list[Slip]:
    """The slips after seating that begin before the crack has opened as far as the test has to run."""
    offsets = accumulate((slip.size for slip in track.slips), initial=0.0)
    return [
        slip
        for slip, offset in zip(track.slips, offsets, strict=False)
        if slip.start < len(course.gauge)
        and course.gauge[slip.start] - max(offset, 0) < test.end_mm
        and not (
            0 < slip.size <= limit.SEATING_MM and course.load[slip.start] < course.load[0] + limit.PRELOAD_N
        )
    ]


def _slip_offer(logged: Curve, course: Course, track: Track, test: Test) -> Correction | None:
    """The one slip that the uncorrected record shows, if the gauge follows the crack once it is taken out."""
    slips = [slip for slip in _before_the_end(course, track, test) if abs(slip.size) > limit.MIN_SHIFT_MM]
    if len(slips) != 1 or slips[0].spread > limit.RELOAD_MM:
        return None
    corrected = taken_out(logged, course, slips[0], slips[0].size)
    curve, anew, left = _followed(corrected, course_of(corrected), test)
    if (
        any(abs(slip.size) > limit.END_SLACK_MM for slip in _before_the_end(anew, left, test))
        or any(twins.gauges(curve, anew, test.rocks_to_mm, test.end_mm))
        or anew.reach[-1] < limit.WIDEST_GAP_MM
    ):
        return None
    return Correction(
        slip_at_mm=max(0.0, round(course.gauge[slips[0].start], 3)), slip_mm=round(slips[0].size, 3)
    )


def _slipped(curve: Curve, course: Course, slips: list[Slip], offer: Correction | None) -> Iterator[Flaw]:
    """All slips are weighed together, since one may undo another."""
    if not slips:
        return
    instead = []
    for factor, way in ((1 / limit.MARGIN, -1), (1, 0), (limit.MARGIN, 1)):
        other = curve
        for slip in slips:
            other = taken_out(
                other, course, slip, factor * slip.size + way * np.copysign(slip.spread, slip.size)
            )
        instead.append(other)
    places = listed(dict.fromkeys(f"{max(course.gauge[slip.start], 0):.2f}" for slip in slips), most=5)
    offset = sum(slip.size for slip in slips)
    stays = abs(offset) > max(limit.MIN_SHIFT_MM, sum(abs(slip.size) for slip in slips) / 10)
    outcome = (
        f"then read {abs(offset):.2g} mm too {'much' if offset > 0 else 'little'}"
        if stays
        else "caught up again"
    )
    yield Flaw(
        "gauge-slip",
        f"The gauge slipped or stuck at a {AXIS_NAMES[curve.axis]} of {places} mm, with no change of load to match, "
        f"and {outcome}.",
        instead,
        flaws.giving(offer) if offer else _NO_OFFER,
        offer,
        # A gauge that settles as the loading starts is seating.
        ordinary=not stays or slips[-1].start == 0,
    )


def _unloadings(curve: Curve, course: Course, track: Track, test: Test) -> Iterator[Finding]:
    name, reach = AXIS_NAMES[curve.axis], course.reach
    places = [reach[start] for start in track.unloadings if start < len(reach)]
    final = [place for place in places if place > reach[-1] - limit.END_SLACK_MM]
    if loops := [f"{place:.2f}" for place in places if place < test.end_mm and place not in final]:
        yield warning(
            "unloading",
            f"The beam was unloaded and loaded again at a {name} of {listed(dict.fromkeys(loops), most=5)} mm. Each "
            "value is read where the curve first passes its point.",
            doubts=(),
        )
    if final:
        yield info("unloading", f"The beam was unloaded at the end, from a {name} of {reach[-1]:.2f} mm.")


def _lost(curve: Curve, logged: Curve, values: Strengths, test: Test, given: Correction) -> Iterator[Finding]:
    """The load that went on without the gauge may still bear on a strength, such as the highest one."""
    reach = float(curve.displacement.max())
    standing = np.append(curve.displacement, np.full(len(logged.load) - len(curve.load), reach))
    doubts = moved(values, [test.read(Curve(logged.load, standing, curve.axis))])
    if doubts or reach < test.end_mm - limit.END_SLACK_MM:
        offer = flaws.ending_at(reach) if reach > limit.WIDEST_GAP_MM else None
        yield warning(
            "gauge-lost",
            f"From a {AXIS_NAMES[curve.axis]} of {reach:.2f} mm on the gauge no longer follows the beam: it stuck, "
            "reached the end of its range or came off. No value is read beyond.",
            flaws.giving(offer) if offer else "Exclude the beam.",
            doubts=doubts,
            offer=_total(given, offer),
        )
