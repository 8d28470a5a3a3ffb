"""Issued reports, kept as they were rendered."""

from collections.abc import Callable, Mapping
from datetime import datetime

from sqlalchemy import Connection, select

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.issue import ReportIssue
from fibrelab.model.notation import listed
from fibrelab.registry import batches, contents
from fibrelab.registry.ledger import Entry
from fibrelab.registry.numbering import next_number, series_of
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
    return ReportIssue(
        number=next_number(entry, optional_text(prefix) or _DEFAULT_PREFIX),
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
    entry.add(reports, {**issue.model_dump(), "issued_at": entry.at, "series": series_of(issue.number)})
    contents.keep_files(entry, report_files, {"number": issue.number}, Source(issue.number, files))


def issued(connection: Connection, batch_id: str | None) -> list[ReportIssue]:
    query = select(*(reports.c[name] for name in ReportIssue.model_fields)).order_by(reports.c.entry)
    if batch_id is not None:
        query = query.where(reports.c.batch_id == batch_id)
    return [ReportIssue.model_validate(dict(row)) for row in connection.execute(query).mappings()]


def file_hashes(connection: Connection, number: str) -> dict[str, str]:
    if hashes := contents.file_hashes(connection, report_files, {"number": number}):
        return hashes
    raise not_found(f'The registry has no report "{number}".', "Check the number on its first page.")


def file(connection: Connection, number: str, name: str) -> bytes:
    hashes = file_hashes(connection, number)
    if name not in hashes:
        raise not_found(f'Report {number} has no file "{name}". It has {listed(hashes)}.')
    return contents.fetch(connection, hashes[name], f"{name} of report {number}")
