"""The first crack of a load-displacement curve, by the three definitions of the ground-slab thesis, Appendix C."""

from dataclasses import dataclass

import numpy as np

from fibrelab.curves.path import first, noise
from fibrelab.curves.straight_part import Line, Point, straight_part
from fibrelab.model.record import Floats

__all__ = ["Cracking", "Line", "Point", "find_first_crack", "first_corner"]

_MINIMUM_FALL = 0.02
"""Of the maximum. Ripples of the machine's control are smaller."""
_NOISE_SPREAD = 6
"""In standard deviations of a channel's noise: from a high reading to a low one."""
_NOISE_READINGS = 20_000
"""Enough to measure the noise. A faster logger's are thinned, which also sees through its filter."""
_MINIMUM_OPENING = 0.05
"""Of the displacement so far, gained while the load stays down. Hum and unloading gain none."""
_CONTACT_SHARE = 0.02
"""Of the highest load. Under it the ram is only touching down."""
_CRACKED_COMPLIANCE = 1.5
"""Times that below a maximum, at least. After a preload or a slip of the supports the beam is as stiff as before."""
_CRACKING_LOP_SHARE = 0.4
"""Of the first peak. A lower F_L is only the load at 0.05 mm, as on a slab, and says nothing of cracking."""
_KNEE_STIFFNESS = 1 / 3
"""Of the highest secant stiffness: about what a notched beam has left at F_L."""
_UNLOADED_SHARE = 0.1
"""Of the reference load. What precedes the last reading under it is waiting or preloading."""
_SLOPE_BAND, _SLOPE_READINGS, _SLOPE_SPAN_MM, _SLOPE_LOSS = (0.45, 0.70), 20, 0.01, 0.05
"""As the thesis states them."""
_SLOPE_MINIMUM_SHARE = 0.72
"""Of the reference load. A result nearer to 70 % is only where the search began."""
_CORNER_TOLERANCE = 1e-3
"""Of the highest load: the rounding of typed numbers."""
_CORNER_MINIMUM_SHARE = 0.4
"""Of the highest load. A lower corner is the end of seating."""


@dataclass(frozen=True)
class Cracking:
    r2: Point | None
    slope: Point | None
    peak: Point | None
    line: Line | None


def find_first_crack(load: Floats, displacement: Floats, lop_index: int | None = None) -> Cracking:
    """`lop_index` is the reading at F_L, which stands in for the first peak of a curve that hardens."""
    peak = _first_peak(load, displacement)
    end = (int(displacement.argmax()) if peak is None else peak) + 1
    at_peak = None if peak is None else Point(float(load[peak]), float(displacement[peak]))
    load, displacement = load[:end], displacement[:end]
    top = _reference_reading(load, displacement, lop_index)
    reference = Point(float(load[top]), float(displacement[top]))
    start = top - _first(load[top::-1] < _UNLOADED_SHARE * reference.load, top)
    if reference.load <= 0 or reference.displacement <= displacement[start]:
        return Cracking(None, None, at_peak, None)
    rise = load[start:], displacement[start:]
    r2, line = straight_part(*rise, reference, at_peak)
    return Cracking(r2, _by_slope(*rise, reference.load), at_peak, line)


def first_corner(load: Floats, displacement: Floats) -> tuple[Point, Line] | None:
    """For a curve too coarse for `r2`, such as one typed in: the last reading on the line through the first two."""
    if load[1] <= load[0] or displacement[1] <= displacement[0]:
        return None
    slope = float((load[1] - load[0]) / (displacement[1] - displacement[0]))
    line = Line(slope, float(displacement[0] - load[0] / slope))
    off_line = abs(slope * (displacement - line.origin) - load) > _CORNER_TOLERANCE * load.max()
    last = _first(off_line, len(load)) - 1
    if load[last] < _CORNER_MINIMUM_SHARE * load.max():
        return None
    return Point(float(load[last]), float(displacement[last])), line


def _first_peak(load: Floats, displacement: Floats) -> int | None:
    """The first maximum that the load stays under while the beam opens or snaps, and that leaves it softer."""
    highest, reach = np.maximum.accumulate(load), np.maximum.accumulate(displacement)
    fall = np.maximum(_MINIMUM_FALL * highest, _spread(load))
    down = (load < highest - fall) & (highest > _CONTACT_SHARE * highest[-1])
    before, last = (down != np.concatenate((down[1:], (False,)))).nonzero()[0].reshape(-1, 2).T
    jitter = _spread(displacement)
    opens = reach[last] - reach[before] > _MINIMUM_OPENING * (reach[before] - reach[0]) + jitter / 2
    snaps = (last == len(load) - 1) & (load[last] < highest[last] / 2) & (displacement[last] >= reach[before])
    for maximum in highest[before[opens | snaps]]:
        half, at, beyond = highest.searchsorted((0.5 * maximum, maximum, 1.5 * maximum))
        if beyond == len(load):
            return int(at)
        climb = reach[beyond] - reach[highest.searchsorted(maximum, "right") - 1]
        if half and climb > _CRACKED_COMPLIANCE * (reach[at] - reach[half - 1]) + jitter:
            return int(at)
    return None


def _reference_reading(load: Floats, displacement: Floats, lop_index: int | None) -> int:
    """The reading whose load the shares refer to: the highest, unless F_L or a knee comes before it."""
    top = int(load.argmax())
    if lop_index is not None and load[min(lop_index, top)] > _CRACKING_LOP_SHARE * load[top]:
        return min(lop_index, top)
    highest, reach = (np.maximum.accumulate(each[: top + 1]) for each in (load, displacement))
    travel = reach - reach[0] + _spread(displacement[: top + 1]) / 2
    loaded = (highest > _UNLOADED_SHARE * load[top]) & (reach > reach[0])
    secant = np.divide(highest, travel, out=np.zeros(top + 1), where=loaded)
    return _first(secant < _KNEE_STIFFNESS * np.maximum.accumulate(secant), top)


def _by_slope(load: Floats, displacement: Floats, reference: float) -> Point | None:
    """The start of the first run of readings that is flatter than the band below it."""
    shares = np.array((*_SLOPE_BAND, 1))
    low, high, top = np.maximum.accumulate(load).searchsorted(shares * reference)
    x, y = displacement[low:] - displacement[low], load[low:] - load[low]
    starts = np.arange(high, top) - low
    spanned = np.maximum.accumulate(x).searchsorted(x[starts] + _SLOPE_SPAN_MM) + 1
    ends = np.maximum(starts + _SLOPE_READINGS, spanned)
    starts, ends = starts[ends <= len(x)], ends[ends <= len(x)]
    if high - low < 3 or not len(starts):
        return None
    x, y = x[: ends.max()], y[: ends.max()]
    sums = np.zeros((5, len(x) + 1))
    np.cumsum((np.ones(len(x)), x, y, x * x, x * y), axis=1, out=sums[:, 1:])
    (band_xx, band_xy), (xx, xy) = _moments(sums[:, high - low]), _moments(sums[:, ends] - sums[:, starts])
    run = int((xy * band_xx <= (1 - _SLOPE_LOSS) * band_xy * xx).argmax())
    found = low + starts[run]
    if run == 0 or band_xy <= 0 or load[found] < _SLOPE_MINIMUM_SHARE * reference:
        return None
    return Point(float(load[found]), float(displacement[found]))


def _moments(sums: Floats) -> tuple[Floats, Floats]:
    """The centred sums xx and xy, whose ratio is the slope."""
    count, x, y, xx, xy = sums
    return xx - x * x / count, xy - x * y / count


def _spread(values: Floats) -> float:
    return _NOISE_SPREAD * noise(values[:: 1 + len(values) // _NOISE_READINGS])


def _first(condition: np.ndarray, default: int) -> int:
    return index if (index := first(condition)) < len(condition) else default
