"""Energy and equivalent flexural strengths of a notched beam (RILEM TC 162-TDF, 2000)."""

from dataclasses import dataclass

import numpy as np

from fibrelab.curves.path import area, area_above, between, crossing, first_passage
from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import RESIDUAL_POINTS, Axis, Curve, Floats
from fibrelab.procedures.en14651.loads import Loads, flexural_stress

_GAUGES_AGREE_WITHIN = 0.3
_PLAIN_CONCRETE_MM = 0.3
"""The base of the triangle past the LOP that plain concrete would absorb."""


@dataclass(frozen=True)
class Toughness:
    energy: float | None
    """In N mm, up to the deflection of F_R4."""
    f_eq2: float | None
    f_eq3: float | None
    source: Axis


def deflection_from_cmod(cmod: Floats) -> Floats:
    """EN 14651, 9.1."""
    return 0.85 * cmod + 0.04


def toughness(curve: Curve, loads: Loads, beam: Geometry) -> Toughness:
    end = RESIDUAL_POINTS["deflection"][-1]
    deflection, source = _deflection(curve, end)
    passage = first_passage(curve.load, deflection)
    reach = np.inf if curve.fractured else passage[1][-1] + ROUNDING_SLACK
    energy = area(*between(*passage, 0, end)) if reach >= end else None
    if loads.lop is None or loads.lop_at is None:
        return Toughness(energy, None, None, source)
    pair = slice(loads.lop_index, loads.lop_index + 2)
    start = float(deflection[pair][0])
    if loads.lop_at != curve.displacement[pair][0]:
        start = float(np.interp(loads.lop_at, curve.displacement[pair], deflection[pair]))
    f_eq2, f_eq3 = (
        flexural_stress(equivalent_load(*passage, loads.lop, start, length), beam)
        if reach >= start + length
        else None
        for length in (0.65, 2.65)
    )
    return Toughness(energy, f_eq2, f_eq3, source)


def equivalent_load(load: Floats, deflection: Floats, lop: float, start: float, length: float) -> float:
    """D_I / 0.65 + D_II / 0.50 of formula (7), or D_I / 2.65 + D_II / 2.50 of (8), in N."""
    part = between(load, deflection, start, start + length)
    above = area_above(*part, lop)
    below = area(*part) - above
    plain = _PLAIN_CONCRETE_MM / 2
    return above / length + max(below - plain * lop, 0.0) / (length - plain)


def _deflection(curve: Curve, end: float) -> tuple[Floats, Axis]:
    """Measured, unless that gauge stopped short or is far from what the CMOD implies."""
    if curve.axis == "deflection":
        return curve.displacement, "deflection"
    derived, measured = deflection_from_cmod(curve.displacement), curve.deflection
    if measured is not None:
        there = crossing(derived, min(end, derived.max()))
        agrees = abs(measured[there] / derived[there] - 1) <= _GAUGES_AGREE_WITHIN
        if agrees and (measured.max() >= end or derived.max() < end):
            return measured, "deflection"
    return derived, "cmod"
