"""A project's acceptance limits as numbers, and its rules in words."""

from collections.abc import Mapping
from dataclasses import dataclass

from fibrelab.codes.specified import SpecifiedClass, parse_class
from fibrelab.model.notation import listed
from fibrelab.model.qa import Acceptance, Project
from fibrelab.model.settings import Method
from fibrelab.qa.sampling import INITIAL_BEAMS, INITIAL_FIBRE_SAMPLES, sampling_rule


@dataclass(frozen=True)
class Limits:
    specified: SpecifiedClass
    beam_MPa: Mapping[str, float]
    """By the names f_R1, f_R3 and f_R4, as far as the class names them."""
    sample_kg_m3: float
    mean_kg_m3: float


def limits_of(project: Project) -> Limits:
    specified = parse_class(project.specification.specified_class)
    acceptance, dosage = project.acceptance, project.specification.least_dosage_kg_m3
    return Limits(
        specified,
        {name: acceptance.beam_ratio * value for name, value in specified.limits.items()},
        acceptance.sample_ratio * dosage,
        acceptance.mean_ratio * dosage,
    )


def rules(project: Project, limits: Limits, method: Method) -> dict[str, str]:
    acceptance, monitoring, default = project.acceptance, project.monitoring, Acceptance()
    strengths = listed(f"{name} ≥ {value:g} MPa" for name, value in limits.beam_MPa.items())
    beam_source = (
        "the class values; fibrelab's default, as the guide sets no limit"
        if acceptance.beam_ratio == default.beam_ratio
        else f"{acceptance.beam_ratio:g} of the class values, as the project specifies"
    )
    fibre_source = (
        "These shares are believed to be those of EN 206, Annex B; that is unconfirmed"
        if (acceptance.sample_ratio, acceptance.mean_ratio) == (default.sample_ratio, default.mean_ratio)
        else "These shares are the project's"
    )
    return {
        "sampling": sampling_rule(project.specification.execution_class),
        "beams": f"Every control beam reaches {strengths} ({beam_source}).",
        "fibre_content": (
            f"Every sample has at least {limits.sample_kg_m3:g} kg/m³, and the mean of each delivery with three or "
            f"more samples, and of the pour, at least {limits.mean_kg_m3:g} kg/m³: {acceptance.sample_ratio:g} and "
            f"{acceptance.mean_ratio:g} of the minimum dosage. {fibre_source}. A sample whose volume is given counts "
            f"from {acceptance.least_sample_volume_l:g} l."
        ),
        "initial_testing": (
            f"At least {INITIAL_BEAMS} beams, whose characteristic values by the method {method} reach "
            f"{limits.specified.text}, and {INITIAL_FIBRE_SAMPLES} fibre samples that meet the rule for fibre content "
            "(SS 674 guide, Table 1.2)."
        ),
        "verdict": (
            "A missed limit: does not conform. Otherwise, a count that falls short or a result in doubt: too few "
            "samples. Values are compared unrounded, and one on the limit meets it. Measurement uncertainty is not "
            "taken into account. The concrete class is not assessed."
        ),
        "charts": (
            f"The EWMA of the pours' means has the weight {monitoring.ewma_weight:g}. It warns "
            f"{monitoring.ewma_limit_sd or 3:g} of its standard deviations under the baseline, which is the mean of the "
            f"initial testing and of the first {monitoring.baseline_pours} pours that did not fail. The running "
            f"characteristic value ({method}) rests on the last {monitoring.running_count} results, made up to whole "
            "pours. The charts are fibrelab's own aid, and change no verdict."
        ),
    }
