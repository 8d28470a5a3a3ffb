"""Every batch and project with whom and what it is for, so that they can be searched without their results."""

import json
from dataclasses import dataclass

from sqlalchemy import Connection, func, select

from fibrelab.model.frozen import Frozen
from fibrelab.model.settings import Customer, Mix, Specification
from fibrelab.registry import batches, projects, reports
from fibrelab.registry.records import BatchSummary
from fibrelab.registry.tables import revisions
from fibrelab.registry.wording import parsed

_END_OF_SETTINGS = ',"files":['
_HEAD_CHARACTERS = 6000
"""Results start with the batch's settings, which are seldom longer."""


class About(Frozen):
    mix: Mix
    customer: Customer = Customer()
    specification: Specification = Specification()
    project: str | None = None


@dataclass(frozen=True)
class Catalogue:
    latest: list[tuple[BatchSummary, About]]
    """The last stored first."""
    of_revisions: dict[tuple[str, int], About]
    of_projects: dict[str, About]
    """Of those that have a report."""


def catalogue(connection: Connection) -> Catalogue:
    head = func.substr(revisions.c.results_json, 1, _HEAD_CHARACTERS)
    about = {}
    for batch_id, revision, text in connection.execute(
        select(revisions.c.batch_id, revisions.c.revision, head)
    ).all():
        settings, end, _ = text.partition(_END_OF_SETTINGS)
        batch = json.loads(
            settings + "}}" if end else batches.require(connection, batch_id, revision).results_json
        )["batch"]
        wanted = {name: batch[name] for name in About.model_fields if name in batch}
        about[batch_id, revision] = parsed(About, json.dumps(wanted), f"batch {batch_id}")
    latest = [
        (each, about[each.batch_id, each.revision]) for each in batches.latest_revisions(connection, None)
    ]
    reported = {each.project_id for each in reports.of_projects(connection, None)}
    return Catalogue(latest, about, {each: _of_project(connection, each) for each in reported})


def _of_project(connection: Connection, project_id: str) -> About:
    project = json.loads(projects.require(connection, project_id).check_json)["project"]
    return About(
        mix=Mix(id=project["specification"]["mix"]), customer=project["customer"], project=project_id
    )
