"""Grubbs' test. It flags a value; only a person excludes one."""

import math
from collections.abc import Sequence
from functools import cache

from scipy import special

from fibrelab.statistics.characteristic import MINIMUM_COUNT, mean_and_deviation

SIGNIFICANCE = 0.05


@cache
def grubbs_limit(n: int) -> float:
    """The two-sided critical value."""
    t = float(special.stdtrit(n - 2, 1 - SIGNIFICANCE / (2 * n)))
    return (n - 1) / math.sqrt(n) * math.sqrt(t**2 / (n - 2 + t**2))


def outliers(values: Sequence[float]) -> list[int]:
    """The positions of the values that lie further from the mean than the critical value allows."""
    if len(values) < MINIMUM_COUNT:
        return []
    mean, deviation = mean_and_deviation(values)
    if deviation <= 1e-9 * abs(mean):
        return []
    limit = grubbs_limit(len(values)) * deviation
    return [index for index, value in enumerate(values) if abs(value - mean) > limit]
