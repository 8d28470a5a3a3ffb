"""Inverse analysis: the stress against crack opening, and the modulus, that give a notched beam its load-CMOD curve."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from fibrelab.curves.ligament import Ligament, Response, ligament_of, respond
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
_FIRST_BEND = 0.7
"""Of the usual one. A record hardly tells a higher f_t with a sharp first bend from a lower modulus."""
_MATRIX_MM = 0.05
"""Plain concrete lets go over about twice this opening. It scales the first guess and the bends."""
_STIFFER = 1.15
_MODULUS_SPREAD = 0.25
"""The crack has begun on the straight part, so the modulus is no lower than its, and about this much more."""
_STIFFEST = (1.3, 3)
"""Of the straight part's modulus: this much, and this many times the soft start. More would be feigned by seating."""
_HELD = 1e-3
_LOWEST_STRENGTH = 0.3
"""Of the first guess. Below it lies a false answer: a very stiff beam that cracks under no load."""
_SEATED_AT = np.array([0.08, 0.15, 0.22, 0.3])
_FADES_OVER = np.array([0.025, 0.05, 0.12, 0.25, 0.5])
"""Of F_L. Seating is a sum of parts that are used up evenly by such a load, or that fade exponentially over it."""
_FOOT, _CRACKS_AT = 0.05, 0.3
"""Of F_L: where seating shows, and where the crack begins to hide it."""
PLAIN_SEATING = 0.03
"""Of the elastic CMOD at F_L: the seating at the foot that noise alone seldom feigns."""
_LATE_SPREAD = (0.002, 0.5)
"""How much seating may outlast the start of cracking: this much, and this share of the soft start that can be seen.
A matrix that softens early would otherwise pass for a stiff beam with seating."""
_STIFFENING, _STIFFENINGS = 1.08, 6
_AS_GOOD = 0.25
"""Of the cost: half a standard error."""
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
    cost: float
    """Twice the negative log-likelihood."""
    seating: float
    late_seating: float
    """What is left of it at `_FOOT` and at `_CRACKS_AT`, as shares of the elastic CMOD at F_L."""


def openings_to(end: float) -> Floats:
    return np.append(_OPENINGS_MM[: _OPENINGS_MM.searchsorted((1 - _LAST_PIECE) * end)], end)


def fit_law(curve: Stations, beam: Geometry) -> Fit:
    """Of the fits that are as good as the best, that with the highest modulus, and so the lowest f_t.

    Seating that fades slowly passes for a lower modulus with a higher f_t, and least squares alone stop there.
    """
    ligament = ligament_of(beam)
    fit = _fit(curve, beam, ligament)
    best = fit.cost
    stiffest = (_STIFFEST[0] + _STIFFEST[1] * curve.soft_start) * curve.slope / ligament.load_per_cmod
    for _ in range(_STIFFENINGS if fit.seating > PLAIN_SEATING else 0):
        if fit.modulus > stiffest:
            break
        stiffer = _fit(curve, beam, ligament, _STIFFENING * fit.modulus)
        if stiffer.cost > best + _AS_GOOD or stiffer.stress[0] > fit.stress[0]:
            break
        fit, best = stiffer, min(best, stiffer.cost)
    return fit if fit.modulus <= stiffest else _fit(curve, beam, ligament, stiffest, _HELD)


def _fit(
    curve: Stations,
    beam: Geometry,
    ligament: Ligament,
    minimum_modulus: float = 0,
    spread: float = _MODULUS_SPREAD,
) -> Fit:
    """Least squares on the load by Gauss and Newton.

    Bends of the law are penalised against the scatter that the step before left, so a rough record gets a smooth
    law and a clean one keeps its kinks.
    """
    (w, guess), size = _first_guess(curve, beam), curve.scale
    modulus = minimum_modulus if spread == _HELD else _STIFFER * curve.slope / ligament.load_per_cmod
    softest = max(max(1 - 2 * curve.slope_error, 0.5) / _STIFFER, minimum_modulus / modulus)
    # The foot of the rise tells the modulus from f_t, so it is followed as closely as the rest.
    close = np.minimum(size, curve.load.clip(0.1 * curve.lop))
    shifts = np.column_stack(
        [np.ones(len(size)), -_seating_left(np.maximum.accumulate(curve.load) / curve.lop)]
    )
    # The unknowns: the modulus over its first guess, the gauge's zero and the parts of seating, and the stresses.
    law, unseated = 1 + shifts.shape[1], np.zeros(shifts.shape[1] - 1)
    x = np.concatenate([[max(softest, 1), curve.zero], unseated, guess])
    lowest = np.concatenate(
        [[softest, curve.zero - 0.1], unseated, [_LOWEST_STRENGTH * guess[0]], 0 * guess[1:]]
    )
    bends, stiffer = np.pad(_bends(w, guess), ((0, 0), (law, 0))), np.eye(1, len(x)) / spread

    foot, late = _seating_left(np.array([_FOOT, _CRACKS_AT])) * curve.slope / curve.lop
    outlasts = np.pad(late, (2, len(w)))[None] / (_LATE_SPREAD[0] + _LATE_SPREAD[1] * curve.soft_start)

    def response(x: Floats, start: Floats | None = None) -> Response:
        return respond(ligament, modulus * x[0], w, x[law:], curve.cmod - shifts @ x[1:law], start)

    def residuals(x: Floats, at: Response) -> Floats:
        return np.concatenate([at.load - curve.load, bends @ x, stiffer @ (x - 1), outlasts @ x])

    at, roughness, kinks = response(x), _FIRST_ROUGHNESS, np.ones(len(bends))
    for _ in range(_MAXIMUM_STEPS):
        weights = np.concatenate([1 / np.hypot(curve.scatter, roughness * close), kinks, [1, 1]])
        # The load is proportional to the modulus and the stresses together.
        by_modulus = (at.load - at.per_stress @ x[law:]) / x[0]
        by_unknown = np.column_stack([by_modulus, -at.per_cmod[:, None] * shifts, at.per_stress])
        slopes, left = (
            weights[:, None] * np.vstack([by_unknown, bends, stiffer, outlasts]),
            weights * residuals(x, at),
        )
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
    misses = np.delete(weights * residuals(x, at), len(size) + np.arange(len(bends)))
    cost = misses @ misses - 2 * np.log(weights[: len(size)]).sum() + 2 * np.sum(np.hypot(1, bends @ x) - 1)
    seating = float(foot @ x[2:law]), float(late @ x[2:law])
    return Fit(modulus * x[0], w, x[law:], at.load, errors, at.balanced, float(cost), *seating)


def _seating_left(shares: Floats) -> Floats:
    """Of 1 mm of each part, at loads that are these shares of F_L."""
    return np.hstack([(1 - shares[:, None] / _SEATED_AT).clip(0), np.exp(-shares[:, None] / _FADES_OVER)])


def _first_guess(curve: Stations, beam: Geometry) -> tuple[Floats, Floats]:
    """The openings up to that of the notch tip at the end, and the stresses of a rigid-plastic hinge at the top."""
    lever = beam.hsp_mm / beam.full_depth()
    end = max(lever * (curve.reach - curve.zero - curve.load[-1] / curve.slope), _MATRIX_MM)
    w = openings_to(end)
    per_newton = beam.span_mm / (2 * beam.width_mm * beam.hsp_mm**2)
    plastic = per_newton * np.interp(w / lever, curve.cmod - curve.zero, curve.load).clip(0.01 * curve.lop)
    return w, plastic + (2 * per_newton * curve.lop - plastic) * np.exp(-w / _MATRIX_MM)


def _bends(w: Floats, stress: Floats) -> Floats:
    """Turns the stresses into the changes of slope at the inner points, in units of the usual bend."""
    slopes = np.diff(np.eye(len(w)), axis=0) / np.diff(w)[:, None]
    usual = _USUAL_BEND * (stress + 0.1 * stress[0]) / (w + _MATRIX_MM)
    # Were bends cheaper next to f_t, the fit would move them there, and raise it.
    usual = usual.clip(max=np.interp(2 * _MATRIX_MM, w, usual))
    usual[1] *= _FIRST_BEND
    bends: Floats = np.diff(slopes, axis=0) / usual[1:-1, None]
    return bends
