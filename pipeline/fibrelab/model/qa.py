"""The quality assurance of a project: a sampling plan, and the content of qa.json."""

import datetime
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from fibrelab.model.classes import Requirement, caveat
from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen
from fibrelab.model.intervention import Intervention
from fibrelab.model.project import Project, Rule
from fibrelab.model.results import RawFile
from fibrelab.model.settings import Method

Verdict = Literal["conforms", "does-not-conform", "too-few-samples"]
Standing = Literal["counted", "set-aside", "in-doubt"]
"""Set aside: with a reason, by EN 14651, or for its age. In doubt: no pass until it is corrected or set aside."""

VERDICT_WORDS: dict[Verdict, str] = {
    "conforms": "conforms",
    "does-not-conform": "does not conform",
    "too-few-samples": "too few samples",
}
State = Literal["closed", "pending", "overdue", "nonconforming", "resolved"]
STATES: tuple[State, ...] = get_args(State)
Action = Literal["retest", "concession", "removed"]
AttentionKind = Literal[
    "open-failure", "overdue", "input", "initial-testing", "in-doubt", "samples-due", "beams-to-test"
]
"""From the most urgent to the least."""
INITIAL = "initial"
"""Stands in place of a pour for the samples of the initial testing."""


class PlannedPour(Frozen):
    id: str
    volume_m3: float
    fibre_samples: int
    beams: int


class Plan(Frozen):
    """The samples of execution control, without those of the initial testing."""

    fibre_samples: int
    beams: int
    execution_class: int
    volume_m3: float
    pours: tuple[PlannedPour, ...] = ()
    """Of a schedule, whose totals stand above."""
    rule: str
    findings: tuple[Finding, ...] = ()


class Tested(Frozen):
    id: str
    pour: str | None
    """As it was typed."""
    standing: Standing = "counted"
    reason: str | None = None
    """Why it does not count, or what a person did so that it does."""
    advice: str | None = None
    """What to do about a doubt."""
    met: bool | None = None
    """Whether it reaches the limits for a single result. Null where that is not known or not asked."""


class ControlBeam(Tested):
    batch: str
    tested: datetime.date | None = None
    f_R1_MPa: float | None = None
    f_R3_MPa: float | None = None
    f_R4_MPa: float | None = None

    def strength(self, name: str) -> float | None:
        value: float | None = getattr(self, f"{name}_MPa")
        return value


class FibreSample(Tested):
    line: int
    """In the sheet of fibre samples."""
    delivery: str | None = None
    date: datetime.date | None = None
    content_kg_m3: float | None = None
    mass_g: float | None = None
    volume_l: float | None = None


class Assessment(Frozen):
    verdict: Verdict
    failures: tuple[str, ...]
    """Each limit that is missed."""
    missing: tuple[str, ...]
    """What is still needed, or has to be corrected."""
    remarks: tuple[str, ...]
    """What was set aside, corrected or accepted, and why."""
    advice: tuple[str, ...] = ()
    """What to do about the doubts. It may name keys and files, so no report prints it."""
    beams_required: int | None
    """Null where the pour's volume is not known."""
    beams_counted: int
    fibre_samples_required: int | None
    fibre_samples_counted: int
    beams: tuple[ControlBeam, ...]
    fibre_samples: tuple[FibreSample, ...]

    @property
    def in_words(self) -> str:
        return VERDICT_WORDS[self.verdict]

    def values(self, quantity: str) -> list[float]:
        """The results that count, of "fibre_content" in kg/m³ or of a strength such as "f_R3" in MPa."""
        if quantity == "fibre_content":
            found = [each.content_kg_m3 for each in self.fibre_samples if each.standing == "counted"]
        else:
            found = [each.strength(quantity) for each in self.beams if each.standing == "counted"]
        return [value for value in found if value is not None]


class InitialTesting(Assessment):
    method: Method
    requirements: tuple[Requirement, ...]
    """The characteristic values against the specified class."""
    missed_conditions: tuple[Requirement, ...] = ()
    """The ductility conditions that the beams miss."""
    interventions: tuple[Intervention, ...] = ()
    classes_of_all_beams: dict[str, str | None] | None = None
    """By code, where beams are excluded or rejected: the class that they would give together with the others."""

    @property
    def in_words(self) -> str:
        return super().in_words + caveat(self.missed_conditions)


class WindowValue(Frozen):
    quantity: str
    mean_MPa: float
    sd_MPa: float
    value_MPa: float
    """The mean less the rule's number of deviations."""
    limit_MPa: float
    met: bool


class Window(Frozen):
    """The beams that the running rule judges together for one pour."""

    pours: tuple[str, ...]
    """The earliest first; "initial" stands for the initial testing."""
    beams: int
    values: tuple[WindowValue, ...]
    """Empty while there are too few beams."""


class Disposition(Frozen):
    """What a person decided about a pour that failed or lacks results."""

    action: Action
    by: str
    date: datetime.date
    reason: str
    covers: str | None = None
    """The pour's fingerprint when it was decided."""
    line: int
    in_force: bool = False
    remark: str | None = None
    """Why it is not in force."""

    @property
    def noun(self) -> str:
        return "removal" if self.action == "removed" else self.action


class Pour(Assessment):
    id: str
    date: datetime.date | None
    volume_m3: float | None
    element: str | None
    state: State | None = None
    """Null only in a check that was stored before there were states."""
    test_day: datetime.date | None = None
    last_day_of_grace: datetime.date | None = None
    window: Window | None = None
    """Under the running rule, for a dated pour with beams that count."""
    fingerprint: str | None = None
    """Six letters for each failing result, or "none". A disposition names it under `covers`."""
    dispositions: tuple[Disposition, ...] = ()
    """By date."""

    @property
    def open(self) -> bool:
        """Whether it is overdue, or has a failure that nobody has dealt with."""
        return self.state in ("overdue", "nonconforming") if self.state else bool(self.failures)


class Attention(Frozen):
    """One thing to be done."""

    kind: AttentionKind
    pour: str | None
    day: datetime.date | None
    """When it is or was due. Of an open failure, the pour's date."""
    text: str


class BeamLimits(Frozen):
    """By the names f_R1, f_R3 and f_R4, as far as the class names them."""

    beam_MPa: dict[str, float]
    """What each single beam must reach."""
    class_MPa: dict[str, float]


class Risks(Frozen):
    """How often the rule for beams errs, in simulated pours with the project's scatter and counts."""

    rule: Rule
    good_rejected: float
    """The share of pours rejected where the true 5 % values are the class values."""
    low_accepted: float
    """The share accepted where they are `low_MPa`, one class lower."""
    low_MPa: dict[str, float]
    beams_per_pour: int
    cov: dict[str, float]
    scatter_from_beams: int | None
    """How many of the project's beams give the scatter. Null where they are too few, and it is assumed."""
    simulated_pours: int


class Period(Frozen):
    """The days that a report covers, with both ends. An end that is not given is open."""

    start: datetime.date | None = None
    end: datetime.date | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError("the period ends before it starts")
        return self

    def holds(self, day: datetime.date | None) -> bool:
        """A pour without a date may be of any period."""
        return day is None or (self.start or day) <= day <= (self.end or day)

    @property
    def in_words(self) -> str:
        if self.start and self.end:
            return f"{self.start} to {self.end}"
        return (
            f"from {self.start}" if self.start else f"up to {self.end}" if self.end else "the whole project"
        )


class ChartPoint(Frozen):
    """One pour, in the chart's unit. All but its name are empty where it has no result that counts."""

    pour: str
    date: datetime.date | None
    values: tuple[float, ...] = ()
    ewma: float | None = None
    baseline: float | None = None
    ewma_limit: float | None = None
    running_characteristic: float | None = None
    drifting: bool = False
    """The EWMA lies under its warning limit."""


class Chart(Frozen):
    quantity: Literal["f_R1", "f_R3", "f_R4", "fibre_content"]
    unit: Literal["MPa", "kg/m³"]
    specified: float | None
    least_single: float | None
    """What each single result must reach."""
    baseline: float | None
    ewma_limit: float | None
    """This and the baseline are those of the latest pour."""
    points: tuple[ChartPoint, ...]

    @property
    def name(self) -> str:
        return "Fibre content" if self.quantity == "fibre_content" else self.quantity


class CheckedBatch(Frozen):
    id: str
    folder: str
    """Within the project's. Of a batch that lies only in the registry, its id."""
    input_sha256: str
    """That of the batch's revision in the registry, which keeps its raw files."""


class Check(Frozen):
    """One check of a project. Values are unrounded."""

    schema_: Literal["fibrelab.qa/1"] = Field("fibrelab.qa/1", alias="schema")
    program_version: str
    as_of: datetime.date | None = None
    """The day of the states. Null only in a check that was stored before there were states."""
    project: Project
    conforms: bool
    """There are pours, they and the initial testing conform, and the check is complete."""
    complete: bool
    """False where some input could not be read, or belongs to no pour."""
    rules: dict[str, str]
    """By subject: sampling, beams, fibre_content, initial_testing, verdict and charts."""
    limits: BeamLimits | None = None
    risks: Risks | None = None
    """Null where no pour needs or has beams."""
    attention: tuple[Attention, ...] = ()
    """The most urgent first."""
    initial_testing: InitialTesting
    pours: tuple[Pour, ...]
    """By date, or in the log's order if a date is lacking."""
    unassigned_beams: tuple[ControlBeam, ...]
    unassigned_fibre_samples: tuple[FibreSample, ...]
    charts: tuple[Chart, ...]
    files: tuple[RawFile, ...]
    batches: tuple[CheckedBatch, ...]
    findings: tuple[Finding, ...]

    def tally(self) -> dict[Verdict, int]:
        """How many pours have each verdict."""
        return {verdict: sum(pour.verdict == verdict for pour in self.pours) for verdict in VERDICT_WORDS}

    def states(self) -> dict[State, int]:
        """How many pours are in each state."""
        return {state: sum(pour.state == state for pour in self.pours) for state in STATES}

    @property
    def open(self) -> bool:
        """Whether something is overdue, a failure is open, or the check is incomplete. What is pending is not."""
        return (
            not self.complete or bool(self.initial_testing.failures) or any(pour.open for pour in self.pours)
        )

    @property
    def failed(self) -> bool:
        """Whether a limit is missed, which is more than that conformity is not shown."""
        return any(each.failures for each in (self.initial_testing, *self.pours))
