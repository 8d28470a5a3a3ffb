"""Stress against crack opening, as inverse analysis finds it for a beam and for a series."""

from typing import Any, Literal

from pydantic import Field

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.frozen import Frozen
from fibrelab.model.material import Status
from fibrelab.model.notation import listed
from fibrelab.model.settings import Method

POISSON_RATIO = 0.2
"""Of the analysis and of the exported materials."""
LAW_DOUBTFUL = "law-doubtful"
Basis = Literal["mean", "characteristic"]


class TensionLaw(Frozen):
    """Straight between its points, from the tensile strength at w = 0. It says nothing beyond the last."""

    E_MPa: float
    w_mm: tuple[float, ...]
    stress_MPa: tuple[float, ...]


class LoadFit(Frozen):
    """The points that were fitted."""

    misfit_percent: float
    """The root mean square of the errors, as shares of the load, or on the rise of F_L."""
    cmod_mm: tuple[float, ...]
    measured_kN: tuple[float, ...]
    computed_kN: tuple[float, ...]


class BeamLaw(Frozen):
    id: str
    status: Literal["fitted", "doubtful", "refused", "excluded", "rejected"]
    """A doubtful law follows the loads, with an E and an f_t that are not to be used."""
    law: TensionLaw | None = None
    fractured: bool = False
    """The beam carries nothing beyond the end of its law."""
    fit: LoadFit | None = None
    """A poor one is kept, to be looked at."""
    findings: tuple[Finding, ...] = ()


def _unless_refused() -> Any:
    return Field(default=None, exclude_if=lambda value: value is None)


class TensionLaws(Frozen):
    """Of one beam, a batch or a material. If a beam that counts is refused, there is no law of the whole."""

    subject: str
    status: Status = "draft"
    """That of the material's version. Anything else is a draft."""
    simulated: bool = False
    concrete_class: str | None = None
    E_MPa: float | None = _unless_refused()
    """This and the next two are the mean law."""
    w_mm: tuple[float, ...] | None = _unless_refused()
    stress_MPa: tuple[float, ...] | None = _unless_refused()
    characteristic: TensionLaw | None = None
    method: Method | None = None
    beams: tuple[BeamLaw, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def mean(self) -> TensionLaw | None:
        if self.E_MPa is None or self.w_mm is None or self.stress_MPa is None:
            return None
        return TensionLaw(E_MPa=self.E_MPa, w_mm=self.w_mm, stress_MPa=self.stress_MPa)

    @property
    def doubtful(self) -> bool:
        return any(each.status == "doubtful" for each in self.beams)

    @property
    def heading(self) -> str:
        return f"{self.subject} ({self.status}{', simulated' * self.simulated}{', doubtful' * self.doubtful})"

    def required_mean(self) -> TensionLaw:
        if self.mean is None:
            raise FibrelabError(*(each for each in self.every_finding() if each.severity == "error"))
        return self.mean

    def chosen(self, basis: Basis | None) -> tuple[Basis, TensionLaw]:
        """To design with. Unless one is named: the characteristic law, or of a single beam its own."""
        mean = self.required_mean()
        if doubts := [each.graded("error") for each in self.every_finding() if each.code == LAW_DOUBTFUL]:
            raise FibrelabError(*doubts)
        if basis == "mean" or (basis is None and len(self.beams) == 1):
            return "mean", mean
        if self.characteristic is None:
            why = [each.statement for each in self.findings if each.code == "law-no-characteristic"]
            statement = " ".join([f"{self.subject} has no characteristic law.", *why])
            raise FibrelabError.of("law-missing", statement, "Ask for the mean law, or test more beams.")
        return "characteristic", self.characteristic

    def every_finding(self) -> list[Finding]:
        """Each once, the gravest first, behind the ids of the beams that it concerns."""
        beams: dict[Finding, list[str]] = {finding: [] for finding in self.findings}
        for beam in self.beams:
            for finding in beam.findings:
                beams.setdefault(finding, []).append(beam.id)
        named = [
            each.at(f"{listed(ids)}: ") if ids and len(self.beams) > 1 else each
            for each, ids in beams.items()
        ]
        return sorted(named, key=lambda each: ("error", "warning", "info").index(each.severity))
