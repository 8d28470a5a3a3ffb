"""Each beam's own curve as SVG, with the points read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fibrelab.curves.thresholds import WIDEST_GAP_MM
from fibrelab.model.record import AXIS_NAMES, Axis, Curve, Floats
from fibrelab.model.results import Evaluation, SpecimenResult
from fibrelab.procedures.procedure import Plot
from fibrelab.reporting.plotting import (
    BLUE,
    GREY,
    INK,
    PALE,
    VERMILION,
    WIDTH_MM,
    add_axes,
    add_legend,
    axis_label,
    drawing,
    overlaid,
    to_svg,
)
from fibrelab.reporting.traces import (
    plot_of,
    shown_to,
    thinned,
)

_MARKS: dict[str, dict[str, Any]] = {
    "read": {"marker": "o", "color": INK, "markersize": 3.6, "zorder": 4},
    "r2": {"marker": "D", "color": VERMILION, "fillstyle": "none", "label": "First crack: R²"},
    "slope": {"marker": "s", "color": INK, "fillstyle": "none", "label": "slope"},
    "peak": {"marker": "^", "color": INK, "fillstyle": "none", "markersize": 7.5, "label": "peak"},
}
_GAP: dict[str, Any] = {"color": VERMILION, "alpha": 0.45, "linewidth": 6, "solid_capstyle": "butt"}
_LARGE_MM, _SMALL_MM = (48, WIDTH_MM), (32, 42)
"""Height and width."""


def beam_curves(
    evaluation: Evaluation, ids: Collection[str] | None = None, *, small: bool = False
) -> dict[str, str]:
    """By beam: its load with the points read, and unless `small` the start enlarged."""
    beams = [each for each in evaluation.results.specimens if each.id in evaluation.curves]
    scales = _scales(evaluation, beams)
    wanted = sorted(
        (each for each in beams if ids is None or each.id in ids), key=lambda each: scales[each.id]
    )
    drawn: dict[str, str] = {}
    for scale, group in groupby(wanted, key=lambda each: scales[each.id]):
        with drawing(*(_SMALL_MM if small else _LARGE_MM)) as figure:
            plot = _BeamPlot(figure, scale, plot_of(evaluation), small=small)
            drawn |= {
                beam.id: plot.show(beam, evaluation.curves[beam.id], evaluation.uncorrected.get(beam.id))
                for beam in group
            }
    return {beam.id: drawn[beam.id] for beam in beams if beam.id in drawn}


@dataclass(frozen=True, order=True)
class _Scale:
    axis: Axis
    end_of_test_mm: float
    end_mm: float
    enlarged_to_mm: float
    top_kN: float
    corrected: bool
    has_gaps: bool


def _scales(evaluation: Evaluation, beams: Sequence[SpecimenResult]) -> dict[str, _Scale]:
    """One scale for the batch, so that beams can be compared by eye. One that is far off gets its own."""
    curves = {beam.id: evaluation.curves[beam.id] for beam in beams}
    logged = curves | dict(evaluation.uncorrected)
    peaks = {
        name: max(curve.load.max(), logged[name].load.max(), 1e-3) / 1000 for name, curve in curves.items()
    }
    usual = sorted(peaks.values())[len(peaks) // 2] if peaks else 0
    alike = {name: peak for name, peak in peaks.items() if usual / 4 <= peak <= 2 * usual}
    plot = plot_of(evaluation)
    due = {axis: plot.end_mm(beams, axis) for axis in AXIS_NAMES}
    ends = {
        axis: shown_to(end, [c.displacement for c in curves.values() if c.axis == axis])
        for axis, end in due.items()
    }
    cracks = [point.deflection_mm for beam in beams if (point := beam.first_crack.r2) and point.deflection_mm]
    enlarged_to = 2 * plot.shaded[1] if plot.shaded else 3 * float(np.median(cracks)) if cracks else 0.1
    return {
        name: _Scale(
            curve.axis,
            due[curve.axis],
            ends[curve.axis],
            enlarged_to,
            1.1 * (max(alike.values()) if name in alike else peaks[name]),
            name in evaluation.uncorrected,
            bool(len(_gaps(curve)[0])),
        )
        for name, curve in curves.items()
    }


def _gaps(curve: Curve) -> tuple[Floats, Floats]:
    """The stretches without a reading, as one broken line. Drawn like the rest, they would pass for measured."""
    before = np.flatnonzero(np.diff(np.maximum.accumulate(curve.displacement)) > WIDEST_GAP_MM)
    x, load = (
        np.column_stack([each[before], each[before + 1], np.full(len(before), np.nan)]).ravel()
        for each in (curve.displacement, curve.load / 1000)
    )
    return x, load


class _BeamPlot:
    """A frame that is drawn once, and takes one beam after another."""

    def __init__(self, figure: Figure, scale: _Scale, plot: Plot, *, small: bool) -> None:
        self._figure, self._plot, label = figure, plot, axis_label(scale.axis)
        margins = {"left": 8.5, "right": 1, "top": 1} if small else {"right": 66, "top": 5}
        whole = add_axes(figure, label, "Load (kN)", **margins)
        fixed = list(plot.fixed_points_mm(scale.axis).values())
        ticks = fixed if small else [0, *fixed, scale.end_of_test_mm]
        whole.set_xticks(ticks if fixed else _ticks(scale.end_mm, 5))
        self._ends = {whole: scale.end_mm}
        start = None if small else _enlarged(figure, f"{label}, enlarged", scale, plot)
        self._ends |= {start: scale.enlarged_to_mm} if start else {}
        self._lines = {}
        for axes, end in self._ends.items():
            axes.set_yticks(_ticks(scale.top_kN, 4 if small else 5))
            axes.set(xlim=(0, end), ylim=(0, scale.top_kN))
            names = (
                ("Before correction" if scale.corrected else None, plot.read_label)
                if axes is whole
                else (None, None)
            )
            self._lines[axes] = (
                axes.plot([], [], color=GREY, linestyle="--", label=names[0])[0],
                axes.plot([], [], color=BLUE)[0],
                axes.plot([], [], linestyle="none", label=names[1], clip_on=axes is start, **_MARKS["read"])[
                    0
                ],
            )
        self._gaps = whole.plot(
            [], [], label="No readings" if scale.has_gaps else None, visible=not small, **_GAP
        )[0]
        self._cracks = {}
        if start:
            self._cracks = {
                name: start.plot([], [], linestyle="none", **_MARKS[name])[0]
                for name in ("r2", "slope", "peak")
            }
            add_legend(figure)
        self._frame = to_svg(figure)
        for drawn in (figure.patch, *figure.legends, *(start.patches if start else ())):
            drawn.set_visible(False)
        for axes in self._ends:
            axes.set_axis_off()

    def show(self, beam: SpecimenResult, curve: Curve, logged: Curve | None) -> str:
        for axes, (before, line, read) in self._lines.items():
            for each, shown in ((line, curve), (before, logged)):
                if shown:
                    each.set_data(*thinned(shown.displacement, shown.load / 1000, self._ends[axes]))
            read.set_data(*np.array(list(self._plot.read_points(beam, curve).values()), float).T)
        self._gaps.set_data(*_gaps(curve))
        for name, line in self._cracks.items():
            point = getattr(beam.first_crack, name)
            place = (getattr(point, f"{curve.axis}_mm"), point.load_kN) if point else (None, None)
            line.set_data(*np.array(place, float).reshape(2, 1))
        return overlaid(self._frame, to_svg(self._figure))


def _enlarged(figure: Figure, label: str, scale: _Scale, plot: Plot) -> Axes:
    start = add_axes(figure, label, "", left=113, right=4, top=5)
    start.tick_params(labelleft=False)
    start.set_xticks(_ticks(scale.enlarged_to_mm, 2 if plot.shaded else 4))
    if plot.shaded:
        start.axvspan(0, plot.shaded[1], color=PALE, linewidth=0, zorder=0, label=plot.shaded[0])
    return start


def _ticks(end: float, count: int) -> list[float]:
    return [
        tick for tick in MaxNLocator(count, steps=(1, 2, 5, 10)).tick_values(0, end) if tick <= end * 1.001
    ]
