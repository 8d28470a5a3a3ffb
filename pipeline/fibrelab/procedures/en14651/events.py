"""Instability, and the way a test ended (EN 14651, 8.2)."""

from collections.abc import Iterator

import numpy as np

from fibrelab.curves.path import crossing
from fibrelab.curves.thresholds import DOUBT_SHARE, END_SLACK_MM, FRACTURED_SHARE, MIN_RETREAT_MM
from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, END_OF_TEST, RESIDUAL_POINTS, Curve
from fibrelab.procedures.en14651.loads import Loads

_INSTABILITY_SHARE = 0.3


def notched_events(curve: Curve, loads: Loads) -> Iterator[Finding]:
    yield from _instability(curve, loads)
    yield from _ending(curve, loads)


def _instability(curve: Curve, loads: Loads) -> Iterator[Finding]:
    first = loads.residual[0]
    index = crossing(curve.displacement, RESIDUAL_POINTS[curve.axis][0])
    if index is None or not first:
        return
    load, gauge = (each[loads.lop_index + 1 : index] for each in (curve.load, curve.displacement))
    # Neither an unloading loop nor a load that only rises is unstable.
    fallen = load < (loads.lop or 0) * (1 - DOUBT_SHARE)
    lowest = float(load[fallen & (gauge > np.maximum.accumulate(gauge) - MIN_RETREAT_MM)].min(initial=first))
    if lowest < _INSTABILITY_SHARE * first:
        yield warning(
            "instability",
            f"After the LOP the load falls to {lowest / 1e3:.2f} kN, under 30 % of F_R1.",
            "Check the test for instability (EN 14651, 8.2).",
            doubts=(),
        )


def _ending(curve: Curve, loads: Loads) -> Iterator[Finding]:
    name, end = AXIS_NAMES[curve.axis], END_OF_TEST[curve.axis]
    beyond = [
        f"F_R{count}"
        for count, point in enumerate(RESIDUAL_POINTS[curve.axis], 1)
        if point > loads.reach + 1e-9
    ]
    if curve.fractured:
        zero = f" Taken as zero, and counted: {listed(beyond)}." if beyond else ""
        if loads.reach < end - END_SLACK_MM or (loads.residual[-1] or 0) < FRACTURED_SHARE * (loads.lop or 0):
            yield warning(
                "beam-broken",
                f"The beam fractured: at a {name} of {loads.reach:.2f} mm it carries under {FRACTURED_SHARE:.0%} "
                f"of F_L.{zero}",
                doubts=(),
            )
    elif beyond or loads.reach < end - END_SLACK_MM:
        yield warning(
            "record-short",
            f"The curve ends under load at a {name} of {loads.reach:.2f} mm, short of the {end:g} mm of EN 14651, 8.2."
            + (f" Nothing is extrapolated, so there is no value of {listed(beyond)}." if beyond else ""),
            doubts=(),
        )
