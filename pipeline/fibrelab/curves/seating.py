"""The seating in the rise of a load-CMOD curve, told apart from the modulus and the start of cracking.

Seating stiffens the rise and the crack softens it, so seating that fades slowly passes for a lower modulus with a
higher f_t. The best fit is then one of many that are as good. So every account of the rise is weighed by its
probability, and their mean is taken. An account is a crack, a quick part of seating and a slow part.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from fibrelab.curves.ligament import Ligament, rise
from fibrelab.curves.path import first
from fibrelab.curves.stations import Stations
from fibrelab.model.record import LOP_RANGE, Floats

_RISEN, _NEAR_PEAK = 0.9, 0.97
"""Of F_L. Up to the first the law may be taken as straight. The load at the second is met within `_PEAK_ERROR`."""
_PEAK_ERROR = 0.01
_UNLIKELY = 5
"""A crack that misses the peak by so many errors more than the best is not weighed."""
_MODEL_ERROR = 0.004
"""Of the elastic CMOD."""
_FINEST = 0.0025
"""Of F_L. However fast a record is logged, its stations are not taken to be truer than this."""
_SOFTENINGS = np.linspace(0, 1, 13) ** 1.5 * 6e-3 - 1e-4
"""In 1/mm: the fall of the law's first piece over the modulus, from hardening to the most brittle matrix."""
_STRENGTHS = np.geomspace(0.2, 1.1, 110)
"""f_t over the stress at F_L."""
_QUICK = {"even": (0.06, 0.1, 0.15, 0.2), "easing": (), "fading": (0.025, 0.05)}
_SLOW = {
    "even": (0.3, 0.4, 0.5, 0.6),
    "easing": (0.3, 0.5, 0.7),
    "fading": (0.08, 0.12, 0.18, 0.25, 0.35, 0.5, 0.7),
}
"""Of F_L: the loads by which a part is used up, evenly or along a parabola, or over which it fades exponentially."""
_QUICK_SIZE = 0.3
_SLOW_SIZES = {0: 0.8, 0.15: 0.17, 0.6: 0.03}
"""The usual size of a part, as a share of the elastic CMOD at F_L, and how often a slow part is of that size.
A slow part is never negative. A quick one may be, since a gauge can stick."""
_NO_QUICK, _SEVERAL_QUICK = 0.5, 0.15
"""How often there is no quick part, and how often it is a mix of the shapes."""
_ZERO_MM = 0.1
"""How far the gauge's zero may lie from that of the straight part: far enough to leave it free."""
_FOOT, _CRACKS_AT = 0.05, 0.3
"""Of F_L: where seating shows, and where the crack begins to hide it."""
_LINES = {0.65: 1, 0.45: 2.5}
"""Of F_L: how far a rise may be straight, and how rough the best account must be for so long a line to replace it."""
_FEWEST = 3
"""Stations that can show a line, or a bend."""
_FOLLOWED = 2
"""The roughness up to which a line follows the rise."""


@dataclass(frozen=True, eq=False)
class Seating:
    left: Floats
    """In mm, what is still to come at each station."""
    at_foot: float
    late: float
    """What is left of it at `_FOOT` and at `_CRACKS_AT`, as shares of the elastic CMOD at F_L."""
    slow: float
    """The probability that there is a slow part."""
    roughness: float
    """The best account's mean square error, over that of the noise."""
    straight: bool = False
    """The rise is a line that no crack gives, with or without seating. So no slow part was sought."""


def seating_of(curve: Stations, ligament: Ligament, lop_stress: float) -> Seating:
    if not _FEWEST <= (top := first(curve.load > _RISEN * curve.lop)) < len(curve.load):
        return Seating(np.zeros(len(curve.load)), 0, 0, 0, 0)
    seating = _weighed(curve, *_cracks(curve, ligament, top, lop_stress * _STRENGTHS), _SLOW_SIZES)
    for share, roughness in _LINES.items():
        line = curve.load[None, : first(curve.load > share * curve.lop)]
        if seating.roughness > roughness and line.size >= _FEWEST:
            straight = _weighed(curve, line, np.zeros(1), {0: 1})
            if straight.roughness <= _FOLLOWED:
                return replace(straight, straight=True)
    return seating


def _weighed(curve: Stations, cracks: Floats, plausible: Floats, slow_sizes: dict[float, float]) -> Seating:
    """The mean of all accounts of the first stations, as many as `cracks` has columns."""
    top, shares = cracks.shape[1], np.maximum.accumulate(curve.load) / curve.lop
    elastic, cmod = curve.lop / curve.slope, curve.cmod[:top] - curve.zero
    quick, shapes = _QUICK_SIZE * elastic * _parts(shares, **_QUICK), elastic * _parts(shares, **_SLOW)
    slow = np.hstack([size * shapes for size in slow_sizes])
    usual = plausible[:, None] + np.log(np.repeat(list(slow_sizes.values()), shapes.shape[1]))
    count = quick.shape[1]
    quicks = [quick[:, :0], quick, *np.hsplit(quick, count)]
    often = np.log([_NO_QUICK, _SEVERAL_QUICK, *[(1 - _NO_QUICK - _SEVERAL_QUICK) / count] * count])
    scatter = curve.scatter[:top].clip(_FINEST * curve.lop)
    variance = (scatter**2 + (_MODEL_ERROR * curve.load[:top]) ** 2) / curve.slope**2

    found = [_accounts(cmod, variance, cracks, each, slow) for each in quicks]
    # A rise that no account follows within its noise is trusted that much less.
    if (roughness := min(each.misfit for each in found) / top) > 1:
        found = [_accounts(cmod, roughness * variance, cracks, each, slow) for each in quicks]
    evidence = np.array([each.evidence for each in found]) + usual + often[:, None, None]
    chances = np.exp(evidence - evidence.max())
    chances /= chances.sum()

    left = np.zeros(len(shares))
    for each, chance in zip(found, chances, strict=True):
        slowly = slow @ (chance * each.slow).sum(axis=0)
        rest = (chance * each.compliance).sum(axis=1) @ cracks - slowly[:top] - chance.sum() * cmod
        left += slowly + each.quick @ rest
    at_foot, late = np.interp((_FOOT, _CRACKS_AT), shares, left / elastic).tolist()
    return Seating(left, at_foot, late, float(chances[..., slow.any(axis=0)].sum()), roughness)


def _cracks(curve: Stations, ligament: Ligament, top: int, strengths: Floats) -> tuple[Floats, Floats]:
    """A row for each straight law: E times the CMOD at each load of the rise, and how well it meets the peak."""
    early = curve.load[curve.cmod < curve.cmod[top] + LOP_RANGE]
    peak = max(first(early >= _NEAR_PEAK * early.max()), top)
    further = (curve.cmod[peak] - curve.zero) / (curve.cmod[top - 1] - curve.zero)
    cracks, misses = [], []
    for softening in _SOFTENINGS:
        load, cmod = rise(ligament, softening)
        reached = np.interp(curve.load[:top] / strengths[:, None], load, cmod)
        cracks.append(strengths[:, None] * reached)
        misses.append(strengths * np.interp(further * reached[:, -1], cmod, load) / curve.load[peak] - 1)
    miss = np.concatenate(misses) / _PEAK_ERROR
    near = miss**2 < np.min(miss**2) + _UNLIKELY**2
    return np.vstack(cracks)[near], -(miss[near] ** 2) / 2


def _parts(
    shares: Floats, even: tuple[float, ...], easing: tuple[float, ...], fading: tuple[float, ...]
) -> Floats:
    """A column for each part: the share of it that is left at these shares of F_L."""
    at = shares[:, None]
    return np.hstack([(1 - at / even).clip(0), (1 - at / easing).clip(0) ** 2, np.exp(-at / fading)])


@dataclass(frozen=True, eq=False)
class _Accounts:
    """With one kind of quick part: a row for each crack, and a column for each slow part."""

    evidence: Floats
    """The logarithm of the likelihood, averaged over the sizes that the parts may have."""
    compliance: Floats
    """1 / E."""
    slow: Floats
    """The mean size of the slow part, in units of its usual one."""
    quick: Floats
    """Turns the CMOD that those two leave unexplained into the quick part at every station."""
    misfit: float
    """The lowest sum of squares."""


def _accounts(cmod: Floats, variance: Floats, cracks: Floats, quick: Floats, slow: Floats) -> _Accounts:
    """CMOD = zero + crack / E - quick - slow is linear in all four, so normal priors integrate in closed form.

    The zero and the quick part count as correlated noise. E is then eliminated, which leaves the slow part's size.
    """
    on_rise, slow = quick[: len(cmod)], -slow[: len(cmod)]
    covariance = np.diag(variance) + _ZERO_MM**2 + on_rise @ on_rise.T
    weights = np.linalg.inv(covariance)
    weighted = cracks @ weights
    own = (weighted * cracks).sum(axis=1, keepdims=True)
    with_cmod, with_slow = weighted @ cmod[:, None], weighted @ slow
    precision = 1 + (slow * (weights @ slow)).sum(axis=0) - with_slow**2 / own
    score = (cmod @ weights @ slow - with_slow * with_cmod / own) / np.sqrt(precision)
    squares = cmod @ weights @ cmod - with_cmod**2 / own - score**2
    positive = log_ndtr(score)
    size = (score + np.exp(-(score**2) / 2 - positive) / np.sqrt(2 * np.pi)) / np.sqrt(precision)
    return _Accounts(
        evidence=positive - (squares + np.log(precision) + np.linalg.slogdet(covariance)[1]) / 2,
        compliance=(with_cmod - with_slow * size) / own,
        slow=size,
        quick=quick @ on_rise.T @ weights,
        misfit=float(np.min(squares + score.clip(max=0) ** 2)),
    )
