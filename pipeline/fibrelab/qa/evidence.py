"""What bears on one pour, or on the initial testing: its results, and what is in doubt."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypeVar

from fibrelab.model.finding import Finding
from fibrelab.model.qa import ControlBeam, FibreSample, Standing, Tested

Result = TypeVar("Result", bound=Tested)


class Doubt(NamedTuple):
    """As in a finding, the statement may reach a client, and the advice may name keys and files."""

    statement: str
    advice: str = ""

    @classmethod
    def of(cls, finding: Finding) -> Self:
        return cls(finding.statement, finding.advice)

    def on(self, tested: Result, *, met: bool | None) -> Result:
        said = {"reason": self.statement, "advice": self.advice or None}
        return tested.model_copy(update={"standing": "in-doubt", "met": met, **said})


@dataclass
class Evidence:
    beams: list[ControlBeam] = field(default_factory=list)
    samples: list[FibreSample] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    beams_unsure: bool = False
    """One of the doubts is on which beams belong here."""
    unless_failed: list[Doubt] = field(default_factory=list)
    """Doubts that only keep it from passing. A failure leaves nothing of them to settle."""
    too_old: set[ControlBeam] = field(default_factory=set)
    """Beams that count only towards a failure."""

    def standing(self, *standings: Standing) -> list[Tested]:
        return [each for each in (*self.beams, *self.samples) if each.standing in standings]

    @property
    def counted_beams(self) -> list[ControlBeam]:
        return [each for each in self.beams if each.standing == "counted"]

    @property
    def beams_in_doubt(self) -> bool:
        return self.beams_unsure or any(each.standing == "in-doubt" for each in self.beams)


def named(tested: Tested) -> str:
    if isinstance(tested, ControlBeam):
        return f"Beam {tested.id} of batch {tested.batch}"
    return f"Fibre sample {tested.id}"
