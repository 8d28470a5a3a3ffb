"""Projects and their revisions: each holds the project's own files, and the check that was made on them."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, func, select

from fibrelab.model.batch import Source
from fibrelab.model.comparison import differing
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.frozen import Frozen
from fibrelab.registry import contents
from fibrelab.registry.ledger import Entry
from fibrelab.registry.origins import Origin, Past, Subject
from fibrelab.registry.records import ProjectSummary, StoredProject
from fibrelab.registry.tables import IS_LATEST, project_files, project_inputs, projects, revisions, verdicts
from fibrelab.registry.upgrading import present
from fibrelab.registry.wording import not_found, parsed

_OF_THE_DAY = ("as_of", "state", "attention", "in_force", "remark")
"""The keys of a check that change as time passes, which alone makes no revision."""


class Folder(Frozen):
    """What the last check of the project's folder saw there. The page cannot look, so it goes by this."""

    batches: dict[str, str] = {}
    """Their ids, by their folders."""
    unread: dict[str, list[str] | None] = {}
    """The batches that could not be used, with the pours that they name, if that is known."""
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Inputs:
    source: Source
    folder: Folder


def store(
    entry: Entry,
    project_id: str,
    document: str,
    by_pour: Mapping[str, str],
    given: tuple[Inputs, Origin, str] | None = None,
) -> StoredProject:
    """`given` is what the check rests on, the way that it came, and who gave it."""
    connection, content = entry.connection, _content(project_id, document)
    latest = _find(connection, project_id, None)
    if (
        latest
        and not any(differing(_content(project_id, latest.check_json), content, _OF_THE_DAY))
        and dict(by_pour) == _verdicts(connection, project_id, latest.revision)
        and (given is None or given[0].folder == folder(connection, project_id, latest.revision))
    ):
        return StoredProject(project_id=project_id, revision=latest.revision, new=False)
    revision = latest.revision + 1 if latest else 1
    key = {"project_id": project_id, "revision": revision}
    entry.add(projects, {**key, "stored_at": entry.at, "check_json": document})
    rows = ({"pour": pour, "position": at, "verdict": by_pour[pour]} for at, pour in enumerate(by_pour))
    entry.add(verdicts, *(key | row for row in rows))
    if given:
        inputs, origin, by = given
        row = {"origin": origin, "stored_by": by, "input_sha256": inputs.source.sha256}
        seen = {"folder_name": inputs.source.name, "folder_json": inputs.folder.model_dump_json()}
        entry.add(project_inputs, key | row | seen)
        contents.keep_files(entry, project_files, key, inputs.source)
    return StoredProject(project_id=project_id, revision=revision, new=True)


def _content(project_id: str, document: str) -> object:
    try:
        return json.loads(document)
    except ValueError as fault:
        raise FibrelabError.of("value-invalid", f"The check of {project_id} is not JSON: {fault}.") from None


def _find(connection: Connection, project_id: str, revision: int | None) -> Row[Any] | None:
    query = select(projects).where(projects.c.project_id == project_id)
    if revision is not None:
        query = query.where(projects.c.revision == revision)
    return connection.execute(query.order_by(projects.c.revision.desc()).limit(1)).first()


def require(connection: Connection, project_id: str, revision: int | None = None) -> Row[Any]:
    if row := _find(connection, project_id, revision):
        return row
    if latest := _find(connection, project_id, None):
        raise not_found(f"Project {project_id} has no revision {revision}. Its latest is {latest.revision}.")
    raise not_found(f'The registry has no project "{project_id}".', "`fibrelab qa check` adds one.")


def _verdicts(connection: Connection, project_id: str, revision: int) -> dict[str, str]:
    query = select(verdicts).where(verdicts.c.project_id == project_id, verdicts.c.revision == revision)
    return {row.pour: row.verdict for row in connection.execute(query.order_by(verdicts.c.position))}


def last_failures(connection: Connection, project_id: str) -> dict[str, int]:
    """By pour, the last revision in which it did not conform."""
    query = (
        select(verdicts.c.pour, func.max(verdicts.c.revision))
        .group_by(verdicts.c.pour)
        .order_by(verdicts.c.pour)
    )
    failed = query.filter_by(project_id=project_id, verdict="does-not-conform")
    return {row[0]: row[1] for row in connection.execute(failed)}


def replaced_batches(connection: Connection, mixes: Collection[str]) -> list[tuple[int, str]]:
    """Each revision of these mixes' batches that a later one has replaced, with its results as JSON."""
    query = select(revisions.c.revision, revisions.c.results_json).order_by(revisions.c.entry)
    rows = connection.execute(query.where(~IS_LATEST, revisions.c.mix_id.in_(mixes)))
    return [(revision, document) for revision, document in rows]


def _input(connection: Connection, project_id: str, revision: int) -> Row[Any] | None:
    """None for a revision by a release before 1.2.0, which kept the check alone."""
    if project_inputs not in present(connection):
        return None
    return connection.execute(
        select(project_inputs).filter_by(project_id=project_id, revision=revision)
    ).first()


def folder(connection: Connection, project_id: str, revision: int) -> Folder | None:
    row = _input(connection, project_id, revision)
    return parsed(Folder, row.folder_json, f"project {project_id}") if row else None


def without_files(project_id: str, revision: int) -> FibrelabError:
    return not_found(
        f"Revision {revision} of project {project_id} was stored by an earlier release, without its files.",
        "Check the project's folder once with `fibrelab qa check`.",
    )


def source(connection: Connection, project_id: str, revision: int | None) -> Source:
    revision = require(connection, project_id, revision).revision
    if (row := _input(connection, project_id, revision)) is None:
        raise without_files(project_id, revision)
    key = {"project_id": project_id, "revision": revision}
    return Source(row.folder_name, contents.files(connection, project_files, key))


def subject(connection: Connection, project_id: str) -> Subject:
    query = select(projects.c.revision, project_inputs.c.input_sha256, project_inputs.c.origin)
    query = query.select_from(projects.outerjoin(project_inputs)).where(projects.c.project_id == project_id)
    history = [
        Past(revision, digest or "", origin or "folder")
        for revision, digest, origin in connection.execute(query.order_by(projects.c.revision))
    ]
    return Subject("project", project_id, history, lambda revision: source(connection, project_id, revision))


def file_history(connection: Connection, project_id: str) -> list[tuple[int, Origin, dict[str, str]]]:
    """Each revision that has files, from the first: the way that it came, and their SHA-256 by name."""
    query = select(
        project_inputs.c.revision, project_inputs.c.origin, project_files.c.name, project_files.c.sha256
    )
    query = query.select_from(projects.join(project_inputs).join(project_files))
    found: dict[tuple[int, Origin], dict[str, str]] = defaultdict(dict)
    for row in connection.execute(
        query.where(projects.c.project_id == project_id).order_by(projects.c.revision)
    ):
        found[row.revision, row.origin][row.name] = row.sha256
    return [(*key, hashes) for key, hashes in found.items()]


def summaries(connection: Connection) -> list[ProjectSummary]:
    query = select(projects.c.project_id, projects.c.revision, projects.c.stored_at)
    other = projects.alias()
    last = select(func.max(other.c.revision)).where(other.c.project_id == projects.c.project_id)
    query = query.where(projects.c.revision == last.scalar_subquery()).order_by(projects.c.project_id)
    return [
        ProjectSummary(**row._mapping, verdicts=_verdicts(connection, row.project_id, row.revision))
        for row in connection.execute(query).all()
    ]
