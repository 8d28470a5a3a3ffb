"""What turns a draft report into an issued one."""

from datetime import datetime

from fibrelab.model.frozen import Frozen
from fibrelab.model.qa import Period


class Issue(Frozen):
    """A report issued in a person's name, on one revision of its subject."""

    number: str
    revision: int
    issued_by: str
    issued_at: datetime
    replaces: str | None = None
    """Of an amendment: the number of the report that it replaces."""
    changes: str | None = None
    """Of an amendment: what changed, and why."""


class ReportIssue(Issue):
    """A test report."""

    batch_id: str


class ProjectIssue(Issue):
    """A quality-assurance report."""

    project_id: str
    period: Period
