"""Curves prepared for showing: on one axis, on one grid, and thinned. No result rests on them."""

import math
from dataclasses import dataclass

import numpy as np

from fibrelab.model.classes import ROUNDING_SLACK
from fibrelab.model.record import Floats
from fibrelab.model.results import Evaluation, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Plot

_FINE_TO_MM, _FINE_PER_MM, _COARSE_PER_MM = 0.1, 400, 50
_ROOM = 1.25
"""How far past the end of the test a record is shown, as a ratio."""


@dataclass(frozen=True, eq=False)
class Trace:
    """A beam's curve on the axis that its batch is shown on."""

    specimen: SpecimenResult
    displacement_mm: Floats
    load_kN: Floats
    MPa_per_kN: float

    def load_on(self, grid: Floats) -> Floats:
        """As `curves.path.value_at`, for a whole grid at once. Past the end: NaN, or zero if the beam fractured."""
        x, load = self.displacement_mm, self.load_kN
        first = np.searchsorted(np.maximum.accumulate(x), grid - ROUNDING_SLACK)
        after = np.minimum(first, len(x) - 1)
        before = np.maximum(after - 1, 0)
        step = x[after] - x[before]
        share = np.divide(grid - x[before], step, out=np.zeros_like(grid), where=step > 0)
        fractured = any(finding.code == "beam-broken" for finding in self.specimen.findings)
        within = load[before] + share * (load[after] - load[before])
        return np.where(first < len(x), within, 0.0 if fractured else np.nan)


@dataclass(frozen=True, eq=False)
class Envelope:
    """Stresses in MPa of the valid beams that reach each point of a grid."""

    count: Floats
    mean: Floats
    lowest: Floats
    highest: Floats


def plot_of(evaluation: Evaluation) -> Plot:
    return procedure_of(evaluation.results.batch.kind).shown.plot


def traces(evaluation: Evaluation) -> list[Trace]:
    """Of every beam that has a curve."""
    procedure = procedure_of(evaluation.results.batch.kind)
    return [
        Trace(
            beam,
            procedure.shown.plot.on_axis(curve),
            curve.load / 1000,
            procedure.stress(1000, beam.geometry),
        )
        for beam in evaluation.results.specimens
        if (curve := evaluation.curves.get(beam.id)) and beam.geometry
    ]


def end_of_test(evaluation: Evaluation) -> float:
    """The displacement in mm that the batch's tests had to reach."""
    plot = plot_of(evaluation)
    return plot.end_mm(evaluation.results.specimens, plot.axis)


def shown_to(end: float, displacements: list[Floats]) -> float:
    """As far as the records go, but not so far that the part that counts is squeezed."""
    return float(np.clip(max((each.max() for each in displacements), default=end), end, _ROOM * end))


def common_grid(end: float) -> Floats:
    """Steps of 0.0025 mm through the first crack, then of 0.02 mm."""
    fine = np.arange(round(_FINE_TO_MM * _FINE_PER_MM)) / _FINE_PER_MM
    steps = np.arange(
        round(_FINE_TO_MM * _COARSE_PER_MM), math.floor(min(end, 100) * _COARSE_PER_MM + 1e-6) + 1
    )
    return np.concatenate([fine, steps / _COARSE_PER_MM])


def envelope(beams: list[Trace], grid: Floats) -> Envelope:
    valid = [each.load_on(grid) * each.MPa_per_kN for each in beams if each.specimen.status == "valid"]
    stresses = np.array(valid or [np.full_like(grid, np.nan)])
    count = np.isfinite(stresses).sum(axis=0)
    mean = np.nansum(stresses, axis=0) / np.where(count, count, np.nan)
    return Envelope(count, mean, np.fmin.reduce(stresses), np.fmax.reduce(stresses))


def thinned(x: Floats, y: Floats, limit: float, stretches: int = 150) -> tuple[Floats, Floats]:
    """The readings as far as `limit`, cut to the lowest and the highest of each stretch, in their order."""
    inside = np.flatnonzero(x <= limit)
    end = inside[-1] + 2 if len(inside) else 0
    x, y = x[:end], y[:end]
    if len(x) <= 2 * stretches:
        return x, y
    # Stretches follow the path rather than the axis, so that an unloading loop keeps its shape.
    path = np.cumsum(np.abs(np.diff(np.minimum(x, limit), prepend=x[0])))
    edges = np.unique(np.searchsorted(path, np.linspace(0, path[-1], stretches, endpoint=False)))
    keep = {0, len(x) - 2, len(x) - 1}
    for start, stretch in zip(edges, np.split(y, edges[1:]), strict=True):
        keep.update((start + stretch.argmin(), start + stretch.argmax()))
    order = sorted(keep)
    return x[order], y[order]
