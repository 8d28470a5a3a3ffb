"""Reading a curve along its path in time. Nothing is sorted, smoothed or extrapolated."""

import numpy as np

from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.record import Floats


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
    share = min((point - displacement[index - 1]) / (displacement[index] - displacement[index - 1]), 1.0)
    return float(values[index - 1] + share * (values[index] - values[index - 1]))


def area(load: Floats, displacement: Floats, start: float, end: float) -> float:
    """Under the path's first passage from `start` to `end`, so that an unloading loop adds nothing."""
    reach = np.maximum.accumulate(displacement)
    steps = np.flatnonzero((reach[1:] > reach[:-1]) & (reach[1:] > start) & (reach[:-1] < end))
    left, right = np.maximum(reach[steps], start), np.minimum(reach[steps + 1], end)
    slopes = (load[steps + 1] - load[steps]) / (displacement[steps + 1] - displacement[steps])
    return float(np.sum((right - left) * (load[steps] + slopes * ((left + right) / 2 - displacement[steps]))))


def median(values: Floats) -> float:
    """The upper median, at a fraction of the cost of `numpy.median`."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def noise(values: Floats) -> float:
    """The standard deviation of the readings about a smooth course, from their second differences."""
    if len(values) < 10:
        return 0.0
    return 1.4826 * median(abs(values[2:] - 2 * values[1:-1] + values[:-2])) / 6**0.5
