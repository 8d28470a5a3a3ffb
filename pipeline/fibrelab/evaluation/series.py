"""Stage three: from the beams of a batch, or of pooled batches, to statistics and classes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from fibrelab.codes.classification import class_findings, classify
from fibrelab.codes.specified import SpecifiedClass, conformity
from fibrelab.evaluation.confidence import assured, with_confidence
from fibrelab.evaluation.reliance import reliance
from fibrelab.model.classes import Classes, Conformity
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import CLASS_STRENGTHS, STRENGTHS, Scatter, SpecimenResult, Statistics
from fibrelab.model.settings import METHOD_NAMES, Method, Mix, Options
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Procedure
from fibrelab.statistics.characteristic import (
    FULL_COUNT,
    MINIMUM_COUNT,
    STANDING,
    characteristic,
    mean_and_deviation,
)
from fibrelab.statistics.outliers import outliers

_PUBLISHED_METHODS = ("ss674", "rilem-2000")


@dataclass(frozen=True)
class Summary:
    statistics: dict[str, Statistics]
    other_statistics: dict[str, Scatter]
    classes: Classes
    classes_of_all_beams: dict[str, str | None] | None
    conformity: Conformity | None
    provisional: bool
    findings: tuple[Finding, ...]
    outliers: Mapping[str, Finding]
    """By specimen id. They are among the findings too."""


def summarise(
    specimens: Sequence[SpecimenResult],
    mix: Mix,
    options: Options,
    kind: str,
    specified: SpecifiedClass | None = None,
) -> Summary:
    """Statistics of the valid beams, the classes that follow from them, and the verdict on a specified one."""
    procedure, relied = procedure_of(kind), reliance(specimens, kind, options.known_cov)
    valid = [specimen for specimen in specimens if specimen.status == "valid"]
    values = {
        name: _present(valid, f"{name}_MPa") for name in (*procedure.strengths, *procedure.further_strengths)
    }
    statistics = {
        name: _statistics(series, options, withheld=name in relied.withheld)
        for name, series in values.items()
    }
    others = {name: _scatter(_present(valid, name)) for name in procedure.other_values}
    # The further strengths follow the main ones, so remarks on them would only repeat.
    main = {name: values[name] for name in procedure.strengths}
    flagged = _outliers(valid, list(main))
    findings = [
        *relied.caution(),
        *_count_findings(len(valid), main, procedure),
        *_withheld([name for name in values if name in relied.withheld]),
        *_method_findings(main, options),
        *flagged.values(),
    ]
    classes, of_all_beams, verdict, missed_by = Classes(), None, None, list[str]()
    if specified:
        verdict, missed_by = _verdict(specified, statistics, options, mix, provisional=relied.provisional)
    if procedure.classified:
        classes, of_all_beams = classify(statistics, options, mix), _of_all_beams(specimens, mix, options)
        classes = classes if relied.provisional else with_confidence(classes, statistics)
        findings += class_findings(classes, missed_by)
    return Summary(
        statistics, others, classes, of_all_beams, verdict, relied.provisional, tuple(findings), flagged
    )


def _verdict(
    specified: SpecifiedClass,
    statistics: Mapping[str, Statistics],
    options: Options,
    mix: Mix,
    *,
    provisional: bool,
) -> tuple[Conformity, list[str]]:
    """With the other methods by which a class that is met would be missed."""

    def by(method: str) -> Conformity:
        values = {name: each.by_method.get(method) for name, each in statistics.items()}
        return conformity(specified, values, mix.concrete_class)

    verdict = by(options.methods[specified.code])
    if provisional:
        return verdict.withheld(), []
    verdict = assured(verdict, specified.limits, statistics)
    return verdict, [each for each in get_args(Method) if verdict.conforms and by(each).conforms is False]


def _of_all_beams(
    specimens: Sequence[SpecimenResult], mix: Mix, options: Options
) -> dict[str, str | None] | None:
    if all(beam.status in ("valid", "failed") for beam in specimens):
        return None
    statistics = {name: _statistics(_present(specimens, f"{name}_MPa"), options) for name in STRENGTHS}
    designations = classify(statistics, options, mix).designations()
    if all(statistics[name].n == len(specimens) for name in CLASS_STRENGTHS):
        return designations
    # A beam without a value may be the weakest.
    return {code: each and f"{each} or lower" for code, each in designations.items()}


def _present(specimens: Sequence[SpecimenResult], field: str) -> list[float]:
    return [value for specimen in specimens if (value := specimen.value(field)) is not None]


def _scatter(values: Sequence[float]) -> Scatter:
    if len(values) < 2:
        return Scatter(n=len(values), mean=values[0] if values else None)
    mean, deviation = mean_and_deviation(values)
    return Scatter(n=len(values), mean=mean, sd=deviation, cov=deviation / mean if mean > 0 else None)


def _statistics(values: Sequence[float], options: Options, *, withheld: bool = False) -> Statistics:
    scatter = _scatter(values)
    by_method: dict[str, float | None] = {}
    for method in get_args(Method):
        if method != "en1990-known" or options.known_cov is not None:
            value = None if withheld else characteristic(values, method, options.known_cov)
            by_method[method] = None if value is None else max(value, 0.0)
    return Statistics(
        n=scatter.n,
        mean_MPa=scatter.mean,
        sd_MPa=scatter.sd,
        cov=scatter.cov,
        characteristic_MPa=by_method.get(options.method),
        by_method=by_method,
    )


def _outliers(valid: Sequence[SpecimenResult], names: Sequence[str]) -> dict[str, Finding]:
    flagged: dict[str, list[str]] = {}
    for name in names:
        beams = [(each.id, value) for each in valid if (value := each.strength(name)) is not None]
        for index in outliers([value for _, value in beams]):
            flagged.setdefault(beams[index][0], []).append(f"{name} = {beams[index][1]:.2f} MPa")
    return {
        beam: warning(
            "outlier",
            f"Beam {beam} is an outlier by Grubbs' test at 5 %, with {listed(values)}. It still counts.",
            "Exclude it in the sheet only for a cause found in the beam or its test.",
            doubts=(),
        )
        for beam, values in flagged.items()
    }


def _count_findings(n: int, values: Mapping[str, Sequence[float]], procedure: Procedure) -> Iterator[Finding]:
    if n < MINIMUM_COUNT:
        yield warning(
            "few-specimens",
            f"Valid beams: {n}. Characteristic values and classes need at least {MINIMUM_COUNT}.",
        )
    elif n < FULL_COUNT:
        rule = "Initial testing asks for" if procedure.classified else "That is fewer than"
        text = f"Valid beams: {n}. {rule} {FULL_COUNT}, so the characteristic values are preliminary."
        yield warning("few-specimens", text)
    if partial := [
        f"{name} rests on {len(series)}" for name, series in values.items() if 0 < len(series) < n
    ]:
        yield warning(
            "values-missing", f"Of the {n} valid beams, {listed(partial)}; the others have no value."
        )
    if n and (absent := [name for name, series in values.items() if not series]):
        yield info("values-missing", f"No valid beam has a value of {listed(absent)}.")


def _withheld(names: Sequence[str]) -> Iterator[Finding]:
    if names:
        yield warning(
            "characteristic-withheld",
            f"No characteristic value is given of {listed(names)}. A beam was accepted without a value, and may be "
            "the weakest.",
            "Exclude it instead only if its test ended for a cause that has nothing to do with its strength.",
        )


def _method_findings(values: Mapping[str, Sequence[float]], options: Options) -> Iterator[Finding]:
    used = dict.fromkeys((options.method, *options.methods.values()))
    for method in used:
        if method not in _PUBLISHED_METHODS:
            yield info("rule-unconfirmed", f"Standing of {METHOD_NAMES[method]}: {STANDING[method]}.")
    enough = {name: series for name, series in values.items() if len(series) >= MINIMUM_COUNT}
    if with_zero := [name for name, series in enough.items() if min(series) <= 0]:
        say = warning if any("lognormal" in each for each in used) else info
        yield say(
            "lognormal-undefined",
            f"A beam has zero strength for {listed(with_zero)}, so the log-normal rules give no value there.",
        )
    negative = {
        each: names
        for each in get_args(Method)
        if (names := [n for n, v in enough.items() if (characteristic(v, each, options.known_cov) or 0) < 0])
    }
    for each, names in negative.items():
        yield (warning if each in used else info)(
            "characteristic-zero",
            f"The scatter is so wide that {METHOD_NAMES[each]} gives a value below zero for {listed(names)}; it is "
            "taken as zero.",
        )
