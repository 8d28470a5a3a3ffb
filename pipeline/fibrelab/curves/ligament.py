"""A notched beam in three-point bending: elastic, in plane stress, with one cohesive crack above the notch.

Half the beam is meshed once and condensed to the nodes of the ligament, so that a whole load-CMOD curve costs a few
small linear systems.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Floats, Mask
from fibrelab.model.tension import POISSON_RATIO

_OVERHANG = 0.05
"""Of the span, beyond each support: the 550 mm beam on its 500 mm."""
_BALANCE_MPA = 1e-6
_MAXIMUM_STEPS = 60
_ROWS_AT_ONCE = 16


@dataclass(frozen=True, eq=False)
class Ligament:
    """For a modulus of 1 MPa, with the nodes from the notch tip upwards and their openings w in mm."""

    stress_per_cmod: Floats
    stress_per_opening: Floats
    load_per_cmod: float
    load_per_opening: Floats


def ligament_of(beam: Geometry) -> Ligament:
    depth, hsp, half = beam.full_depth(), beam.hsp_mm, beam.span_mm / 2
    # Fine at the notch tip, where the stress is singular, and at the top, where the compressed zone ends up.
    above = _graded(hsp, lambda y: min(hsp / 500 + 0.15 * y, hsp / 40, hsp / 600 + 0.14 * (hsp - y)))
    below = _graded(depth - hsp, lambda y: min(hsp / 500 + 0.35 * y, (depth - hsp) / 2))
    along = _graded(half, lambda x: min(hsp / 500 + 0.35 * x, depth / 5))
    heights = np.diff(np.concatenate([-below[:0:-1], above]))
    face = _mid_face(np.append(np.diff(along), _OVERHANG * beam.span_mm), heights)

    crack = 2 * (len(below) - 1 + np.arange(len(above)))
    free = np.setdiff1d(np.arange(len(face)), crack)
    push = np.where(free == free[-1], -0.5 / beam.width_mm, 0.0)
    coupling = face[np.ix_(free, crack)]
    moved = np.linalg.solve(face[np.ix_(free, free)], np.column_stack([push, -coupling / 2]))
    areas = np.convolve(np.diff(above), [0.5, 0.5])
    per_load = -coupling.T @ moved[:, 0] / areas
    per_opening = -(face[np.ix_(crack, crack)] / 2 + coupling.T @ moved[:, 1:]) / areas[:, None]
    # The gauge reads the mouth and, from below it, the turn of the notch's face. EN 14651, 9.1, corrects for a hinge
    # at the top, which leaves too much before the crack has grown. The load is eliminated by that corrected reading.
    offset = beam.gauge_offset_mm or 0.0
    gauge = 2 * (moved[0] + offset * (moved[0] - moved[2]) / heights[0]) * depth / (depth + offset)
    stiffness, relief = 1 / gauge[0], -gauge[1:] / gauge[0]
    # The top node never opens.
    return Ligament(
        (per_load * stiffness)[:-1],
        (per_opening + np.outer(per_load, relief))[:-1, :-1],
        stiffness,
        relief[:-1],
    )


def _graded(length: float, size_at: Callable[[float], float]) -> Floats:
    nodes = [0.0]
    while nodes[-1] < length:
        nodes.append(nodes[-1] + size_at(nodes[-1]))
    return np.array(nodes, dtype=np.float64) * (length / nodes[-1])


def _mid_face(lengths: Floats, heights: Floats) -> Floats:
    """The stiffness of the half beam at mid-span, for x and y of each node from the bottom upwards.

    Columns of elements are eliminated one by one from the beam's end. The support is under the last but one line.
    """
    size = 2 * len(heights) + 2
    places = 2 * np.arange(len(heights))[:, None] + np.array([0, 1, size, size + 1, size + 2, size + 3, 2, 3])
    entries = (places[:, :, None] * 2 * size + places[:, None, :]).ravel()
    face: Floats = np.zeros((size, size))
    for number, length in enumerate(lengths[::-1]):
        sums = np.bincount(entries, _rectangles(length, heights).ravel(), 4 * size**2)
        column = sums.astype(np.float64, copy=False).reshape(2 * size, -1)
        coupling = column[size:, :size]
        face = column[:size, :size] - coupling.T @ np.linalg.solve(column[size:, size:] + face, coupling)
        if number == 0:
            face[1, 1] += 1e6
    return face


def _rectangles(length: float, heights: Floats) -> Floats:
    """Stiffness matrices of four-node elements that are exact in bending."""
    nu, across, up = POISSON_RATIO, np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
    elastic = np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]) / (1 - nu**2)
    strain = np.zeros((len(heights), 3, 8))
    strain[:, 0, 0::2] = strain[:, 2, 1::2] = across / (2 * length)
    strain[:, 1, 1::2] = strain[:, 2, 0::2] = up / (2 * heights[:, None])
    height, bending = heights[:, None, None], np.outer(across * up, across * up) / 12
    stiffness: Floats = length * height * (strain.transpose(0, 2, 1) @ elastic @ strain)
    stiffness[:, 0::2, 0::2] += bending * height / length
    stiffness[:, 1::2, 1::2] += bending * length / height
    return stiffness


def rise(ligament: Ligament, softening: float) -> tuple[Floats, Floats]:
    """Load and CMOD up to the peak, for E and f_t of 1 MPa and a stress that falls by `softening` per mm.

    The curve is straight between these points, at each of which one more node cracks.
    """
    coupling, driving = ligament.stress_per_opening, ligament.stress_per_cmod
    points = [(0.0, 0.0)]
    for tip in range(len(driving)):
        tangent = coupling[:tip, :tip] + softening * np.eye(tip)
        fixed, per_cmod = np.linalg.solve(tangent, np.column_stack([np.ones(tip), -driving[:tip]])).T
        cmod = (1 - coupling[tip, :tip] @ fixed) / (driving[tip] + coupling[tip, :tip] @ per_cmod)
        load = ligament.load_per_cmod * cmod + ligament.load_per_opening[:tip] @ (fixed + cmod * per_cmod)
        if load <= points[-1][0] or cmod <= points[-1][1]:
            break
        points.append((load, cmod))
    loads, cmods = np.array(points).T
    return loads, cmods


@dataclass(frozen=True, eq=False)
class Response:
    """A row for each CMOD."""

    load: Floats
    openings: Floats
    per_stress: Floats
    """The load's derivative by each stress of the law."""
    per_cmod: Floats
    balanced: bool


def respond(
    ligament: Ligament, modulus: float, w: Floats, stress: Floats, cmod: Floats, start: Floats | None = None
) -> Response:
    """The beam under a law that is straight between its points and level beyond them.

    No part of the crack closes while the CMOD grows, so each CMOD is solved on its own, by Newton's method from the
    openings `start`. Far from the answer softening would mislead it, so some steps take the law as level there.
    """
    coupling, driving = (
        modulus * ligament.stress_per_opening,
        modulus * np.outer(cmod, ligament.stress_per_cmod),
    )
    slopes = np.append(np.diff(stress) / np.diff(w), 0.0)
    openings = np.zeros_like(driving) if start is None else start.copy()
    for step in range(_MAXIMUM_STEPS):
        excess = driving + openings @ coupling.T - np.interp(openings, w, stress)
        cracked, piece = (openings > 0) | (excess > 0), w.searchsorted(openings, "right") - 1
        excess *= cracked
        rows = abs(excess).max(axis=1) > _BALANCE_MPA
        if not rows.any():
            break
        slope = slopes[piece[rows]]
        if step % 20 >= 10 or (start is None and step < 5):
            slope = slope.clip(0)
        openings[rows] = (openings[rows] + _solved(coupling, slope, cracked[rows], excess[rows])).clip(0)

    influence = modulus * _solved(coupling.T, slopes[piece], cracked, ligament.load_per_opening * cracked)
    shares = np.stack([np.interp(openings, w, unit) for unit in np.eye(len(w))], axis=-1)
    return Response(
        load=modulus * (ligament.load_per_cmod * cmod + openings @ ligament.load_per_opening),
        openings=openings,
        per_stress=-np.einsum("cn,cns->cs", influence, shares),
        per_cmod=modulus * (ligament.load_per_cmod + influence @ ligament.stress_per_cmod),
        balanced=not rows.any(),
    )


def _solved(coupling: Floats, slope: Floats, cracked: Mask, stress: Floats) -> Floats:
    """The openings that relieve this stress. Neighbouring rows are solved together, as far up as they have cracked."""
    openings = np.zeros_like(stress)
    for start in range(0, len(stress), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        top = np.flatnonzero(cracked[rows].any(axis=0)).max(initial=0) + 1
        free = cracked[rows, :top]
        tangent = np.where(free[:, :, None] & free[:, None, :], -coupling[:top, :top], np.eye(top))
        np.einsum("cnn->cn", tangent)[:] += slope[rows, :top] * free
        openings[rows, :top] = np.linalg.solve(tangent, stress[rows, :top, None])[..., 0] * free
    return openings
