"""What turns a draft report into an issued one."""

from datetime import datetime

from fibrelab.model.frozen import Frozen


class ReportIssue(Frozen):
    """A report issued in a person's name, on one revision of a batch."""

    number: str
    batch_id: str
    revision: int
    issued_by: str
    issued_at: datetime
    replaces: str | None = None
    """Of an amendment: the number of the report that it replaces."""
    changes: str | None = None
    """Of an amendment: what changed, and why."""
