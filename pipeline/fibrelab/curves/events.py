"""What happened during a test that bears on its values: unloading, slips and jumps."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fibrelab.curves.path import crossing, median, noise, resolution, sudden_steps
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, WIDEST_GAP_MM, Curve

MIN_RETREAT_MM = 0.01
END_SLACK_MM = 0.02
"""Zeroing and noise may leave a test that ran to its end this far short of it."""


def gauge_events(curve: Curve, end: float, points: Mapping[str, float]) -> Iterator[Finding]:
    """Where the gauge runs back, or leaps, before `end`. `points` are where values are read."""
    load, gauge, name = curve.load, curve.displacement, AXIS_NAMES[curve.axis]
    reach = np.maximum.accumulate(gauge)
    least = MIN_RETREAT_MM
    if (reach - gauge).max() > least:
        least = max(least, 8 * noise(gauge), 2.5 * resolution(gauge))
    edges = np.flatnonzero(np.diff(np.append(reach - gauge > least, False))) + 1
    slips, leaps = _forward_steps(curve, end)
    yield from _jumps(curve, points, leaps)
    loops = []
    for start, stop in edges.reshape(-1, 2).tolist():
        carried = max(float(load[max(start - 10, 0) : start].max()), 1e-9)
        steps, lost = -np.diff(gauge[start - 1 : stop]), -np.diff(load[start - 1 : stop]) / carried
        # A beam closes by well under 1 mm as it is unloaded, so a step beyond that rate is the gauge's.
        slipped = np.any((steps > least + np.maximum(lost, 0)) & (load[start:stop] > 0.2 * carried))
        unloaded = load[start:stop].min() < 0.9 * carried
        if reach[start] < end - END_SLACK_MM and (slipped or not unloaded):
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


def _forward_steps(curve: Curve, end: float) -> tuple[list[float], list[int]]:
    """Where the gauge slips forward under a steady load, and the readings that follow a leap of the crack."""
    load, gauge = curve.load, curve.displacement
    slips, leaps = [], []
    for index in sudden_steps(gauge, WIDEST_GAP_MM):
        if gauge[index] >= end or gauge[index + 1] <= gauge[: index + 1].max():
            continue
        before = slice(index - 10, index + 1)
        waited = 1.0
        if curve.time is not None and (usual := median(np.diff(curve.time[before]))) > 0:
            waited = max((curve.time[index + 1] - curve.time[index]) / usual, 1.0)
        # Not a pause in the logging, and not readings that lie further apart from here on.
        after = np.diff(gauge[index + 1 : index + 5])
        if gauge[index + 1] - gauge[index] <= max(
            10 * waited * median(abs(np.diff(gauge[before]))), 1.5 * after.min(initial=9)
        ):
            continue
        if abs(load[index + 1] - load[index]) < 0.02 * abs(load[index]):
            slips.append(float(gauge[index]))
        else:
            leaps.append(index + 1)
    return slips, leaps


def _jumps(curve: Curve, points: Mapping[str, float], leaps: Sequence[int]) -> Iterator[Finding]:
    gauge = curve.displacement
    across: dict[int, list[str]] = {index: [] for index in leaps}
    for name, point in points.items():
        index = crossing(gauge, point)
        if index and gauge[index] - gauge[index - 1] > WIDEST_GAP_MM + 1e-9 and gauge[index] - point > 1e-6:
            across.setdefault(index, []).append(name)
    for index, names in sorted(across.items()):
        yield warning(
            "cmod-jump",
            f"The {AXIS_NAMES[curve.axis]} jumps from {gauge[index - 1]:.2f} to {gauge[index]:.2f} mm between two "
            f"readings. Interpolating across the gap may overstate {listed([*names, 'the energy'])}.",
        )
