"""Unnotched beams under third-point loading (ground-slab thesis, Appendices D, F). `hsp_mm` is the full depth."""

from fibrelab.curves.first_crack import Point
from fibrelab.curves.path import area, between, crossing, first_passage
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Curve

INDEX_MULTIPLES = {"I5": 3.0, "I10": 5.5, "I20": 10.5}
"""Of the first-crack deflection (ASTM C1018)."""


def stress(load: float, beam: Geometry) -> float:
    """In MPa, under a total load in N."""
    return load * beam.span_mm / (beam.width_mm * beam.hsp_mm**2)


def end_deflection(beam: Geometry) -> float:
    """Where the area of JSCE-SF4 ends."""
    return beam.span_mm / 150


def energy(curve: Curve, start: float, end: float) -> float | None:
    """In N mm. None where the record stops under load before `end`."""
    if not curve.fractured and crossing(curve.displacement, end) is None:
        return None
    return area(*between(*first_passage(curve.load, curve.displacement), start, end))


def toughness_index(curve: Curve, crack: Point, origin: float, multiple: float) -> float | None:
    """ASTM C1018. Deflections count from `origin`, where the straight part meets zero load."""
    elastic = crack.displacement - origin
    beyond = energy(curve, crack.displacement, origin + multiple * elastic)
    return None if beyond is None or elastic <= 0 else 1 + beyond / (crack.load * elastic / 2)


def elastic_modulus(slope: float, beam: Geometry, poisson_ratio: float) -> float:
    """In MPa, from the slope in N/mm, with the share of shear (Appendix D, Eq. D-1)."""
    inertia = beam.width_mm * beam.hsp_mm**3 / 12
    shear = 216 / 115 * (beam.hsp_mm / beam.span_mm) ** 2 * (1 + poisson_ratio)
    return 23 / 1296 * slope * beam.span_mm**3 / inertia * (1 + shear)
