"""Control charts: an EWMA of the pours' means, and a running characteristic value."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise
from statistics import fmean, stdev
from typing import Any

from fibrelab.model.classes import reaches
from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import rounded, rounded_down
from fibrelab.model.qa import Chart, ChartPoint, InitialTesting, Monitoring, Pour, Project
from fibrelab.model.settings import Options
from fibrelab.qa.limits import Limits
from fibrelab.qa.verdicts import characteristic_of

_MINIMUM_FOR_A_BASELINE = 6
_RANGE_OF_TWO = 2 / math.sqrt(math.pi)
"""The mean difference between two normal values, in standard deviations."""


def charts(
    project: Project, limits: Limits, options: Options, initial: InitialTesting, pours: Sequence[Pour]
) -> tuple[Chart, ...]:
    subjects = [
        (name, "MPa", limits.specified.limits.get(name), limits.beam_MPa.get(name))
        for name in sorted({"f_R1", "f_R3", *limits.beam_MPa})
    ]
    subjects.append(("fibre_content", "kg/m³", project.specification.least_dosage_kg_m3, limits.sample_kg_m3))
    return tuple(
        Chart.model_validate(
            {"quantity": quantity, "unit": unit, "specified": specified, "least_single": minimum}
            | _trend(quantity, project.monitoring, options, initial, pours)
        )
        for quantity, unit, specified, minimum in subjects
    )


def baseline(
    initial: Sequence[float], pours: Sequence[Sequence[float]], size: float, monitoring: Monitoring
) -> tuple[float, float] | None:
    """The level, and the EWMA's warning limit for pours of `size` results.

    The results of one pour share its concrete, so its mean may scatter more than their own scatter suggests.
    The steps from pour to pour show that, and the greater of the two estimates is taken.
    """
    values = [*initial, *(value for pour in pours for value in pour)]
    if len(values) < _MINIMUM_FOR_A_BASELINE:
        return None
    steps = [abs(fmean(one) - fmean(other)) for one, other in pairwise(pours)]
    deviation = max(stdev(values) / math.sqrt(size), fmean(steps or [0]) / _RANGE_OF_TWO)
    weight, level = monitoring.ewma_weight, fmean(values)
    return level, level - (monitoring.ewma_limit_sd or 3) * deviation * math.sqrt(weight / (2 - weight))


def _trend(
    quantity: str, monitoring: Monitoring, options: Options, initial: InitialTesting, pours: Sequence[Pour]
) -> dict[str, Any]:
    series = [pour.values(quantity) for pour in pours]
    sound = [each for each, pour in zip(series, pours, strict=True) if each and not pour.failures]
    first = sound[: monitoring.baseline_pours]
    size = fmean([len(each) for each in first or sound[:1]] or [1])
    level, limit = baseline(initial.values(quantity), first, size, monitoring) or (None, None)

    ewma, history, points = level, [initial.values(quantity)], []
    for pour, values in zip(pours, series, strict=True):
        if not values:
            points.append(ChartPoint(pour=pour.id, date=pour.date))
            continue
        history.append(values)
        if ewma is not None:
            ewma += monitoring.ewma_weight * (fmean(values) - ewma)
        points.append(
            ChartPoint(
                pour=pour.id,
                date=pour.date,
                values=tuple(values),
                ewma=ewma,
                running_characteristic=_running(history, monitoring.running_count, options),
                drifting=ewma is not None and limit is not None and not reaches(ewma, limit),
            )
        )
    return {"baseline": level, "ewma_limit": limit, "points": points}


def _running(history: Sequence[Sequence[float]], count: int, options: Options) -> float | None:
    latest: list[float] = []
    for values in reversed(history):
        latest += values
        if len(latest) >= count:
            return characteristic_of(latest, options)
    return None


def warnings_of(chart: Chart) -> Iterator[Finding]:
    """One for each unbroken run of pours."""
    points = [each for each in chart.points if each.values]
    for run, span in _runs(points, lambda each: each.drifting):
        statement = (
            f"{chart.name} has drifted down. Its EWMA is under the warning limit of {rounded(chart.ewma_limit, 2)} "
            f"{chart.unit} {span}, and reached {rounded_down(min(each.ewma or 0 for each in run))} from a "
            f"baseline of {rounded(chart.baseline, 2)}."
        )
        yield warning("drift", statement, "Check the dosing, the mixing and the materials.")
    # The minimum dosage is no characteristic value: single samples are allowed well under it.
    if (specified := chart.specified) is None or chart.quantity == "fibre_content":
        return
    points = [each for each in points if each.running_characteristic is not None]
    for run, span in _runs(points, lambda each: not reaches(each.running_characteristic or 0, specified)):
        lowest = rounded_down(min(each.running_characteristic or 0 for each in run))
        text = f"The running {chart.name}k is under the specified {specified:g} MPa {span}, down to {lowest} MPa."
        yield warning("characteristic-low", text, "Have the designer judge whether the class still holds.")


def _runs(
    points: list[ChartPoint], low: Callable[[ChartPoint], bool]
) -> Iterator[tuple[list[ChartPoint], str]]:
    """Each unbroken run of low points, and its span in words."""
    for run in (list(group) for is_low, group in groupby(points, low) if is_low):
        first, last = run[0].pour, run[-1].pour
        past = f"at pour {first}" if len(run) == 1 else f"from pour {first} to {last}"
        yield run, f"since pour {first}" if run[-1] is points[-1] else past
