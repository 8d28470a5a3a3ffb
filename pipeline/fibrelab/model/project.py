"""What project.toml can say."""

from typing import Annotated, Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from fibrelab.model.frozen import Frozen
from fibrelab.model.settings import Customer, Laboratory, Name, NotNegative, Positive

Rule = Literal["every-beam", "running"]
Ratio = Annotated[float, Field(ge=0.5, le=2)]


class ProjectSpecification(Frozen):
    mix: Name
    """The id that the batches give under [mix]."""
    execution_class: Annotated[int, Field(ge=1, le=3)]
    specified_class: str
    least_dosage_kg_m3: Annotated[float, Field(ge=0.5, le=300)]


class Acceptance(Frozen):
    rule: Rule = "every-beam"
    beam_ratio: Ratio = 1.0
    """The share of each class value that every control beam must reach. Under the running rule the default is 0.75."""
    window_beams: Annotated[int, Field(ge=3, le=100)] = 12
    """Of the running rule: the latest beams that are judged together, made up to whole pours."""
    window_deviations: Annotated[float, Field(ge=0, le=3)] = 1.0
    """Of the running rule: the window's mean less so many standard deviations must reach the class value."""
    sample_ratio: Ratio = 0.80
    """The share of the minimum dosage that every fibre sample must hold."""
    mean_ratio: Ratio = 0.85
    """The share of the minimum dosage that the mean of a delivery, and of a pour, must hold."""
    least_sample_volume_l: NotNegative = 3.0
    test_age_days: Annotated[int, Field(ge=1, le=365)] = 28
    grace_days: Annotated[int, Field(ge=0, le=365)] = 7
    """After the test day, until a pour's results are overdue."""

    @property
    def age_tolerance_days(self) -> int:
        """Either side of the test age. A week at 28 days adds a few per cent of strength, and far more at 7 days."""
        return max(self.test_age_days // 4, 1)

    @model_validator(mode="wrap")
    @classmethod
    def _by_rule(cls, given: object, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(given, dict) or given.get("rule") != "running" or "beam_ratio" in given:
            return handler(given)
        made = handler({"beam_ratio": 0.75} | given)
        # Written out as the project's own figure, it would outlast a change of the rule.
        made.model_fields_set.discard("beam_ratio")
        return made


class Monitoring(Frozen):
    ewma_weight: Annotated[float, Field(gt=0, le=1)] = 0.2
    ewma_limit_sd: Positive | None = None
    """A fixed limit under a fixed baseline. Without it, the limit allows for how little is known as yet."""
    baseline_pours: Annotated[int, Field(ge=0)] = 5
    """The first pours that, with the initial testing, give the level and the scatter to be expected."""
    running_count: Annotated[int, Field(ge=3)] = 12
    """The latest results that a running characteristic value rests on, made up to whole pours."""


class Project(Frozen):
    id: Name
    name: str | None = None
    simulated: bool = False
    initial_batches: tuple[Name, ...] = ()
    """The ids of batches in the registry that are its initial testing, besides any in its folder or that name it."""
    specification: ProjectSpecification
    acceptance: Acceptance = Acceptance()
    monitoring: Monitoring = Monitoring()
    laboratory: Laboratory = Laboratory()
    customer: Customer = Customer()
