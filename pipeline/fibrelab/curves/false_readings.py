"""Finding what cannot be a reading. A sudden change that stays is the beam, and is never found here."""

import numpy as np

from fibrelab.curves.path import changes, median, resolution, runs_of
from fibrelab.model.record import Floats, Indices, Mask

MIN_READINGS = 30
"""Among fewer, a spike cannot be told from the course of the curve."""

_STEPS_TO_A_SPIKE = 6
_NEIGHBOURS = 8
_LONGEST_BURST = 3
_LONGEST_STANDING_BURST = 50
_GAUGE_NOISE_MM = 0.02
_LONGEST_TRAILER = 4
_BEYOND_ANY_GAUGE_MM = 200.0
_LEAP_SHARE = 0.01
"""Of the load: the error of a class 1 machine."""
_HELD_IN_NOISE = 10
"""A noisy load does not repeat itself for this many times its usual number of readings."""


def overflow(values: Floats, *, gauge: bool) -> Mask:
    """One value, however often it stands, that lies far from all the others: -9999, say, or 32767."""
    marked = np.zeros(len(values), dtype=bool)
    extremes = values.min(), values.max()
    if abs(changes(values)).max() < 0.1 * (extremes[1] - extremes[0]):
        return marked
    for extreme in extremes:
        same = values == extreme
        others = values[~same & ~marked]
        if len(others) >= MIN_READINGS:
            low, high = others.min(), others.max()
            gap = max(low - extreme, extreme - high)
            if gap > max(5 * (high - low), _BEYOND_ANY_GAUGE_MM if gauge else 0) and high > low:
                marked |= same
    return marked


def spikes(values: Floats, minimum: float, other: Floats, still: float) -> Mask:
    """Readings that leave the course by more than `minimum`, and by far more than its steps, and come back.

    A spike is a few readings long. It may be longer while the `other` channel changes by less than `still`.
    """
    marked = np.zeros(len(values), dtype=bool)
    if len(values) < MIN_READINGS:
        return marked
    steps = changes(values)
    if min(steps.max(), -steps.min()) <= minimum:
        return marked
    sizes = abs(steps)
    minimum = max(minimum, 2.5 * resolution(values), _STEPS_TO_A_SPIKE * median(sizes))
    large = np.flatnonzero(sizes > minimum)
    pairs = [(large, large + count) for count in range(1, _LONGEST_BURST + 1)]
    outs, backs = large[:-1], large[1:]
    standing = (backs - outs <= _LONGEST_STANDING_BURST) & (abs(other[backs] - other[outs]) < still)
    pairs.append((outs[standing], backs[standing]))
    outs, backs = np.concatenate(pairs, axis=1)
    outs, backs = outs[backs < len(steps)], backs[backs < len(steps)]
    returning = (steps[outs] * steps[backs] < 0) & (sizes[backs] > minimum)
    for out, back in zip(outs[returning].tolist(), backs[returning].tolist(), strict=True):
        before, burst, after = values[out], values[out + 1 : back + 1], values[back + 1]
        excess = max(burst.min() - max(before, after), min(before, after) - burst.max())
        sides = sizes[max(out - _NEIGHBOURS, 0) : out], sizes[back + 1 :][:_NEIGHBOURS]
        usual = max(median(side) for side in sides if len(side))
        # A long spike is one level. Anything else of that length is something that the machine did.
        uneven = np.ptp(burst) if len(burst) > _LONGEST_BURST else 0
        if (
            excess > max(minimum, _STEPS_TO_A_SPIKE * usual, 2 * abs(after - before), uneven)
            and not marked[out]
        ):
            marked[out + 1 : back + 1] = True
    return marked


def held(load: Floats) -> Indices:
    """The first row, and the row after the last, of each run of one value that a logger wrote in place of the load.

    A load that truly stands does not get there or leave by a leap upwards, nor by a leap at both ends, and it keeps
    its noise. Each level is judged by those around it, so that coarse steps and a slow converter do not count.
    """
    edges = runs_of(load)
    levels, lengths = load[edges[:-1]], edges[1:] - edges[:-1]
    steps = np.concatenate(((0,), changes(levels), (0,)))
    runs = (lengths[1:] > 1).nonzero()[0] + 1
    large = np.maximum(abs(steps[runs]), abs(steps[runs + 1])) > _LEAP_SHARE * abs(levels[runs])
    runs = runs[large | (lengths[runs] >= _HELD_IN_NOISE)]
    if len(levels) < MIN_READINGS or not len(runs):
        return np.empty((0, 2), dtype=np.intp)
    near = np.arange(1, _NEIGHBOURS + 1)
    sides = [steps.take(runs[:, None] + each, mode="clip") for each in (-near, 1 + near)]
    usual = np.array([np.median(abs(each), axis=1) for each in sides])
    ends, count = np.array([steps[runs], steps[runs + 1]]), abs(steps[1:-1]).min()
    leaps = abs(ends) > np.maximum(_STEPS_TO_A_SPIKE * usual.clip(count), _LEAP_SHARE * abs(levels[runs]))
    around = lengths.take(runs[:, None] + np.append(-near, near), mode="clip")
    longer = lengths[runs] / np.median(around, axis=1)
    turns = sum(np.count_nonzero(each[:, 1:] * each[:, :-1] < 0, axis=1) for each in sides)
    noisy = (turns >= _NEIGHBOURS / 2) & (usual.min(axis=0) > 2.5 * count) & (levels[runs] < levels.max())
    false = leaps.all(axis=0) & (ends[0] * ends[1] < 0)
    false |= (leaps.all(axis=0) | (leaps & (ends > 0)).any(axis=0)) & (longer > _LONGEST_BURST)
    runs = runs[false | (noisy & (longer >= _HELD_IN_NOISE))]
    return np.column_stack((edges[runs], edges[runs + 1]))


def false_start(values: Floats, minimum: float) -> bool:
    """Whether the first reading stands apart. It matters for a gauge, which is zeroed there."""
    sizes = abs(changes(values[: _NEIGHBOURS + 2]))
    return len(values) >= MIN_READINGS and bool(
        sizes[0] > max(minimum, 20 * median(sizes[1:]), 4 * sizes[1:].max())
    )


def trailer_start(load: Floats, displacement: Floats) -> int:
    """Where last rows of maxima or means begin: the load leaps up there, or the gauge far back under load."""
    count = len(load)
    if count < MIN_READINGS:
        return count
    body = count - _LONGEST_TRAILER
    rises, moves = changes(load[body - 1 :]), changes(displacement[body - 1 :])
    peak, reach = load[:body].max(), displacement[:body].max()
    usual = abs(changes(load[body - _NEIGHBOURS : body])).max()
    within = displacement[body:] < np.maximum.accumulate(displacement)[body - 1 : -1] + _GAUGE_NOISE_MM
    leaps = (rises > max(0.1 * peak, 3 * usual)) & within
    leaps |= (moves < -0.25 * reach) & (load[body:] > 0.1 * peak)
    return body + int(leaps.argmax()) if leaps.any() else count
