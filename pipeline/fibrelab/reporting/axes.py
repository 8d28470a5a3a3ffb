"""Plots on a user's own matplotlib Axes, in the user's own style."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fibrelab.model.record import Curve
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.reporting.plotting import BLUE, GREY, INK, VERMILION, axis_label

_STRESS = "Flexural stress (MPa)"
_STYLES: dict[str, dict[str, Any]] = {
    "Valid beams": {"color": BLUE},
    "Doubtful": {"color": VERMILION, "linestyle": "-."},
    "Not counted": {"color": GREY, "linestyle": "--"},
}


def axes_or_new(axes: Axes | None) -> Axes:
    """A new one is pyplot's, so that a notebook shows it."""
    if axes is not None:
        return axes
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def draw_beam(axes: Axes, beam: SpecimenResult, curve: Curve) -> Axes:
    axes.plot(
        curve.displacement, curve.load / 1e3, label=beam.id + f" ({beam.standing})" * bool(beam.standing)
    )
    axes.set(xlabel=axis_label(curve.axis), ylabel="Load (kN)")
    for text in axes.legend().get_texts():
        text.set_parse_math(False)
    return axes


def draw_series(axes: Axes, results: Results, curves: dict[str, Curve]) -> Axes:
    """A beam without a curve is drawn through its residual strengths."""
    procedure = procedure_of(results.batch.kind)
    plot, named = procedure.shown.plot, set()
    points = plot.fixed_points_mm(plot.axis)
    for beam in results.specimens:
        doubtful = beam.doubtful and not beam.accepted
        group = "Not counted" if beam.status != "valid" else "Doubtful" if doubtful else "Valid beams"
        style: dict[str, Any] = _STYLES[group] | {"linewidth": 0.8, "label": "_" * (group in named) + group}
        known = {at: value for name, at in points.items() if (value := beam.strength(name)) is not None}
        if (curve := curves.get(beam.id)) and beam.geometry:
            axes.plot(plot.on_axis(curve), curve.load * procedure.stress(1, beam.geometry), **style)
        elif known:
            axes.plot(list(known), list(known.values()), marker=".", **style)
        else:
            continue
        named.add(group)
    values = np.array([results.statistics[name].characteristic_MPa for name in points], float)
    if np.isfinite(values).any():
        label = "Characteristic" + " (provisional)" * results.provisional
        axes.plot(list(points.values()), values, "D", color=INK, markerfacecolor="white", label=label)
    marks = "".join([", simulated" * results.batch.simulated, ", provisional" * results.provisional])
    axes.set_title(f"Batch {results.batch.id}{marks}", parse_math=False)
    axes.set(xlabel=axis_label(plot.axis), ylabel=_STRESS, xlim=(0, None), ylim=(0, None))
    if named:
        axes.legend()
    return axes
