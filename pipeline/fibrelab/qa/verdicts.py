"""The verdict on a pour, by rules that the initial testing shares. What is in doubt never helps either to pass."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from fibrelab.model.classes import reaches
from fibrelab.model.notation import rounded_down
from fibrelab.model.qa import ControlBeam, FibreSample, Pour, Standing, Tested
from fibrelab.model.settings import Options
from fibrelab.qa.limits import Limits
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.qa.sampling import required
from fibrelab.statistics.characteristic import characteristic
from fibrelab.validation.cells import name_key

_SAMPLES_IN_A_MEAN = 3


@dataclass
class Evidence:
    """All that bears on one pour, or on the initial testing."""

    beams: list[ControlBeam] = field(default_factory=list)
    samples: list[FibreSample] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def standing(self, *standings: Standing) -> list[Tested]:
        return [each for each in (*self.beams, *self.samples) if each.standing in standings]


def judge_pour(pour: LoggedPour, evidence: Evidence, execution_class: int, limits: Limits) -> Pour:
    samples, beams = required(execution_class, pour.volume_m3) if pour.volume_m3 else (None, None)
    weak = [
        f"{named(beam)} has {under(name, value, limit, 'MPa')}."
        for beam in evidence.beams
        if beam.met is False and beam.standing != "set-aside"
        for name, limit in limits.beam_MPa.items()
        if (value := beam.strength(name)) is not None and not reaches(value, limit)
    ]
    judged = assessment(evidence, samples, beams, limits, weak, pour.doubts)
    return Pour(id=pour.id, date=pour.date, volume_m3=pour.volume_m3, element=pour.element, **judged)


def characteristic_of(values: Sequence[float], options: Options) -> float | None:
    value = characteristic(values, options.method, options.known_cov)
    return None if value is None else max(value, 0.0)


def named(tested: Tested) -> str:
    if isinstance(tested, ControlBeam):
        return f"Beam {tested.id} of batch {tested.batch}"
    return f"Fibre sample {tested.id}"


def under(name: str, value: float, limit: float, unit: str) -> str:
    return f"{name} = {rounded_down(value)} {unit}, under {limit:g}"


def assessment(
    evidence: Evidence,
    samples_required: int | None,
    beams_required: int | None,
    limits: Limits,
    weak: Sequence[str],
    doubts: Sequence[str],
) -> dict[str, Any]:
    samples = [each for each in evidence.samples if each.standing == "counted"]
    beams = sum(each.standing == "counted" for each in evidence.beams)
    failures = (*weak, *_lean(samples, limits))
    missing = (
        *_short("fibre sample", len(samples), samples_required),
        *_short("beam", beams, beams_required),
        *doubts,
        *evidence.doubts,
        *(f"{named(each)} is in doubt. {each.reason}" for each in evidence.standing("in-doubt")),
        *(() if failures else _undecided(samples, limits)),
    )
    return {
        "verdict": "does-not-conform" if failures else "too-few-samples" if missing else "conforms",
        "failures": failures,
        "missing": missing,
        "remarks": tuple(
            f"{named(each)}{', which is under the limit,' * (each.met is False)} is set aside ({each.reason})."
            for each in evidence.standing("set-aside")
        )
        + tuple(
            f"{named(each)} counts ({each.reason})." for each in evidence.standing("counted") if each.reason
        ),
        "beams_required": beams_required,
        "beams_counted": beams,
        "fibre_samples_required": samples_required,
        "fibre_samples_counted": len(samples),
        "beams": tuple(evidence.beams),
        "fibre_samples": tuple(evidence.samples),
    }


def _short(what: str, count: int, needed: int | None) -> Iterator[str]:
    if needed is not None and (lack := needed - count) > 0:
        yield f"Needs {lack} more {what}{'s' * (lack > 1)}: has {count} of {needed}."


def _contents(samples: Sequence[FibreSample]) -> list[float]:
    return [each.content_kg_m3 for each in samples if each.content_kg_m3 is not None]


def _lean(samples: Sequence[FibreSample], limits: Limits) -> Iterator[str]:
    deliveries: dict[str, list[FibreSample]] = defaultdict(list)
    for sample in samples:
        if sample.content_kg_m3 is not None and not sample.met:
            yield f"{named(sample)} has {under('content', sample.content_kg_m3, limits.sample_kg_m3, 'kg/m³')}."
        if sample.delivery:
            deliveries[name_key(sample.delivery)].append(sample)
    groups = {f"The samples of delivery {each[0].delivery}": each for each in deliveries.values()}
    if list(samples) not in groups.values():
        groups["The fibre samples"] = list(samples)
    for name, group in groups.items():
        if len(group) >= _SAMPLES_IN_A_MEAN and (shortfall := _low_mean(_contents(group), limits)):
            yield f"{name} have {shortfall}."


def _low_mean(contents: Sequence[float], limits: Limits) -> str | None:
    mean, limit = fmean(contents), limits.mean_kg_m3
    return None if reaches(mean, limit) else under("mean content", mean, limit, "kg/m³")


def _undecided(samples: Sequence[FibreSample], limits: Limits) -> Iterator[str]:
    """A rich delivery must not hide a lean one for want of their names."""
    lowest = sorted(_contents([each for each in samples if not each.delivery]))[:_SAMPLES_IN_A_MEAN]
    if len(lowest) == _SAMPLES_IN_A_MEAN and (shortfall := _low_mean(lowest, limits)):
        cause = f"The three lowest fibre samples have {shortfall}, and may be of one delivery."
        yield f"{cause} Name each sample's delivery."
