"""Signs that a record is not what it is taken for: a wrong channel or unit, or one test given twice."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import AXIS_NAMES, Axis, Curve, Floats
from fibrelab.model.results import STRENGTHS

_CURE = (
    "Check the channel and its unit with `fibrelab inspect`, and correct them under [channels] in batch.toml."
)
_POSSIBLE_STRESS_MPA = (0.1, 1000.0)
_POSSIBLE_REACH_MM = (0.006, 500.0)
_USUAL_LOP_MPA = (1.0, 25.0)
# A deflection gauge on the beam's own axis is stiffer than any beam formula, so its band is wider.
_USUAL_MODULUS_GPA: dict[Axis, tuple[int, int]] = {"cmod": (10, 80), "deflection": (10, 150)}
_SAME_RECORD_SHARE = 3e-4


def refuse_impossible(curve: Curve, peak_stress: float | None) -> None:
    """A unit that is out by a thousand gives no values at all."""
    reach = float(curve.displacement.max())
    if not _POSSIBLE_REACH_MM[0] <= reach <= _POSSIBLE_REACH_MM[1]:
        cause = f"the largest {AXIS_NAMES[curve.axis]} is {reach:.3g} mm"
    elif curve.load.max() <= 0 or not np.ptp(curve.load):
        cause = "the load never rises"
    elif peak_stress is not None and not _POSSIBLE_STRESS_MPA[0] <= peak_stress <= _POSSIBLE_STRESS_MPA[1]:
        cause = f"the largest load, {curve.load.max() / 1e3:.3g} kN, is a stress of {peak_stress:.3g} MPa"
    else:
        return
    raise FibrelabError.of("record-implausible", f"{cause}, which no test of a concrete beam gives.", _CURE)


def refuse_short_span(beam: Geometry) -> None:
    if beam.span_mm < 1.5 * beam.hsp_mm:
        raise impossible_geometry(
            f"A span of {beam.span_mm:g} mm is too short for a beam {beam.hsp_mm:g} mm deep."
        )


def impossible_geometry(statement: str) -> FibrelabError:
    return FibrelabError.of(
        "geometry-invalid", statement, "Check that no two dimensions have changed places."
    )


def check_modulus(modulus: float, axis: Axis, strengths: Iterable[str]) -> Iterator[Finding]:
    minimum, maximum = _USUAL_MODULUS_GPA[axis]
    if not minimum <= modulus / 1e3 <= maximum:
        yield warning(
            "slope-implausible",
            f"The first slope implies a modulus of about {modulus / 1e3:.3g} GPa, outside {minimum} to {maximum} GPa "
            "(an approximate check). A unit may be wrong, or the gauge may stick or include frame compliance.",
            _CURE,
            # Gauges away from the notch's mouth read a stiffer start, but a wrong unit is out by far more.
            doubts=() if minimum <= modulus / 1e3 <= 2 * maximum else strengths,
        )


def check_cracking_stress(
    name: str, stress: float, strengths: Iterable[str] = STRENGTHS
) -> Iterator[Finding]:
    minimum, maximum = _USUAL_LOP_MPA
    if not minimum <= stress <= maximum:
        yield warning(
            "strength-implausible",
            f"{name} = {stress:.3g} MPa lies outside the {minimum:g} to {maximum:g} MPa of concrete. A unit or a "
            "dimension may be wrong.",
            _CURE,
            doubts=strengths,
        )


def duplicates(curves: Mapping[str, Curve]) -> Iterator[tuple[tuple[str, str], Finding]]:
    """Pairs of beams with the same readings, even if one was exported in another unit, trimmed or thinned."""
    peaks = {beam: float(curve.load.max()) for beam, curve in curves.items()}
    for pair in combinations(curves, 2):
        if abs(peaks[pair[0]] - peaks[pair[1]]) < 0.01 * peaks[pair[0]]:
            short, long = sorted((curves[beam].load for beam in pair), key=len)
            same = (
                2 * len(short) >= len(long)
                and abs(short - long[: len(short)]).max() <= _SAME_RECORD_SHARE * peaks[pair[0]]
            )
            if same or _drawn_from(short, long):
                yield pair, _duplicate(*pair)


def _drawn_from(short: Floats, long: Floats) -> bool:
    """Only where the loads are logged so finely that two tests cannot share them by chance."""
    few, many = np.unique(short[:: max(len(short) // 200, 1)]), np.unique(long)
    fine = (
        len(few) >= 50 and np.diff(many).min() * len(many) < 0.5 * np.ptp(many) and 2 * len(many) > len(long)
    )
    return bool(fine and np.isin(few, many).mean() > 0.98)


def _duplicate(one: str, other: str) -> Finding:
    return warning(
        "duplicate-record",
        f"Beams {one} and {other} hold the same readings, so one test counts twice and the scatter is "
        "too small.",
        "Export the right record, or exclude one of them.",
        doubts=(),
    )
