"""Where the gauge runs ahead or falls behind, and whether the load shows that the crack did so too.

The course that is given has no halts.
"""

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course
from fibrelab.curves.path import first, median
from fibrelab.curves.slips import Slip, measured, rate
from fibrelab.model.record import LOP_RANGE, Floats, Indices, Mask

_WIDTHS = (1, 2, 4, 6, 10, 16, 26, 42, 68, 110, 175, 280, 450, 720)
"""In steps: the spans over which a slip is sought."""


def crack_runs(course: Course) -> Indices:
    """The steps after which the gauge leaps as the load drops."""
    start, end, excess, explained = _off_pace(course, _WIDTHS[:2])
    sudden = explained & (excess > (course.gauge[end] - course.gauge[start]) / 2)
    return np.union1d(start[sudden], end[sudden] - 1)


def slips(course: Course, duration: int) -> list[Slip]:
    """Where it leaves its pace by more than the load explains, each over the span that shows it best."""
    longest = max(duration * limit.SLIP_DURATION_SHARE, 4 * limit.FLANK_STEPS)
    starts, ends, excess, explained = _off_pace(course, tuple(each for each in _WIDTHS if each <= longest))
    rates = np.diff(course.gauge) / np.diff(course.time)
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
    marks = np.unique(course.gauge.searchsorted(np.linspace(since, until - 1e-9, 25)))
    if until - since < limit.SETTLED_MM or len(marks) < 8:
        return []
    rates = np.diff(course.gauge[marks]) / np.diff(course.time[marks])
    usual = median(rates[:7])
    if rates[-1] > usual / limit.LAG_RATE_RATIO:
        return []
    slow = len(rates) - first(rates[::-1] > usual / limit.SLIP_RATE_RATIO)
    start, end = int(marks[max(slow - 1, 0)]), int(marks[-1])
    lost = float(usual * (course.time[end] - course.time[start]) - (course.gauge[end] - course.gauge[start]))
    return [Slip(start, end, -lost, lost)]


def _off_pace(course: Course, widths: tuple[int, ...]) -> tuple[Indices, Indices, Floats, Mask]:
    """The spans that are faster or slower than both flanks: start, end, by how much, and if the load explains it."""
    time, gauge = course.time, course.gauge
    starts = [np.arange(len(time) - 1 - width, -1, -(width // 4 or 1)) for width in widths]
    start, width = np.concatenate(starts), np.repeat(widths, [len(each) for each in starts])
    end, flank = start + width, width.clip(4, 2 * limit.FLANK_STEPS)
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
        slow[slow] = rate(time, gauge, a[slow], b[slow]) * lasted[slow] > limit.LAG_RATE_RATIO * moved[slow]
    off = np.flatnonzero(fast | slow)
    start, end, size = start[off], end[off], np.fmax(excess, deficit)[off]
    return start, end, size, size <= (_allowed(course, start, end, flank[off]) if len(off) else 0)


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
