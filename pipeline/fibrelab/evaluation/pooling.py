"""The beams of several batches as one series, for a material and for a project's initial testing alike."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from scipy import special

from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.specified import SpecifiedClass
from fibrelab.evaluation.series import Summary, summarise
from fibrelab.model.classes import CODE_NAMES, reaches
from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.intervention import Intervention, interventions_in, told
from fibrelab.model.notation import listed, rounded, rounded_down
from fibrelab.model.results import CLASS_STRENGTHS, Results, beams_of
from fibrelab.model.settings import METHOD_NAMES, Method, Mix, Options

SIGNIFICANCE = 0.05
_FREE_TEXT = ("id", "description", "fibre")
_OF_A_MIX = {
    "concrete_class": ("the concrete class", ""),
    "fibre_type": ("the fibre type", ""),
    "fibre_dosage_kg_m3": ("the dosage", " kg/m³"),
    "fibre_length_mm": ("the fibre length", " mm"),
    "aggregate_size_mm": ("the largest aggregate", " mm"),
}
"""The other properties, which must agree, each with its unit."""


@dataclass(frozen=True)
class Pool:
    mix: Mix
    options: Options
    summary: Summary
    interventions: tuple[Intervention, ...]
    findings: tuple[Finding, ...]
    """The summary's, and those that only a pool has."""
    refusals: tuple[Finding, ...]
    """Why the batches are no one series. The rest then follows the first of them."""


def pool_of(series: Sequence[Results], method: Method | None, specified: SpecifiedClass | None) -> Pool:
    stated = {field: _stated(series, field) for field in Mix.model_fields}
    mix = Mix.model_validate({field: next(iter(values), None) for field, values in stated.items()})
    options, of_options = _common_options(series, method)
    summary = summarise(beams_of(series), mix, options, series[0].batch.kind, specified)
    interventions = interventions_in(series)
    unlike = (*_weak_batches(series, summary, specified), *_differences(series))
    if unlike:  # A confidence takes the beams for one random sample, which those of unlike batches are not.
        verdict = summary.conformity and summary.conformity.without_confidence()
        summary = replace(summary, classes=summary.classes.without_confidence(), conformity=verdict)
    findings = (
        *unlike,
        *_fibre_names(stated["fibre"]),
        *summary.findings,
        *told(interventions, summary.classes_of_all_beams),
    )
    refusals = (*_partly_simulated(series), *shared_beams(series), *_other_mixes(stated), *of_options)
    return Pool(mix, options, summary, interventions, findings, refusals)


def _partly_simulated(series: Sequence[Results]) -> Iterator[Finding]:
    simulated = [results.batch.id for results in series if results.batch.simulated]
    if 0 < len(simulated) < len(series):
        yield error(
            "pool-refused",
            "Simulated records cannot be pooled with measured ones.",
            f"Leave out {listed(simulated)}.",
        )


def shared_beams(series: Sequence[Results]) -> Iterator[Finding]:
    """A beam that counts twice narrows the scatter. Equal strengths give it away under any file name."""
    seen: dict[object, tuple[str, str]] = {}
    for results in series:
        batch = results.batch
        hashes = {file.name: file.sha256 for file in batch.files}
        for beam in results.specimens:
            if beam.status != "valid":
                continue
            values = tuple(beam.strength(name) for name in results.statistics)
            # Typed results are rounded, and may be equal by chance unless the beam's name is the same too.
            marks = [(hashes[beam.file], beam.table), values] if beam.file in hashes else [(beam.id, values)]
            for mark in marks:
                other_batch, other_beam = seen.setdefault(mark, (batch.id, beam.id))
                if other_batch != batch.id:
                    yield error(
                        "duplicate-record",
                        f"Beam {beam.id} of batch {batch.id} is the same record as {other_beam} of batch "
                        f"{other_batch}, and would count twice.",
                        "Exclude one, or leave a batch out.",
                    )
                    break


def _stated(series: Sequence[Results], field: str) -> dict[Any, str]:
    """Each value that a batch gives for a property of the mix, with that batch."""
    values = {results.batch.id: getattr(results.batch.mix, field) for results in reversed(series)}
    if field == "concrete_class":
        values = {batch: text and parse_concrete(text).name for batch, text in values.items()}
    return {value: batch for batch, value in values.items() if value is not None}


def _other_mixes(stated: Mapping[str, Mapping[Any, str]]) -> Iterator[Finding]:
    for field, values in stated.items():
        if len(values) > 1 and field not in _FREE_TEXT:
            name, unit = _OF_A_MIX[field]
            said = listed(
                f"{value:{'.15g' if unit else ''}}{unit} in {batch}" for value, batch in values.items()
            )
            advice = f"Correct {field} under [mix] in batch.toml, or leave a batch out."
            yield error("pool-refused", f"The batches are not of one mix: {name} is {said}.", advice)


def _fibre_names(fibres: Mapping[str, str]) -> Iterator[Finding]:
    if len(fibres) > 1:
        named = listed(f"{fibre} in {batch}" for fibre, batch in fibres.items())
        yield warning(
            "batches-differ", f"The batches name different fibres: {named}.", "Check that they are one."
        )


def _common_options(series: Sequence[Results], method: Method | None) -> tuple[Options, list[Finding]]:
    """What all batches agree on, with `method` over it."""
    first, *others = (results.batch.evaluation for results in series)
    agreed = {key: value for key, value in first if all(getattr(each, key) == value for each in others)}
    options = Options(**agreed | {"method": method or first.method})
    if not method and any((each.method, each.methods) != (first.method, first.methods) for each in others):
        used: dict[str, list[str]] = {}
        for results in series:
            used.setdefault(_methods(results.batch.evaluation), []).append(results.batch.id)
        said = "; ".join(f"{listed(batches)} by {methods}" for methods, batches in used.items())
        advice = "Give them one method under [evaluation], or choose one for a pool with --method."
        return options, [
            error("pool-refused", f"The batches are evaluated by different methods: {said}.", advice)
        ]
    if "en1990-known" in (options.method, *options.methods.values()) and options.known_cov is None:
        statement = f"The batches give no common coefficient of variation, which {METHOD_NAMES['en1990-known']} needs."
        advice = "Give each the same known_cov under [evaluation], or choose another method."
        return options, [error("pool-refused", statement, advice)]
    return options, []


def _methods(options: Options) -> str:
    own = [
        f"{METHOD_NAMES[method]} for {CODE_NAMES[code]}"
        for code, method in options.methods.items()
        if method != options.method
    ]
    return METHOD_NAMES[options.method] + (f" (but {listed(own)})" if own else "")


def _weak_batches(
    series: Sequence[Results], summary: Summary, specified: SpecifiedClass | None
) -> Iterator[Finding]:
    """A few weak beams hardly move a pool of many, yet they show that a whole batch can miss the class."""
    reached = {"f_R1": summary.classes.ss674.R1, "f_R3": summary.classes.ss674.R3}
    limits = {
        name: max(level or 0, specified.limits.get(name, 0) if specified else 0)
        for name, level in reached.items()
    }
    for results in series if len(series) > 1 else ():
        if low := [
            f"{name} of {rounded_down(fmean(values))} MPa, under the class value of {limit:g}"
            for name, limit in limits.items()
            if (values := _values(results, name)) and not reaches(fmean(values), limit)
        ]:
            text = f"Batch {results.batch.id} has a mean {listed(low)}. The pool hides that."
            yield warning("batches-differ", text, "Find the cause before relying on the class.")


def _differences(series: Sequence[Results]) -> Iterator[Finding]:
    for name in CLASS_STRENGTHS:
        groups = {results.batch.id: values for results in series if (values := _values(results, name))}
        p = equal_means_probability(list(groups.values()))
        if p is not None and p < SIGNIFICANCE:
            means = listed(f"{rounded(fmean(values), 2)} MPa in {batch}" for batch, values in groups.items())
            yield warning(
                "batches-differ",
                f"The batches differ significantly in {name} (analysis of variance, "
                f"{'p < 0.001' if p < 0.001 else f'p = {p:.3f}'}): its mean is {means}. The pooled values may "
                "overrate the weakest batch.",
                "Find the cause before approving.",
            )


def _values(results: Results, name: str) -> list[float]:
    strengths = (beam.strength(name) for beam in results.specimens if beam.status == "valid")
    return [value for value in strengths if value is not None]


def equal_means_probability(groups: Sequence[Sequence[float]]) -> float | None:
    """The p-value of a one-way analysis of variance, where there are enough values for one."""
    between_freedom, within_freedom = len(groups) - 1, sum(map(len, groups)) - len(groups)
    if min(between_freedom, within_freedom) < 1:
        return None
    means = [fmean(group) for group in groups]
    overall = fmean(means, [len(group) for group in groups])
    if all(math.isclose(mean, overall) for mean in means):
        return 1.0
    between = sum(len(group) * (mean - overall) ** 2 for group, mean in zip(groups, means, strict=True))
    within = sum((value - mean) ** 2 for group, mean in zip(groups, means, strict=True) for value in group)
    ratio = (between / between_freedom) / (within / within_freedom) if within else math.inf
    return float(special.fdtrc(between_freedom, within_freedom, ratio))
