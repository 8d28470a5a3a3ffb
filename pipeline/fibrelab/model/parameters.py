"""The design parameters of a material by one code."""

from typing import Literal, Self

from fibrelab.model.classes import Requirement
from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen
from fibrelab.model.material import Status
from fibrelab.model.settings import METHOD_NAMES, Method

Basis = Literal["class", "measured"]
TensionBlock = Literal["general", "linear", "constant"]
UseName = Literal["ground", "piles", "segment"]


class Law(Frozen):
    """Straight lines between points, over compression and tension. Tension is positive."""

    strain: tuple[float, ...]
    """Plain ratios, strictly rising. The first and the last are the ultimate strains."""
    stress_MPa: tuple[float, ...]
    source: str = ""


class Use(Frozen):
    """A use or a method of analysis that asks more of a material. `met` is null where a value is missing."""

    name: str
    met: bool | None
    requirements: tuple[Requirement, ...]

    @classmethod
    def of(cls, name: str, *requirements: Requirement) -> Self:
        verdicts = {each.met for each in requirements}
        met = False if False in verdicts else None if None in verdicts else True
        return cls(name=name, met=met, requirements=requirements)


class Parameters(Frozen):
    code: str
    basis: Basis
    method: Method | None = None
    """That of the characteristic values behind the strengths and the class. Null for a typed class."""
    material: str
    """MIX@N, or the class as typed."""
    status: Status | None = None
    """Of a registry material."""
    simulated: bool = False
    provisional: bool = False
    designation: str | None = None
    """The code's class as results name it, such as R17/R38 or 4b."""
    combined_class: str | None = None
    """With the concrete class before it, such as C35/45 4b."""
    values: dict[str, float]
    sources: dict[str, str]
    """The clause of each value."""
    laws: dict[str, Law]
    """By the names uls, accidental, sls and analysis."""
    missing: dict[str, tuple[str, ...]] = {}
    """The values and laws that cannot be given, each with the reasons."""
    conditions: tuple[Requirement, ...] = ()
    """What the code asks of any material in structural use."""
    uses: tuple[Use, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def label(self) -> str:
        """The material's name, marked unless it is approved, measured and free of doubt."""
        marks = {
            self.status: self.status != "approved",
            "provisional": self.provisional,
            "simulated": self.simulated,
        }
        words = ", ".join(word for word, applies in marks.items() if word and applies)
        return f"{self.material} ({words})" if words else self.material

    @property
    def heading(self) -> str:
        method = f", by {METHOD_NAMES[self.method]}" if self.method else ""
        return f"{self.label} by {self.code}, {self.basis} values{method}"
