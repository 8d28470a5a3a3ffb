"""A load-CMOD curve thinned to the points that an inverse analysis is fitted to, whatever its logging rate."""

from dataclasses import dataclass

import numpy as np

from fibrelab.curves.path import first, noise, resolution
from fibrelab.model.record import LOP_RANGE, Floats

_FURTHEST_MM = 10.0
"""Beyond this CMOD the halves have turned too far for a theory of small rotations."""
_LAST_MM = 0.003
"""What is read at the very end shows the machine stopping, or the beam snapping."""
_STEP = 0.06
"""Readings are averaged over this share of their CMOD, counted from `_STEP_ORIGIN_MM` before the start."""
_STEP_ORIGIN_MM = 0.015
_STRAIGHT = ((0.05, 0.3), (0.15, 0.4), (0.3, 0.6))
"""Of F_L: where supports and gauge may have bedded in, while the crack has hardly begun."""
_SURE = 2.5
"""Standard errors."""
_AT_REST = 0.03
_RISEN = 0.9
"""Of F_L: where the rise begins and ends."""
_UNDER_WAY = 0.15
"""Of the highest load. The LOP is sought from there, since seating may have used up its range."""
_SEATING_KEPT = 0.3
"""Of the elastic CMOD at F_L. Readings that have more seating still to come are left out."""
_SEATING_ERROR = 0.03
"""The share of a soft start within which its shape can be followed."""
_LOW_LOAD = 0.1
"""Of F_L."""
_FEWEST_ON_THE_RISE = 4


@dataclass(frozen=True, eq=False)
class Stations:
    load: Floats
    cmod: Floats
    scatter: Floats
    """In N: the standard error of each load, from the noise of both instruments."""
    scale: Floats
    """In N, what an error is a share of: on the rise F_L, then the load, but no less than `_LOW_LOAD`."""
    lop: float
    slope: float
    slope_error: float
    """The standard error, as a share."""
    zero: float
    """The CMOD at which the straight part, of that slope in N/mm, starts."""
    soft_start: float
    """The seating that lies before that line, as a share of the elastic CMOD at F_L."""
    reach: float
    gap: tuple[float, float]
    """The two readings that lie furthest apart, by their CMOD."""


def stations_of(load: Floats, cmod: Floats) -> Stations | None:
    """Without loops and without the softest of its start. None where the curve has no rise to take a modulus from."""
    gauge_noise, load_noise = max(noise(cmod), resolution(cmod) / 12**0.5), noise(load)
    end = min(cmod.max() - _LAST_MM, _FURTHEST_MM)
    onward = (cmod >= np.maximum.accumulate(cmod) - 8 * gauge_noise) & (cmod <= end)
    load, cmod = load[onward], cmod[onward]
    origin = cmod.take(first(load > _UNDER_WAY * load.max()), mode="clip")
    peak = int(load[: max(first(cmod > origin + LOP_RANGE), 1)].argmax())
    lop = float(load[peak])

    def stays_over(level: float) -> int:
        return peak + 1 - first(load[peak::-1] < level)

    start, high = stays_over(_AT_REST * lop), stays_over(_STRAIGHT[-1][1] * lop)
    if high < 2 or stays_over(_RISEN * lop) - start < _FEWEST_ON_THE_RISE:
        return None
    spans = [(stays_over(low * lop), stays_over(top * lop)) for low, top in _STRAIGHT]
    lines = [_line(load, cmod, slice(max(min(low, top - 2), 0), top), gauge_noise) for low, top in spans]
    # Cracking only ever softens the beam, so the stiffest stretch is the nearest to the elastic one.
    compliance, zero, error = min(lines, key=lambda line: line[0] + _SURE * line[2])
    if not 0 < compliance < np.inf:
        return None
    # A gauge that sticks makes the very start too stiff, so the modulus is not tied to the stiffest stretch.
    if 0 < (middle := sorted(lines)[1])[0] < np.inf:
        compliance, zero, error = middle

    seating = (zero + compliance * load - cmod) / (compliance * lop)
    soft = max(float(seating[start : start + (high - start) // 10 + 1].mean()), 0.0)
    start = max(start, min(first(seating < _SEATING_KEPT), high - 2))
    load, cmod = load[start:], cmod[start:]
    reached = np.maximum.accumulate(cmod)
    widest = int(np.diff(reached).argmax())
    steps = np.log(reached - cmod[0] + _STEP_ORIGIN_MM) // _STEP
    _, station, count = np.unique(steps, return_inverse=True, return_counts=True)
    load, cmod = np.bincount(station, load) / count, np.bincount(station, cmod) / count
    rising = np.arange(len(load)) <= first(load > _RISEN * lop)
    scatter = np.hypot(load_noise, rising * gauge_noise / compliance) / np.sqrt(count)
    scatter = np.hypot(scatter, rising * _SEATING_ERROR * (load - (cmod - zero) / compliance).clip(0))
    scale = np.where(rising, lop, np.maximum(load, _LOW_LOAD * lop))
    gap = float(reached[widest]), float(reached[widest + 1])
    return Stations(
        load,
        cmod,
        scatter,
        scale,
        lop,
        1 / compliance,
        error / compliance,
        zero,
        soft,
        float(reached[-1]),
        gap,
    )


def _line(load: Floats, cmod: Floats, rows: slice, gauge_noise: float) -> tuple[float, float, float]:
    """The compliance in mm/N, the CMOD at no load, and the standard error of the compliance."""
    load, cmod = load[rows], cmod[rows]
    if len(load) < 2 or not np.ptp(load):
        return np.inf, 0.0, 0.0
    compliance, zero = np.polyfit(load, cmod, 1).tolist()
    return compliance, zero, gauge_noise / float(np.linalg.norm(load - load.mean()))
