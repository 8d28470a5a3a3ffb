"""The hash chain: one entry per transaction, over the entry before it and every row that it adds."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection, Table, select, tuple_

from fibrelab.registry.database import Database
from fibrelab.registry.tables import chunks, ledger
from fibrelab.registry.upgrading import make_current
from fibrelab.version import VERSION

Row = Mapping[Any, Any]

_HEAD = select(ledger).order_by(ledger.c.entry.desc()).limit(1)
_ENCODER = json.JSONEncoder(sort_keys=True)


class Entry:
    """A transaction that writes. Rows go in only through `add`, so none escapes the chain."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.at = datetime.now(UTC).isoformat(timespec="seconds")
        last, self._previous = head(connection)
        self._number = last + 1
        self._digests: list[bytes] = []

    def add(self, table: Table, *rows: Row) -> None:
        if numbered := [{**row, "entry": self._number} for row in rows]:
            self.connection.execute(table.insert(), numbered)
            self._digests += (row_digest(table, row) for row in numbered)

    def seal(self, action: str) -> None:
        if self._digests:
            row = {"entry": self._number, "written_at": self.at, "action": action, "program_version": VERSION}
            sealed = {**row, "sha256": link(self._previous, row, self._digests)}
            self.connection.execute(ledger.insert(), sealed)


@contextmanager
def new_entry(database: Database, action: str) -> Iterator[Entry]:
    with database.writing() as connection:
        make_current(connection, database.location)
        entry = Entry(connection)
        yield entry
        entry.seal(action)


def head(connection: Connection) -> tuple[int, str | None]:
    """The number and the hash of the last entry."""
    last = connection.execute(_HEAD).first()
    return (last.entry, last.sha256) if last else (0, None)


def row_digest(table: Table, row: Row) -> bytes:
    """Nulls are left out, so that a later schema can add a column without breaking the chain."""
    values = {name: _canonical(value) for name, value in row.items() if value is not None}
    return hashlib.sha256(_ENCODER.encode([table.name, values]).encode()).digest()


def _canonical(value: object) -> object:
    if isinstance(value, bytes | memoryview):
        return {"sha256": hashlib.sha256(value).hexdigest()}
    # SQLite does not keep the sign of zero.
    return value + 0.0 if isinstance(value, float) else value


def link(previous: str | None, entry: Row, digests: Iterable[bytes]) -> str:
    own = row_digest(ledger, {**entry, "sha256": None, "previous": previous})
    return hashlib.sha256(own + b"".join(sorted(digests))).hexdigest()


def pages(database: Database, table: Table) -> Iterator[list[Row]]:
    """A whole table in the order of its key, a few rows per transaction so that writers are not held up.

    Rows never change, so those up to a given entry are a consistent snapshot however long this takes.
    """
    key = list(table.primary_key)
    query = first = select(table).order_by(*key).limit(32 if table is chunks else 256)
    while True:
        with database.reading() as connection:
            rows: list[Row] = list(connection.execute(query).mappings())
        if not rows:
            return
        yield rows
        query = first.where(tuple_(*key) > tuple(rows[-1][column.name] for column in key))
