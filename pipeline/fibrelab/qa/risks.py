"""How often a project's rule for beams errs, by a seeded simulation of log-normal beams."""

import math
from collections.abc import Mapping, Sequence
from statistics import median_low

import numpy as np
from scipy import special

from fibrelab.codes.annex_l.classes import STRENGTH_CLASSES, letter_limits
from fibrelab.codes.specified import SpecifiedClass
from fibrelab.model.qa import InitialTesting, Pour, Risks
from fibrelab.model.record import Floats
from fibrelab.qa.limits import Limits
from fibrelab.qa.sampling import INITIAL_BEAMS, required

_ASSUMED_COV, _ASSUMED_CORRELATION = 0.15, 0.8
"""Usual for steel fibres. They stand in until there are as many beams as the initial testing needs."""
_MINIMUM_COV = 0.01
"""Beams that were typed with one value would have none, and no 5 % value either."""
_SIMULATED_POURS, _SIMULATED_BEAMS = 10_000, 150_000
"""The first gives a share within one point. The second bounds the time where a window is long."""
_SEED = 14651


def risks(
    initial: InitialTesting, pours: Sequence[Pour], execution_class: int, limits: Limits
) -> Risks | None:
    counts = [count for pour in pours if (count := max(pour.beams_required or 0, pour.beams_counted))]
    if not (per_pour := median_low(counts) if counts else required(execution_class, 1)[1]):
        return None
    names = list(limits.specified.limits)
    results = np.array(
        [[value for each in (initial, *pours) for value in each.values(name)] for name in names]
    )
    own = results.shape[1] >= INITIAL_BEAMS and bool(results.any(axis=1).all())
    cov, correlation = (
        np.full(len(names), _ASSUMED_COV),
        np.where(np.eye(len(names)), 1, _ASSUMED_CORRELATION),
    )
    if own:
        cov = np.maximum(results.std(axis=1, ddof=1) / results.mean(axis=1), _MINIMUM_COV)
        if np.ptp(results, axis=1).all():
            correlation = np.atleast_2d(np.corrcoef(results))
    beams, low = simulated_beams(limits, per_pour, cov, correlation), one_class_lower(limits.specified)
    return Risks(
        rule=limits.acceptance.rule,
        good_rejected=round(1 - accepted(beams, limits.specified.limits, per_pour, limits), 3),
        low_accepted=round(accepted(beams, low, per_pour, limits), 3),
        low_MPa=low,
        beams_per_pour=per_pour,
        cov={name: round(float(each), 3) for name, each in zip(names, cov, strict=True)},
        scatter_from_beams=results.shape[1] if own else None,
        simulated_pours=beams.shape[1],
    )


def one_class_lower(specified: SpecifiedClass) -> dict[str, float]:
    """The next strength class of Annex L with the same letter, or 1 MPa less. Under the lowest class, half of it."""
    lower = [each for each in STRENGTH_CLASSES if each < specified.limits.get("f_R1", 0)]
    if specified.letter and lower:
        return {"f_R1": lower[-1], "f_R3": letter_limits(lower[-1])[specified.letter]}
    step = math.inf if specified.letter else 1
    return {name: max(value - step, value / 2) for name, value in specified.limits.items()}


def simulated_beams(limits: Limits, per_pour: int, cov: Floats, correlation: Floats) -> Floats:
    """By strength, window and beam, as multiples of their true 5 % value. A window's last beams are the pour's."""
    running = limits.acceptance.rule == "running"
    size = per_pour * (math.ceil(limits.acceptance.window_beams / per_pour) if running else 1)
    count = min(_SIMULATED_POURS, math.ceil(_SIMULATED_BEAMS / size))
    normal = np.random.default_rng(_SEED).standard_normal((len(cov), count, size))
    # Shrunk a little, because strengths in strict proportion have no Cholesky factor.
    factor = np.linalg.cholesky(0.9999 * correlation + 0.0001 * np.eye(len(cov)))
    sigma = np.sqrt(np.log1p(cov**2))[:, None, None]
    beams: Floats = np.exp(sigma * (np.tensordot(factor, normal, 1) - special.ndtri(0.05)))
    return beams


def accepted(beams: Floats, true_MPa: Mapping[str, float], per_pour: int, limits: Limits) -> float:
    """The share of the simulated pours that pass, where the true 5 % values are those given."""
    passes = np.ones(beams.shape[1], dtype=bool)
    for multiples, (name, limit) in zip(beams, limits.specified.limits.items(), strict=True):
        strengths = true_MPa[name] * multiples
        passes &= strengths[:, -per_pour:].min(axis=1) >= limits.beam_MPa[name]
        if limits.acceptance.rule == "running":
            passes &= limits.running_value(strengths) >= limit
    return float(passes.mean())
