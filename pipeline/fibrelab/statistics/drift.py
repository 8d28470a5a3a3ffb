"""An EWMA of group means, with a lower limit that allows for how little is known of their level and scatter.

A fixed limit under a short baseline takes both for known, and so goes off far more often than it promises.
"""

from typing import NamedTuple

import numpy as np
import scipy  # It loads `special` when first used, which a report or a reader of the registry never does.

from fibrelab.model.record import Floats

LAG = 10
"""The latest groups, which stay out of the baseline so that a fall does not take it along."""
_ALARM_PROBABILITY = 0.00045
"""Of one point. Set with benchmarks/drift.py, so that at most 5 % of steady projects of 50 pours ever warn."""
_FREEDOM_OF_A_STEP = 2 / 3
"""Successive differences overlap, so each is worth this much of a degree of freedom."""
_FREEDOM_FROM_WITHIN = 3
"""What it is worth that the scatter is never taken as less than that within the groups. Found in the same way."""
_WITHIN_OVER_BETWEEN = 3
"""The ratio of the variances that weights the baseline. Another true ratio only makes the limit a little wider."""


class Groups(NamedTuple):
    """Along the last axis. Further axes of `means` and `squares` are separate series, as in a simulation."""

    counts: Floats
    means: Floats
    squares: Floats
    """The sums of squares about the groups' own means."""


class Trend(NamedTuple):
    ewma: Floats
    baseline: Floats
    limit: Floats


def trend(groups: Groups, lead: int, first: int, weight: float) -> Trend:
    """For each group after the `lead` that only start the chart. The baseline holds at least the `first` groups.

    The EWMA less the baseline is a weighted sum of the means, so its variance follows from the variances between
    and within the groups. Student's factor allows for their being estimated.
    """
    counts, means, squares = groups
    index = np.arange(len(counts))
    shares = 1 / (1 + _WITHIN_OVER_BETWEEN / counts)
    in_baseline = shares * (index < np.maximum(index[lead:, None] + 1 - LAG, first))
    in_baseline /= in_baseline.sum(axis=1, keepdims=True)
    age = index[lead:, None] - index
    in_ewma = np.where((age >= 0) & (index >= lead), weight * (1 - weight) ** np.abs(age), 0)
    in_ewma += (1 - in_ewma.sum(axis=1, keepdims=True)) * in_baseline[0]

    known = np.maximum(index[lead:], first - 1)
    steps = np.maximum(known, 1)
    within = np.cumsum(squares, axis=-1)[..., known] / np.maximum(np.cumsum(counts - 1)[known], 1)
    # Steps from one mean to the next show the scatter between groups, and a lasting fall is only one of them.
    half_squares = np.cumsum(np.diff(means, prepend=means[..., :1]) ** 2 / 2, axis=-1)[..., known]
    from_within = np.cumsum(np.append(0, 1 / counts[1:] + 1 / counts[:-1]) / 2)[known] * within
    between = np.maximum(half_squares - from_within, 0) / steps

    gap = (in_ewma - in_baseline) ** 2
    deviation = np.sqrt(between * gap.sum(axis=1) + within * (gap @ (1 / counts)))
    factor = scipy.special.stdtrit(_FREEDOM_OF_A_STEP * known + _FREEDOM_FROM_WITHIN, 1 - _ALARM_PROBABILITY)
    baseline = means @ in_baseline.T
    return Trend(means @ in_ewma.T, baseline, baseline - factor * deviation)
