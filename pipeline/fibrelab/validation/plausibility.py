"""Signs that a record is not what it is taken for: a wrong channel or unit, or one test given twice."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import combinations
from typing import Self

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
    loads = {beam: _Loads(curve.load) for beam, curve in curves.items()}
    for (one, first), (other, second) in combinations(loads.items(), 2):
        if abs(first.peak - second.peak) < 0.01 * first.peak:
            short, long = sorted((first, second), key=lambda each: len(each.values))
            if short.runs_with(long, _SAME_RECORD_SHARE * first.peak) or short.is_drawn_from(long):
                yield (one, other), _duplicate(one, other)


class _Loads:
    """One beam's, with what is worked out only once for all the pairs that it is in."""

    def __init__(self, values: Floats) -> None:
        self.values, self.peak = values, float(values.max())

    @cached_property
    def sample(self) -> Floats:
        return np.unique(self.values[:: max(len(self.values) // 200, 1)])

    @cached_property
    def fine_levels(self) -> Floats | None:
        """None unless they are logged so finely that two tests cannot share them by chance."""
        levels = np.unique(self.values)
        varied = 2 * len(levels) > max(len(self.values), 2)
        return levels if varied and np.diff(levels).min() * len(levels) < 0.5 * np.ptp(levels) else None

    def runs_with(self, long: Self, within: float) -> bool:
        count = len(self.values)
        return 2 * count >= len(long.values) and bool(abs(self.values - long.values[:count]).max() <= within)

    def is_drawn_from(self, long: Self) -> bool:
        if len(self.sample) < 50 or (levels := long.fine_levels) is None:
            return False
        shared = levels.take(levels.searchsorted(self.sample), mode="clip") == self.sample
        return bool(shared.mean() > 0.98)


def _duplicate(one: str, other: str) -> Finding:
    return warning(
        "duplicate-record",
        f"Beams {one} and {other} hold the same readings, so one test counts twice and the scatter is "
        "too small.",
        "Export the right record, or exclude one of them.",
        doubts=(),
    )
