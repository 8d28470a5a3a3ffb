"""Control charts: an EWMA of the pours' means, and a running characteristic value."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from statistics import fmean, stdev
from typing import Any

import numpy as np

from fibrelab.model.classes import reaches
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import rounded, rounded_down
from fibrelab.model.project import Monitoring, Project
from fibrelab.model.qa import Chart, ChartPoint, InitialTesting, Pour
from fibrelab.model.settings import Options
from fibrelab.qa.limits import Limits
from fibrelab.statistics.characteristic import characteristic
from fibrelab.statistics.drift import Groups, trend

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


Level = tuple[float, float, float]
"""The EWMA at a pour, the baseline, and the warning limit."""


def _fixed(
    initial: list[float],
    series: list[list[float]],
    failed: list[bool],
    monitoring: Monitoring,
    limit_sd: float,
) -> list[Level]:
    """Under a baseline of the first pours that did not fail, for a project that sets its own limit.

    The results of one pour share its concrete, so its mean may scatter more than their own scatter suggests.
    The steps from pour to pour show that, and the greater of the two estimates is taken.
    """
    sound = [each for each, fails in zip(series, failed, strict=True) if not fails]
    first = sound[: monitoring.baseline_pours]
    values = [*initial, *(value for pour in first for value in pour)]
    if len(values) < _MINIMUM_FOR_A_BASELINE:
        return []
    size = fmean([len(each) for each in first or sound[:1]] or [1])
    steps = [abs(fmean(one) - fmean(other)) for one, other in pairwise(first)]
    deviation = max(stdev(values) / math.sqrt(size), fmean(steps or [0]) / _RANGE_OF_TWO)
    weight, level = monitoring.ewma_weight, fmean(values)
    limit = level - limit_sd * deviation * math.sqrt(weight / (2 - weight))
    ewma = accumulate(map(fmean, series), lambda last, mean: last + weight * (mean - last), initial=level)
    return [(each, level, limit) for each in ewma][1:]


def _learning(initial: list[float], series: list[list[float]], monitoring: Monitoring) -> list[Level]:
    """Failed pours stay in the baseline: without them it would lie too high, and steady concrete seem to fall."""
    groups, lead = [each for each in (initial, *series) if each], int(bool(initial))
    first = min(lead + monitoring.baseline_pours, len(groups))
    if not series or sum(map(len, groups[:first])) < _MINIMUM_FOR_A_BASELINE:
        return []
    summed = np.array([(len(each), fmean(each), len(each) * np.var(each)) for each in groups])
    levels: list[Level] = []
    for ewma, level, limit in np.transpose(
        trend(Groups(*summed.T), lead, first, monitoring.ewma_weight)
    ).tolist():
        # While it warns the limit stands still, or the baseline would follow a lasting fall and end the warning.
        warning_now = (
            levels and not reaches(levels[-1][0], levels[-1][2]) and not reaches(ewma, levels[-1][2])
        )
        levels.append((ewma, *levels[-1][1:]) if warning_now else (ewma, level, limit))
    return levels


def _trend(
    quantity: str, monitoring: Monitoring, options: Options, initial: InitialTesting, pours: Sequence[Pour]
) -> dict[str, Any]:
    history, tested = [initial.values(quantity)], [pour for pour in pours if pour.values(quantity)]
    series = [pour.values(quantity) for pour in tested]
    if monitoring.ewma_limit_sd:
        failed = [bool(pour.failures) for pour in tested]
        levels = iter(_fixed(history[0], series, failed, monitoring, monitoring.ewma_limit_sd))
    else:
        levels = iter(_learning(history[0], series, monitoring))

    level, limit, points = None, None, []
    for pour in pours:
        if not (values := pour.values(quantity)):
            points.append(ChartPoint(pour=pour.id, date=pour.date))
            continue
        history.append(values)
        ewma, level, limit = next(levels, (None, None, None))
        points.append(
            ChartPoint(
                pour=pour.id,
                date=pour.date,
                values=tuple(values),
                ewma=ewma,
                baseline=level,
                ewma_limit=limit,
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
            value = characteristic(latest, options.method, options.known_cov)
            return None if value is None else max(value, 0.0)
    return None


def warnings_of(chart: Chart) -> Iterator[Finding]:
    """One for each unbroken run of pours."""
    points = [each for each in chart.points if each.values]
    for run, span in _runs(points, lambda each: each.drifting):
        statement = (
            f"{chart.name} has drifted down. Its EWMA is under the warning limit of {rounded(run[0].ewma_limit, 2)} "
            f"{chart.unit} {span}, and reached {rounded_down(min(each.ewma or 0 for each in run))} from a "
            f"baseline of {rounded(run[0].baseline, 2)}."
        )
        yield warning("drift", statement, "Check the dosing, the mixing and the materials.")
    # The minimum dosage is no characteristic value: single samples are allowed well under it.
    if (specified := chart.specified) is None or chart.quantity == "fibre_content":
        return
    points = [each for each in points if each.running_characteristic is not None]
    for run, span in _runs(points, lambda each: not reaches(each.running_characteristic or 0, specified)):
        lowest = rounded_down(min(each.running_characteristic or 0 for each in run))
        text = f"The running {chart.name}k went under the specified {specified:g} MPa {span}, down to {lowest} MPa."
        # So few beams dip under the class now and then in most sound projects. A dip that has passed is a note.
        if run[-1] is points[-1]:
            yield warning(
                "characteristic-low", text, "Have the designer judge whether the class still holds."
            )
        else:
            yield info("characteristic-low", f"{text} It has since recovered.")


def _runs(
    points: list[ChartPoint], low: Callable[[ChartPoint], bool]
) -> Iterator[tuple[list[ChartPoint], str]]:
    """Each unbroken run of low points, and its span in words."""
    for run in (list(group) for is_low, group in groupby(points, low) if is_low):
        first, last = run[0].pour, run[-1].pour
        past = f"at pour {first}" if len(run) == 1 else f"from pour {first} to {last}"
        yield run, f"since pour {first}" if run[-1] is points[-1] else past
