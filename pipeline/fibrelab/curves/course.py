"""The course of a test: its readings averaged over short times, so that no rule depends on the logger."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fibrelab.curves.hum import hum
from fibrelab.curves.path import resolution, runs_of
from fibrelab.curves.thresholds import MIN_PLAY_MM, NOISE_BAND, STEP_S, STEPS_WITHOUT_TIME
from fibrelab.model.record import Curve, Floats, Indices

_STRETCH = 24
"""Steps over which the scatter is taken to be the same."""
_CUBICS = np.linalg.qr(np.vander(np.linspace(-1, 1, _STRETCH), 4)).Q
_OFF_COURSE = np.eye(_STRETCH) - _CUBICS @ _CUBICS.T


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
    load_count: float = 0.0
    gauge_count: float = 0.0
    """The resolution of each channel, where it is coarse."""
    load_hum: float = 0.0

    @cached_property
    def reach(self) -> Floats:
        return np.maximum.accumulate(self.gauge)

    def until(self, end: int) -> Self:
        if end >= len(self.time):
            return self
        names = ("time", "load", "gauge", "load_noise", "play")
        steps: dict[str, Any] = {name: getattr(self, name)[:end] for name in names}
        return replace(self, edges=self.edges[: end + 1], **steps)


def course_of(curve: Curve) -> Course:
    clock = curve.clock
    # A time in minutes or days that is taken for seconds must still leave steps to judge.
    step = max(clock[-1] // STEPS_WITHOUT_TIME, 1) if curve.time is None else min(STEP_S, clock[-1] / 200)
    marks = np.floor(clock / step + 1e-6)
    edges = runs_of(marks)
    time, load, gauge = (means(each, edges) for each in (clock, curve.load, curve.displacement))
    counts = resolution(curve.load), resolution(curve.displacement)
    load_noise = local_noise(time, load) + counts[0] / NOISE_BAND
    play = (
        np.maximum(np.maximum(NOISE_BAND * local_noise(time, gauge), _wander(gauge)), MIN_PLAY_MM) + counts[1]
    )
    return Course(edges, time, load, gauge, load_noise, play, *counts, hum(curve.load))


def means(values: Floats, edges: Indices) -> Floats:
    """Of the rows between each two edges."""
    rows = values[: edges[-1]]
    if len(rows) == len(edges) - 1:
        return rows
    averaged: Floats = (np.add.reduceat(rows, edges[:-1]).T / (edges[1:] - edges[:-1])).T
    return averaged


def local_noise(time: Floats, values: Floats) -> Floats:
    """About the line through each step's neighbours. The largest of three stretches, as one may be calm."""
    share = (time[1:-1] - time[:-2]) / np.maximum(time[2:] - time[:-2], 1e-12)
    off = _stretches(abs(values[1:-1] - values[:-2] - share * (values[2:] - values[:-2])))
    off.sort()
    return _among_neighbours(off[:, _STRETCH // 2] * 1.4826 / 1.5**0.5, np.maximum, len(values))


def _wander(gauge: Floats) -> Floats:
    """How far a jerky or hunting machine swings the gauge. The smallest of three stretches, as one may slip."""
    off = _OFF_COURSE @ _stretches(gauge).T
    swings = off.max(axis=0) - off.min(axis=0)
    return 2 * _among_neighbours(swings if len(swings) > 3 else swings[:0], np.minimum, len(gauge))


def _stretches(values: Floats) -> Floats:
    return values[: len(values) // _STRETCH * _STRETCH].reshape(-1, _STRETCH)


def _among_neighbours(sizes: Floats, choose: np.ufunc, count: int) -> Floats:
    """For each of `count` steps, the choice among the sizes of its own stretch and those on either side."""
    if len(sizes) < 3:
        return np.full(count, choose.reduce(sizes) if len(sizes) else 0.0)
    chosen: Floats = choose(choose(sizes[:-2], sizes[1:-1]), sizes[2:])
    # The stretch at either end goes with the one beside it, and the last takes the steps that are left over.
    return np.concatenate((chosen[:1], chosen, chosen[-1:], chosen[-1:], chosen[-1:])).repeat(_STRETCH)[
        :count
    ]
