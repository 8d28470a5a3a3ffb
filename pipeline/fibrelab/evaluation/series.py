"""Stage three: from the beams of a batch, or of pooled batches, to statistics and classes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from fibrelab.codes.classification import class_findings, classify
from fibrelab.model.classes import Classes
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed
from fibrelab.model.results import Scatter, SpecimenResult, Statistics
from fibrelab.model.settings import Method, Mix, Options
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
    findings: tuple[Finding, ...]
    outliers: Mapping[str, Finding]
    """By specimen id. They are among the findings too."""


def summarise(
    specimens: Sequence[SpecimenResult], mix: Mix, options: Options, procedure: Procedure
) -> Summary:
    """Statistics of the valid beams, and the classes that follow from them."""
    valid = [specimen for specimen in specimens if specimen.status == "valid"]
    values = {
        name: _present(valid, f"{name}_MPa") for name in (*procedure.strengths, *procedure.further_strengths)
    }
    statistics = {name: _statistics(series, options) for name, series in values.items()}
    others = {name: _scatter(_present(valid, name)) for name in procedure.other_values}
    # The further strengths follow the main ones, so remarks on them would only repeat.
    main = {name: values[name] for name in procedure.strengths}
    flagged = _outliers(valid, list(main))
    findings = [
        *_count_findings(len(valid), main, procedure),
        *_method_findings(main, options),
        *flagged.values(),
    ]
    classes = Classes()
    if procedure.classified:
        classes = classify(statistics, options.method, mix)
        findings += class_findings(classes, options.method)
    return Summary(statistics, others, classes, tuple(findings), flagged)


def _present(specimens: Sequence[SpecimenResult], field: str) -> list[float]:
    return [value for specimen in specimens if (value := specimen.value(field)) is not None]


def _scatter(values: Sequence[float]) -> Scatter:
    if len(values) < 2:
        return Scatter(n=len(values), mean=values[0] if values else None)
    mean, deviation = mean_and_deviation(values)
    return Scatter(n=len(values), mean=mean, sd=deviation, cov=deviation / mean if mean > 0 else None)


def _statistics(values: Sequence[float], options: Options) -> Statistics:
    scatter = _scatter(values)
    by_method: dict[str, float | None] = {}
    for method in get_args(Method):
        if method != "en1990-known" or options.known_cov is not None:
            value = characteristic(values, method, options.known_cov)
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


def _method_findings(values: Mapping[str, Sequence[float]], options: Options) -> Iterator[Finding]:
    method = options.method
    if method not in _PUBLISHED_METHODS:
        yield info("rule-unconfirmed", f"Standing of the method {method}: {STANDING[method]}.")
    enough = {name: series for name, series in values.items() if len(series) >= MINIMUM_COUNT}
    if with_zero := [name for name, series in enough.items() if min(series) <= 0]:
        say = warning if "lognormal" in method else info
        yield say(
            "lognormal-undefined",
            f"A beam has zero strength for {listed(with_zero)}, so the lognormal methods give no value there.",
        )
    negative = {
        each: names
        for each in get_args(Method)
        if (names := [n for n, v in enough.items() if (characteristic(v, each, options.known_cov) or 0) < 0])
    }
    for each, names in negative.items():
        yield (warning if each == method else info)(
            "characteristic-zero",
            f"The scatter is so wide that {each} gives a value below zero for {listed(names)}; it is taken as zero.",
        )
