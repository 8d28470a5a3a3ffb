"""The modulus of elasticity that a notched beam's first slope implies. It only serves to catch a wrong channel."""

from fibrelab.curves.path import value_at
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Curve


def secant_slope(curve: Curve, reference: float) -> float | None:
    """In N/mm between 20 % and 60 % of a load, for a curve too coarse for a fitted line."""
    low, high = (value_at(curve.displacement, curve.load, share * reference) for share in (0.2, 0.6))
    return 0.4 * reference / (high - low) if low is not None and high is not None and high > low else None


def implied_modulus(slope: float, curve: Curve, beam: Geometry) -> float:
    """In MPa, from the slope in N/mm: 0.032 times it for the CMOD of a standard beam.

    The opening is that of a cracked beam in linear fracture mechanics. The deflection is that of an
    uncracked one, with a half added for shear and the notch.
    """
    depth = beam.full_depth()
    if curve.axis == "deflection":
        return 1.5 * slope * beam.span_mm**3 / (4 * beam.width_mm * depth**3)
    notch = 1 - beam.hsp_mm / depth
    shape = 0.76 - 2.28 * notch + 3.87 * notch**2 - 2.04 * notch**3 + 0.66 / (1 - notch) ** 2
    return 6 * slope * beam.span_mm * notch * shape / (beam.width_mm * depth)
