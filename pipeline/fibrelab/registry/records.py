"""What the registry answers with, besides materials, results and reports."""

from datetime import date, datetime

from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen
from fibrelab.registry.origins import REVISED_ELSEWHERE


class Stored(Frozen):
    """Where an evaluation stands in the registry."""

    batch_id: str
    revision: int
    new: bool
    """False where the latest revision already held the same input and results, or has revised that input since."""
    mix_id: str
    version: int | None
    """The material version made from this revision. Production batches and unnotched beams make none."""
    findings: tuple[Finding, ...] = ()
    """Such as where a new revision contradicts what the registry holds of its mix."""

    @property
    def overtaken(self) -> bool:
        """Whether the revision that stands is another than the evaluation given."""
        return any(each.code == REVISED_ELSEWHERE for each in self.findings)


class BatchSummary(Frozen):
    """One revision of a batch."""

    batch_id: str
    revision: int
    mix_id: str
    version: int | None
    purpose: str
    kind: str
    tested: date | None
    valid_beams: int
    complete: bool
    provisional: bool = False
    ss674_class: str | None
    annex_l_class: str | None
    input_sha256: str
    program_version: str
    stored_by: str
    stored_at: datetime


class StoredProject(Frozen):
    project_id: str
    revision: int
    new: bool


class ProjectSummary(Frozen):
    """The latest check of a project."""

    project_id: str
    revision: int
    stored_at: datetime
    verdicts: dict[str, str]
    """By pour."""


class Verification(Frozen):
    """What was checked, and what was found wrong."""

    intact: bool
    entries: int
    head_sha256: str | None
    """The last link of the hash chain. Kept elsewhere, it later proves that nothing was cut off the end."""
    files: int
    reevaluated: int
    findings: tuple[Finding, ...]
