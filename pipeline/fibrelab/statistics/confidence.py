"""How sure it is that a mix's true 5 % value reaches a limit, for beams that scatter normally."""

import math

import numpy as np
from scipy import special

from fibrelab.model.classes import SETTLED

_Z_95 = float(special.ndtri(0.95))
_MAXIMUM_GROWTH = 8
"""Seven times the beams settle even a confidence of one half, more often than not."""


def confidence(n: int, mean: float, deviation: float, limit: float) -> float:
    """The noncentral t distribution function: the level at which the one-sided tolerance bound is the limit."""
    t, shift = math.sqrt(n) * (mean - limit) / deviation, _Z_95 * math.sqrt(n)
    probability = float(special.nctdtr(n - 1, shift, t))
    # SciPy gives no number far out in a tail.
    return float(t > shift) if math.isnan(probability) else probability


def further_beams(n: int, probability: float) -> int:
    """The fewest that more likely than not settle a confidence from n beams, one way or the other.

    With r times the beams, the confidence's normal score z becomes about normal, with mean z sqrt(r) and
    variance r - 1.
    """
    if max(probability, 1 - probability) >= SETTLED:
        return 0
    r = np.arange(n + 1, _MAXIMUM_GROWTH * n) / n
    centre, spread, bound = special.ndtri(probability) * np.sqrt(r), np.sqrt(r - 1), special.ndtri(SETTLED)
    settles = special.ndtr((centre - bound) / spread) + special.ndtr((-centre - bound) / spread)
    return int(np.argmax(settles > 0.5)) + 1
