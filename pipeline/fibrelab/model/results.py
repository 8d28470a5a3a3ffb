"""What an evaluation gives: the content of results.json, and the curves behind it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Literal, Self

from pydantic import ConfigDict, Field, PrivateAttr

from fibrelab.model.batch import Source
from fibrelab.model.classes import Classes, Conformity
from fibrelab.model.correction import Correction
from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import DOUBT_MARK, rounded
from fibrelab.model.notebook import Attached
from fibrelab.model.record import RESIDUAL_POINTS, Axis, Curve
from fibrelab.model.settings import Method, Settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from fibrelab.model.project import Project

MEANINGS = {"f_L": "LOP"} | {f"f_R{n}": f"CMOD {at} mm" for n, at in enumerate(RESIDUAL_POINTS["cmod"], 1)}
STRENGTHS = tuple(MEANINGS)
"""The results that classes and materials rest on. A specimen holds each as NAME_MPa, and its load as F_..._kN."""
CLASS_STRENGTHS = ("f_R1", "f_R3")
"""Those that every code's class needs."""


class CrackPoint(Frozen):
    load_kN: float
    cmod_mm: float | None
    deflection_mm: float | None
    stress_MPa: float | None
    uncertainty_kN: float | None = None
    """Of the load, expanded (k = 2), from the scatter of the record itself. Only `r2` has one."""


class FirstCrack(Frozen):
    r2: CrackPoint | None = None
    slope: CrackPoint | None = None
    peak: CrackPoint | None = None


class SpecimenResult(Frozen):
    """One beam. Only a valid one enters the statistics; an excluded or rejected one keeps its values."""

    # A procedure's numbers need no field here. Those below are always present, because readers expect them.
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, float | None] = Field(init=False)

    id: str
    status: Literal["valid", "excluded", "rejected", "failed"] = "valid"
    reason: str | None = None
    """Why the beam is not valid."""
    file: str | None = None
    table: str | None = None
    pour: str | None = None
    cast: date | None = None
    """This and the next are the beam's own, or else the batch's."""
    tested: date | None = None
    age_days: int | None = None
    fibre_count: int | None = None
    """On the broken face."""
    photos: tuple[str, ...] = ()
    """Among the batch's files."""
    geometry: Geometry | None = None
    read_from: Axis | Literal["typed"] | None = None
    doubtful: tuple[str, ...] = ()
    """The strengths that the record does not support, such as "f_R3". They stay listed once accepted."""
    accepted: str | None = None
    """A person's reason for taking the values as read."""
    correction: Correction | None = None
    correction_reason: str | None = None
    uncorrected_MPa: dict[str, float | None] = {}
    """Of a corrected beam, the strengths that its record gives as it was logged."""

    F_L_kN: float | None = None
    F_R1_kN: float | None = None
    F_R2_kN: float | None = None
    F_R3_kN: float | None = None
    F_R4_kN: float | None = None
    f_L_MPa: float | None = None
    f_R1_MPa: float | None = None
    f_R2_MPa: float | None = None
    f_R3_MPa: float | None = None
    f_R4_MPa: float | None = None
    lop_at_mm: float | None = None
    """The CMOD, or the deflection, at which F_L was read."""
    expanded_uncertainty_MPa: dict[str, float] = {}
    """Of f_L and f_R1 to f_R4, with k = 2, where the laboratory gives its instruments' uncertainties."""
    first_crack: FirstCrack = FirstCrack()
    initial_rate_mm_min: float | None = None
    """The measured rate of CMOD, or of deflection, up to a CMOD of 0.1 mm."""
    final_rate_mm_min: float | None = None

    energy_J: float | None = None
    """Area under the load-deflection curve: to 3.02 mm for a notched beam, to span / 150 for an unnotched one."""
    f_eq2_MPa: float | None = None
    f_eq3_MPa: float | None = None
    toughness_from: Axis | None = None
    """Whether the energy and f_eq rest on measured deflection, or on CMOD through EN 14651, 9.1."""

    F_max_kN: float | None = None
    """This and the rest are results of third-point beams."""
    f_cr_MPa: float | None = None
    f_max_MPa: float | None = None
    f_e3_MPa: float | None = None
    R_e3_percent: float | None = None
    I5: float | None = None
    I10: float | None = None
    I20: float | None = None
    E_GPa: float | None = None

    findings: tuple[Finding, ...] = ()
    _attached: Attached = PrivateAttr(default_factory=Attached)

    def strength(self, name: str) -> float | None:
        """The strength in MPa that the statistics know as `name`, such as "f_R3"."""
        return self.value(f"{name}_MPa")

    @property
    def standing(self) -> str:
        """In a word or two, or nothing for a beam that counts as it was read."""
        if self.status != "valid":
            return self.status
        steps = {
            "corrected": self.correction,
            "accepted": self.accepted,
            "doubtful": self.doubtful and not self.accepted,
        }
        return ", ".join(word for word, taken in steps.items() if taken)

    def printed(self, name: str, digits: int = 1) -> str:
        """A strength, marked if it is doubtful."""
        return DOUBT_MARK * (name in self.doubtful) + rounded(self.strength(name), digits)

    def value(self, key: str) -> float | None:
        return getattr(self, key, None)

    def _with_curve(self, curve: Curve | None, kind: str) -> Self:
        copy = self.model_copy()
        copy._attached = Attached(curve, kind)
        return copy

    def curve(self) -> DataFrame:
        """The conditioned readings that the values were read from."""
        from fibrelab.actions.notebook import curve_frame

        return curve_frame(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """The load of the conditioned curve, on these axes or on new ones."""
        from fibrelab.actions.notebook import plot_beam

        return plot_beam(self, ax)


class Statistics(Frozen):
    n: int
    mean_MPa: float | None = None
    sd_MPa: float | None = None
    cov: float | None = None
    characteristic_MPa: float | None = None
    by_method: dict[str, float | None] = {}


class Scatter(Frozen):
    """Of a quantity that has no characteristic value; its key gives the unit."""

    n: int
    mean: float | None = None
    sd: float | None = None
    cov: float | None = None


class RawFile(Frozen):
    name: str
    sha256: str
    size_bytes: int


class BatchDetails(Settings):
    """The settings in force, and the files that the results rest on."""

    files: tuple[RawFile, ...] = ()
    input_sha256: str


class Results(Frozen):
    """The results of one batch. Values are unrounded."""

    schema_: Literal["fibrelab.results/1"] = Field("fibrelab.results/1", alias="schema")
    program_version: str
    batch: BatchDetails
    method: Method
    complete: bool
    """False where some input could not be evaluated."""
    provisional: bool = False
    """A beam that counts has an open doubt, or lacks a value. The classes are then not for use."""
    specimens: tuple[SpecimenResult, ...]
    statistics: dict[str, Statistics]
    other_statistics: dict[str, Scatter] = {}
    classes: Classes
    classes_of_all_beams: dict[str, str | None] | None = None
    """By code, where beams are excluded or rejected: the class that they would give together with the others."""
    conformity: Conformity | None = None
    findings: tuple[Finding, ...]

    def grouped_findings(self) -> list[tuple[Finding, list[str]]]:
        """Every finding once, the gravest first, with the ids of the beams that it concerns."""
        beams: dict[Finding, list[str]] = {finding: [] for finding in self.findings}
        for specimen in self.specimens:
            for finding in specimen.findings:
                beams.setdefault(finding, []).append(specimen.id)
        return sorted(beams.items(), key=lambda item: ("error", "warning", "info").index(item[0].severity))

    def to_frame(self) -> DataFrame:
        """One row per beam, with unrounded values."""
        from fibrelab.actions.notebook import results_frame

        return results_frame(self)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Every beam's stress and the characteristic values, on these axes or on new ones."""
        from fibrelab.actions.notebook import plot_results

        return plot_results(self, ax)

    def _repr_html_(self) -> str:
        from fibrelab.actions.notebook import results_html

        return results_html(self)


def beams_of(batches: Sequence[Results]) -> list[SpecimenResult]:
    """As one series. Those of several batches are named with their batch."""
    if len(batches) == 1:
        return list(batches[0].specimens)
    return [
        beam.model_copy(update={"id": f"{beam.id} of {results.batch.id}"})
        for results in batches
        for beam in results.specimens
    ]


@dataclass(frozen=True)
class Evaluation:
    results: Results
    curves: Mapping[str, Curve]
    """By specimen id, for the beams that have one."""
    source: Source
    uncorrected: Mapping[str, Curve] = field(default_factory=dict)
    """The curves of the corrected beams, as they were logged."""
    project: Project | None = None
    """Of a control batch: the project whose limits its report shows."""
