"""Signs that a record is not what it is taken for: a wrong channel or unit, or one test given twice."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import AXIS_NAMES, Axis, Curve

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
    raise FibrelabError.of("record-implausible", f"{cause}, which no test of a concrete beam gives. {_CURE}")


def refuse_impossible_geometry(beam: Geometry, *, notched: bool) -> None:
    if notched and beam.depth_mm is not None and beam.hsp_mm >= beam.depth_mm:
        cause = f"hsp_mm ({beam.hsp_mm:g}) is not less than depth_mm ({beam.depth_mm:g})"
    elif beam.span_mm < 1.5 * beam.hsp_mm:
        cause = f"a span of {beam.span_mm:g} mm is too short for a beam {beam.hsp_mm:g} mm deep"
    else:
        return
    raise FibrelabError.of("geometry-invalid", f"{cause}. Check that no two dimensions have changed places.")


def check_modulus(modulus: float, axis: Axis) -> Iterator[Finding]:
    least, most = _USUAL_MODULUS_GPA[axis]
    if not least <= modulus / 1e3 <= most:
        yield warning(
            "slope-implausible",
            f"The first slope implies a modulus of about {modulus / 1e3:.3g} GPa, outside {least} to {most} GPa (an "
            f"approximate check). A unit may be wrong, or the gauge may stick or include the machine's give. {_CURE}",
        )


def check_cracking_stress(name: str, stress: float) -> Iterator[Finding]:
    least, most = _USUAL_LOP_MPA
    if not least <= stress <= most:
        yield warning(
            "strength-implausible",
            f"{name} = {stress:.3g} MPa lies outside the {least:g} to {most:g} MPa of concrete. {_CURE}",
        )


def duplicates(curves: Mapping[str, Curve]) -> Iterator[tuple[tuple[str, str], Finding]]:
    """Pairs of beams with the same readings, even if one was exported in another unit or with fewer digits."""
    peaks = {beam: float(curve.load.max()) for beam, curve in curves.items()}
    for pair in combinations(curves, 2):
        one, other = (curves[beam].load for beam in pair)
        common = min(len(one), len(other))
        tolerance = _SAME_RECORD_SHARE * peaks[pair[0]]
        if 2 * common < max(len(one), len(other)) or abs(one[common - 1] - other[common - 1]) > tolerance:
            continue
        if abs(one[:common] - other[:common]).max() <= tolerance:
            yield pair, _duplicate(*pair)


def _duplicate(one: str, other: str) -> Finding:
    return warning(
        "duplicate-record",
        f"Beams {one} and {other} hold the same readings, so one test counts twice and the scatter is "
        "too small. Export the right record, or exclude one of them.",
    )
