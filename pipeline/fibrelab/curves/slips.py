"""A movement of the gauge that the crack did not make: its size, and how it is taken out."""

from dataclasses import dataclass

import numpy as np

from fibrelab.curves.course import Course
from fibrelab.curves.path import first, median
from fibrelab.curves.thresholds import FLANK_STEPS
from fibrelab.model.record import Floats, Indices


@dataclass(frozen=True)
class Slip:
    """A gauge that sticks for a time slips backwards."""

    start: int
    end: int
    """The steps of the course on either side of it."""
    size: float
    spread: float
    """How far the size may be out, as the rates before and after it differ."""


def rate(time: Floats, values: Floats, start: Indices, end: Indices) -> Floats:
    """NaN where too little of the stretch lies within the record."""
    start, end = np.maximum(start, 0), np.minimum(end, len(time) - 1)
    lasted = time.take(end, mode="clip") - time.take(start, mode="clip")
    lasted[end - start <= 2] = np.nan
    rates: Floats = (values.take(end, mode="clip") - values.take(start, mode="clip")) / lasted
    return rates


def measured(course: Course, start: int, end: int) -> Slip:
    """Against the rates on either side. Each is the median of three parts, since one may hold another slip."""
    rates = []
    for edge, way in ((start, -1), (end + 1, 1)):
        # A part takes the gauge beyond its play, and is longer beside a long slip.
        away = course.gauge[edge::way][: 4 * FLANK_STEPS]
        part = max(first(abs(away - away[:1]) > course.play[start]), min(max((end - start) // 8, 5), 20))
        marks = np.sort(edge + way * part * np.arange(4))
        parts = rate(course.time, course.gauge, marks[:-1], marks[1:])
        rates += [median(parts[parts > 0])] if np.any(parts > 0) else []
    low, high = min(rates, default=0), max(rates, default=0)
    moved, lasted = (float(each[end] - each[start]) for each in (course.gauge, course.time))
    return Slip(start, end, moved - lasted * (low + high) / 2, lasted * (high - low))


def joined(course: Course, slips: list[Slip]) -> list[Slip]:
    """Slips that follow closely on each other are one, such as a gauge that sticks and then catches up."""
    whole: list[Slip] = []
    for slip in sorted(slips, key=lambda each: each.start):
        if whole and slip.start <= whole[-1].end + FLANK_STEPS:
            whole[-1] = measured(course, whole[-1].start, max(whole[-1].end, slip.end))
        else:
            whole.append(slip)
    return whole


def without(gauge: Floats, time: Floats, start: int, end: int, size: float) -> Floats:
    """With a slip between two readings taken out. Between them the gauge is taken to move evenly."""
    corrected = np.concatenate((gauge[:end], gauge[end:] - size))
    corrected[start:end] = np.interp(time[start:end], time[[start, end]], corrected[[start, end]])
    return corrected
