"""Two least-squares descriptions of a curve that bends: a smooth one, and a line that ends in a kink.

Load and displacement come scaled so that the straight part is load = displacement. What is fitted is the excess of
displacement over load, which carries the gauge's noise, against a position along the curve.
"""

from dataclasses import dataclass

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
    fit: Fit
    load: float
    displacement: float
    uncertainty: float
    """How far the kink can move before the squares grow by four variances."""
    evidence: float
    """By how many variances of one reading it lowers the squares of the smooth fit."""

    def bend_within(self, share: float) -> float:
        """The share by which the curve has left its line, that share further along."""
        _, _, turn, curvature = self.fit.coefficients
        run = share * self.load
        return float((turn + curvature * run) * run / (self.load + run))


def position_of(load: Floats, displacement: Floats) -> Floats:
    return load + _TILT * (displacement - load)


def terms(position: Floats, knot: float | None) -> Floats:
    if knot is None:
        return np.array([np.ones_like(position), position, position**2, position**2 * position])
    beyond = np.maximum(position - knot, 0)
    return np.array([np.ones_like(position), position, beyond, beyond**2])


def estimator(*rows: Floats) -> Floats:
    """The matrix that turns values into the least-squares coefficients of these terms."""
    design = np.array(rows)
    return np.linalg.solve(design @ design.T + _RIDGE * np.eye(len(rows)), design)


def fit_bend(load: Floats, displacement: Floats) -> tuple[Fit, Kink]:
    """The smooth fit and the best kink."""
    position, excess = position_of(load, displacement), displacement - load
    first = max(position[2], min(position[0] + _MINIMUM_STRAIGHT, position[-3]))
    coarse = first + (position[-2] - first) * _COARSE_SEARCH
    coarse_gains = _gains(position, excess, coarse)
    fine = coarse[coarse_gains.argmax()] + (coarse[1] - coarse[0]) * _FINE_SEARCH
    knots, gains = np.append(coarse, fine), np.append(coarse_gains, _gains(position, excess, fine))
    knot = float(knots[gains.argmax()])
    smooth, kinked = _fit(position, excess, None), _fit(position, excess, knot)
    variance = min(smooth.squares, kinked.squares) / (len(load) - 5) + _RIDGE
    plausible = knots[gains >= gains.max() - 4 * variance]
    (kink_load,), (kink_displacement,) = kinked.curve(np.array([knot]))
    evidence = (smooth.squares - kinked.squares) / variance
    return smooth, Kink(kinked, kink_load, kink_displacement, abs(plausible - knot).max(), evidence)


def _fit(position: Floats, excess: Floats, knot: float | None) -> Fit:
    design = terms(position, knot)
    weights = estimator(*design)
    coefficients = weights @ excess
    residuals = excess - coefficients @ design
    squares = float(residuals @ residuals)
    return Fit(knot, coefficients, weights @ weights.T * squares / (len(excess) - len(design)), squares)


def _gains(position: Floats, excess: Floats, knots: Floats) -> Floats:
    """By how much a parabola from each knot on lowers the squares of one line. A turn to stiffer gains nothing."""
    centred = position - position.mean()
    line = np.array([np.full(len(position), len(position) ** -0.5), centred / np.sqrt(centred @ centred + _RIDGE)])
    beyond = np.maximum(position - knots[:, None], 0)
    turn, curvature = (each - each @ line.T @ line for each in (beyond, beyond * beyond))
    size = (curvature * curvature).sum(axis=1) + _RIDGE
    turn -= curvature * ((turn * curvature).sum(axis=1) / size)[:, None]
    gains: Floats = (curvature @ excess) ** 2 / size
    return gains + np.maximum(turn @ excess, 0) ** 2 / ((turn * turn).sum(axis=1) + _RIDGE)
