"""A batch's curves as SVG: all together, and each beam closely."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fibrelab.model.record import AXIS_NAMES, Axis, Curve
from fibrelab.model.results import Evaluation, SpecimenResult
from fibrelab.procedures.procedure import Plot
from fibrelab.reporting.plotting import (
    BLUE,
    GREY,
    INK,
    PALE,
    VERMILION,
    add_axes,
    add_legend,
    drawing,
    overlaid,
    to_svg,
)
from fibrelab.reporting.traces import (
    Trace,
    common_grid,
    end_of_test,
    envelope,
    plot_of,
    shown_to,
    thinned,
    traces,
)

_MARKS: dict[str, dict[str, Any]] = {
    "read": {"marker": "o", "color": INK, "markersize": 3.6, "zorder": 4},
    "r2": {"marker": "D", "color": VERMILION, "fillstyle": "none", "label": "First crack: R²"},
    "slope": {"marker": "s", "color": INK, "fillstyle": "none", "label": "slope"},
    "peak": {"marker": "^", "color": INK, "fillstyle": "none", "markersize": 7.5, "label": "peak"},
}


def all_curves(evaluation: Evaluation, *, height_mm: float = 70) -> str | None:
    """Every beam's stress, with the mean, envelope and characteristic values. None without a curve."""
    if not (beams := traces(evaluation)):
        return None
    end = shown_to(end_of_test(evaluation), [each.displacement_mm for each in beams])
    valid = [each for each in beams if each.specimen.status == "valid"]
    others = [each for each in beams if each.specimen.status != "valid"]
    with drawing(height_mm) as figure:
        axes = add_axes(figure, _axis_label(plot_of(evaluation).axis), "Flexural stress (MPa)")
        top = _draw_group(axes, valid, end, color=GREY, linewidth=0.45, label="Valid beams")
        other_top = _draw_group(
            axes, others, end, color=VERMILION, linewidth=0.7, linestyle="--", label="Not counted"
        )
        if len(valid) > 1:
            grid = common_grid(end)
            band = envelope(valid, grid)
            # After the end of the test the records stop one by one, and their mean would only jump about.
            due = grid <= end_of_test(evaluation)
            grid = np.where(due | (band.count == band.count[due][-1]), grid, np.nan)
            axes.fill_between(grid, band.lowest, band.highest, color=PALE, linewidth=0, label="Envelope")
            axes.plot(grid, band.mean, color=BLUE, linewidth=1.7, label="Mean")
        _draw_characteristic(axes, evaluation)
        # A beam left out for a wrong unit must not flatten the others.
        top = max(top, min(other_top, 1.5 * top)) if valid else other_top
        axes.set(xlim=(0, end), ylim=(0, 1.06 * top))
        add_legend(figure)
        return to_svg(figure)


def _draw_group(axes: Axes, beams: Sequence[Trace], end: float, **style: Any) -> float:
    """As one line with gaps, which is quicker than many. Gives the highest stress."""
    if not beams:
        return 0.0
    parts = [thinned(each.displacement_mm, each.load_kN * each.MPa_per_kN, end) for each in beams]
    x, y = (np.concatenate([np.append(part[index], np.nan) for part in parts]) for index in (0, 1))
    axes.plot(x, y, **style)
    return float(np.nanmax(y))


def _draw_characteristic(axes: Axes, evaluation: Evaluation) -> None:
    plot = plot_of(evaluation)
    points = plot.fixed_points_mm(plot.axis)
    values = [evaluation.results.statistics[name].characteristic_MPa for name in points]
    if any(value is not None for value in values):
        style: dict[str, Any] = {"color": INK, "markerfacecolor": "white", "clip_on": False, "zorder": 4}
        axes.plot(list(points.values()), np.array(values, float), "D", label="Characteristic", **style)


def beam_curves(evaluation: Evaluation, ids: Collection[str] | None = None) -> dict[str, str]:
    """By beam: its load with the points read, and the start enlarged. Beams of a batch share their scales."""
    beams = [each for each in evaluation.results.specimens if each.id in evaluation.curves]
    scales = _scales(evaluation, beams)
    wanted = sorted(
        (each for each in beams if ids is None or each.id in ids), key=lambda each: scales[each.id]
    )
    drawn: dict[str, str] = {}
    for scale, group in groupby(wanted, key=lambda each: scales[each.id]):
        with drawing(48) as figure:
            plot = _BeamPlot(figure, scale, plot_of(evaluation))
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
        )
        for name, curve in curves.items()
    }


class _BeamPlot:
    """A frame that is drawn once, and takes one beam after another."""

    def __init__(self, figure: Figure, scale: _Scale, plot: Plot) -> None:
        self._figure, self._scale, self._plot = figure, scale, plot
        label = _axis_label(scale.axis)
        whole = add_axes(figure, label, "Load (kN)", right=66, top=5)
        start = add_axes(figure, f"{label}, enlarged", "", left=113, right=4, top=5)
        for axes, end in ((whole, scale.end_mm), (start, scale.enlarged_to_mm)):
            axes.set(xlim=(0, end), ylim=(0, scale.top_kN))
            axes.set_yticks(_ticks(scale.top_kN, 5))
        start.tick_params(labelleft=False)
        fixed = plot.fixed_points_mm(scale.axis).values()
        whole.set_xticks((0, *fixed, scale.end_of_test_mm) if fixed else _ticks(scale.end_mm, 5))
        start.set_xticks(_ticks(scale.enlarged_to_mm, 2 if plot.shaded else 4))
        if plot.shaded:
            start.axvspan(0, plot.shaded[1], color=PALE, linewidth=0, zorder=0, label=plot.shaded[0])
        self._logged = [
            axes.plot([], [], color=GREY, linestyle="--", label=name)[0]
            for axes, name in ((whole, "Before correction" if scale.corrected else None), (start, None))
        ]
        self._lines = [axes.plot([], [], color=BLUE)[0] for axes in (whole, start)]
        self._read = [
            axes.plot([], [], linestyle="none", label=name, **_MARKS["read"])[0]
            for axes, name in ((whole, plot.read_label), (start, None))
        ]
        self._read[0].set_clip_on(False)
        self._cracks = {
            name: start.plot([], [], linestyle="none", **_MARKS[name])[0] for name in ("r2", "slope", "peak")
        }
        add_legend(figure)
        self._frame = to_svg(figure)
        for drawn in (figure.patch, *figure.legends, *start.patches):
            drawn.set_visible(False)
        whole.set_axis_off()
        start.set_axis_off()

    def show(self, beam: SpecimenResult, curve: Curve, logged: Curve | None) -> str:
        for lines, shown in ((self._lines, curve), (self._logged, logged)):
            for line, end in zip(lines, (self._scale.end_mm, self._scale.enlarged_to_mm), strict=True):
                if shown:
                    line.set_data(*thinned(shown.displacement, shown.load / 1000, end))
        for line in self._read:
            line.set_data(*np.array(list(self._plot.read_points(beam, curve).values()), float).T)
        for name, line in self._cracks.items():
            point = getattr(beam.first_crack, name)
            place = (getattr(point, f"{curve.axis}_mm"), point.load_kN) if point else (None, None)
            line.set_data(*np.array(place, float).reshape(2, 1))
        return overlaid(self._frame, to_svg(self._figure))


def _ticks(end: float, count: int) -> list[float]:
    return [
        tick for tick in MaxNLocator(count, steps=(1, 2, 5, 10)).tick_values(0, end) if tick <= end * 1.001
    ]


def _axis_label(axis: Axis) -> str:
    name = AXIS_NAMES[axis]
    return f"{name[0].upper()}{name[1:]} (mm)"
