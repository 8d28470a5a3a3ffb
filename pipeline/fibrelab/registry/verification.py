"""Checking that the registry still holds exactly what was written to it."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, groupby

from sqlalchemy import Table, select

from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error
from fibrelab.model.notation import listed
from fibrelab.model.results import Results
from fibrelab.registry import batches, tables
from fibrelab.registry.contents import as_bytes
from fibrelab.registry.database import Database
from fibrelab.registry.guards import unguarded
from fibrelab.registry.ledger import Row, head, link, pages, row_digest
from fibrelab.registry.records import Verification

_RESTORE = "Keep this registry as evidence, and restore a backup that verifies."
_UNCOMPARED = ("program_version", "message")
"""A later program may word a finding better without its results being different."""


def verify(database: Database, *, reevaluate: bool = False, known_head: str | None = None) -> Verification:
    with database.reading() as connection:
        last, head_sha256 = head(connection)
        exposed = unguarded(connection, tables.metadata.tables)
        query = select(tables.revisions.c.batch_id, tables.revisions.c.revision).order_by(
            tables.revisions.c.entry
        )
        again = connection.execute(query).all() if reevaluate else []
    findings = list(_chain_faults(database, last, known_head))
    files, file_faults = _check_files(database, last)
    findings += file_faults
    if exposed:
        findings.append(
            error(
                "guard-missing",
                f"The triggers that refuse changes are gone from {listed(exposed)}. `fibrelab registry backup` "
                "makes a copy that has them.",
            )
        )
    for batch_id, revision in again:
        findings += _reevaluate(database, batch_id, revision)
    return Verification(
        intact=not findings,
        entries=last,
        head_sha256=head_sha256,
        files=files,
        reevaluated=len(again),
        findings=tuple(findings),
    )


def _rows(database: Database, table: Table) -> Iterator[Row]:
    return chain.from_iterable(pages(database, table))


def _chain_faults(database: Database, last: int, known_head: str | None) -> Iterator[Finding]:
    digests: dict[object, list[bytes]] = defaultdict(list)
    for table in tables.metadata.sorted_tables:
        if table is not tables.ledger:
            for row in _rows(database, table):
                digests[row["entry"]].append(row_digest(table, row))
    # The ledger is read last, so that it also accounts for the rows that others added meanwhile.
    previous, heads = None, set()
    for entry in _rows(database, tables.ledger):
        covered = digests.pop(entry["entry"], [])
        if entry["entry"] <= last and link(previous, entry, covered) != entry["sha256"]:
            yield error(
                "chain-broken",
                f"Entry {entry['entry']} ({entry['action']}, {entry['written_at']}) does not match its hash: "
                f"a row was changed, added or removed outside fibrelab. {_RESTORE}",
            )
        previous = entry["sha256"]
        heads.add(previous)
    if digests:
        yield error(
            "chain-broken", f"Some rows name an entry that the ledger lacks: {listed(digests)}. {_RESTORE}"
        )
    if known_head is not None and known_head.strip().lower() not in heads:
        yield error(
            "head-missing",
            f"No entry has the hash {known_head}. If you copied it whole from this registry, entries have "
            f"since been removed or rewritten. {_RESTORE}",
        )


def _check_files(database: Database, last: int) -> tuple[int, list[Finding]]:
    sound = set()
    for expected, rows in groupby(_rows(database, tables.chunks), key=lambda row: row["sha256"]):
        digest = hashlib.sha256()
        for row in rows:
            digest.update(as_bytes(row["content"]))
        if digest.hexdigest() == expected:
            sound.add(expected)
    owners = {
        tables.batch_files: "batch {batch_id}, revision {revision},",
        tables.report_files: "report {number}",
    }
    count, faults = 0, []
    for table, owner in owners.items():
        for row in _rows(database, table):
            if isinstance(row["entry"], int) and row["entry"] <= last:
                count += 1
                if row["sha256"] not in sound:
                    place = f"{row['name']} of {owner.format_map(row)}"
                    faults.append(error("file-damaged", f"{place} does not match its SHA-256. {_RESTORE}"))
    return count, faults


def _reevaluate(database: Database, batch_id: str, revision: int) -> Iterator[Finding]:
    from fibrelab.evaluation import evaluate

    place = f"Batch {batch_id}, revision {revision},"
    try:
        with database.reading() as connection:
            stored = batches.results(connection, batch_id, revision)
            source = batches.source(connection, batch_id, revision)
        fresh = evaluate(source).results
    except UnavailableError:
        raise
    except FibrelabError as refusal:
        yield error("results-differ", f"{place} cannot be evaluated again: {refusal}")
        return
    if changes := differences(stored, fresh):
        yield error(
            "results-differ",
            f"{place} was evaluated by fibrelab {stored.program_version}, and gives other results with "
            f"{fresh.program_version}: {listed(changes, most=4)}. Run the batch again, and review the new revision.",
        )


def differences(stored: Results, fresh: Results) -> list[str]:
    """In words, each value that a second evaluation of the same input gives otherwise."""
    return list(_differences(stored.model_dump(mode="json"), fresh.model_dump(mode="json"), ""))


def _differences(stored: object, fresh: object, path: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored | fresh:
            if key not in _UNCOMPARED:
                yield from _differences(stored.get(key), fresh.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(fresh, list):
        if len(stored) != len(fresh):
            yield f"{path} had {len(stored)} items and has {len(fresh)}"
            return
        for index, (old, new) in enumerate(zip(stored, fresh, strict=True)):
            label = old.get("id", index) if isinstance(old, dict) else index
            yield from _differences(old, new, f"{path}[{label}]")
    elif stored != fresh and not _within_rounding(stored, fresh):
        yield f"{path} was {stored} and is {fresh}"


def _within_rounding(stored: object, fresh: object) -> bool:
    """Processors and libraries may differ in the last digits."""
    if isinstance(stored, float) and isinstance(fresh, float):
        return math.isclose(stored, fresh, rel_tol=1e-9, abs_tol=1e-12)
    return False
