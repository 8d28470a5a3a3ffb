"""Where the gauge runs ahead or falls behind, and whether the load shows that the crack did so too.

The course that is given has no halts.
"""

from typing import NamedTuple

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course
from fibrelab.curves.path import changes, first, median, runs_of
from fibrelab.curves.slips import Slip, measured, rate
from fibrelab.model.record import LOP_RANGE, Floats, Indices, Mask

_WIDTHS = (1, 2, 4, 6, 10, 16, 26, 42, 68, 110, 175, 280, 450, 720)
"""In steps: the spans over which a slip is sought."""
_MARKS = np.linspace(0, 1, 25)
"""Of the opening: the stretches over which a lag is sought."""


class Spans(NamedTuple):
    """Those over which the gauge is faster or slower than on both flanks."""

    start: Indices
    end: Indices
    excess: Floats
    explained: Mask
    """By the load."""


def crack_runs(course: Course, spans: Spans) -> Indices:
    """The steps after which the gauge leaps as the load drops."""
    start, end, excess, explained = spans
    sudden = explained & (end - start <= 2) & (excess > (course.gauge[end] - course.gauge[start]) / 2)
    return np.concatenate((start[sudden], end[sudden] - 1))


def slips(course: Course, spans: Spans) -> list[Slip]:
    """Where it leaves its pace by more than the load explains, each over the span that shows it best."""
    starts, ends, excess, explained = spans
    rates = changes(course.gauge) / changes(course.time)
    taken, found = np.zeros(len(course.time), dtype=bool), []
    for _, start, end in sorted(zip(-excess[~explained], starts[~explained], ends[~explained], strict=True)):
        if not taken[start:end].any():
            # The span may be only a part of the slip.
            own = rates[start:end].mean()
            unlike = abs(rates - own) > own * (1 - 1 / limit.MARGIN)
            span = slice(int(start) - first(unlike[:start][::-1]), int(end) + first(unlike[end:]))
            taken[span] = True
            found.append(measured(course, span.start, span.stop))
    return found


def lag(course: Course, since: float, until: float) -> list[Slip]:
    """Where, between two openings, the gauge slows down for good."""
    marks = course.gauge.searchsorted(since + (until - 1e-9 - since) * _MARKS)
    marks = marks[runs_of(marks)[:-1]]
    if until - since < limit.SETTLED_MM or len(marks) < 8:
        return []
    rates = changes(course.gauge[marks]) / changes(course.time[marks])
    usual = median(rates[:7])
    if rates[-1] > usual / limit.LAG_RATE_RATIO:
        return []
    slow = len(rates) - first(rates[::-1] > usual / limit.SLIP_RATE_RATIO)
    start, end = int(marks[max(slow - 1, 0)]), int(marks[-1])
    lost = float(usual * (course.time[end] - course.time[start]) - (course.gauge[end] - course.gauge[start]))
    return [Slip(start, end, -lost, lost)]


def off_pace(course: Course, duration: int) -> Spans:
    """`duration` is that of the whole test, in steps."""
    time, gauge = course.time, course.gauge
    longest = max(duration * limit.SLIP_DURATION_SHARE, 4 * limit.FLANK_STEPS)
    start, width, flank = _uneven(course, [each for each in _WIDTHS if each <= longest and each < len(time)])
    end = start + width
    before, after = rate(time, gauge, start - flank, start), rate(time, gauge, end, end + flank)
    # A record may end just after the standard's change of rate, with nothing to show that the new rate would last.
    changing = np.isnan(after) & (gauge[start] < limit.RATE_CHANGE_MM)
    after[changing] = limit.RATE_CHANGE_RATIO * before[changing]
    play, moved = np.maximum(course.play[start], course.play[end]), gauge[end] - gauge[start]
    lasted = time[end] - time[start]
    usual = np.fmax(before, after) * lasted + play / 2 * width / flank
    excess = moved - limit.SLIP_RATE_RATIO * usual
    fast = (excess > play) & (moved - usual > limit.MIN_SHIFT_MM)
    # Until the rate has settled, it may sag between the crack and a change of the machine's rate.
    deficit = np.minimum(before, after) * lasted - limit.LAG_RATE_RATIO * (moved + play)
    slow = (deficit > limit.MIN_RETREAT_MM) & (gauge[start] > limit.SETTLED_MM)
    for a, b in ((start - 2 * flank, start - flank), (end + flank, end + 2 * flank)):
        # A flank may be fast only for a leap that it holds, so the next one must be so too.
        if slow.any():
            slow &= rate(time, gauge, a, b) * lasted > limit.LAG_RATE_RATIO * moved
    off = (fast | slow).nonzero()[0]
    start, end, size = start[off], end[off], np.fmax(excess, deficit)[off]
    return Spans(start, end, size, size <= (_allowed(course, start, end, flank[off]) if len(off) else 0))


def _uneven(course: Course, widths: list[int]) -> tuple[Indices, Indices, Indices]:
    """The start, width and flank of the spans whose rate stands out from both flanks, or that lack a whole flank.

    Noise and the load are not yet allowed for. That takes longer, and few spans are left to need it.
    """
    time, gauge, count = course.time, course.gauge, len(course.time)
    flanks = [min(max(width, 4), 2 * limit.FLANK_STEPS) for width in widths]
    margin, rates = max(flanks), {}
    for steps in {*widths, *flanks}:
        rates[steps] = np.full(count + 2 * margin, np.nan)
        inside = rates[steps][margin : margin + max(count - steps, 0)]
        np.divide(gauge[steps:] - gauge[:-steps], time[steps:] - time[:-steps], out=inside)
    starts = []
    for width, flank in zip(widths, flanks, strict=True):
        last, stride = count - 1 - width, width // 4 or 1
        lowest, highest = margin + last % stride, margin + last + 1
        own = rates[width][lowest:highest:stride]
        before = rates[flank][lowest - flank : highest - flank : stride]
        after = rates[flank][lowest + width : highest + width : stride]
        even = own <= limit.SLIP_RATE_RATIO * np.maximum(before, after)
        even &= limit.LAG_RATE_RATIO * own >= np.minimum(before, after)
        starts.append((~even).nonzero()[0] * stride + last % stride)
    sizes = np.array([widths, flanks]).repeat([len(each) for each in starts], axis=1)
    return np.concatenate(starts), sizes[0], sizes[1]


def _allowed(course: Course, start: Indices, end: Indices, flank: Indices) -> Floats:
    """How far the gauge may run ahead for the way in which the load leaves its own trend, down or up."""
    time, load, noise = course.time, course.load, limit.NOISE_REACH * course.load_noise[start]
    allowed: Floats = np.zeros(len(start))
    # A filter may put the load a step behind the gauge, or the gauge behind the load.
    for wider in (0, 1):
        a, b = np.maximum(start - wider, 0), np.minimum(end + wider, len(time) - 1)
        trends = rate(time, load, a - flank, a), rate(time, load, b, b + flank)
        low, high = (each(*trends) * (time[b] - time[a]) for each in (np.fmin, np.fmax))
        # A sudden drop need stand out from only one of the trends, and a slow one must stand out from both.
        low = np.where(end - start <= 2, np.fmax(low, high.clip(max=0)), low)
        drop, rise = low - (load[b] - load[a]) - noise, load[b] - load[a] - high - noise
        elastic = limit.ELASTIC_RATIO * (course.gauge[start] + LOP_RANGE) * rise
        allowed = np.fmax(allowed, np.fmax(limit.CRACK_RUN_MM * drop, elastic))
    carried = np.maximum(np.maximum(load[start], load[end]), max(load.max() / 10, 1e-9))
    # A crack that has run far is the weaker for it. A load that is back at once was only jolted.
    later = load.take(course.gauge.searchsorted(course.gauge[end] + limit.RELOAD_MM), mode="clip")
    jolted = (later > (1 - limit.DOUBT_SHARE) * load[start]) & (course.gauge[start] > limit.RATE_CHANGE_MM)
    return np.where(jolted, np.minimum(allowed / carried, limit.WIDEST_GAP_MM), allowed / carried)
