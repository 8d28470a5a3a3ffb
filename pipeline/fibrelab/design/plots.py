"""The curve or the charts of a calculation, as a figure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from fibrelab.design import charts
from fibrelab.design.calculation import Calculation
from fibrelab.model.finding import FibrelabError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BLUE = "#0b5394"


def plot_calculation(calculation: Calculation) -> Figure:
    """For the checks moment-curvature and design-chart."""
    from matplotlib.figure import Figure

    if curve := calculation.tables.get("moment_curvature"):
        figure = Figure(figsize=(7, 4.5), layout="constrained")
        axes = figure.subplots()
        axes.plot(curve["curvature_per_m"], curve["M_kNm"], color=_BLUE)
        axes.set(xlabel="Curvature (1/m)", ylabel="Moment (kNm)")
        axes.grid(color="0.9")
    elif chart := calculation.tables.get("design_chart"):
        ratios = sorted(set(chart["depth_ratio"]))
        side = 1 if len(ratios) == 1 else 2
        figure = Figure(figsize=(3 + 4.5 * side, 2 + 3.5 * side), layout="constrained")
        for axes, ratio in zip(figure.subplots(side, side, squeeze=False).flat, ratios, strict=True):
            _draw_chart(axes, chart, ratio)
        legend = "Solid: f_ftd,R3 / f_ck, grey where out of range.  Dashed: K_f / K.  Dotted: x / d."
        figure.supxlabel(legend, fontsize="medium")
    else:
        advice = "Only moment-curvature and design-chart have one."
        raise FibrelabError.of("nothing-to-plot", f"The check {calculation.check} has no plot.", advice)
    title = calculation.title or f"{calculation.check} by {calculation.code}"
    codes = (each.code for each in calculation.findings)
    marks = [code.removeprefix("material-") for code in codes if code.startswith("material-")]
    material = ", ".join(filter(None, (calculation.material, *marks)))
    figure.suptitle(f"{title}\n{material}".strip(), parse_math=False)
    return figure


def _draw_chart(axes: Axes, chart: Mapping[str, Sequence[float]], depth_ratio: float) -> None:
    of_chart = np.array(chart["depth_ratio"]) == depth_ratio
    columns = {key: np.array(values)[of_chart] for key, values in chart.items()}
    steel, K, share = columns["steel_ratio"], columns["K"], columns["K_f_over_K"]
    for fibre_ratio in sorted(set(columns["fibre_ratio"])):
        line = columns["fibre_ratio"] == fibre_ratio
        valid = line & (share <= charts.MAX_FIBRE_SHARE)
        axes.plot(steel[line], K[line], color="0.8", linewidth=0.8)
        axes.plot(steel[valid], K[valid], color=_BLUE)
        end = steel[line][-1], K[line][-1]
        axes.annotate(f"{fibre_ratio:g}", end, xytext=(2, 4), textcoords="offset points", color=_BLUE)

    # Smooth lines of equal share and equal axis, from the same formulas on a finer grid.
    axis, steel_share = np.meshgrid(np.linspace(0.01, charts.MAX_X_OVER_D, 45), np.linspace(0, 1, 51))
    fine_steel = steel_share * np.vectorize(charts.steel_ratio)(axis, depth_ratio, 0)
    fine_K, fine_share = np.vectorize(charts.moment_ratio)(axis, depth_ratio, fine_steel)
    # Each family is labelled at an x / d or a share of steel where the other has no label.
    families = ((fine_share, 5, "#b45f06", "--", axis - 0.35), (axis, 4, "#38761d", ":", steel_share - 0.1))
    for values, count, colour, style, off_label in families:
        levels = np.arange(1, count + 1) / 10
        lines = axes.contour(
            fine_steel, fine_K, values, levels, colors=colour, linestyles=style, linewidths=0.9
        )
        nearest = (np.argmin(abs(values - level) + abs(off_label)) for level in levels)
        axes.clabel(lines, fontsize=8, manual=[(fine_steel.flat[at], fine_K.flat[at]) for at in nearest])
    axes.set(title=f"d / h = {depth_ratio:g}", xlabel="A_s f_yd / (b d f_ck)", ylabel="K = M / (b d² f_ck)")
    axes.set(xlim=(0, 0.22), ylim=(0, 0.19))
    axes.grid(color="0.93")
