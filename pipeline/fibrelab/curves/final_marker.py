"""A load that stands at one value to the record's end, which may be a logger's sign for no reading."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.flaws import Flaw
from fibrelab.curves.path import first, median, noise, resolution, sudden_steps
from fibrelab.model.record import AXIS_NAMES, Curve, Floats

_ROWS_BEFORE = 30
"""The load's usual step and its noise are taken from these."""
_LEAP_RATIO = 6
"""Times the usual step. A load that fades takes no such step at its end."""
_STILL_ROWS = 30
"""A load whose noise spans several counts does not repeat itself so often."""
_LEAST_NOISE_SHARE = 1e-5
"""Of the peak. Less is the rounding of a computed curve, in which a load of zero means just that."""


def final_marker(curve: Curve) -> Iterator[Flaw]:
    """A beam that fractures jolts its gauge, or loses its load by degrees, and the cell goes on showing its noise."""
    for cell in [curve.load] if curve.cells is None else curve.cells.T:
        if cell[-1] != cell[-2] or not (start := _marker_start(cell)):
            continue
        gauge = curve.displacement
        near = gauge[max(start - _ROWS_BEFORE, 0) : start + 2]
        if any(each >= len(near) - 5 for each in sudden_steps(near, limit.MIN_RETREAT_MM)):
            continue
        marked = np.maximum.accumulate(gauge) > gauge[:start].max() + limit.MIN_SHIFT_MM
        last = cell[start - 2 : start].max()
        yield Flaw(
            "load-clipped",
            f"From a {AXIS_NAMES[curve.axis]} of {gauge[start]:.2f} mm to the end the load stands at "
            f"{cell[-1] / 1e3:.3g} kN, as it does where a logger writes a marker or holds its last reading.",
            [
                replace(curve, load=curve.load + marked * (share * last - cell[-1]), fractured=False)
                for share in (0, 1 + limit.UNKNOWN_LOAD_SHARE)
            ],
            ordinary=True,
        )


def _marker_start(load: Floats) -> int:
    """The first row of the last value, if the load leaps to it or loses its noise there. Otherwise zero."""
    start = len(load) - first(load[::-1] != load[-1])
    before = load[max(start - _ROWS_BEFORE, 0) : start]
    if len(before) < 10:
        return 0
    count, steps = resolution(load[:start]), np.diff(before)
    if not load[-1] and max(count, noise(load[:start])) <= _LEAST_NOISE_SHARE * load.max():
        return 0
    leaps = abs(load[-1] - before[-1]) > _LEAP_RATIO * max(median(abs(steps)), count)
    noisy = noise(before) > 2 * count and np.count_nonzero(steps[1:] * steps[:-1] < 0) > len(steps) / 4
    return start if leaps or (noisy and len(load) - start >= _STILL_ROWS) else 0
