"""A version of a mix in the registry: all that design software sees."""

from datetime import datetime
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from fibrelab.model.classes import Classes
from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen
from fibrelab.model.intervention import Intervention
from fibrelab.model.results import Statistics
from fibrelab.model.settings import Method, Mix

if TYPE_CHECKING:
    from pandas import DataFrame

Status = Literal["draft", "approved", "superseded", "withdrawn"]
OUTDATED = "material-outdated"
"""The finding on a version that an earlier release evaluated, and that this one gives lower or provisional."""


class BatchRevision(Frozen):
    id: str
    revision: int


class Step(Frozen):
    """A change of status: who, when and why."""

    status: Status
    by: str
    at: datetime
    reason: str | None = None


class Material(Frozen):
    """A version of a mix, with the statistics and classes of the batches behind it."""

    schema_: Literal["fibrelab.material/1"] = Field("fibrelab.material/1", alias="schema")
    mix: Mix
    version: int
    status: Status
    simulated: bool = False
    provisional: bool = False
    """Its classes are not for use: a beam has an open doubt, or this release reads the records lower."""
    batches: tuple[BatchRevision, ...]
    method: Method
    statistics: dict[str, Statistics]
    classes: Classes
    interventions: tuple[Intervention, ...] = ()
    classes_of_all_beams: dict[str, str | None] | None = None
    """By code, where beams are excluded or rejected: the class that they would give together with the others."""
    history: tuple[Step, ...] = ()
    findings: tuple[Finding, ...] = ()

    def to_frame(self) -> "DataFrame":
        """One row per strength, with unrounded values."""
        from fibrelab.actions.notebook import material_frame

        return material_frame(self)

    def _repr_html_(self) -> str:
        from fibrelab.actions.notebook import material_html

        return material_html(self)
