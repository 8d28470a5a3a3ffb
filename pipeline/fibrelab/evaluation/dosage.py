"""From a mix family at several dosages to the dosage that a class needs, never outside those tested."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fibrelab.codes.specified import SpecifiedClass, parse_class
from fibrelab.evaluation.family import REFUSED, Member, family_findings
from fibrelab.model.classes import reaches
from fibrelab.model.dosage import Dosage, Fit, Trial
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.notation import listed, rounded_down, with_subscripts
from fibrelab.model.record import Floats
from fibrelab.model.results import CLASS_STRENGTHS
from fibrelab.statistics.line import Line, fit_line

EN_14889 = "EN 14889"
_EN_14889_MEANS_MPA = {"f_R1": 1.5, "f_R4": 1.0}
"""At a CMOD of 0.5 and 3.5 mm; known at second hand."""
_MAXIMUM_STEPS = 200
_SIGNIFICANCE = 0.05


def dosage_of(members: Sequence[Member], target: str | None, *, one_family: bool) -> Dosage:
    of_means = "".join((target or "").upper().split()) in ("EN14889", "EN14889-1", "EN14889-2")
    specified = parse_class(target) if target and not of_means else None
    limits = specified.limits if specified else _EN_14889_MEANS_MPA if of_means else {}
    names = sorted({*CLASS_STRENGTHS, *limits})
    findings = family_findings(members, names, one_family=one_family)
    if refusals := [each for each in findings if each.severity == "error"]:
        raise FibrelabError(*refusals)
    findings += _of_the_class(specified, members) if specified else ()
    if of_means:
        text = (
            "The pair of EN 14889 is known at second hand, and a maker declares it for a reference concrete."
        )
        findings.append(info("rule-unconfirmed", text))

    members = sorted(members, key=lambda member: member[1].mix.fibre_dosage_kg_m3 or 0)
    at, fits = _steps([material.mix.fibre_dosage_kg_m3 or 0 for _, material in members]), {}
    for name in names:
        trials = [_trial(member, name, specified) for member in members]
        columns = np.array([(each.dosage_kg_m3, each.n, each.mean_MPa, each.sd_MPa) for each in trials]).T
        line = fit_line(columns[0], columns[1], columns[2], columns[3], at)
        fits[name] = _fit(trials, line, at, limits.get(name), of_means=of_means)
        findings += _of_the_line(name, line)
    named = specified.text if specified else EN_14889 if of_means else None
    required, statement = _required(named, fits, at)
    return Dosage(
        target=named,
        required_kg_m3=required,
        statement=statement,
        of_means=of_means,
        simulated=members[0][1].simulated,
        dosages_kg_m3=tuple(at),
        fits=fits,
        findings=tuple(findings),
    )


def _of_the_class(specified: SpecifiedClass, members: Sequence[Member]) -> Iterator[Finding]:
    concretes = {material.mix.concrete_class for _, material in members} - {None}
    if specified.concrete and (others := concretes - {specified.concrete.name}):
        text = f"The class is of {specified.concrete.name}, and the beams are of {listed(sorted(map(str, others)))}."
        raise FibrelabError.of(REFUSED, text, "Test that concrete, or name the class without it.")
    if specified.letter and any(material.mix.fibre_type == "polymer" for _, material in members):
        yield info(
            "class-indicative", "Annex L covers steel fibres; for polymer fibres its class is indicative."
        )


def _steps(tested: Sequence[float]) -> Floats:
    """The dosages tested, and round ones between them."""
    low, high = min(tested), max(tested)
    step = next((each for each in (0.1, 0.5, 1) if high - low <= _MAXIMUM_STEPS * each), (high - low) // 100)
    between = np.round(step * np.arange(math.ceil(low / step), math.floor(high / step) + 1), 1)
    return np.union1d(tested, between[(between > low) & (between < high)])


def _trial(member: Member, name: str, specified: SpecifiedClass | None) -> Trial:
    """Its characteristic value is by the method that gives its own class of that code."""
    source, material = member
    each, own = material.statistics[name], specified and getattr(material.classes, specified.code).method
    return Trial(
        source=source,
        dosage_kg_m3=material.mix.fibre_dosage_kg_m3 or 0,
        n=each.n,
        mean_MPa=each.mean_MPa or 0,
        sd_MPa=each.sd_MPa or 0,
        characteristic_MPa=each.by_method[own or material.method] or 0,
    )


def _fit(trials: Sequence[Trial], line: Line, at: Floats, limit: float | None, *, of_means: bool) -> Fit:
    """A line may overrate a dosage, so the safe value never exceeds what the trials on either side gave."""
    tested = sorted({each.dosage_kg_m3 for each in trials})
    own = [
        min(
            each.mean_MPa if of_means else each.characteristic_MPa
            for each in trials
            if each.dosage_kg_m3 == dosage
        )
        for dosage in tested
    ]
    lower = line.mean - line.half_band
    return Fit(
        trials=tuple(trials),
        intercept_MPa=line.intercept,
        slope_MPa_per_kg_m3=line.slope,
        cov=line.cov,
        mean_MPa=tuple(line.mean),
        lower_MPa=tuple(lower),
        upper_MPa=tuple(line.mean + line.half_band),
        safe_MPa=tuple(np.clip(lower if of_means else line.characteristic, 0, np.interp(at, tested, own))),
        limit_MPa=limit,
    )


def _of_the_line(name: str, line: Line) -> Iterator[Finding]:
    advice = "Check the mixes and their stated dosages."
    if line.slope <= 0:
        yield warning("dosage-misfit", f"{name} does not rise with the dosage.", advice)
    elif line.straightness < _SIGNIFICANCE:
        text = (
            f"The means of {name} stray from a line by more than their beams explain, so its band is widened."
        )
        yield warning("dosage-misfit", text, advice)


def _required(target: str | None, fits: Mapping[str, Fit], at: Floats) -> tuple[float | None, str]:
    """The lowest dosage from which every limit is met up to the highest tested."""
    tested = f"{at[0]:g} to {at[-1]:g} kg/m³"
    if target is None:
        return None, f"The fit holds from {tested}."
    target = with_subscripts(target)
    last_miss = {
        name: max(
            (i for i, value in enumerate(fit.safe_MPa) if not reaches(value, fit.limit_MPa)), default=-1
        )
        for name, fit in fits.items()
        if fit.limit_MPa
    }
    governing = max(last_miss, key=last_miss.__getitem__)
    first, fit = last_miss[governing] + 1, fits[governing]
    if first == len(at):
        return None, (
            f"No dosage is given for {target}. At {at[-1]:g} kg/m³, the highest tested, {governing} is "
            f"{rounded_down(fit.safe_MPa[-1])} MPa on the safe side and misses {fit.limit_MPa:g} MPa. Nothing is "
            "extrapolated."
        )
    if first == 0:
        return float(
            at[0]
        ), f"{target} is met at {at[0]:g} kg/m³, the lowest dosage tested. Nothing is extrapolated."
    return float(at[first]), (
        f"{target} needs {at[first]:g} kg/m³, within the {tested} tested; {governing} governs. Confirm it by initial "
        "testing at that dosage."
    )
