"""Reading a curve along its path in time. Nothing is sorted, smoothed or extrapolated."""

import numpy as np

from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.record import Floats, Indices, Mask


def first(condition: Mask) -> int:
    """Where it first holds, or its length."""
    return index if len(condition) and condition[index := int(condition.argmax())] else len(condition)


def changes(values: Floats) -> Floats:
    """From each reading to the next. On a record's few readings, `numpy.diff` costs three times as much."""
    return values[1:] - values[:-1]


def runs_of(values: Floats | Indices) -> Indices:
    """The first reading of each run of one value, and then the end of the last."""
    return np.concatenate(((True,), values[1:] != values[:-1], (True,))).nonzero()[0]


def longer_beside(waits: Floats) -> Floats:
    """The longer of the waits before and after each. The first and the last count as neighbours."""
    ring = np.concatenate((waits[-1:], waits, waits[:1]))
    return np.maximum(ring[:-2], ring[2:])


def crossing(displacement: Floats, point: float) -> int | None:
    """The first reading at or beyond the point."""
    reached = displacement >= point - ROUNDING_SLACK
    index = int(reached.argmax())
    return index if reached[index] else None


def value_at(values: Floats, displacement: Floats, point: float) -> float | None:
    """Interpolated linearly at the first crossing; None beyond the end."""
    index = crossing(displacement, point)
    if index is None:
        return None
    if index == 0:
        return float(values[0])
    before, after = displacement[index - 1 : index + 1].tolist()
    low, high = values[index - 1 : index + 1].tolist()
    return float(low + min((point - before) / (after - before), 1.0) * (high - low))


def first_passage(load: Floats, displacement: Floats) -> tuple[Floats, Floats]:
    """The load and the displacement of the readings that go further than any before, so without any loop."""
    further = displacement >= np.maximum.accumulate(displacement)
    return load[further], displacement[further]


def between(load: Floats, displacement: Floats, start: float, end: float) -> tuple[Floats, Floats]:
    """The part of a first passage from `start` to `end`, or to its own end if that comes first."""
    start, end = (min(max(each, displacement[0]), displacement[-1]) for each in (start, end))
    inside = slice(displacement.searchsorted(start, "right"), displacement.searchsorted(end, "right"))
    at_start, at_end = np.interp((start, end), displacement, load)
    return (
        np.concatenate(((at_start,), load[inside], (at_end,))),
        np.concatenate(((start,), displacement[inside], (end,))),
    )


def area(load: Floats, displacement: Floats) -> float:
    return float((load[1:] + load[:-1]) @ changes(displacement)) / 2


def area_above(load: Floats, displacement: Floats, level: float) -> float:
    """A step that passes the level adds only its triangle."""
    excess = np.maximum(load - level, 0)
    depths = abs(load - level)
    heights, wholes = excess[1:] + excess[:-1], depths[1:] + depths[:-1]
    return float((heights * heights / np.maximum(wholes, 1e-300)) @ changes(displacement)) / 2


def median(values: Floats) -> float:
    """The upper median, at a fraction of the cost of `numpy.median`."""
    ordered, middle = values.copy(), len(values) // 2
    ordered.partition(middle)
    return float(ordered[middle])


def noise(values: Floats) -> float:
    """The standard deviation of the readings about a smooth course, from their second differences."""
    if len(values) < 10:
        return 0.0
    return 1.4826 * median(abs(values[2:] - 2 * values[1:-1] + values[:-2])) / 6**0.5


def resolution(values: Floats) -> float:
    """One count of a quantised channel. Zero unless readings repeat and move by turns, as they do where it matters."""
    moves = values[1:] != values[:-1]
    if np.count_nonzero(moves) >= 0.95 * len(moves) or np.count_nonzero(moves[1:] != moves[:-1]) < 8:
        return 0.0
    return float(abs(changes(values)[moves]).min())


def sudden_steps(displacement: Floats, minimum: float) -> list[int]:
    """The readings after which the gauge leaps by more than `minimum`, and ten times as far as it did before."""
    steps = abs(changes(displacement))
    large = np.flatnonzero(steps > minimum)
    return [
        index
        for index in large[large >= 10][:100].tolist()
        if steps[index] > 10 * median(steps[index - 10 : index])
    ]
