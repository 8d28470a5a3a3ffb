"""Quality-assurance checks of projects, with the verdict on each pour."""

import json
from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, Row, func, select

from fibrelab.model.finding import FibrelabError
from fibrelab.registry.ledger import Entry
from fibrelab.registry.records import ProjectSummary, StoredProject
from fibrelab.registry.tables import projects, verdicts
from fibrelab.registry.wording import not_found


def store(entry: Entry, project_id: str, document: str, by_pour: Mapping[str, str]) -> StoredProject:
    content = _content(project_id, document)
    latest = _find(entry.connection, project_id, None)
    same = latest and content == _content(project_id, latest.check_json)
    if latest and same and dict(by_pour) == _verdicts(entry.connection, project_id, latest.revision):
        return StoredProject(project_id=project_id, revision=latest.revision, new=False)
    revision = latest.revision + 1 if latest else 1
    key = {"project_id": project_id, "revision": revision}
    entry.add(projects, {**key, "stored_at": entry.at, "check_json": document})
    rows = ({"pour": pour, "position": at, "verdict": by_pour[pour]} for at, pour in enumerate(by_pour))
    entry.add(verdicts, *(key | row for row in rows))
    return StoredProject(project_id=project_id, revision=revision, new=True)


def _content(project_id: str, document: str) -> object:
    """What counts as a change: not the layout, and not the program's version."""
    try:
        content = json.loads(document)
    except ValueError as fault:
        raise FibrelabError.of("value-invalid", f"The check of {project_id} is not JSON: {fault}.") from None
    return content | {"program_version": None} if isinstance(content, dict) else content


def _find(connection: Connection, project_id: str, revision: int | None) -> Row[Any] | None:
    query = select(projects).where(projects.c.project_id == project_id)
    if revision is not None:
        query = query.where(projects.c.revision == revision)
    return connection.execute(query.order_by(projects.c.revision.desc()).limit(1)).first()


def _verdicts(connection: Connection, project_id: str, revision: int) -> dict[str, str]:
    query = select(verdicts).where(verdicts.c.project_id == project_id, verdicts.c.revision == revision)
    return {row.pour: row.verdict for row in connection.execute(query.order_by(verdicts.c.position))}


def document(connection: Connection, project_id: str, revision: int | None) -> str:
    if row := _find(connection, project_id, revision):
        return str(row.check_json)
    if latest := _find(connection, project_id, None):
        raise not_found(f"Project {project_id} has no revision {revision}. Its latest is {latest.revision}.")
    raise not_found(f'The registry has no project "{project_id}".', "`fibrelab qa check` adds one.")


def summaries(connection: Connection) -> list[ProjectSummary]:
    query = select(projects.c.project_id, projects.c.revision, projects.c.stored_at)
    other = projects.alias()
    last = select(func.max(other.c.revision)).where(other.c.project_id == projects.c.project_id)
    query = query.where(projects.c.revision == last.scalar_subquery()).order_by(projects.c.project_id)
    return [
        ProjectSummary(**row._mapping, verdicts=_verdicts(connection, row.project_id, row.revision))
        for row in connection.execute(query).all()
    ]
