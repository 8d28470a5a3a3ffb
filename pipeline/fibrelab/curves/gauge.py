"""Where the gauge followed the crack.

In a real test the gauge opens at a rate that changes smoothly. It halts or closes only as the machine pauses or
unloads, and it runs ahead only as the load drops. Whatever else it does is a slip.
"""

from dataclasses import dataclass, replace

import numpy as np

from fibrelab.curves import halts, surges
from fibrelab.curves.course import Course
from fibrelab.curves.false_readings import MIN_READINGS
from fibrelab.curves.path import changes
from fibrelab.curves.slips import Slip, joined, measured, without
from fibrelab.curves.thresholds import FLANK_STEPS, MIN_SHIFT_MM, SETTLED_MM
from fibrelab.model.record import Indices, Mask

_MAX_RETREATS = 20
"""Each one that is taken out costs a new search. Further ones count as sticking."""


@dataclass(frozen=True)
class Track:
    slips: list[Slip]
    unloadings: list[int]
    """The steps at which they begin."""
    lost_at: int | None = None
    """The step after which the gauge never followed the crack again, though the beam stayed under load."""


def follow(course: Course) -> Track:
    count = len(course.time)
    if count < MIN_READINGS:
        return Track([], [])
    onward, moving, track = _through_the_halts(course)
    steps, passage = _passage(onward, moving)
    if len(steps) < FLANK_STEPS:
        return Track([], [], lost_at=0)
    # A crack that runs is left out too, so that several do not add up to a slow slip.
    spans = surges.off_pace(passage, count)
    if len(runs := surges.crack_runs(passage, spans)):
        moving[steps[runs + 1] - 1] = False
        steps, passage = _passage(onward, moving)
        spans = surges.off_pace(passage, count)
    slips = joined(course, track.slips + _placed(surges.slips(passage, spans), steps))
    # A slip that the gauge does not go on from is where it left the beam.
    opened, lost_at = np.interp(np.arange(count), steps, passage.gauge), track.lost_at
    while slips and opened[-1] - opened[slips[-1].end] < course.play[-1] + MIN_SHIFT_MM:
        lost_at = slips.pop().start
    since = max(opened[slips[-1].end] if slips else 0, SETTLED_MM)
    slips += _placed(surges.lag(passage, since, opened[-1 if lost_at is None else lost_at]), steps)
    return Track(slips, track.unloadings, lost_at)


def _through_the_halts(course: Course) -> tuple[Course, Mask, Track]:
    """The course without its backward slips, the steps after which the gauge moves on, and what the halts were."""
    slips: list[Slip] = []
    unloadings, lost_at, moving = [], None, np.ones(len(course.time) - 1, dtype=bool)
    pending = halts.find(course, 0)
    while pending:
        start, end = pending.pop(0)
        if len(slips) < _MAX_RETREATS and (slip := halts.retreat(course, start, end)):
            slips.append(slip)
            course = replace(
                course, gauge=without(course.gauge, course.time, slip.start, slip.end, slip.size)
            )
            pending = halts.find(course, slip.end)
            continue
        moving[start:end] = False
        if halts.is_unloading(course, start, end):
            unloadings.append(start)
        elif end == len(moving):
            lost_at = None if halts.is_stop(course, start, end) else start
        elif not halts.is_pause(course, start, end):
            slips.append(measured(course, start, end))
    return course, moving, Track(slips, unloadings, lost_at)


def _passage(course: Course, moving: Mask) -> tuple[Indices, Course]:
    """The steps that the gauge arrives at by moving on, and the course that they alone would make."""
    steps = np.concatenate(((True,), moving)).nonzero()[0]
    time, load, gauge = (
        np.concatenate((each[:1], changes(each)[moving])).cumsum()
        for each in (course.time, course.load, course.reach)
    )
    return steps, Course(steps, time, load, gauge, course.load_noise[steps], course.play[steps])


def _placed(slips: list[Slip], steps: Indices) -> list[Slip]:
    return [replace(each, start=int(steps[each.start + 1]) - 1, end=int(steps[each.end])) for each in slips]
