"""The straight part of a rising curve, and the load at which the curve leaves it.

A notched beam bends away from its line from a low load on, so a bend that is merely significant would measure the
instruments. The straight part ends at a bend of a stated size, or at a marked kink before it.
"""

import math
from dataclasses import dataclass

import numpy as np

from fibrelab.curves.bend_fit import Estimate, Fit, estimator, fit_bend, position_of, terms
from fibrelab.model.record import Floats

_BAND = (0.15, 0.50)
"""Of the reference load, for the line: above the usual seating, and below the usual crack."""
_BEND = 0.08
"""Of the line's displacement: about 1 µm on a standard beam, which an ordinary clip gauge resolves."""
_FITTED_BEND = 0.6
"""Likewise. The fits end here: far enough to show a kink through noise, and short of a flat peak."""
_KINK_RUN = 0.25
"""Of the kink's load: how far past it the curve is compared with the line before it."""
_MARKED_KINKS = ((0.10, 1), (0.04, 20))
"""The bend there, and the evidence that it needs. A notched beam and noise feign the first seldom, the second often."""
_DECISIVE_EVIDENCE = 8
"""Under this, noise may have chosen between the kink and the bend, so the uncertainty covers both."""
_SPOT_LEVELS = np.arange(0, 6, 1 / 80)
"""Along the path, on which the reference lies at 1.5: fine enough not to round a kink, and far past any crack."""
_DRAWN_POINTS = np.linspace(0, 1, 200)
"""Along a fitted curve: close enough to read it by straight lines."""
_MINIMUM_BAND_SPOTS, _MINIMUM_SPOTS = 3, 8
"""More than the line and the kinked fit have unknowns. A standard beam logged at 1 Hz has them."""
_MINIMUM_GAUGE_STEPS = 3
"""Within the band. A coarser gauge draws a stair, whose corners pass for kinks."""
_MAXIMUM_SCATTER = 1 / 6
"""Of the band's displacement. Readings that stray further from its line show none."""
_SEATING_SAG, _SEATING_DEVIATIONS = 0.03, 5
"""Of the band's displacement, and of the noise: a curve that sags more under its chord may be seating."""
_SEATING_COMPLIANCE = 1.25
"""Times that of the stretch above it. Hum makes the curve sag too, but no stiffer afterwards."""
_MINIMUM_BAND_WIDTH = 0.2
"""Of the reference load, where seating has taken the band's lower end."""
_SOFTENING_POWER = 3.4
"""Of the load: how the CMOD of a cohesive crack outgrows its first tangent, up to the bend."""
_COVERAGE_FACTOR = 2.8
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


def straight_part(
    load: Floats, displacement: Floats, reference: Point, peak: Point | None
) -> tuple[Point | None, Line | None]:
    """Its end and its line, from the readings between the start of loading and the first `peak`, if there is one."""
    share, travel, edges = _spot_readings(load, displacement, reference)
    band = _seated_band(share, travel)
    low, high = np.maximum.accumulate(share).searchsorted(band)
    if high - low < _MINIMUM_BAND_SPOTS or len(share) - low < _MINIMUM_SPOTS:
        return None, None
    origin, scale = estimator(share[low:high]) @ travel[low:high]
    strays, moved = travel[low:high] - origin - scale * share[low:high], scale * (band[1] - band[0])
    too_coarse = moved <= _MINIMUM_GAUGE_STEPS * _gauge_step(displacement[: edges[high] + 1])
    if too_coarse or math.sqrt(strays @ strays / len(strays)) > _MAXIMUM_SCATTER * moved:
        return None, None
    # From here on the band's line is travel = share.
    travel = (travel - origin) / scale
    bent = high + _crossing((travel - (1 + _FITTED_BEND) * share)[high:])
    fitted = slice(low, max(bent + 1, low + _MINIMUM_SPOTS))
    end, (offset, compliance) = _end_and_line(share[fitted], travel[fitted], band)
    if compliance <= 0:
        return None, None
    line = Line(float(reference.load / (scale * compliance)), float(origin + scale * offset))
    if end:
        found = min(end.load * reference.load, load.max()), origin + scale * end.displacement
        return _point(*found, end.uncertainty * reference.load), line
    if peak and bent >= len(share) - 1 and edges[-1] == len(load):
        # Straight to the peak, which the logger may have missed by one reading.
        return _point(peak.load, peak.displacement, load[-1] - load[-2]), line
    return None, line


def _point(load: float, displacement: float, uncertainty: float) -> Point | None:
    uncertainty = math.hypot(uncertainty, _MINIMUM_UNCERTAINTY * load)
    supported = uncertainty < _MAXIMUM_UNCERTAINTY * load
    return Point(float(load), float(displacement), uncertainty) if supported else None


def _spot_readings(load: Floats, displacement: Floats, reference: Point) -> tuple[Floats, Floats, np.ndarray]:
    """Mean load, as a share of the reference, and displacement at equal steps; and the readings between the steps.

    Every step then weighs the same, whatever the logging rate and however the machine was controlled or held.
    """
    opened = (displacement - displacement[0]) / (reference.displacement - displacement[0])
    edges = np.maximum.accumulate(load / reference.load + opened / 2).searchsorted(_SPOT_LEVELS)
    counts = edges[1:] - edges[:-1]
    starts, counts, end = edges[:-1][counts > 0], counts[counts > 0], edges[-1]
    loads, displacements = (np.add.reduceat(each[:end], starts) / counts for each in (load, displacement))
    return loads / reference.load, displacements, np.append(starts, end)


def _seated_band(share: Floats, travel: Floats) -> tuple[float, float]:
    """The band of the line, moved up where a starting load or seating reaches into it."""
    highest = np.maximum.accumulate(share)
    low, high = highest.searchsorted(_BAND)
    if not low + 1 < high < len(share):
        return _BAND
    bottom = max(_BAND[0], share[0])
    load, moved = share[low : high + 1] - share[low], travel[low : high + 1] - travel[low]
    sag = moved - moved[-1] * load / load[-1]
    roughness = sag[2:] - 2 * sag[1:-1] + sag[:-2]
    scatter = math.sqrt(roughness @ roughness / (6 * len(roughness)))
    if sag.max() > max(_SEATING_SAG * abs(moved[-1]), _SEATING_DEVIATIONS * scatter):
        seated = low + sag.argmax()
        above = slice(seated, highest.searchsorted(share[seated] + _MINIMUM_BAND_WIDTH) + 1)
        before, after = (
            (estimator(share[part]) @ travel[part])[1] for part in (slice(low, seated + 1), above)
        )
        if before > _SEATING_COMPLIANCE * after:
            bottom = share[seated + 1]
    return bottom, max(_BAND[1], bottom + _MINIMUM_BAND_WIDTH)


def _gauge_step(displacement: Floats) -> float:
    """One count of a gauge that is coarse enough to repeat itself; otherwise zero."""
    steps = abs(displacement[1:] - displacement[:-1])
    return 0.0 if steps.all() else float(steps.min(where=steps > 0, initial=np.inf))


def _end_and_line(share: Floats, travel: Floats, band: tuple[float, float]) -> tuple[Estimate | None, Floats]:
    """The line comes as the displacement at zero load and its growth with the load."""
    smooth, kinked, kink = fit_bend(share, travel)
    position = position_of(share, travel)
    if any(kink.bend_after(_KINK_RUN) > size and kink.evidence > needed for size, needed in _MARKED_KINKS):
        end = kink.place
        if kink.evidence < _DECISIVE_EVIDENCE and (bend := _bend(smooth, position, band)):
            end = end._replace(uncertainty=max(end.uncertainty, abs(bend.load - end.load)))
        before = slice(max(_crossing(position - kink.position), _MINIMUM_BAND_SPOTS))
        return end, estimator(share[before]) @ travel[before]
    starts_straight = kink.evidence > _DECISIVE_EVIDENCE
    bend = _bend(kinked if starts_straight else smooth, position, band)
    if bend and not starts_straight:
        before = slice(_crossing(share - bend.load))
        tangent = estimator(share[before], abs(share[before]) ** _SOFTENING_POWER) @ travel[before]
        if tangent[2] > 0:
            return bend, tangent[:2]
    return bend, np.array([0.0, 1.0])


def _bend(fit: Fit, position: Floats, band: tuple[float, float]) -> Estimate | None:
    """Where the fitted curve passes the bend. The line is laid through the same fit, so no reading sets its ends."""
    start = min(position[0], band[0])
    position = start + (position[-1] - start) * _DRAWN_POINTS
    share, travel = fit.curve(position)
    low, high = np.maximum.accumulate(share).searchsorted(band)
    weights = estimator(share[low:high])
    offset, compliance = weights @ travel[low:high]
    beyond = travel - offset - (1 + _BEND) * compliance * share
    after = high + _crossing(beyond[high:])
    if after == len(position) or high - low < _MINIMUM_BAND_SPOTS or beyond[after] <= beyond[after - 1]:
        return None
    step = slice(after - 1, after + 1)
    load, displacement = (float(np.interp(0, beyond[step], each[step])) for each in (share, travel))
    # A change of the coefficients moves both the curve and the line, and the crossing by their difference.
    design = terms(position, fit.knot)
    sensitivity = design[:, after] - design[:, low:high] @ (weights[0] + (1 + _BEND) * load * weights[1])
    sensitivity *= (share[after] - share[after - 1]) / (beyond[after] - beyond[after - 1])
    variance = abs(sensitivity @ fit.covariance @ sensitivity)
    return Estimate(load, displacement, _COVERAGE_FACTOR * math.sqrt(variance))


def _crossing(values: Floats) -> int:
    """Where values turn positive to stay so: the split that leaves the smallest sum on the wrong sides."""
    return int(np.concatenate(((0,), values.cumsum())).argmin())
