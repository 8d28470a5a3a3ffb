"""What happened during a test that bears on its values: loops, slips, jumps, instability and the way it ended."""

from collections.abc import Iterator, Sequence

import numpy as np

from fibrelab.curves.path import crossing, median, noise
from fibrelab.curves.residual import BROKEN_SHARE, Loads
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, END_OF_TEST, RESIDUAL_POINTS, Curve

WIDEST_GAP_MM = 0.1
_LEAST_RETREAT_MM = 0.01
_END_SLACK_MM = 0.02
"""Zeroing and noise may leave a test that ran to its end this far short of it."""
_INSTABILITY_SHARE = 0.3
_HIGHEST_PRELOAD_SHARE = 0.25


def notched_events(curve: Curve, loads: Loads) -> Iterator[Finding]:
    yield from gauge_events(curve, END_OF_TEST[curve.axis])
    yield from _jumps(curve, loads)
    yield from _instability(curve, loads)
    yield from _ending(curve, loads)
    if loads.lop and curve.load[0] > _HIGHEST_PRELOAD_SHARE * loads.lop:
        yield warning(
            "preload-high",
            f"The record starts at {curve.load[0] / 1e3:.1f} kN, which is {curve.load[0] / loads.lop:.0%} of F_L. "
            "The gauge is zeroed there and the load is not, so check that the load cell was zeroed and that the "
            "export holds the start of the test.",
        )


def gauge_events(curve: Curve, end: float) -> Iterator[Finding]:
    """Where the gauge runs back, or leaps, before `end`."""
    load, gauge, name = curve.load, curve.displacement, AXIS_NAMES[curve.axis]
    reach = np.maximum.accumulate(gauge)
    least = max(_LEAST_RETREAT_MM, 8 * noise(gauge))
    edges = np.flatnonzero(np.diff(reach - gauge > least, append=False)) + 1
    loops, slips = [], _forward_slips(curve, end)
    for start, stop in edges.reshape(-1, 2).tolist():
        carried = max(float(load[max(start - 10, 0) : start].max()), 1e-9)
        steps, lost = -np.diff(gauge[start - 1 : stop]), -np.diff(load[start - 1 : stop]) / carried
        # A beam closes by well under 1 mm as it is unloaded, so a step beyond that rate is the gauge's.
        slipped = np.any((steps > least + np.maximum(lost, 0)) & (load[start:stop] > 0.2 * carried))
        unloaded = load[start:stop].min() < 0.9 * carried
        if reach[start] < end - _END_SLACK_MM and (slipped or not unloaded):
            slips.append(float(reach[start]))
        elif unloaded and stop == len(gauge):
            yield info(
                "unloading", f"The beam was unloaded at the end, from a {name} of {reach[start]:.2f} mm."
            )
        elif unloaded and reach[start] < end:
            loops.append(float(reach[start]))
    if loops:
        yield warning(
            "unloading",
            f"The beam was unloaded and loaded again at a {name} of {_places(loops)} mm. Each value is read where "
            "the curve first passes its point.",
        )
    if slips:
        yield warning(
            "gauge-slip",
            f"The gauge slipped at a {name} of {_places(slips)} mm: it moved with no change of load to match. Later "
            "values are read at a shifted place; check the curve, and exclude the beam if the shift matters.",
        )


def _places(places: Sequence[float]) -> str:
    return listed(dict.fromkeys(f"{place:.2f}" for place in sorted(places)), most=5)


def _forward_slips(curve: Curve, end: float) -> list[float]:
    steps = np.diff(curve.displacement)
    places = []
    for index in np.flatnonzero((steps > WIDEST_GAP_MM) & (curve.displacement[:-1] < end))[:100].tolist():
        near = slice(max(index - 10, 0), index + 10)
        waited = 1.0
        if curve.time is not None and (usual := median(np.diff(curve.time)[near])) > 0:
            waited = max((curve.time[index + 1] - curve.time[index]) / usual, 1.0)
        sudden = len(steps) > 100 and steps[index] > 10 * waited * median(abs(steps[near]))
        if sudden and abs(curve.load[index + 1] - curve.load[index]) < 0.02 * abs(curve.load[index]):
            places.append(float(curve.displacement[index]))
    return places


def _jumps(curve: Curve, loads: Loads) -> Iterator[Finding]:
    gauge = curve.displacement
    points = {f"F_R{count}": point for count, point in enumerate(RESIDUAL_POINTS[curve.axis], 1)}
    if loads.lop_at is not None and loads.lop_at != gauge[loads.lop_index]:
        points = {"F_L": loads.lop_at} | points
    across: dict[int, list[str]] = {}
    for name, point in points.items():
        index = crossing(gauge, point)
        if index and gauge[index] - gauge[index - 1] > WIDEST_GAP_MM + 1e-9 and gauge[index] - point > 1e-6:
            across.setdefault(index, []).append(name)
    for index, names in across.items():
        yield warning(
            "cmod-jump",
            f"The {AXIS_NAMES[curve.axis]} jumps from {gauge[index - 1]:.2f} to {gauge[index]:.2f} mm between two "
            f"readings. Interpolated across the gap, and so less certain: {listed(names)}.",
        )


def _instability(curve: Curve, loads: Loads) -> Iterator[Finding]:
    first = loads.residual[0]
    index = crossing(curve.displacement, RESIDUAL_POINTS[curve.axis][0])
    if index is None or not first or index <= loads.lop_index:
        return
    lowest = float(curve.load[loads.lop_index : index].min())
    if lowest < _INSTABILITY_SHARE * first:
        yield warning(
            "instability",
            f"After the LOP the load falls to {lowest / 1e3:.2f} kN, under 30 % of F_R1. Check the test for "
            "instability (EN 14651, 8.2).",
        )


def _ending(curve: Curve, loads: Loads) -> Iterator[Finding]:
    name, end = AXIS_NAMES[curve.axis], END_OF_TEST[curve.axis]
    beyond = [
        f"F_R{count}"
        for count, point in enumerate(RESIDUAL_POINTS[curve.axis], 1)
        if point > loads.reach + 1e-9
    ]
    if loads.broken:
        zero = f" Taken as zero, and counted: {listed(beyond)}." if beyond else ""
        say = warning if beyond or not all(loads.residual) or loads.reach < end else info
        yield say(
            "beam-broken",
            f"The beam parted: at its largest {name}, {loads.reach:.2f} mm, it carries under {BROKEN_SHARE:.0%} of "
            f"F_L.{zero}",
        )
    elif beyond or loads.reach < end - _END_SLACK_MM:
        missing = ["F_L"] * (loads.lop is None) + beyond
        yield warning(
            "record-short",
            f"The record ends under load at a {name} of {loads.reach:.2f} mm, short of the {end:g} mm of EN 14651, 8.2."
            + (f" Nothing is extrapolated, so there is no value of {listed(missing)}." if missing else ""),
        )
