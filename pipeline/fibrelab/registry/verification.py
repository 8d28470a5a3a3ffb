"""Checking that the registry still holds exactly what was written to it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, groupby

from sqlalchemy import Connection, Table

from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error
from fibrelab.model.notation import listed
from fibrelab.registry import tables
from fibrelab.registry.contents import as_bytes
from fibrelab.registry.database import Database
from fibrelab.registry.guards import unguarded
from fibrelab.registry.ledger import Row, head, link, pages, row_digest
from fibrelab.registry.records import Verification
from fibrelab.registry.upgrading import present

_RESTORE = "Keep this registry as evidence, and restore a backup that verifies."
_OWNERS = {
    tables.batch_files: "batch {batch_id}, revision {revision},",
    tables.report_files: "report {number}",
    tables.project_files: "project {project_id}, revision {revision},",
    tables.project_report_files: "report {number}",
}
# PostgreSQL has its check in the extension amcheck, which only its administrator can install. It raises on a fault.
_MAY_CHECK_INDEXES = (
    "SELECT has_function_privilege(to_regprocedure('bt_index_check(regclass, boolean)'), 'execute')"
)
_CHECK_INDEXES = (
    "SELECT bt_index_check(indexrelid, true) FROM pg_index JOIN pg_class ON pg_class.oid = indrelid "
    "WHERE relnamespace = current_schema()::regnamespace"
)


def verify(database: Database, known_head: str | None = None) -> Verification:
    """Damage that stops the reading is a finding like any other."""
    findings: list[Finding] = []
    last, head_sha256, files, exposed = 0, None, 0, []
    try:
        with database.reading() as connection:
            findings += _structure_faults(connection, database.location)
            last, head_sha256 = head(connection)
            there = present(connection)
            exposed = unguarded(connection, there)
        findings += _chain_faults(database, there, last, known_head)
        files, file_faults = _check_files(database, there, last)
        findings += file_faults
    except UnavailableError:
        raise
    except FibrelabError as fault:
        findings += (error("registry-damaged", each.statement, _RESTORE) for each in fault.findings)
    if exposed:
        findings.append(
            error(
                "guard-missing",
                f"The triggers that refuse changes are gone from {listed(exposed)}.",
                "`fibrelab registry backup` makes a copy that has them.",
            )
        )
    return Verification(
        intact=not findings,
        entries=last,
        head_sha256=head_sha256,
        files=files,
        reevaluated=0,
        findings=(*findings, *database.cautions),
    )


def _structure_faults(connection: Connection, location: str) -> Iterator[Finding]:
    """The database's own check. A damaged index gives wrong answers while every row still matches its hash."""
    if connection.dialect.name == "sqlite":
        if (faults := connection.exec_driver_sql("PRAGMA integrity_check(5)").scalars().all()) != ["ok"]:
            found = " ".join("; ".join(map(str, faults)).split())
            yield error("registry-damaged", f"{location} fails the database's own check ({found}).", _RESTORE)
    elif connection.exec_driver_sql(_MAY_CHECK_INDEXES).scalar():
        connection.exec_driver_sql(_CHECK_INDEXES)


def _rows(database: Database, table: Table) -> Iterator[Row]:
    return chain.from_iterable(pages(database, table))


def _chain_faults(
    database: Database, there: list[Table], last: int, known_head: str | None
) -> Iterator[Finding]:
    digests: dict[object, list[bytes]] = defaultdict(list)
    for table in there:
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
                f"a row was changed, added or removed outside fibrelab.",
                _RESTORE,
            )
        previous = entry["sha256"]
        heads.add(previous)
    if digests:
        yield error(
            "chain-broken", f"Some rows name an entry that the ledger lacks: {listed(digests)}.", _RESTORE
        )
    if known_head is not None and known_head.strip().lower() not in heads:
        yield error(
            "head-missing",
            f"No entry has the hash {known_head}. If you copied it whole from this registry, entries have "
            f"since been removed or rewritten.",
            _RESTORE,
        )


def _check_files(database: Database, there: list[Table], last: int) -> tuple[int, list[Finding]]:
    sound = set()
    for expected, rows in groupby(_rows(database, tables.chunks), key=lambda row: row["sha256"]):
        digest = hashlib.sha256()
        for row in rows:
            digest.update(as_bytes(row["content"]))
        if digest.hexdigest() == expected:
            sound.add(expected)
    count, faults = 0, []
    for table, owner in _OWNERS.items():
        for row in _rows(database, table) if table in there else ():
            if isinstance(row["entry"], int) and row["entry"] <= last:
                count += 1
                if row["sha256"] not in sound:
                    place = f"{row['name']} of {owner.format_map(row)}"
                    faults.append(error("file-damaged", f"{place} does not match its SHA-256.", _RESTORE))
    return count, faults
