"""Issued reports, kept as they were rendered."""

import hashlib
from collections.abc import Callable, Mapping
from datetime import datetime

from sqlalchemy import Connection, func, select

from fibrelab.model.finding import FibrelabError
from fibrelab.model.issue import ReportIssue
from fibrelab.model.notation import listed
from fibrelab.registry import batches, contents
from fibrelab.registry.ledger import Entry
from fibrelab.registry.tables import report_files, reports
from fibrelab.registry.wording import not_found, optional_text, required_text

Render = Callable[[ReportIssue], Mapping[str, bytes]]

_DEFAULT_PREFIX = "TR"


def next_issue(
    entry: Entry, batch_id: str, revision: int | None, by: str, prefix: str | None, changes: str | None
) -> ReportIssue:
    connection = entry.connection
    by = required_text(by, "A report needs the name of the person who issues it.")
    changes = optional_text(changes)
    revision = batches.require(connection, batch_id, revision).revision
    if revision != (latest := batches.require(connection, batch_id).revision):
        statement = f"Batch {batch_id} has been revised since revision {revision}."
        raise FibrelabError.of("batch-revised", statement, f"Review revision {latest}, then issue again.")
    earlier = issued(connection, batch_id)
    if earlier and not changes:
        statement = f"Report {earlier[-1].number} has been issued for batch {batch_id}, and never changes."
        raise FibrelabError.of("already-issued", statement, "To amend it, say what changed and why.")
    if changes and not earlier:
        advice = "Issue its first without changes."
        raise FibrelabError.of("nothing-to-amend", f"Batch {batch_id} has no report to amend.", advice)
    series = f"{optional_text(prefix) or _DEFAULT_PREFIX}-{entry.at[:4]}"
    count = connection.scalar(select(func.count()).where(reports.c.series == series)) or 0
    return ReportIssue(
        number=f"{series}-{count + 1:04}",
        batch_id=batch_id,
        revision=revision,
        issued_by=by,
        issued_at=datetime.fromisoformat(entry.at),
        replaces=earlier[-1].number if earlier else None,
        changes=changes,
    )


def keep(entry: Entry, issue: ReportIssue, files: Mapping[str, bytes]) -> None:
    if not files:
        raise FibrelabError.of("value-missing", "A report needs at least one file.", "Choose a format.")
    series = issue.number.rpartition("-")[0]
    entry.add(reports, {**issue.model_dump(), "issued_at": entry.at, "series": series})
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    contents.keep(entry, {digest: files[name] for name, digest in hashes.items()})
    for name, digest in hashes.items():
        row = {"number": issue.number, "name": name, "sha256": digest, "size_bytes": len(files[name])}
        entry.add(report_files, row)


def issued(connection: Connection, batch_id: str | None) -> list[ReportIssue]:
    query = select(*(reports.c[name] for name in ReportIssue.model_fields)).order_by(reports.c.entry)
    if batch_id is not None:
        query = query.where(reports.c.batch_id == batch_id)
    return [ReportIssue.model_validate(dict(row)) for row in connection.execute(query).mappings()]


def file_hashes(connection: Connection, number: str) -> dict[str, str]:
    query = select(report_files).where(report_files.c.number == number).order_by(report_files.c.name)
    if hashes := {row.name: row.sha256 for row in connection.execute(query)}:
        return hashes
    raise not_found(f'The registry has no report "{number}".', "Check the number on its first page.")


def file(connection: Connection, number: str, name: str) -> bytes:
    hashes = file_hashes(connection, number)
    if name not in hashes:
        raise not_found(f'Report {number} has no file "{name}". It has {listed(hashes)}.')
    return contents.fetch(connection, hashes[name], f"{name} of report {number}")
