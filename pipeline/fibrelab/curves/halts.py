"""Where the gauge stands or closes, and whether the load shows that the beam did so too."""

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course
from fibrelab.curves.path import first
from fibrelab.curves.slips import Slip, measured, rate
from fibrelab.model.record import LOP_RANGE, Floats, Indices


def find(course: Course, since: int) -> list[tuple[int, int]]:
    """The stretches in which the gauge closes, or gets no further for far longer than its rate would have it."""
    time, reach, play = course.time, course.reach, course.play
    last, ends = len(time) - 1, reach.searchsorted(reach + play, "right") - 1
    lost = np.zeros(len(time))
    standing = (ends > np.arange(len(time))).nonzero()[0]
    lost[standing] = _lost(course, standing, ends[standing])
    halted = lost > play + limit.MIN_SHIFT_MM
    halted[reach.searchsorted(reach[reach - course.gauge > play + limit.MIN_SHIFT_MM])] = True
    halts: list[tuple[int, int]] = []
    for start in (since + np.flatnonzero(halted[since:last])).tolist():
        if not halts or start > halts[-1][1]:
            halts.append((start, int(ends[start + lost[start : ends[start] + 1].argmax()])))
    return [(start, end) for start, end in halts if end > start]


def _lost(course: Course, starts: Indices, ends: Indices) -> Floats:
    """How much further the gauge would have come in each stretch, at the lower of the rates on either side."""
    time, reach, play = course.time, course.reach, course.play[starts]
    # A rate is only known over a movement well beyond the play.
    earlier, onward = reach.searchsorted(reach[starts] - 2 * play), np.minimum(ends + 1, len(time) - 1)
    later = reach.searchsorted(reach[onward] + 2 * play)
    before = rate(time, reach, np.minimum(starts - limit.FLANK_STEPS, earlier), starts)
    after = rate(time, reach, onward, np.maximum(onward + limit.FLANK_STEPS, later))
    return np.fmax(np.fmin(before, after), 0) * (time[ends] - time[starts]) - (reach[ends] - reach[starts])


def retreat(course: Course, start: int, end: int) -> Slip | None:
    """Where the gauge closes further than the fall of the load explains."""
    gauge, play = course.gauge[start : end + 1], course.play[start]
    closed, minimum = np.maximum.accumulate(gauge) - gauge, play + limit.MIN_SHIFT_MM
    top = int(np.flatnonzero(closed[: first(closed > minimum)] <= play / 2)[-1])
    # A filtered load lags behind the gauge.
    load = np.minimum(*(course.load.take(np.arange(start, end + 1) + lag, mode="clip") for lag in (0, 2)))
    carried = max(course.load[max(start - 2, 0) : start + top + 1].max(), 1e-9)
    shed = np.maximum(carried - load, 0)
    shed *= shed[closed.argmax()] >= limit.NOISE_BAND * course.load_noise[start]
    since = first(closed > minimum + limit.ELASTIC_RATIO * abs(gauge.max()) * shed / carried)
    if since == len(gauge):
        return None
    sinking = gauge[since:][: first(gauge[since:] - np.minimum.accumulate(gauge[since:]) > play)]
    return measured(course, start + top, start + since + first(sinking <= sinking.min() + play / 2))


def is_unloading(course: Course, start: int, end: int) -> bool:
    """The gauge closes as the load falls, or the load comes back: a beam that opened unseen would do neither."""
    load, gauge = course.load[start : end + 1], course.gauge[start : end + 1]
    closed = np.maximum.accumulate(gauge) - gauge > max(limit.MIN_RETREAT_MM, course.play[start])
    carried, regained = course.load[max(start - 2, 0) : start + 1].max(), course.load[end : end + 3].max()
    returns = course.reach[start] > limit.RATE_CHANGE_MM and abs(regained - carried) < 0.1 * carried
    return bool(np.any((closed | returns) & (load < limit.UNLOADING_SHARE * carried)))


def is_stop(course: Course, start: int, end: int) -> bool:
    """Whether the load stands or relaxes, ever more slowly, as it does on a machine that has stopped."""
    levels, band = _levels(course, start, end)
    settles = np.ptp(levels[len(levels) // 2 :]) <= max(band, np.ptp(levels) / 4)
    return bool(settles and _rise(levels) <= band)


def is_pause(course: Course, start: int, end: int) -> bool:
    """Whether the beam halted with the gauge, in the middle of the test."""
    levels, band = _levels(course, start, end)
    return bool(
        (np.ptp(levels) <= band and not _keeps_its_course(course, start, end))
        or _is_seating(course, start, end, cycled=_rise(-levels) > band)
        or _waits_for_the_machine(course, start, end)
        or _recovers(course, start, end, levels, band)
    )


def _keeps_its_course(course: Course, start: int, end: int) -> bool:
    """Whether a load that is too noisy to be seen moving is nearer to its trend on either side than to standing."""
    flank = max(end - start, limit.FLANK_STEPS)
    if start < flank or end + flank > len(course.time) or course.reach[start] < limit.RATE_CHANGE_MM:
        return False
    parts = (slice(start - flank, start), slice(start, end + 1), slice(end, end + flank))
    before, during, after = (np.polyfit(course.time[each], course.load[each], 1)[0] for each in parts)
    trend = (before + after) / 2
    return bool(abs(during - trend) < abs(during))


def _is_seating(course: Course, start: int, end: int, *, cycled: bool) -> bool:
    """The gauge hardly sees a preload, its cycles, or the first of the test's load."""
    load, highest = course.load, course.load[start:end].max()
    unmoved = course.reach[start] <= course.play[start] + limit.MIN_SHIFT_MM
    uncracked = course.reach[end] < LOP_RANGE and highest < load.max() / 2
    return bool(
        highest < load[0] + min(limit.PRELOAD_N, load.max() / 10) or (uncracked and (cycled or unmoved))
    )


def _waits_for_the_machine(course: Course, start: int, end: int) -> bool:
    """A crack that has run may stand until the machine has come as far."""
    ran = max(start - 3, 0)
    if course.load[ran] - course.load[start : start + 2].min() <= limit.NOISE_PEAK * course.load_noise[start]:
        return False
    slip = measured(course, ran, end)
    return bool(slip.size + slip.spread / 2 > -course.play[start] - limit.MIN_SHIFT_MM)


def _recovers(course: Course, start: int, end: int, levels: Floats, band: float) -> bool:
    """The gauge closes with the load and opens with it again, or the load relaxes and returns as the gauge moves on."""
    load, reach = course.load, course.reach
    low = start + int(load[start : end + 1].argmin())
    if reach[low] - course.gauge[low] > course.play[start] + limit.MIN_SHIFT_MM:
        fall = load[max(start - 3, 0) : low + 1]
        dip, cracked = np.ptp(fall), -np.diff(fall).min(initial=0) > np.ptp(fall) / 2
        reloaded = load[end : end + 2].max() - load[low] > dip / 4
        return bool(dip > limit.DOUBT_SHARE * load[start] + band and (cracked or reloaded))
    resumed = load[
        end : min(reach.searchsorted(reach[end] + limit.RELOAD_MM) + 1, end + 2 * limit.FLANK_STEPS)
    ]
    regained = resumed.max() - levels[-1] - limit.NOISE_REACH * course.load_noise[start]
    return bool(_rise(levels[:-1]) <= band and regained > np.ptp(levels) / 2)


def _levels(course: Course, start: int, end: int) -> tuple[Floats, float]:
    """The load in up to eight parts of a halt, and by how much two of them may differ under a steady load."""
    # Within its play the gauge may still be moving at either end.
    reach, play, third = course.reach, course.play[start], (end - start) // 3
    arriving, leaving = abs(reach.searchsorted([reach[start] - play, reach[end] + play]) - [start, end])
    inner = slice(start + min(arriving, third), end + 1 - min(leaving, third))
    parts = np.array_split(course.load[inner], min(8, inner.stop - inner.start))
    noise = course.load_noise[inner].mean() / len(parts[-1]) ** 0.5
    band = limit.NOISE_BAND * noise + limit.STEADY_LOAD_SHARE * abs(parts[0][0])
    return np.array([each.mean() for each in parts]), float(band)


def _rise(levels: Floats) -> float:
    return float((levels - np.minimum.accumulate(levels)).max(initial=0))
