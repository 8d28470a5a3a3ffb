"""A project's acceptance limits as numbers, and its rules in words."""

from collections.abc import Mapping
from dataclasses import dataclass

from fibrelab.codes.specified import SpecifiedClass, parse_class
from fibrelab.model.notation import listed
from fibrelab.model.project import Acceptance, Monitoring, Project
from fibrelab.model.record import Floats
from fibrelab.model.settings import METHOD_NAMES, Method
from fibrelab.qa.sampling import INITIAL_BEAMS, INITIAL_FIBRE_SAMPLES, sampling_rule
from fibrelab.statistics.drift import LAG


@dataclass(frozen=True)
class Limits:
    specified: SpecifiedClass
    beam_MPa: Mapping[str, float]
    """By the names f_R1, f_R3 and f_R4, as far as the class names them."""
    sample_kg_m3: float
    mean_kg_m3: float
    acceptance: Acceptance

    def running_value(self, strengths: Floats) -> Floats:
        """Of a window along the last axis. The verdicts and the simulated risks both take it from here."""
        value: Floats = strengths.mean(axis=-1) - self.acceptance.window_deviations * strengths.std(
            axis=-1, ddof=1
        )
        return value


def limits_of(project: Project) -> Limits:
    specified = parse_class(project.specification.specified_class)
    acceptance, dosage = project.acceptance, project.specification.least_dosage_kg_m3
    return Limits(
        specified,
        {name: acceptance.beam_ratio * value for name, value in specified.limits.items()},
        acceptance.sample_ratio * dosage,
        acceptance.mean_ratio * dosage,
        acceptance,
    )


def rules(project: Project, limits: Limits, method: Method) -> dict[str, str]:
    acceptance, monitoring, default = project.acceptance, project.monitoring, Acceptance()
    fibre_source = (
        "These shares are believed to be those of EN 206, Annex B; that is unconfirmed"
        if (acceptance.sample_ratio, acceptance.mean_ratio) == (default.sample_ratio, default.mean_ratio)
        else "These shares are the project's"
    )
    return {
        "sampling": sampling_rule(project.specification.execution_class),
        "beams": _beam_rule(limits),
        "fibre_content": (
            f"Every sample has at least {limits.sample_kg_m3:g} kg/m³, and the mean of each delivery with three or "
            f"more samples, and of the pour, at least {limits.mean_kg_m3:g} kg/m³: {acceptance.sample_ratio:g} and "
            f"{acceptance.mean_ratio:g} of the minimum dosage. {fibre_source}. A sample whose volume is given counts "
            f"from {acceptance.least_sample_volume_l:g} l."
        ),
        "initial_testing": (
            f"At least {INITIAL_BEAMS} beams, whose characteristic values by {METHOD_NAMES[method]} reach "
            f"{limits.specified.text}, and {INITIAL_FIBRE_SAMPLES} fibre samples that meet the rule for fibre content "
            "(SS 674 guide, Table 1.2)."
        ),
        "verdict": (
            "A missed limit: does not conform. Otherwise, a count that falls short or a result in doubt: too few "
            "samples. Values are compared unrounded, and one on the limit meets it. Measurement uncertainty is not "
            "taken into account. The concrete class is not assessed."
        ),
        "states": (
            f"Beams are to be tested at {acceptance.test_age_days} days, and a pour's results are overdue "
            f"{acceptance.grace_days} days later. Until then a pour that lacks some is pending. A retest, a concession "
            "or removal resolves a pour that fails or is overdue. It changes no verdict, and covers no later failure. "
            f"A beam that is older than {acceptance.test_age_days + acceptance.age_tolerance_days} days can fail a "
            "pour, and cannot pass it."
        ),
        "charts": (
            f"The EWMA, an exponentially weighted moving average of the pours' means, has the weight "
            f"{monitoring.ewma_weight:g}. {_drift_rule(monitoring)} "
            f"The running characteristic value, by {METHOD_NAMES[method]}, rests on the last "
            f"{monitoring.running_count} results, made up to whole pours. The charts are fibrelab's own aid, and "
            "change no verdict."
        ),
    }


def _beam_rule(limits: Limits) -> str:
    def demands(values: Mapping[str, float]) -> str:
        return listed(f"{name} ≥ {value:g} MPa" for name, value in values.items())

    acceptance = limits.acceptance
    share = (
        "the class values" if acceptance.beam_ratio == 1 else f"{acceptance.beam_ratio:g} of the class values"
    )
    text, default = (
        f"Every control beam reaches {demands(limits.beam_MPa)} ({share})",
        Acceptance(rule=acceptance.rule),
    )
    if acceptance.rule == "running":
        text += (
            f", and the last {acceptance.window_beams} beams, made up to whole days of pours and starting from the "
            f"initial testing, give {demands(limits.specified.limits)} as their mean less "
            f"{acceptance.window_deviations:g} × their standard deviation"
        )
    figures = ("beam_ratio", "window_beams", "window_deviations")
    own = any(getattr(acceptance, name) != getattr(default, name) for name in figures)
    source = "the project's figures" if own else "fibrelab's figures, as the guide sets no limit"
    return f"{text}. This is the {acceptance.rule} rule, with {source}."


def _drift_rule(monitoring: Monitoring) -> str:
    if monitoring.ewma_limit_sd:
        return (
            f"It warns {monitoring.ewma_limit_sd:g} of its standard deviations under the baseline, which is the mean "
            f"of the initial testing and of the first {monitoring.baseline_pours} pours that did not fail."
        )
    return (
        "It warns where it lies further under the baseline than chance explains, by the scatter seen so far. The "
        f"baseline rests on the initial testing, the first {monitoring.baseline_pours} pours, and later all but the "
        f"last {LAG}."
    )
