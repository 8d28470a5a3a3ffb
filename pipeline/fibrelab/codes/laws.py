"""Branches of stress-strain laws, as points of strain and stress in MPa, both without sign."""

from collections.abc import Sequence

from fibrelab.model.parameters import Law

Branch = Sequence[tuple[float, float]]

STEP = 1e-7
"""The strain over which a jump in stress is spread, so that a law stays a function of strain."""
_CHORDS = 24


def joined(compression: Branch, tension: Branch, source: str = "") -> Law:
    """Neither branch holds the origin."""
    points = [*((-strain, -stress + 0.0) for strain, stress in reversed(compression)), (0.0, 0.0), *tension]
    strain, stress = zip(*points, strict=True)
    return Law(strain=strain, stress_MPa=stress, source=source)


def fractions() -> list[float]:
    """Where a curve is cut into chords. The area lost under a parabola is below 0.05 %."""
    return [index / _CHORDS for index in range(1, _CHORDS + 1)]


def parabola_rectangle(strength: float, eps_c2: float, eps_cu: float, exponent: float = 2.0) -> Branch:
    """EN 1992-1-1:2004, (3.17) and (3.18)."""
    parabola = [(eps_c2 * each, strength * (1 - (1 - each) ** exponent)) for each in fractions()]
    return [*parabola, (eps_cu, strength)] if eps_cu > eps_c2 else parabola


def straight(first: float, last: float, eps_u: float) -> Branch:
    """A cracked section: `first` at the neutral axis, changing linearly to `last` at the ultimate strain."""
    return [(STEP, first), (eps_u, last)]


def cracked(f_c: float, first: float, last: float, eps_u: float, *parabola: float) -> Law:
    """A parabola-rectangle of the strength f_c, and a straight line in tension."""
    return joined(parabola_rectangle(f_c, *parabola), straight(first, last, eps_u))


def in_service(f_ck: float, modulus: float, residual: float, eps_u: float) -> Law:
    """A cracked section: elastic in compression, with a constant stress in the fibres."""
    return joined([(f_ck / modulus, f_ck)], straight(residual, residual, eps_u))


def with_drop(
    cracking: float, modulus: float, first: float, last: float, eps_u: float, *, drop: float = STEP
) -> Branch:
    """Elastic up to cracking, then to `first` within the strain `drop`, then linearly to `last`.

    Where `first` lies above the cracking stress, the elastic line runs on to it.
    """
    peak = max(cracking, first)
    return [(peak / modulus, peak), (peak / modulus + drop, first), (eps_u, last)]
