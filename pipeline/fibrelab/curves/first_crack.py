"""The first crack of a load-displacement curve, by the three definitions of the ground-slab thesis, Appendix C."""

from dataclasses import dataclass

import numpy as np

from fibrelab.curves.path import noise
from fibrelab.model.record import Floats

_LEAST_STRAIGHT_READINGS = 8
_LEAST_NOISY_READINGS = 14
_MOST_FITTED_READINGS = 600
_WORST_MISFIT = 0.15
"""Of 1 - R². A run that fits a line worse than this is no straight part."""
_STANDARD_ERRORS_TO_A_BEND = 3
_KNOT_GRID = np.linspace(-1, 1, 31)
_SEATING_LEVELS = np.linspace(0.05, 0.75, 29)
_SLOPE_READINGS = 20
_SLOPE_SPAN_MM = 0.01


@dataclass(frozen=True)
class Point:
    load: float
    displacement: float


@dataclass(frozen=True)
class Line:
    """The straight part of the curve."""

    slope: float
    origin: float
    """Where it meets zero load: the displacement that seating took."""


@dataclass(frozen=True)
class Cracking:
    r2: Point | None
    slope: Point | None
    peak: Point | None
    line: Line | None


def find_first_crack(load: Floats, displacement: Floats, lop_index: int | None = None) -> Cracking:
    """`lop_index` is the reading that stands in for the peak of a curve that hardens."""
    peak = first_peak(load, displacement)
    top = int(load.argmax()) if peak is None else peak
    level_to = top + _first(load[top:] != load[top], len(load) - top)
    rise = _rise(load[:level_to], displacement[:level_to])
    r2, line = _by_r2(*rise)
    hardens = lop_index is not None and lop_index < top and load[lop_index] > 0.4 * load[top]
    return Cracking(
        r2=r2,
        slope=_by_slope(*rise, float(load[lop_index] if hardens else load[top])),
        peak=None if peak is None else Point(float(load[peak]), float(displacement[peak])),
        line=line,
    )


def first_corner(load: Floats, displacement: Floats) -> tuple[Point, Line] | None:
    """For a curve too coarse for `r2`, such as one typed in: the last reading on the line through the first two."""
    if load[1] <= load[0] or displacement[1] <= displacement[0]:
        return None
    slope = float((load[1] - load[0]) / (displacement[1] - displacement[0]))
    line = Line(slope, float(displacement[0] - load[0] / slope))
    last = _first(abs(slope * (displacement - line.origin) - load) > 1e-3 * load.max(), len(load)) - 1
    return (
        (Point(float(load[last]), float(displacement[last])), line)
        if load[last] >= 0.4 * load.max()
        else None
    )


def first_peak(load: Floats, displacement: Floats) -> int | None:
    """The first maximum that the load falls from by more than its noise, while the beam is not being unloaded."""
    highest = np.maximum.accumulate(load)
    reached = np.maximum.accumulate(np.where(load == highest, displacement, -np.inf))
    fallen = highest - load > np.maximum(8 * noise(load), 0.005 * highest)
    advancing = displacement > reached
    found = fallen & advancing & (highest > 0.2 * highest[-1])
    return int(load[: int(found.argmax())].argmax()) if found.any() else None


def _rise(load: Floats, displacement: Floats) -> tuple[Floats, Floats]:
    """The readings on the way up, without those of a preloading cycle."""
    on_the_way = load >= np.maximum.accumulate(load) - max(4 * noise(load), 0.01 * load[-1])
    return load[on_the_way], displacement[on_the_way]


def _first(condition: np.ndarray, default: int) -> int:
    return int(condition.argmax()) if condition.any() else default


def _running_sums(x: Floats, y: Floats) -> Floats:
    """Of 1, x, y, xx, xy and yy, from none of the readings to all."""
    sums = np.zeros((6, len(x) + 1))
    sums[0, 1:], sums[1:, 1:] = 1, (x, y, x * x, x * y, y * y)
    return sums.cumsum(axis=1)


def _moments(sums: Floats) -> tuple[Floats, Floats, Floats]:
    """The centred sums xx, xy and yy."""
    n, x, y, xx, xy, yy = sums
    n = np.maximum(n, 1)
    return xx - x * x / n, xy - x * y / n, yy - y * y / n


def _ratio(top: Floats, bottom: Floats) -> Floats:
    ratio = np.full(np.shape(top), np.nan)
    np.divide(top, bottom, out=ratio, where=bottom > 0)
    return ratio


def _by_slope(load: Floats, displacement: Floats, peak: float) -> Point | None:
    """Sought from 70 % of the peak on: below it lie the readings that the slope is compared with."""
    low, high = _first(load >= 0.45 * peak, 0), _first(load > 0.70 * peak, 0)
    if high - low < 3:
        return None
    sums = _running_sums(displacement - displacement[low], load - load[low])
    xx, xy, _ = _moments(sums[:, high] - sums[:, low])
    starts = np.arange(high, len(load))
    spanned = np.searchsorted(np.maximum.accumulate(displacement), displacement[starts] + _SLOPE_SPAN_MM) + 1
    ends = np.maximum(starts + _SLOPE_READINGS, spanned)
    starts, ends = starts[ends <= len(load)], ends[ends <= len(load)]
    window_xx, window_xy, _ = _moments(sums[:, ends] - sums[:, starts])
    flatter = _ratio(window_xy, window_xx) <= 0.95 * _ratio(xy, xx)
    if not flatter.any():
        return None
    start = starts[flatter.argmax()]
    return Point(float(load[start]), float(displacement[start]))


def _by_r2(load: Floats, displacement: Floats) -> tuple[Point | None, Line | None]:
    load, displacement = _up_to_the_knee(load, displacement)
    start = _end_of_seating(load, displacement)
    x, y = displacement[start:], load[start:]
    if len(x) < _LEAST_STRAIGHT_READINGS:
        return None, None
    xx, xy, yy = _moments(_running_sums(x - x[0], y - y[0])[:, 1:])
    misfit = np.maximum(np.nan_to_num(1 - _ratio(xy * xy, xx * yy), nan=1.0), 1e-10)
    # R² of the first few readings says nothing yet.
    first = max(_LEAST_STRAIGHT_READINGS - 1, _first(y - y[0] >= 0.15 * y.max(), len(y) - 1))
    first += _first(misfit[first:] <= _WORST_MISFIT, 0)
    while first < len(x):
        turn = first + _first_turn(misfit[first:])
        if xy[turn] <= 0 or misfit[turn] > _WORST_MISFIT:
            break
        slope = float(yy[turn] / xy[turn])
        line = Line(slope, float(x[: turn + 1].mean() - y[: turn + 1].mean() / slope))
        if _bends_after(x, y, turn, line):
            least = _LEAST_NOISY_READINGS if misfit[turn] > 1e-4 else _LEAST_STRAIGHT_READINGS
            crack, line = _refined(x, y, turn, line)
            return (crack, line) if np.count_nonzero(x <= crack.displacement) >= least else (None, None)
        first = turn + 1 + turn // 8
    return None, None


def _first_turn(misfit: Floats) -> int:
    """Where 1 - R² is least before it doubles and stays so."""
    doubled = misfit > 2 * np.minimum.accumulate(misfit)
    lasting = np.convolve(np.append(doubled, [True] * 4), np.ones(5), "valid") == 5
    before = misfit[: _first(lasting, len(misfit))]
    return len(before) - 1 - int(before[::-1].argmin())


def _bends_after(x: Floats, y: Floats, turn: int, line: Line) -> bool:
    """Noise, too, can turn R² down. After a crack the next readings fall short of the line by more than chance."""
    count = max(turn // 6, 3)
    if turn + count >= len(x):
        return True
    shortfall = line.slope * (x[: turn + 1 + count] - line.origin) - y[: turn + 1 + count]
    # The standard error of the line at its end, and of the mean of those readings.
    by_chance = shortfall[: turn + 1].std() * (6 / (turn - 1) + 1 / count) ** 0.5
    return bool(shortfall[turn + 1 :].mean() > _STANDARD_ERRORS_TO_A_BEND * by_chance)


def _up_to_the_knee(load: Floats, displacement: Floats) -> tuple[Floats, Floats]:
    """From the start of loading to where the curve has plainly bent, in a number of readings that is quick to fit."""
    part = _first(load >= 0.4 * load[-1], 0)
    bent = 0.35 * load[part] * displacement[part:] > load[part:] * max(displacement[part], 1e-3)
    end = part + _first(bent, len(bent) - 1) + 1
    start = _first(load >= load[0] + 0.03 * load[end - 1], 0)
    size = -(-(end - start) // _MOST_FITTED_READINGS)
    if size <= 1:
        return load[start:end], displacement[start:end]
    start += (end - start) % size
    return load[start:end].reshape(-1, size).mean(axis=1), displacement[start:end].reshape(-1, size).mean(
        axis=1
    )


def _end_of_seating(load: Floats, displacement: Floats) -> int:
    """Seating makes the curve soft at first. It ends where the curve becomes nearly as stiff as it ever is."""
    if len(load) < _LEAST_STRAIGHT_READINGS:
        return 0
    levels = np.searchsorted(np.maximum.accumulate(load), load.max() * _SEATING_LEVELS)
    starts, ends = levels[:-8], levels[8:]
    sums = _running_sums(load - load[0], displacement - displacement[0])
    xx, xy, _ = _moments(sums[:, ends] - sums[:, starts])
    compliance = np.where(ends - starts >= 3, _ratio(xy, xx), np.nan)
    if not (compliance > 0).any():
        return 0
    stiff = compliance <= 1.15 * np.nanmin(compliance[compliance > 0])
    return int(levels[stiff.argmax() + (2 if stiff.argmax() else 0)])


def _refined(x: Floats, y: Floats, turn: int, line: Line) -> tuple[Point, Line]:
    """R² turns a few readings late. The knot of a line and a parabola, fitted as one, lies between readings."""
    at_turn = line.origin + y[turn] / line.slope
    length = at_turn - x[0]
    end = max(_first(x > at_turn + 0.6 * length, len(x)), min(turn + 5, len(x)))
    if end - turn < 4 or length <= 0:
        return Point(float(y[turn]), float(at_turn)), line
    u, v = (x[:end] - at_turn) / length, y[:end]
    knot, reach = -0.1, 0.25
    terms = np.ones((len(_KNOT_GRID), 4, len(u)))
    for _ in range(2):
        knots = knot + reach * _KNOT_GRID
        terms[:, 1] = u - knots[:, None]
        terms[:, 2] = np.maximum(terms[:, 1], 0)
        terms[:, 3] = terms[:, 2] ** 2
        moments = terms @ v
        # With no reading on one side of a knot the terms coincide, and only this ridge keeps them apart.
        normal = terms @ terms.transpose(0, 2, 1) * (1 + 1e-10 * np.eye(4)) + 1e-12 * np.eye(4)
        fits = np.linalg.solve(normal, moments[..., None])[..., 0]
        best = int((fits * moments).sum(axis=1).argmax())
        knot, reach = float(knots[best]), reach * (_KNOT_GRID[1] - _KNOT_GRID[0])
    crack = Point(min(float(fits[best, 0]), float(v.max())), float(at_turn + knot * length))
    straight = y[: turn + 1] <= crack.load
    _, xy, yy = _moments(_running_sums(x[: turn + 1][straight], y[: turn + 1][straight])[:, -1])
    if straight.sum() >= 3 and xy > 0:
        slope = float(yy / xy)
        line = Line(slope, float(x[: turn + 1][straight].mean() - y[: turn + 1][straight].mean() / slope))
    return crack, line
