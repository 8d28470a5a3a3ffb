"""Whether a coefficient of variation that is declared as known can be that of the beams."""

from collections.abc import Sequence
from statistics import fmean, stdev

SIGNIFICANCE = 0.01
"""One-sided. The strengths of a beam go together, so a true figure is doubted in about one series of forty."""


def plainly_over(values: Sequence[float], known_cov: float) -> float | None:
    """The measured coefficient of variation, where the chi-squared test finds it above the known one."""
    if len(values) < 2 or (mean := fmean(values)) <= 0 or (measured := stdev(values) / mean) <= known_cov:
        return None
    from scipy import special  # It is slow to import, and a reader of the registry does without it.

    freedom = len(values) - 1
    return measured if special.chdtrc(freedom, freedom * (measured / known_cov) ** 2) < SIGNIFICANCE else None
