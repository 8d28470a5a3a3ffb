"""The straight part of a rising curve, and the load at which the curve leaves it.

A notched beam bends away from its line from a low load on, so a bend that is merely significant would measure the
instruments. The straight part ends at a bend of a stated size, or at a marked kink before it.
"""

from dataclasses import dataclass

import numpy as np

from fibrelab.curves.bend_fit import Fit, Kink, estimator, fit_bend, position_of, terms
from fibrelab.curves.path import noise
from fibrelab.model.record import Floats

_BAND = (0.15, 0.50)
"""Of the reference load, for the line: above the usual seating, and below the usual crack."""
_BEND = 0.08
"""Of the line's displacement: about 1 µm on a standard beam, which an ordinary clip gauge resolves."""
_FITTED_BEND = 0.6
"""Likewise. The fits end here: far enough to show a kink through noise, and short of a flat peak."""
_KINK_RUN = 0.25
"""Of the kink's load. A marked kink makes the whole bend within this, which a notched beam's curve does not."""
_MARKED_KINKS = ((0.10, 1), (0.04, 20))
"""The bend within that run, and the evidence that it needs. Noise can feign a gentle kink, so that needs more."""
_UNDECIDED_EVIDENCE = 8
"""Under this, noise may have chosen between the kink and the bend, so the uncertainty covers both."""
_SPOT_LEVELS = np.arange(0, 6, 1 / 80)
"""Along the path, on which the reference lies at 1.5: fine enough not to round a kink, and far past any crack."""
_MINIMUM_BAND_SPOTS, _MINIMUM_SPOTS = 3, 8
"""More than the line and the kinked fit have unknowns. A standard beam logged at 1 Hz has them."""
_MINIMUM_GAUGE_STEPS = 3
"""Within the band. A coarser gauge draws a stair, whose corners pass for kinks."""
_SEATING_SAG, _SEATING_DEVIATIONS = 0.03, 5
"""Of the band's displacement, and of the noise: a curve that sags more under its chord is still seating."""
_MINIMUM_BAND_WIDTH = 0.2
"""Of the reference load, where seating has taken the band's lower end."""
_COVERAGE_FACTOR = 2.7
"""Gives 95 % in simulation. It is over 2 as the fit pools the scatter, which is larger in the band than beyond."""
_MINIMUM_UNCERTAINTY, _MAXIMUM_UNCERTAINTY = 0.01, 0.5
"""Of the load found. The fitted shapes are no truer than the first; beyond the second the load says nothing."""


@dataclass(frozen=True)
class Point:
    load: float
    displacement: float
    uncertainty: float | None = None
    """Of the load, expanded to about 95 %."""


@dataclass(frozen=True)
class Line:
    """The straight part of the curve, or its first tangent where it bends from the start."""

    slope: float
    origin: float
    """Where it meets zero load: the displacement that seating took."""


@dataclass(frozen=True)
class _End:
    """Of the straight part, in the scale of `bend_fit`."""

    load: float
    displacement: float
    uncertainty: float


def straight_part(
    load: Floats, displacement: Floats, reference: Point, peak: Point | None
) -> tuple[Point | None, Line | None]:
    """Its end and its line, from the readings between the start of loading and the first `peak`, if there is one."""
    share, travel, edges = _spot_readings(load, displacement, reference)
    low, high = _band(share, travel)
    if high - low < _MINIMUM_BAND_SPOTS or len(share) - low < _MINIMUM_SPOTS:
        return None, None
    origin, scale = _regression(share[low:high]) @ travel[low:high]
    if scale * (_BAND[1] - _BAND[0]) <= _MINIMUM_GAUGE_STEPS * _gauge_step(displacement[: edges[high] + 1]):
        return None, None
    band = (share[low - 1] if share[low - 1] > _BAND[0] else _BAND[0], max(share[high - 1], _BAND[1]))
    share, travel, high = share[low:], (travel[low:] - origin) / scale, high - low
    count = max(high + 1 + _crossing((travel - (1 + _FITTED_BEND) * share)[high:]), _MINIMUM_SPOTS)
    end, (offset, compliance) = _end_and_line(share[:count], travel[:count], band)
    if compliance <= 0:
        return None, None
    line = Line(float(reference.load / (scale * compliance)), float(origin + scale * offset))
    if end is None and peak and edges[-1] == len(load):
        # The true maximum may lie anywhere between the highest reading and the next.
        end = _End(peak.load / reference.load, (peak.displacement - origin) / scale, (load[-1] - load[-2]) / reference.load)
    if end is None or abs(end.uncertainty) > _MAXIMUM_UNCERTAINTY * end.load:
        return None, line
    uncertainty = np.hypot(end.uncertainty, _MINIMUM_UNCERTAINTY * end.load) * reference.load
    return Point(float(min(end.load * reference.load, load.max())), float(origin + scale * end.displacement), float(uncertainty)), line


def _spot_readings(load: Floats, displacement: Floats, reference: Point) -> tuple[Floats, Floats, np.ndarray]:
    """Mean load, as a share of the reference, and displacement at equal steps; and the readings that bound the steps.

    Every step then weighs the same, whatever the logging rate and however the machine was controlled or held.
    """
    opened = (displacement - displacement[0]) / (reference.displacement - displacement[0])
    edges = np.unique(np.maximum.accumulate(load / reference.load + opened / 2).searchsorted(_SPOT_LEVELS))
    loads, displacements = (np.add.reduceat(each[: edges[-1]], edges[:-1]) / np.diff(edges) for each in (load, displacement))
    return loads / reference.load, displacements, edges


def _band(share: Floats, travel: Floats) -> tuple[int, int]:
    """The spot readings of the line, moved up where seating reaches into the band."""
    highest = np.maximum.accumulate(share)
    low, high = map(int, highest.searchsorted(_BAND))
    if not low < high < len(share):
        return 0, 0
    chord = travel[high] - travel[low]
    sag = travel[low:] - travel[low] - chord * (share[low:] - share[low]) / (share[high] - share[low])
    deepest = int(sag[: high - low].argmax())
    if sag[deepest] > _SEATING_SAG * abs(chord) and sag[deepest] > _SEATING_DEVIATIONS * noise(sag):
        low += deepest + 1
        high = max(high, int(highest.searchsorted(share[low - 1] + _MINIMUM_BAND_WIDTH)))
    return low, high


def _gauge_step(displacement: Floats) -> float:
    """One count of a gauge that is coarse enough to repeat itself; otherwise zero."""
    steps = abs(np.diff(displacement))
    return 0.0 if steps.all() else float(steps.min(where=steps > 0, initial=np.inf))


def _end_and_line(share: Floats, travel: Floats, band: tuple[float, float]) -> tuple[_End | None, Floats]:
    """The line comes as the displacement at zero load and its growth with the load."""
    smooth, kink = fit_bend(share, travel)
    position = position_of(share, travel)
    decided = abs(kink.evidence) > _UNDECIDED_EVIDENCE
    straight_first = decided and kink.evidence > 0
    bend = _bend(kink.fit if straight_first else smooth, position, band)
    if _is_marked(kink):
        doubt = 0 if decided or bend is None else abs(bend.load - kink.load)
        before = slice(max(_crossing(position - kink.fit.knot), _MINIMUM_BAND_SPOTS))
        return _End(kink.load, kink.displacement, max(kink.uncertainty, doubt)), _regression(share[before]) @ travel[before]
    if bend and not straight_first:
        # A notched beam's compliance grows about as the square of the load, so a cubic term leaves the first tangent.
        before = slice(_crossing(share - bend.load))
        tangent = _regression(share[before], share[before].clip(0) ** 3.4) @ travel[before]
        if tangent[2] > 0:
            return bend, tangent[:2]
    return bend, np.array([0.0, 1.0])


def _is_marked(kink: Kink) -> bool:
    bend = kink.bend_within(_KINK_RUN)
    return any(bend > size and kink.evidence > evidence for size, evidence in _MARKED_KINKS)


def _bend(fit: Fit, position: Floats, band: tuple[float, float]) -> _End | None:
    """Where the fitted curve passes the bend. The line is laid through the same fit, so no reading sets its ends."""
    position = np.linspace(min(position[0], band[0]), position[-1], 200)
    share, travel = fit.curve(position)
    low, high = np.maximum.accumulate(share).searchsorted(band)
    weights = _regression(share[low:high])
    offset, compliance = weights @ travel[low:high]
    beyond = travel - offset - (1 + _BEND) * compliance * share
    after = high + _crossing(beyond[high:])
    step = slice(after - 1, after + 1)
    if after == len(position) or high - low < _MINIMUM_BAND_SPOTS or beyond[after] <= beyond[after - 1]:
        return None
    load, displacement = (float(np.interp(0, beyond[step], each[step])) for each in (share, travel))
    design = terms(position, fit.knot)
    sensitivity = design[:, after] - design[:, low:high] @ (weights[0] + (1 + _BEND) * load * weights[1])
    sensitivity *= (share[after] - share[after - 1]) / (beyond[after] - beyond[after - 1])
    return _End(load, displacement, _COVERAGE_FACTOR * abs(sensitivity @ fit.covariance @ sensitivity) ** 0.5)


def _regression(*terms: Floats) -> Floats:
    return estimator(np.ones(len(terms[0])), *terms)


def _crossing(values: Floats) -> int:
    """Where values turn positive to stay so: the split that leaves the smallest sum on the wrong sides."""
    return int(np.append(0, values.cumsum()).argmin())
