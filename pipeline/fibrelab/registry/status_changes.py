"""What was approved, superseded or withdrawn, in the ledger's order, for a program that asks again and again.

A time alone cannot say where a reader stopped: steps share a second, writers' clocks differ, and a step is
stamped before it is committed. Ledger entries are committed in the order of their numbers, so a cursor names one.
"""

import re
from datetime import UTC, datetime

from sqlalchemy import Connection, func, select

from fibrelab.model.finding import FibrelabError
from fibrelab.model.frozen import Frozen
from fibrelab.model.material import Step
from fibrelab.registry.tables import ledger, steps

_START = "0"
_CURSOR = re.compile(r"([0-9]{1,9})-[0-9a-f]{16}")
_IS_CHANGE = steps.c.status != "draft"


class StatusChange(Step):
    mix: str
    version: int


class StatusChanges(Frozen):
    changes: list[StatusChange]
    """The oldest first."""
    cursor: str
    """Give it as `after` to get what follows, now or at any later time."""
    more: bool
    """Whether more follows already."""


def following(
    connection: Connection, since: datetime | str | None, after: str | None, limit: int
) -> StatusChanges:
    """An approval and the superseding that it causes stay on one page, which may so exceed `limit` by one."""
    if since is not None and after is not None:
        raise _invalid("Both since and after are given.", "Start with since, and go on with after alone.")
    if limit < 1:
        raise _invalid(f"limit = {limit} gives nothing.", "Give 1 or more.")
    head = connection.scalar(select(func.max(ledger.c.entry))) or 0
    if since is None:
        first = _entry_of(connection, _START if after is None else after) + 1
    else:
        earliest = select(func.min(steps.c.entry)).where(steps.c.taken_at >= _as_stored(since))
        first = connection.scalar(earliest) or head + 1
    wanted = (_IS_CHANGE, steps.c.entry >= first)
    entries = connection.scalars(
        select(steps.c.entry).where(*wanted).order_by(steps.c.entry).limit(limit + 2)
    ).all()
    more = len(entries) > limit and entries[-1] > entries[limit - 1]
    last = entries[limit - 1] if more else head
    rows = connection.execute(
        select(steps).where(*wanted, steps.c.entry <= last).order_by(steps.c.entry, steps.c.version)
    )
    changes = [
        StatusChange(
            mix=row.mix_id,
            version=row.version,
            status=row.status,
            by=row.taken_by,
            at=row.taken_at,
            reason=row.reason,
        )
        for row in rows
    ]
    return StatusChanges(changes=changes, cursor=_cursor(connection, last), more=more)


def _invalid(statement: str, advice: str) -> FibrelabError:
    return FibrelabError.of("value-invalid", statement, advice)


def _as_stored(since: datetime | str) -> str:
    """In UTC and cut to the second, as steps are, so that those of the same second are included."""
    try:
        if isinstance(since, str):
            # An address turns a plus that is not escaped into a space.
            moment = datetime.fromisoformat(re.sub(r"(:\d\d(?:[.,]\d+)?) (?=\d\d(:?\d\d)?$)", r"\1+", since))
        else:
            moment = since
        if moment.utcoffset() is not None:
            return moment.astimezone(UTC).isoformat(timespec="seconds")
    except (ValueError, OverflowError):
        pass
    raise _invalid(
        f'since = "{since}" is not a time with its zone.',
        "Write it as 2026-03-01T00:00:00Z or 2026-03-01T08:00:00+08:00.",
    )


def _cursor(connection: Connection, entry: int) -> str:
    """It holds the entry's hash, since a restored backup gives the same numbers to other entries."""
    sha256 = connection.scalar(select(ledger.c.sha256).where(ledger.c.entry == entry))
    return f"{entry}-{sha256[:16]}" if sha256 else _START


def _entry_of(connection: Connection, cursor: str) -> int:
    if cursor == _START:
        return 0
    if not (match := _CURSOR.fullmatch(cursor)):
        raise _invalid(f'after = "{cursor}" is no cursor.', "Give the cursor of the last answer as it is.")
    if _cursor(connection, int(match[1])) != cursor:
        raise FibrelabError.of(
            "cursor-unknown",
            f"The cursor {cursor} is not of this registry: it is another one, or a backup has been restored.",
            "Discard what you hold, and ask again without after.",
        )
    return int(match[1])
