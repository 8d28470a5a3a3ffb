"""Characteristic values (5 % fractiles) of a small series, by each method in use."""

import math
from collections.abc import Sequence
from functools import cache

import scipy  # It loads `special` when first used, which a report or a reader of the registry never does.

from fibrelab.model.settings import Method

MINIMUM_COUNT = 3
FULL_COUNT = 12
"""The beams that initial testing asks for (Tan, 2022, Table 1.2)."""

STANDING: dict[Method, str] = {
    "ss674": "as published in the guide to SS 674",
    "en1990-normal": "EN 1990, Annex D, known at second hand",
    "en1990-lognormal": "EN 1990, Annex D, known at second hand",
    "en1990-known": "EN 1990, Annex D, known at second hand",
    "lognormal-75": "known at second hand",
    "lognormal-75-capped": "unconfirmed; believed to be that of the published Annex L",
    "rilem-2000": "as published in RILEM TC 162-TDF (2000)",
}

_TABLE_3_1 = {
    3: 1.89, 4: 1.83, 5: 1.80, 6: 1.77, 8: 1.74, 9: 1.73, 10: 1.72, 12: 1.71, 15: 1.70, 20: 1.68, 30: 1.67, 100: 1.64,
}  # fmt: skip


def mean_and_deviation(values: Sequence[float]) -> tuple[float, float]:
    """The mean and the sample deviation (n - 1) of two or more values, the same in any order."""
    mean = math.fsum(values) / len(values)
    return mean, math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def k_n(n: int) -> float:
    """Tan (2022), Table 3.1; between rows, that of the next lower count."""
    return _TABLE_3_1[max(count for count in _TABLE_3_1 if count <= n)]


@cache
def k_unknown_variation(n: int) -> float:
    """EN 1990, Annex D, with the variation unknown."""
    return float(scipy.special.stdtrit(n - 1, 0.95)) * math.sqrt(1 + 1 / n)


@cache
def k_tolerance(n: int) -> float:
    """One-sided tolerance factor for the 5 % fractile at 75 % confidence."""
    return float(scipy.special.nctdtrit(n - 1, scipy.special.ndtri(0.95) * math.sqrt(n), 0.75)) / math.sqrt(n)


@cache
def t_10(n: int) -> float:
    """Student's factor at the 10 % fractile, which Table 2 of RILEM TC 162-TDF (2000) prints rounded."""
    return float(scipy.special.stdtrit(n - 1, 0.90))


def characteristic(values: Sequence[float], method: Method, known_cov: float | None = None) -> float | None:
    """The method's value, which may lie below zero. None for too few values, or where it is undefined."""
    n = len(values)
    if n < MINIMUM_COUNT:
        return None
    m, s = mean_and_deviation(values)
    match method:
        case "ss674":
            return m - k_n(n) * s
        case "en1990-normal":
            return m - k_unknown_variation(n) * s
        case "en1990-known":
            return None if known_cov is None else m * (1 - 1.645 * math.sqrt(1 + 1 / n) * known_cov)
        case "en1990-lognormal":
            return _lognormal(values, k_unknown_variation(n))
        case "lognormal-75":
            return _lognormal(values, k_tolerance(n))
        case "lognormal-75-capped":
            value = _lognormal(values, k_tolerance(n))
            return None if value is None else min(value, 0.6 * m)
        case "rilem-2000":
            shift = s * t_10(n) / math.sqrt(n)
            return m - shift - 1.645 * s * (1 + shift / m) if m > 0 else 0.0


def _lognormal(values: Sequence[float], k: float) -> float | None:
    if min(values) <= 0:
        return None
    m, s = mean_and_deviation([math.log(value) for value in values])
    return math.exp(m - k * s)
