"""The curves of a series together as SVG, and those of several series against each other."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fibrelab.model.results import Evaluation
from fibrelab.reporting.plotting import (
    BLUE,
    DISTINCT,
    GREY,
    INK,
    PALE,
    VERMILION,
    add_axes,
    add_legend,
    axis_label,
    drawing,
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


def all_curves(evaluation: Evaluation, *, height_mm: float = 70) -> str | None:
    """Every beam's stress, with the mean, envelope and characteristic values. None without a curve."""
    if not (beams := traces(evaluation)):
        return None
    end = shown_to(end_of_test(evaluation), [each.displacement_mm for each in beams])
    valid = [each for each in beams if each.specimen.status == "valid"]
    others = [each for each in beams if each.specimen.status != "valid"]
    with drawing(height_mm) as figure:
        axes = add_axes(figure, axis_label(plot_of(evaluation).axis), "Flexural stress (MPa)")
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


def compared_curves(series: Mapping[str, Sequence[Evaluation]]) -> str | None:
    """By name, the mean stress of each one's valid beams, with the band from the lowest to the highest."""
    first = next(iter(series.values()))[0]
    end = max(end_of_test(each) for batches in series.values() for each in batches)
    grid, top = common_grid(end), 0.0
    with drawing(85) as figure:
        axes = add_axes(
            figure,
            axis_label(plot_of(first).axis),
            "Flexural stress (MPa)",
            top=2 + 4 * ((len(series) + 1) // 2),
        )
        for number, ((name, batches), (colour, line)) in enumerate(
            zip(series.items(), DISTINCT, strict=False), 1
        ):
            band = envelope([beam for each in batches for beam in traces(each)], grid)
            if band.count.any():
                # Where a record has ended, the mean of the others would pass for that of the series.
                shown = np.where(band.count == band.count.max(), grid, np.nan)
                axes.fill_between(shown, band.lowest, band.highest, color=colour, alpha=0.16, linewidth=0)
                axes.plot(
                    shown, band.mean, color=colour, linestyle=line, linewidth=1.6, label=f"{number}  {name}"
                )
                top = max(top, float(np.nanmax(band.highest)))
        if not top:
            return None
        axes.set(xlim=(0, end), ylim=(0, 1.06 * top))
        figure.legend(loc="upper right", ncols=2, borderaxespad=0.1, handlelength=3)
        return to_svg(figure)
