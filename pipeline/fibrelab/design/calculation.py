"""The result of a member check."""

from fibrelab.model.classes import Requirement
from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen

WITHHELD = "verdict-withheld"
"""The finding that says why a member in which nothing fails has not passed."""


class Step(Frozen):
    key: str
    value: float
    description: str
    clause: str


class Verification(Frozen):
    """A demand against a capacity, both in `unit`. Without any capacity there is no utilisation."""

    name: str
    demand: float
    capacity: float
    unit: str
    utilisation: float | None
    met: bool
    clause: str


class Calculation(Frozen):
    title: str | None
    code: str
    check: str
    material: str | None
    inputs: dict[str, float | bool | str]
    """What the check read, defaults included."""
    defaults: tuple[str, ...]
    """The inputs that the file does not give."""
    values: dict[str, float]
    """The value of every step, and the highest utilisation."""
    steps: tuple[Step, ...]
    tables: dict[str, dict[str, tuple[float, ...]]]
    """Curves and charts, by name and column."""
    verifications: tuple[Verification, ...]
    limits: tuple[Verification, ...] = ()
    """On stresses, ductility and detailing. One that is missed fails the member; they alone pass none."""
    conditions: tuple[Requirement, ...]
    """What the code asks of the material."""
    passed: bool | None
    """Null where there is nothing to verify, no material or a provisional one. False for a withdrawn version."""
    findings: tuple[Finding, ...]
