"""Issued reports of batches and of projects, kept as they were rendered."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, Table, select

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.issue import Issue, ProjectIssue, ReportIssue
from fibrelab.model.notation import listed
from fibrelab.model.qa import Period
from fibrelab.registry import batches, contents
from fibrelab.registry.ledger import Entry
from fibrelab.registry.numbering import next_number, series_of
from fibrelab.registry.tables import project_report_files, project_reports, report_files, reports
from fibrelab.registry.upgrading import present
from fibrelab.registry.wording import not_found, optional_text, required_text

Render = Callable[[ReportIssue], Mapping[str, bytes]]


def issue_for_batch(
    entry: Entry,
    batch_id: str,
    revision: int | None,
    by: str,
    prefix: str | None,
    changes: str | None,
    render: Render,
) -> ReportIssue:
    revision = batches.require(entry.connection, batch_id, revision).revision
    if revision != (latest := batches.require(entry.connection, batch_id).revision):
        statement = f"Batch {batch_id} has been revised since revision {revision}."
        raise FibrelabError.of("batch-revised", statement, f"Review revision {latest}, then issue again.")
    earlier = of_batches(entry.connection, batch_id)
    row = _next(entry, f"batch {batch_id}", earlier, by, optional_text(prefix) or "TR", changes)
    row |= {"batch_id": batch_id, "revision": revision}
    issue = ReportIssue.model_validate(row)
    _keep(entry, reports, report_files, row, render(issue))
    return issue


def issue_for_project(
    entry: Entry,
    key: Mapping[str, Any],
    period: Period,
    by: str,
    prefix: str | None,
    changes: str | None,
    render: Callable[[ProjectIssue], Mapping[str, bytes]],
) -> ProjectIssue:
    """`key` is that of the project's revision. Only a report of the same period amends another."""
    earlier = [each for each in of_projects(entry.connection, key["project_id"]) if each.period == period]
    subject = f"project {key['project_id']}, {period.in_words},"
    row = _next(entry, subject, earlier, by, f"{prefix}-QA" if prefix else "QA", changes) | dict(key)
    issue = ProjectIssue.model_validate(row | {"period": period})
    row |= {f"period_{end}": day for end, day in period.model_dump(mode="json").items()}
    _keep(entry, project_reports, project_report_files, row, render(issue))
    return issue


def _next(
    entry: Entry, subject: str, earlier: Sequence[Issue], by: str, prefix: str, changes: str | None
) -> dict[str, Any]:
    by = required_text(by, "A report needs the name of the person who issues it.")
    changes = optional_text(changes)
    if earlier and not changes:
        statement = (
            f"Report {earlier[-1].number} has been issued for {subject.rstrip(',')}, and never changes."
        )
        raise FibrelabError.of("already-issued", statement, "To amend it, say what changed and why.")
    if changes and not earlier:
        statement = f"{subject[0].upper()}{subject[1:]} has no report to amend."
        raise FibrelabError.of("nothing-to-amend", statement, "Issue its first without changes.")
    return {
        "number": next_number(entry, prefix),
        "issued_by": by,
        "issued_at": entry.at,
        "replaces": earlier[-1].number if earlier else None,
        "changes": changes,
    }


def _keep(
    entry: Entry, table: Table, of_files: Table, row: dict[str, Any], files: Mapping[str, bytes]
) -> None:
    if not files:
        raise FibrelabError.of("value-missing", "A report needs at least one file.", "Choose a format.")
    entry.add(table, row | {"series": series_of(row["number"])})
    contents.keep_files(entry, of_files, {"number": row["number"]}, Source(row["number"], files))


def of_batches(connection: Connection, batch_id: str | None) -> list[ReportIssue]:
    query = select(*(reports.c[name] for name in ReportIssue.model_fields)).order_by(reports.c.entry)
    if batch_id is not None:
        query = query.where(reports.c.batch_id == batch_id)
    return [ReportIssue.model_validate(dict(row)) for row in connection.execute(query).mappings()]


def of_projects(connection: Connection, project_id: str | None) -> list[ProjectIssue]:
    if project_reports not in present(connection):
        return []
    query = select(project_reports).order_by(project_reports.c.entry)
    if project_id is not None:
        query = query.where(project_reports.c.project_id == project_id)
    return [
        ProjectIssue(
            **{name: row[name] for name in ("project_id", *Issue.model_fields)},
            period=Period(start=row["period_start"], end=row["period_end"]),
        )
        for row in connection.execute(query).mappings()
    ]


def file_hashes(connection: Connection, number: str) -> dict[str, str]:
    for table in (each for each in present(connection) if each in (report_files, project_report_files)):
        if hashes := contents.file_hashes(connection, table, {"number": number}):
            return hashes
    raise not_found(f'The registry has no report "{number}".', "Check the number on its first page.")


def number_of_file(connection: Connection, sha256: str) -> str | None:
    """The JSON bears no number, and is the same in a draft."""
    for table in (each for each in present(connection) if each in (report_files, project_report_files)):
        query = select(table.c.number).where(table.c.sha256 == sha256, ~table.c.name.endswith(".json"))
        if number := connection.scalar(query):
            return str(number)
    return None


def file(connection: Connection, number: str, name: str) -> bytes:
    hashes = file_hashes(connection, number)
    if name not in hashes:
        raise not_found(f'Report {number} has no file "{name}". It has {listed(hashes)}.')
    return contents.fetch(connection, hashes[name], f"{name} of report {number}")
