"""The control charts, drawn from the record of a check alone."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from fibrelab.model.classes import reaches
from fibrelab.model.qa import Chart, ChartPoint, Check
from fibrelab.reporting.document import Figure, symbols
from fibrelab.reporting.plotting import BLUE, GREY, INK, VERMILION, add_axes, drawing, to_svg

_MAXIMUM_TICKS = 9
_LONGEST_TICK = 12
_AXIS_TITLES = {"MPa": "Residual strength (MPa)", "kg/m³": "Fibre content (kg/m³)"}


def control_charts(check: Check) -> list[Figure]:
    """Of f_R1, f_R3 and fibre content, as far as any pour has results. Each figure holds its SVG."""
    return [
        Figure(_drawn(chart), _description(chart), title=symbols(f"{chart.name} by pour"))
        for chart in check.charts
        if any(point.values for point in chart.points)
    ]


def _description(chart: Chart) -> str:
    first = next((point.pour for point in chart.points if point.drifting), None)
    state = f"The EWMA is first under its warning limit at pour {first}." if first else "No drift is seen."
    return f"Control chart: {chart.name} in {chart.unit} by pour. {state}"


def _drawn(chart: Chart) -> str:
    with drawing(66) as figure:
        axes = add_axes(figure, "", _AXIS_TITLES[chart.unit], right=6, top=10)
        _results(axes, chart)
        _levels(axes, chart)
        count = len(chart.points)
        ticks = range(0, count, math.ceil(count / _MAXIMUM_TICKS))
        axes.set_xticks(ticks, [_tick(chart.points[index]) for index in ticks], fontsize=6)
        axes.set_xlim(-0.6, count - 0.4)
        axes.margins(y=0.08)
        figure.legend(loc="upper right", ncols=4, borderaxespad=0.1)
        return to_svg(figure)


def _tick(point: ChartPoint) -> str:
    """Names are numbered at the end. The plots' font lacks the scripts beyond Cyrillic, which the tables show."""
    name = point.pour if len(point.pour) <= _LONGEST_TICK else f"…{point.pour[1 - _LONGEST_TICK :]}"
    name = "".join(char if char.isprintable() and (char < "\u0530" or char in "…–") else "?" for char in name)
    return f"{name}\n{point.date or ''}"


def _results(axes: Axes, chart: Chart) -> None:
    def plot(label: str, pairs: Sequence[tuple[int, float | None]], shape: str, **style: Any) -> None:
        if known := [each for each in pairs if each[1] is not None]:
            axes.plot(*zip(*known, strict=True), shape, label=label, **style)

    points = list(enumerate(chart.points))
    results = [(at, value) for at, each in points for value in each.values]
    low = [each for each in results if not reaches(each[1], chart.least_single or 0)]
    running = [(at, each.running_characteristic) for at, each in points]
    drift = [(at, each.ewma) for at, each in points if each.drifting]
    plot("Result", results, "o", color=GREY, markersize=2.2)
    plot("Result under its limit", low, "x", color=VERMILION, markersize=6, markeredgewidth=1.4)
    plot("Running characteristic value", running, "s-", color=INK, linewidth=0.7, markersize=1.8)
    plot("EWMA", [(at, each.ewma) for at, each in points], ".-", color=BLUE, linewidth=1.6, markersize=2)
    plot("Drift", drift, "v", color=BLUE, markerfacecolor="white")


def _levels(axes: Axes, chart: Chart) -> None:
    # A check of an earlier release has one limit for all its points.
    limits = {
        at: limit
        for at, each in enumerate(chart.points)
        if each.ewma is not None and (limit := each.ewma_limit or chart.ewma_limit) is not None
    }
    if limits:
        edges = [at + side for at in limits for side in (-0.5, 0.5)]
        levels = [limit for limit in limits.values() for _ in range(2)]
        axes.plot(edges, levels, color=BLUE, linestyle=":", label="Warning limit of the EWMA")
    if chart.specified is not None:
        label = f"Specified: {chart.specified:g}"
        axes.axhline(chart.specified, color=VERMILION, linestyle="--", label=label)
    if chart.least_single is not None and chart.least_single != chart.specified:
        label = f"Minimum single result: {chart.least_single:g}"
        axes.axhline(chart.least_single, color=VERMILION, linestyle="-.", label=label)
