"""The control charts, drawn from the record of a check alone."""

import math

from matplotlib.axes import Axes

from fibrelab.model.classes import reaches
from fibrelab.model.qa import Chart, ChartPoint, Check
from fibrelab.reporting.document import Figure, symbols
from fibrelab.reporting.plotting import BLUE, GREY, INK, VERMILION, add_axes, drawing, to_svg

_MOST_TICKS = 9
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
    drifting = [point.pour for point in chart.points if point.drifting]
    state = (
        f"The EWMA is first under its warning limit at pour {drifting[0]}."
        if drifting
        else "No drift is seen."
    )
    return f"Control chart: {chart.name} in {chart.unit} over {len(chart.points)} pours. {state}"


def _drawn(chart: Chart) -> str:
    with drawing(66) as figure:
        axes = add_axes(figure, "", _AXIS_TITLES[chart.unit], right=6, top=10)
        _results(axes, chart)
        _trends(axes, chart)
        _levels(axes, chart)
        count = len(chart.points)
        ticks = range(0, count, math.ceil(count / _MOST_TICKS))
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
    results = [(index, value) for index, point in enumerate(chart.points) for value in point.values]
    low = [each for each in results if not reaches(each[1], chart.least_single or 0)]
    axes.plot(*zip(*results, strict=True), "o", color=GREY, markersize=2.2, label="Result")
    if low:
        axes.plot(
            *zip(*low, strict=True),
            "x",
            color=VERMILION,
            label="Result under its limit",
            markersize=6,
            markeredgewidth=1.4,
        )


def _trends(axes: Axes, chart: Chart) -> None:
    points = list(enumerate(chart.points))
    running = [
        (at, each.running_characteristic) for at, each in points if each.running_characteristic is not None
    ]
    if running:
        label = "Running characteristic value"
        axes.plot(*zip(*running, strict=True), "s-", color=INK, linewidth=0.7, markersize=1.8, label=label)
    if ewma := [(at, each.ewma) for at, each in points if each.ewma is not None]:
        axes.plot(*zip(*ewma, strict=True), ".-", color=BLUE, linewidth=1.6, markersize=2, label="EWMA")
    if drifting := [(at, each.ewma) for at, each in points if each.drifting]:
        axes.plot(*zip(*drifting, strict=True), "v", color=BLUE, markerfacecolor="white", label="Drift")


def _levels(axes: Axes, chart: Chart) -> None:
    if chart.ewma_limit is not None:
        axes.axhline(chart.ewma_limit, color=BLUE, linestyle=":", label="Warning limit of the EWMA")
    if chart.specified is not None:
        axes.axhline(
            chart.specified, color=VERMILION, linestyle="--", label=f"Specified: {chart.specified:g}"
        )
    if chart.least_single is not None and chart.least_single != chart.specified:
        label = f"Least single result: {chart.least_single:g}"
        axes.axhline(chart.least_single, color=VERMILION, linestyle="-.", label=label)
