"""Whether a beam has fractured right through."""

import numpy as np

from fibrelab.model.record import Curve

BROKEN_SHARE = 0.02
"""A beam has fractured if, at its largest opening, it carries less than this share of its cracking load."""

_READINGS_TO_FRACTURE = 4
_GAUGE_NOISE_MM = 0.002


def has_fractured(curve: Curve, reference: float) -> bool:
    """A gauge that shows its largest value for long under load is at the end of its range, and tells nothing."""
    short_of = curve.displacement.max() - curve.displacement
    loaded = curve.load >= BROKEN_SHARE * reference
    stuck = np.count_nonzero(loaded & (short_of == 0)) > _READINGS_TO_FRACTURE
    return not stuck and not loaded[short_of <= _GAUGE_NOISE_MM].all()
