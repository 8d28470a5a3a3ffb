"""The limit of proportionality and the residual loads and strengths of EN 14651."""

import math
from dataclasses import dataclass

from fibrelab.curves.path import crossing, value_at
from fibrelab.model.classes import reaches
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import LOP_RANGE, RESIDUAL_POINTS, Curve
from fibrelab.model.results import STRENGTHS
from fibrelab.model.settings import Uncertainty

_COVERAGE_FACTOR = 2.0


@dataclass(frozen=True)
class Loads:
    """In N. None for what lies beyond the end of a record that stops under load."""

    lop: float | None
    lop_at: float | None
    lop_index: int
    """The reading at the LOP, or the last one before it."""
    residual: tuple[float | None, ...]
    reach: float
    """The largest displacement."""


def flexural_stress(load: float, beam: Geometry) -> float:
    """Stress in MPa at the notch tip under a central load in N (EN 14651, 9.2 and 9.3)."""
    return 3 * load * beam.span_mm / (2 * beam.width_mm * beam.hsp_mm**2)


def read_loads(curve: Curve) -> Loads:
    """F_L and F_R1 to F_R4."""
    lop, lop_at, index = _highest_within(curve, LOP_RANGE)
    reach = float(curve.displacement.max())
    residual = tuple(_load_at(curve, point) for point in RESIDUAL_POINTS[curve.axis])
    known = reaches(reach, LOP_RANGE) or curve.fractured
    return Loads(lop if known else None, lop_at if known else None, index, residual, reach)


def read_strengths(curve: Curve, beam: Geometry) -> dict[str, float | None]:
    loads = read_loads(curve)
    return {
        name: None if load is None else flexural_stress(load, beam)
        for name, load in zip(STRENGTHS, (loads.lop, *loads.residual), strict=True)
    }


def _highest_within(curve: Curve, limit: float) -> tuple[float, float, int]:
    """The load, its displacement and its reading. The point interpolated at the limit counts."""
    beyond = crossing(curve.displacement, limit)
    index = int(curve.load[: None if beyond is None else max(beyond, 1)].argmax())
    at_limit = value_at(curve.load, curve.displacement, limit)
    if beyond and at_limit is not None and at_limit > curve.load[index]:
        return at_limit, limit, beyond - 1
    return float(curve.load[index]), float(curve.displacement[index]), index


def _load_at(curve: Curve, point: float) -> float | None:
    value = value_at(curve.load, curve.displacement, point)
    # Noise about zero must not give a strength below it.
    return (0.0 if curve.fractured else None) if value is None else max(value, 0.0)


def expanded_uncertainties(
    curve: Curve, loads: Loads, beam: Geometry, instruments: Uncertainty
) -> list[float | None]:
    """Of f_L and f_R1 to f_R4 in MPa, with k = 2, for independent inputs, combined as a root sum of squares.

    The gauge counts by the slope of the curve, taken over a span wide enough not to be the noise's.
    """
    relative = math.hypot(
        instruments.load_percent / 100,
        instruments.span_mm / beam.span_mm,
        instruments.dimension_mm / beam.width_mm,
        2 * instruments.dimension_mm / beam.hsp_mm,
    )
    lop_span, residual_span = 0.005, 0.1
    lower, upper = (_highest_within(curve, LOP_RANGE + shift)[0] for shift in (-lop_span, lop_span))
    points: list[tuple[float | None, float | None, float | None, float]] = [
        (loads.lop, lower, upper, lop_span)
    ]
    for load, point in zip(loads.residual, RESIDUAL_POINTS[curve.axis], strict=True):
        before, after = (_load_at(curve, point + each) for each in (-residual_span, residual_span))
        points.append((load, before, after, residual_span))
    result: list[float | None] = []
    for load, low, high, span in points:
        if load is None or low is None:
            result.append(None)
            continue
        slope = (load - low) / span if high is None else (high - low) / (2 * span)
        standard = math.hypot(relative * load, slope * instruments.cmod_mm)
        result.append(_COVERAGE_FACTOR * flexural_stress(standard, beam))
    return result
