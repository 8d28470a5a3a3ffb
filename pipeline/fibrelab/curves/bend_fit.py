"""Two least-squares descriptions of a curve that bends: a smooth one, and a line that ends in a kink.

Load and displacement come scaled so that the straight part is load = displacement. What is fitted is the excess of
displacement over load, which carries the gauge's noise, against a position along the curve.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fibrelab.model.record import Floats

_TILT = 0.4
"""The displacement's share in the position. Load alone would stand still on a plateau; more lets in noise."""
_MINIMUM_STRAIGHT = 0.15
"""Of the reference load. A shorter line before a kink would follow the noise."""
_COARSE_SEARCH, _FINE_SEARCH = np.linspace(0, 1, 32), np.linspace(-1, 1, 25)
"""Trial places of the kink: over the curve, then around the best. They resolve about 0.1 % of the load."""
_RIDGE = 1e-12
"""Keeps a fit solvable where its terms coincide, and its variance above zero on a curve without noise."""


class Estimate(NamedTuple):
    load: float
    displacement: float
    uncertainty: float
    """Of the load, at about 95 %."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A cubic, or with a `knot` a line up to it and a parabola from it."""

    knot: float | None
    coefficients: Floats
    covariance: Floats
    squares: float
    """The sum of the squared residuals."""

    def curve(self, position: Floats) -> tuple[Floats, Floats]:
        """Load and displacement."""
        excess = self.coefficients @ terms(position, self.knot)
        return position - _TILT * excess, position + (1 - _TILT) * excess


@dataclass(frozen=True)
class Kink:
    place: Estimate
    position: float
    turn: float
    curvature: float
    evidence: float
    """By how many variances of one reading its fit has smaller squares than the smooth one."""

    def bend_after(self, share: float) -> float:
        """The share by which the curve has left the line before the kink, a `share` of its load further along."""
        return (self.turn + self.curvature * share * self.place.load) * share / (1 + share)


def fit_bend(load: Floats, displacement: Floats) -> tuple[Fit, Fit, Kink]:
    """The smooth fit, the best kinked fit, and its kink."""
    position, excess = position_of(load, displacement), displacement - load
    first = max(position[2], min(position[0] + _MINIMUM_STRAIGHT, position[-3]))
    coarse = first + (position[-2] - first) * _COARSE_SEARCH
    line = np.array([np.ones(len(position)), position - position.sum() / len(position)])
    line /= np.sqrt(np.vecdot(line, line) + _RIDGE)[:, None]
    gains = _gains(position, excess, line, coarse)
    fine = coarse[gains.argmax()] + (coarse[1] - coarse[0]) * _FINE_SEARCH
    knots, gains = (
        np.concatenate((coarse, fine)),
        np.concatenate((gains, _gains(position, excess, line, fine))),
    )
    knot = float(knots[gains.argmax()])
    smooth, kinked = _fit(position, excess, None), _fit(position, excess, knot)
    offset, slope, turn, curvature = kinked.coefficients.tolist()
    variance = min(smooth.squares, kinked.squares) / (len(load) - 5) + _RIDGE
    # The 95 % interval of the likelihood: the knots whose squares are within 2² variances of the best.
    uncertainty = float(abs(knots[gains >= gains.max() - 4 * variance] - knot).max())
    at_knot = offset + slope * knot
    place = Estimate(knot - _TILT * at_knot, knot + (1 - _TILT) * at_knot, uncertainty)
    return smooth, kinked, Kink(place, knot, turn, curvature, (smooth.squares - kinked.squares) / variance)


def position_of(load: Floats, displacement: Floats) -> Floats:
    return load + _TILT * (displacement - load)


def terms(position: Floats, knot: float | None) -> Floats:
    if knot is None:
        return np.array([np.ones(len(position)), position, position**2, position**2 * position])
    beyond = np.maximum(position - knot, 0)
    return np.array([np.ones(len(position)), position, beyond, beyond**2])


def estimator(*rows: Floats) -> Floats:
    """The matrix that turns values into the least-squares coefficients of a constant and these terms."""
    design = np.array([np.ones(len(rows[0])), *rows])
    normal = design @ design.T
    normal.flat[:: len(design) + 1] += _RIDGE
    weights: Floats = np.linalg.inv(normal) @ design
    return weights


def _fit(position: Floats, excess: Floats, knot: float | None) -> Fit:
    design = terms(position, knot)
    weights = estimator(*design[1:])
    coefficients = weights @ excess
    residuals = excess - coefficients @ design
    squares = float(residuals @ residuals)
    return Fit(knot, coefficients, weights @ weights.T * (squares / (len(excess) - len(design))), squares)


def _gains(position: Floats, excess: Floats, line: Floats, knots: Floats) -> Floats:
    """By how much a parabola from each knot on lowers the squares of one line, given as two orthonormal terms.

    Each new term is made orthogonal to those before it, so that all knots are tried at once and nothing is solved.
    A turn to stiffer gains nothing.
    """
    beyond = np.maximum(position - knots[:, None], 0)
    turn, curvature = (each - each @ line.T @ line for each in (beyond, beyond * beyond))
    size = np.vecdot(curvature, curvature) + _RIDGE
    turn -= curvature * (np.vecdot(turn, curvature) / size)[:, None]
    by_turn = np.maximum(turn @ excess, 0) ** 2 / (np.vecdot(turn, turn) + _RIDGE)
    gains: Floats = (curvature @ excess) ** 2 / size + by_turn
    return gains
