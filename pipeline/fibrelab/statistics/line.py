"""A straight line through several series whose scatter grows with their mean, as that of fibre concrete does."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from fibrelab.model.record import Floats


@dataclass(frozen=True, eq=False)
class Line:
    intercept: float
    slope: float
    cov: float
    """Within the series, pooled."""
    straightness: float
    """The p-value of the test for lack of fit."""
    mean: Floats
    half_band: Floats
    """Of the mean, at 90 % confidence."""
    characteristic: Floats
    """What 95 % of further beams exceed, allowing for the uncertainty of the line (as EN 1990, Annex D, does)."""


def fit_line(x: Floats, n: Floats, mean: Floats, deviation: Floats, at: Floats) -> Line:
    """By weighted least squares, from each series' count, positive mean and deviation."""
    weight, within, between = n / mean**2, float(np.sum(n - 1)), len(x) - 2
    centre, level = np.average(x, weights=weight), np.average(mean, weights=weight)
    spread = np.sum(weight * (x - centre) ** 2)
    slope = np.sum(weight * (x - centre) * (mean - level)) / spread
    variance = float(np.sum((n - 1) * (deviation / mean) ** 2) / within)
    misfit = float(np.sum(weight * (mean - level - slope * (x - centre)) ** 2) / between) if between else 0.0
    # Series that stray from the line by more than their beams explain differ as wholes, and a further one will too.
    of_series = max(misfit - variance, 0) / np.mean(n)
    line, t = level + slope * (at - centre), special.stdtrit(within, 0.95)
    of_line = max(variance, misfit) * (1 / np.sum(weight) + (at - centre) ** 2 / spread)
    return Line(
        intercept=float(level - slope * centre),
        slope=float(slope),
        cov=variance**0.5,
        straightness=float(special.fdtrc(between, within, misfit / variance)) if between else 1.0,
        mean=line,
        half_band=t * np.sqrt(of_line),
        characteristic=line - t * np.sqrt((variance + of_series) * line**2 + of_line),
    )
