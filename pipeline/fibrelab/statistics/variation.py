"""Whether a coefficient of variation that is declared as known can be that of the beams."""

from collections.abc import Sequence
from statistics import fmean, stdev

import scipy  # It loads `special` when first used, which a report or a reader of the registry never does.

SIGNIFICANCE = 0.01
"""One-sided. The strengths of a beam go together, so a true figure is doubted in about one series of forty."""


def plainly_over(values: Sequence[float], known_cov: float) -> float | None:
    """The measured coefficient of variation, where the chi-squared test finds it above the known one."""
    if len(values) < 2 or (mean := fmean(values)) <= 0 or (measured := stdev(values) / mean) <= known_cov:
        return None
    freedom = len(values) - 1
    return (
        measured
        if scipy.special.chdtrc(freedom, freedom * (measured / known_cov) ** 2) < SIGNIFICANCE
        else None
    )
