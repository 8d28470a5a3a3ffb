"""Where the gauge followed the crack.

In a real test the gauge opens at a rate that changes smoothly. It halts or closes only as the machine pauses or
unloads, and it runs ahead only as the load drops. Whatever else it does is a slip.
"""

from dataclasses import dataclass, replace

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course
from fibrelab.curves.false_readings import MIN_READINGS
from fibrelab.curves.path import first, median
from fibrelab.model.record import LOP_RANGE, Floats, Indices, Mask

_WIDTHS = (1, 2, 4, 6, 10, 16, 26, 42, 68, 110, 175, 280, 450, 720)
"""In steps: the spans over which a slip is sought."""
_MAX_RETREATS = 20
"""Each one that is taken out costs a new search. Further ones count as sticking."""


@dataclass(frozen=True)
class Slip:
    """A movement of the gauge that the crack did not make. A gauge that sticks for a time slips backwards."""

    start: int
    end: int
    """The steps of the course on either side of it."""
    size: float
    spread: float
    """How far the size may be out, as the rates before and after it differ."""


@dataclass(frozen=True)
class Track:
    slips: list[Slip]
    unloadings: list[tuple[int, int]]
    """The steps at which each begins and ends."""
    lost_at: int | None = None
    """The step after which the gauge never followed the crack again, though the beam stayed under load."""


def follow(course: Course) -> Track:
    count = len(course.time)
    if count < MIN_READINGS:
        return Track([], [])
    slips: list[Slip] = []
    unloadings, lost_at = [], None
    logged, moving = course, np.ones(count - 1, dtype=bool)
    halts = _halts(course, 0)
    while halts:
        start, end = halts.pop(0)
        if len(slips) < _MAX_RETREATS and (slip := _retreat(course, start, end)):
            slips.append(slip)
            course = replace(
                course, gauge=without(course.gauge, course.time, slip.start, slip.end, slip.size)
            )
            halts = _halts(course, slip.end)
            continue
        moving[start:end] = False
        load, gauge = course.load[start : end + 1], course.gauge[start : end + 1]
        closed = np.maximum.accumulate(gauge) - gauge > max(limit.MIN_RETREAT_MM, course.play[start])
        if np.any(closed & (load < limit.UNLOADING_SHARE * load[0])):
            unloadings.append((start, end))
        elif end == count - 1:
            lost_at = None if _rests(course, start, end) else start
        elif not _pauses(course, start, end):
            slips.append(_measured(course, start, end))
    # A crack that runs at once is left out too, so that several do not add up to a slow slip.
    steps, passage = _passage(course, moving)
    starts, excess, explained = _faster(passage, 1)
    moving[steps[starts[explained & (excess > np.diff(passage.gauge)[starts] / 2)] + 1] - 1] = False
    steps, passage = _passage(course, moving)
    slips += (_placed(slip, steps) for slip in _surges(passage, count))
    slips = _joined(logged, sorted(slips, key=lambda slip: slip.start))
    # A slip that the gauge does not go on from is where it left the beam.
    opened = np.interp(np.arange(count), steps, passage.gauge)
    while slips and opened[-1] - opened[slips[-1].end] < course.play[-1] + limit.MIN_SHIFT_MM:
        lost_at = slips.pop().start
    since = max(opened[slips[-1].end] if slips else 0, limit.SETTLED_MM)
    slips += (
        _placed(slip, steps) for slip in _lag(passage, since, opened[-1 if lost_at is None else lost_at])
    )
    return Track(slips, unloadings, lost_at)


def without(gauge: Floats, time: Floats, start: int, end: int, size: float) -> Floats:
    """With a slip between two readings taken out. Between them the gauge is taken to move evenly."""
    corrected = np.concatenate((gauge[:end], gauge[end:] - size))
    corrected[start:end] = np.interp(time[start:end], time[[start, end]], corrected[[start, end]])
    return corrected


def _halts(course: Course, since: int) -> list[tuple[int, int]]:
    """The stretches in which the gauge closes, or gets no further for far longer than its rate would have it."""
    time, reach = course.time, np.maximum.accumulate(course.gauge)
    steps, last = np.arange(len(time)), len(time) - 1
    ends = reach.searchsorted(reach + course.play, "right") - 1
    # A rate is only known over a movement well beyond the play.
    earlier, onward = reach.searchsorted(reach - 2 * course.play), np.minimum(ends + 1, last)
    later = reach.searchsorted(reach[onward] + 2 * course.play)
    before = _rate(time, reach, np.minimum(steps - limit.FLANK_STEPS, earlier), steps)
    after = _rate(time, reach, onward, np.maximum(onward + limit.FLANK_STEPS, later))
    lost = np.nan_to_num(np.fmin(before, after)) * (time[ends] - time) - (reach[ends] - reach)
    minimum = course.play + limit.MIN_SHIFT_MM
    halted = lost > minimum
    halted[reach.searchsorted(reach[reach - course.gauge > minimum])] = True
    halts: list[tuple[int, int]] = []
    for start in (since + np.flatnonzero(halted[since:last])).tolist():
        if not halts or start > halts[-1][1]:
            longest = start + lost[start : ends[start] + 1].argmax()
            halts.append((start, int(ends[longest])))
    return [(start, end) for start, end in halts if end > start]


def _rate(time: Floats, values: Floats, start: Indices, end: Indices) -> Floats:
    """NaN where too little of the stretch lies within the record."""
    start, end = start.clip(0, len(time) - 1), end.clip(0, len(time) - 1)
    rate: Floats = (values[end] - values[start]) / np.where(end - start > 2, time[end] - time[start], np.nan)
    return rate


def _measured(course: Course, start: int, end: int) -> Slip:
    """Against the rates on either side. Each is the median of three parts, since one may hold another slip."""
    flanks = []
    for edge, way in ((start, -1), (end + 1, 1)):
        away = course.gauge[edge::way][: 4 * limit.FLANK_STEPS]
        length = max(first(abs(away - away[:1]) > course.play[start]), min(max(end - start, 40), 160) // 8)
        marks = np.sort(edge + way * length * np.arange(4))
        flanks.append(_rate(course.time, course.gauge, marks[:-1], marks[1:]))
    rates = [median(each[each > 0]) for each in flanks if np.any(each > 0)] or [0.0]
    moved, lasted = (float(each[end] - each[start]) for each in (course.gauge, course.time))
    return Slip(start, end, moved - lasted * sum(rates) / len(rates), lasted * (max(rates) - min(rates)))


def _retreat(course: Course, start: int, end: int) -> Slip | None:
    """Where the gauge closes further than the fall of the load explains."""
    gauge, play = course.gauge[start : end + 1], course.play[start]
    closed = np.maximum.accumulate(gauge) - gauge
    if closed.max() <= play + limit.MIN_SHIFT_MM:
        return None
    top = int(np.flatnonzero(closed[: first(closed > play + limit.MIN_SHIFT_MM)] <= play / 2)[-1])
    # A filtered load lags behind the gauge.
    load = np.minimum(*(course.load.take(np.arange(start, end + 1) + lag, mode="clip") for lag in (0, 2)))
    carried = max(course.load[max(start - 2, 0) : start + top + 1].max(), 1e-9)
    shed = np.maximum(carried - load, 0)
    if shed[closed.argmax()] < limit.NOISE_BAND * course.load_noise[start]:
        shed[:] = 0
    unexplained = closed > play + limit.MIN_SHIFT_MM + limit.ELASTIC_RATIO * gauge.max() * shed / carried
    if not unexplained.any():
        return None
    since = first(unexplained)
    onwards = gauge[since:] - np.minimum.accumulate(gauge[since:]) > play
    sinking = gauge[since : since + first(onwards)]
    return _measured(course, start + top, start + since + first(sinking <= sinking.min() + play / 2))


def _levels(course: Course, start: int, end: int) -> tuple[Floats, float]:
    """The load in up to eight parts of a halt, and by how much two of them may differ under a steady load."""
    # Within its play the gauge may still be moving at either end.
    reach, play = np.maximum.accumulate(course.gauge), course.play[start]
    arriving, leaving = abs(reach.searchsorted([reach[start] - play, reach[end] + play]) - [start, end])
    start, end = start + min(arriving, (end - start) // 3), end - min(leaving, (end - start) // 3)
    parts = np.array_split(course.load[start : end + 1], min(8, end + 1 - start))
    noise = float(course.load_noise[start : end + 1].mean()) / len(parts[-1]) ** 0.5
    band = limit.NOISE_BAND * noise + limit.STEADY_LOAD_SHARE * abs(course.load[start])
    return np.array([each.mean() for each in parts]), band


def _rests(course: Course, start: int, end: int) -> bool:
    """Whether the load stands or relaxes, ever more slowly, as it does on a machine that has stopped."""
    levels, band = _levels(course, start, end)
    rise = (levels - np.minimum.accumulate(levels)).max()
    return bool(rise <= band and np.ptp(levels[len(levels) // 2 :]) <= max(band, np.ptp(levels) / 4))


def _pauses(course: Course, start: int, end: int) -> bool:
    """Whether the beam halted with the gauge: its load is no more than a preload, stands, or dips and comes back."""
    load, reach = course.load, np.maximum.accumulate(course.gauge)
    levels, band = _levels(course, start, end)
    if np.ptp(levels) <= band or levels.max() < load[0] + min(limit.PRELOAD_N, load.max() / 10):
        return True
    # The gauge hardly sees preload cycles, or the first of the load.
    cycled = np.any(levels < np.maximum.accumulate(levels) - band)
    if (
        (cycled or reach[start] <= course.play[start] + limit.MIN_SHIFT_MM)
        and reach[end] < LOP_RANGE
        and load[start:end].max() < load.max() / 2
    ):
        return True
    # After a crack has run, the gauge waits for the machine to catch up.
    ran, own_noise = max(start - 3, 0), limit.NOISE_BAND * course.load_noise[start]
    if load[ran] - load[start : start + 2].min() > own_noise / 2:
        slip = _measured(course, ran, end)
        if slip.size + slip.spread / 2 > -course.play[start] - limit.MIN_SHIFT_MM:
            return True
    low = start + int(load[start : end + 1].argmin())
    dip = load[ran : low + 1].max() - load[low]
    if reach[low] - course.gauge[low] > course.play[start] + limit.MIN_SHIFT_MM:
        cracked = -np.diff(load[ran : low + 1]).min(initial=0) > dip / 2
        return bool(cracked or load[end : end + 2].max() - load[low] > dip / 4)
    regained = (
        load[end : reach.searchsorted(reach[end] + limit.RELOAD_MM) + 1][: 2 * limit.FLANK_STEPS].max()
        - levels[-1]
    )
    rise = (levels - np.minimum.accumulate(levels))[:-1].max()
    return bool(rise <= band and regained > np.ptp(levels) / 2 + own_noise / 3)


def _passage(course: Course, moving: Mask) -> tuple[Indices, Course]:
    """The course as it would be without its halts, and the steps that it consists of."""
    steps = np.flatnonzero(np.append(True, moving))
    time, load, gauge = (
        each[0] + np.append(0, np.cumsum(np.diff(each)[moving]))
        for each in (course.time, course.load, np.maximum.accumulate(course.gauge))
    )
    return steps, Course(steps, time, load, gauge, course.load_noise[steps], course.play[steps])


def _placed(slip: Slip, steps: Indices) -> Slip:
    return replace(slip, start=int(steps[slip.start + 1]) - 1, end=int(steps[slip.end]))


def _lag(passage: Course, since: float, until: float) -> list[Slip]:
    """Where, between two openings, the gauge slows down for good."""
    marks = np.unique(passage.gauge.searchsorted(np.linspace(since, until - 1e-9, 25)))
    if until - since < limit.SETTLED_MM or len(marks) < 8:
        return []
    rates = np.diff(passage.gauge[marks]) / np.diff(passage.time[marks])
    usual = median(rates[:7])
    slow = len(rates) - first(rates[::-1] > usual / limit.SLIP_RATE_RATIO)
    if slow == len(rates) or rates[-1] > usual / limit.LAG_RATE_RATIO:
        return []
    start, end = int(marks[max(slow - 1, 0)]), int(marks[-1])
    moved, lasted = (float(each[end] - each[start]) for each in (passage.gauge, passage.time))
    return [Slip(start, end, moved - usual * lasted, usual * lasted - moved)]


def _surges(passage: Course, duration: int) -> list[Slip]:
    """Where the gauge runs ahead by more than the load explains, each over the span that shows it best."""
    longest = min(max(duration * limit.SLIP_DURATION_SHARE, 4 * limit.FLANK_STEPS), len(passage.time) - 1)
    found: list[tuple[float, int, int]] = []
    for width in (each for each in _WIDTHS if each <= longest):
        starts, excess, explained = _faster(passage, width)
        found += (
            (size, start, start + width)
            for size, start in zip(excess[~explained], starts[~explained].tolist(), strict=True)
        )
    rates = np.diff(passage.gauge) / np.diff(passage.time)
    taken, slips = np.zeros(len(passage.time), dtype=bool), []
    for _, start, end in sorted(found, reverse=True):
        if not taken[start:end].any():
            # The span may be only part of the slip.
            usual = rates < 0.8 * rates[start:end].mean()
            span = slice(start - first(usual[:start][::-1]), end + first(usual[end:]))
            taken[span] = True
            slips.append(_measured(passage, span.start, span.stop))
    return slips


def _faster(passage: Course, width: int) -> tuple[Indices, Floats, Mask]:
    """The spans of `width` steps that are faster than both flanks: where they start, by how much they
    are, and whether the load explains it."""
    time, gauge = passage.time, passage.gauge
    flank = min(max(width, 4), 2 * limit.FLANK_STEPS)
    steps = np.arange(len(time) + flank)
    rates = _rate(time, gauge, steps - flank, steps)
    before, after = rates[: -flank - width], rates[flank + width :]
    # At the end of the record nothing shows whether the new rate would have lasted.
    after = np.where(
        np.isnan(after) & (gauge[:-width] < limit.RATE_CHANGE_MM), limit.RATE_CHANGE_RATIO * before, after
    )
    play, moved = np.maximum(passage.play[width:], passage.play[:-width]), gauge[width:] - gauge[:-width]
    usual = np.fmax(before, after) * (time[width:] - time[:-width]) + play / 2 * width / flank
    excess = moved - limit.SLIP_RATE_RATIO * usual
    starts = np.flatnonzero((excess > play) & (moved - usual > limit.MIN_SHIFT_MM))
    if not len(starts):
        return starts, excess[starts], np.zeros(0, dtype=bool)
    return starts, excess[starts], excess[starts] <= _explained(passage, starts, starts + width, flank)


def _explained(passage: Course, start: Indices, end: Indices, flank: int) -> Floats:
    """How far the gauge may run ahead for the way in which the load leaves its own trend, down or up."""
    time, load, gauge, noise = passage.time, passage.load, passage.gauge, passage.load_noise[start]
    allowed = np.zeros(len(start))
    carried = np.maximum(np.maximum(load[start], load[end]), load.max() / 10)
    # A filter may put the load a step behind the gauge, or the gauge behind the load.
    for wider in (0, 1):
        a, b = np.maximum(start - wider, 0), np.minimum(end + wider, len(time) - 1)
        trends = _rate(time, load, a - flank, a), _rate(time, load, b, b + flank)
        change, lasted = load[b] - load[a], time[b] - time[a]
        # A sudden drop stands out from either trend, and a slow one must stand out from both.
        trend = np.fmax(np.fmin(*trends), np.where(end - start <= 2, np.fmax(*trends).clip(max=0), np.nan))
        drop = trend * lasted - change - 2 * noise
        rise = change - np.fmax(*trends) * lasted - 2 * noise
        allowed = np.fmax(
            allowed,
            np.fmax(limit.CRACK_RUN_MM * drop, limit.ELASTIC_RATIO * (gauge[start] + LOP_RANGE) * rise),
        )
    return np.asarray(allowed / carried)


def _joined(course: Course, slips: list[Slip]) -> list[Slip]:
    """Slips that follow closely on each other are one, such as a gauge that sticks and then catches up."""
    joined = slips[:1]
    for slip in slips[1:]:
        last = joined[-1]
        if slip.start <= last.end + limit.FLANK_STEPS:
            joined[-1] = _measured(course, last.start, max(last.end, slip.end))
        else:
            joined.append(slip)
    return joined
