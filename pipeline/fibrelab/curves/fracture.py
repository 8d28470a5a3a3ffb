"""How a test ended: under load, unloaded, or with the beam fractured right through."""

from dataclasses import dataclass, replace

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course
from fibrelab.curves.path import first, sudden_steps
from fibrelab.model.record import Curve


@dataclass(frozen=True)
class Ending:
    curve: Curve
    """Without what the gauge shows once the load is gone for good, unless the crack goes on opening."""
    loaded: int
    """The steps of the course up to the last one under load."""


def ending(curve: Curve, course: Course, cracking_load: float) -> Ending:
    """A beam has fractured if its crack opens as its load goes. Unloading closes it, and a stop leaves it be."""
    gauge, edges, nothing = course.gauge, course.edges, limit.FRACTURED_SHARE * cracking_load
    gone = len(gauge) - first(course.load[::-1] >= nothing)
    if gone < 2 or gone == len(gauge):
        return Ending(curve, len(gauge))
    if (leap := _snap(course, gone)) is not None:
        # The beam has no strength on the way to wherever the gauge lands: the load is gone where it stood.
        moved = abs(curve.displacement[edges[leap] :] - curve.displacement[edges[leap]])
        count = edges[leap] + first(moved > limit.RELOAD_MM)
        snapped = curve.take(np.append(np.arange(count), count - 1))
        snapped.load[-1], snapped.displacement[-1] = 0, snapped.displacement.max()
        return Ending(replace(snapped, fractured=True), leap)
    reach, play = course.reach, course.play[gone]
    left = (np.diff(gauge[gone - 1 :]) > limit.WIDEST_GAP_MM) | (reach - gauge > play + limit.MIN_RETREAT_MM)[
        gone:
    ]
    left[0] = reach[gone] - gauge[gone] > play + limit.MIN_RETREAT_MM
    held = gone + first(left)
    fading = len(gauge) - first(course.load[::-1] >= 2 * nothing)
    opens = held > gone and gauge[held - 1] - reach[fading] > (play if fading < gone else limit.RELOAD_MM)
    # The load also bleeds away on a machine that has stopped, but it was whole until the last of the opening.
    late = gauge[held - 1] - limit.END_SLACK_MM
    earlier, later = course.load.take(reach.searchsorted([late - limit.RELOAD_MM, late]), mode="clip")
    if opens and later < max((1 - limit.DIP_SHARE) * earlier, 2 * nothing):
        return Ending(replace(curve.take(slice(edges[held])), fractured=True), gone)
    further = curve.displacement[edges[gone] :] > curve.displacement[: edges[gone]].max()
    return Ending(curve.take(slice(edges[gone] + first(further))), min(gone + 1, held + 1))


def _snap(course: Course, gone: int) -> int | None:
    """The step after which the gauge springs away, as the load collapses."""
    load, gauge = course.load, course.gauge
    for leap in sudden_steps(gauge[: gone + 2], limit.WIDEST_GAP_MM):
        after = gauge[leap + 1 : leap + 3]
        if (
            leap >= gone - limit.SNAP_STEPS
            and gauge[leap] > gauge[:leap].max() - limit.END_SLACK_MM
            and (after.max() > gauge[leap] or after.min() < -limit.WIDEST_GAP_MM)
            and load[leap : leap + 4].min() < limit.UNLOADING_SHARE * load[leap - 2 : leap + 1].max()
        ):
            return leap
    return None
