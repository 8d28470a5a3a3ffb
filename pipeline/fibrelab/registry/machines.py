"""Testing machines: which columns and units to take from exports that have certain headings."""

import hashlib
import json

from sqlalchemy import Connection, func, select

from fibrelab.model.frozen import Frozen
from fibrelab.model.settings import Channels
from fibrelab.registry.ledger import Entry
from fibrelab.registry.tables import machines
from fibrelab.registry.upgrading import present
from fibrelab.registry.wording import parsed

Headings = tuple[tuple[str, ...], ...]
"""Those of each kind of table among a batch's records."""


class Machine(Frozen):
    name: str | None = None
    headings: Headings
    channels: Channels


def key_of(headings: Headings) -> str:
    return hashlib.sha256(json.dumps(headings).encode()).hexdigest()


def known(connection: Connection) -> dict[str, Machine]:
    """By the key of their headings."""
    if machines not in present(connection):
        return {}
    rows = connection.execute(select(machines).order_by(machines.c.entry))
    latest = {row.headings_sha256: row.machine_json for row in rows}
    return {key: parsed(Machine, each, "a machine") for key, each in latest.items() if each}


def keep(entry: Entry, key: str, machine: Machine | None) -> None:
    """None forgets it. Batches keep the channels that they were read with."""
    if known(entry.connection).get(key) != machine:
        count = entry.connection.scalar(select(func.count()).where(machines.c.headings_sha256 == key)) or 0
        document = machine.model_dump_json() if machine else None
        entry.add(machines, {"headings_sha256": key, "revision": count + 1, "machine_json": document})
