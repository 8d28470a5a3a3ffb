"""Inverse analysis: the stress against crack opening, and the modulus, that give a notched beam its load-CMOD curve."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from fibrelab.curves.ligament import Response, ligament_of, respond
from fibrelab.curves.seating import Seating, seating_of
from fibrelab.curves.stations import Stations
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Floats

_OPENINGS_MM = np.array([
    0, 0.01, 0.02, 0.035, 0.05, 0.065, 0.085, 0.11, 0.14, 0.17, 0.2, 0.25, 0.3, 0.36, 0.43, 0.5, 0.6, 0.7, 0.85,
    1, 1.15, 1.3, 1.5, 1.7, 1.9, 2.1, 2.3, 2.5, 2.75, 3, 3.3, 4, 5, 6, 7,
])  # fmt: skip
"""Where the law has its points: close while the matrix lets go, wider while the fibres pull out."""
_LAST_PIECE = 0.08
"""Of the widest opening. A shorter last piece would hardly move the load, and so could not be found."""
_MODEL_ERROR = 0.002
"""The share of the load within which the mesh is right. No record is followed more closely."""
_FIRST_ROUGHNESS = 0.01
_USUAL_BEND = 0.6
"""Of the law's slope, on relative scales. Bends cost in proportion beyond it, so that a true kink survives."""
_CURVED_MM, _USUAL_CURVE = 0.03, 0.5
"""A matrix may let go along an exponential curve over this opening. Those bends cost as one, by this share of f_t."""
_MATRIX_MM = 0.05
"""Plain concrete lets go over about twice this opening. It scales the first guess and the bends."""
_STIFFER = 1.15
_MODULUS_SPREAD = 0.25
"""The crack has begun on the straight part, so the modulus is no lower than its, and about this much more."""
_OVER_A_LINE = 1.3
"""The lowest modulus, over that of a rise that stays straight. Following its line closely would only raise f_t."""
_LOWEST_STRENGTH = 0.3
"""Of the first guess. Below it lies a false answer: a very stiff beam that cracks under no load."""
_MAXIMUM_STEPS = 25
_SETTLED = 0.005
"""The share of the squared errors that a step must still remove."""


@dataclass(frozen=True, eq=False)
class Fit:
    modulus: float
    w: Floats
    stress: Floats
    computed: Floats
    """The load at each station."""
    errors: Floats
    """Of those loads, as shares of the stations' scale."""
    balanced: bool
    seating: Seating


def openings_to(end: float) -> Floats:
    return np.append(_OPENINGS_MM[: _OPENINGS_MM.searchsorted((1 - _LAST_PIECE) * end)], end)


def fit_law(curve: Stations, beam: Geometry) -> Fit:
    """Least squares on the load by Gauss and Newton, once the seating is taken out of the CMOD.

    Bends of the law are penalised against the scatter that the step before left, so a rough record gets a smooth
    law and a clean one keeps its kinks.
    """
    ligament = ligament_of(beam)
    seating = seating_of(curve, ligament, 3 * _plastic_stress(curve.lop, beam))
    (w, guess), size, cmod = _first_guess(curve, beam), curve.scale, curve.cmod + seating.left
    modulus = _STIFFER * curve.slope / ligament.load_per_cmod
    softest = (_OVER_A_LINE if seating.straight else max(1 - 2 * curve.slope_error, 0.5)) / _STIFFER
    # The foot of the rise tells the modulus from f_t, so it is followed as closely as the rest.
    close = np.minimum(size, curve.load.clip(0.1 * curve.lop))
    # The unknowns: the modulus over its first guess, the gauge's zero, how curved the matrix is, and the stresses.
    law = 3
    x = np.concatenate([[max(softest, 1), curve.zero, 0], guess])
    lowest = np.concatenate([[softest, curve.zero - 0.1, 0, _LOWEST_STRENGTH * guess[0]], 0 * guess[1:]])
    curved = guess[0] * np.exp(-w / _CURVED_MM)
    bends = _bends(w, guess) @ np.column_stack([0 * w, 0 * w, -curved, np.eye(len(w))])
    usual, priors = np.eye(len(x))[0], np.eye(len(x))[[0, 2]] / [[_MODULUS_SPREAD], [_USUAL_CURVE]]

    def response(x: Floats, start: Floats | None = None) -> Response:
        return respond(ligament, modulus * x[0], w, x[law:], cmod - x[1], start)

    def residuals(x: Floats, at: Response) -> Floats:
        return np.concatenate([at.load - curve.load, bends @ x, priors @ (x - usual)])

    at, roughness, kinks = response(x), _FIRST_ROUGHNESS, np.ones(len(bends))
    for _ in range(_MAXIMUM_STEPS):
        weights = np.concatenate([1 / np.hypot(curve.scatter, roughness * close), kinks, [1, 1]])
        # The load is proportional to the modulus and the stresses together.
        by_modulus = (at.load - at.per_stress @ x[law:]) / x[0]
        by_unknown = np.column_stack([by_modulus, -at.per_cmod, 0 * cmod, at.per_stress])
        slopes, left = weights[:, None] * np.vstack([by_unknown, bends, priors]), weights * residuals(x, at)
        step = lowest + nnls(slopes, slopes @ (x - lowest) - left, maxiter=1000)[0] - x
        gain = 0.0
        for trial in (x + share * step for share in (1, 0.4, 0.1)):
            tried = response(trial, at.openings)
            if (gain := 1 - np.sum((weights * residuals(trial, tried)) ** 2) / (left @ left)) > 0:
                x, at = trial, tried
                break
        errors = (at.load - curve.load) / size
        beyond_noise = (errors**2 - (2 * curve.scatter / size) ** 2).clip(0)
        before, roughness = roughness, max(float(beyond_noise.mean()) ** 0.5, _MODEL_ERROR)
        kinks = (1 + (bends @ x) ** 2) ** -0.25
        if gain < _SETTLED and roughness > 0.9 * before:
            break
    return Fit(modulus * x[0], w, x[law:], at.load, errors, at.balanced, seating)


def _plastic_stress(load: float, beam: Geometry) -> float:
    """In a rigid-plastic hinge at the top: a third of the elastic bending stress."""
    return load * beam.span_mm / (2 * beam.width_mm * beam.hsp_mm**2)


def _first_guess(curve: Stations, beam: Geometry) -> tuple[Floats, Floats]:
    """The openings up to that of the notch tip at the end, and the stresses of a rigid-plastic hinge at the top."""
    lever = beam.hsp_mm / beam.full_depth()
    end = max(lever * (curve.reach - curve.zero - curve.load[-1] / curve.slope), _MATRIX_MM)
    w = openings_to(end)
    per_newton = _plastic_stress(1, beam)
    plastic = per_newton * np.interp(w / lever, curve.cmod - curve.zero, curve.load).clip(0.01 * curve.lop)
    return w, plastic + (2 * per_newton * curve.lop - plastic) * np.exp(-w / _MATRIX_MM)


def _bends(w: Floats, stress: Floats) -> Floats:
    """Turns the stresses into the changes of slope at the inner points, in units of the usual bend."""
    slopes = np.diff(np.eye(len(w)), axis=0) / np.diff(w)[:, None]
    usual = _USUAL_BEND * (stress + 0.1 * stress[0]) / (w + _MATRIX_MM)
    # Were bends cheaper next to f_t, the fit would move them there, and raise it.
    usual = usual.clip(max=np.interp(2 * _MATRIX_MM, w, usual))
    bends: Floats = np.diff(slopes, axis=0) / usual[1:-1, None]
    return bends
