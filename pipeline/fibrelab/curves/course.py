"""The course of a test: its readings averaged over short times, so that no rule depends on the logger."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fibrelab.curves.path import resolution
from fibrelab.curves.thresholds import NOISE_BAND, STEP_S, STEPS_WITHOUT_TIME
from fibrelab.model.record import Curve, Floats, Indices

_STRETCH = 24
"""Steps over which the scatter is taken to be the same."""


@dataclass(frozen=True, eq=False)
class Course:
    edges: Indices
    """The first reading of each step, and then the end of the last."""
    time: Floats
    load: Floats
    gauge: Floats
    load_noise: Floats
    """The standard deviation at each step."""
    play: Floats
    """At each step, how far the gauge may seem to move while it stands."""

    def until(self, end: int) -> Self:
        steps: dict[str, Any] = {name: values[:end] for name, values in vars(self).items()}
        return replace(self, **steps | {"edges": self.edges[: end + 1]})


def course_of(curve: Curve) -> Course:
    clock = curve.clock
    # A time in minutes or days that is taken for seconds must still leave steps to judge.
    step = clock[-1] / STEPS_WITHOUT_TIME if curve.time is None else min(STEP_S, clock[-1] / 200)
    marks = np.floor(clock / (max(step // 1, 1) if curve.time is None else step) + 1e-6)
    edges = np.concatenate(([0], np.flatnonzero(marks[1:] != marks[:-1]) + 1, [len(clock)]))
    time, load, gauge = (means(each, edges) for each in (clock, curve.load, curve.displacement))
    load_noise = _scatter(time, load)[0] + resolution(curve.load) / NOISE_BAND
    noise, jerk = _scatter(time, gauge)
    play = np.maximum(NOISE_BAND * noise, jerk) + 1.01 * resolution(curve.displacement) + 1e-9
    return Course(edges, time, load, gauge, load_noise, play)


def means(values: Floats, edges: Indices) -> Floats:
    """Of the rows between each two edges."""
    averaged: Floats = (np.add.reduceat(values[: edges[-1]], edges[:-1]).T / np.diff(edges)).T
    return averaged


def _scatter(time: Floats, values: Floats) -> Floats:
    """At each step the standard deviation, and the size of the jerks that recur both before and after it."""
    count = (len(values) - 2) // _STRETCH
    if not count:
        return np.zeros((2, len(values)))
    share = (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    off = abs(values[1:-1] - values[:-2] - share * (values[2:] - values[:-2]))
    ranked = np.sort(off[: count * _STRETCH].reshape(count, _STRETCH))
    around = ranked[(np.arange(count) + np.array([[-1], [0], [1]])).clip(0, count - 1)]
    # One stretch may be calm by chance, and one may hold a slip.
    deviation = 1.4826 / 1.5**0.5 * around[:, :, _STRETCH // 2].max(axis=0)
    jerk = 2.5 * around[:, :, -1].min(axis=0) * (count > 2)
    return np.array([deviation, jerk])[:, np.minimum(np.arange(len(values)) // _STRETCH, count - 1)]
