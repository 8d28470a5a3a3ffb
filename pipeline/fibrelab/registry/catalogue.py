"""Every batch with whom and what it is for, so that it can be searched without reading its results."""

import json

from sqlalchemy import Connection, func, select

from fibrelab.model.frozen import Frozen
from fibrelab.model.settings import Customer, Mix
from fibrelab.registry import batches
from fibrelab.registry.tables import revisions
from fibrelab.registry.wording import parsed

_END_OF_SETTINGS = ',"files":['
_HEAD_CHARACTERS = 6000
"""Results start with the batch's settings, which are seldom longer."""


class About(Frozen):
    mix: Mix
    customer: Customer = Customer()
    project: str | None = None


def of_revisions(connection: Connection) -> dict[tuple[str, int], About]:
    head = func.substr(revisions.c.results_json, 1, _HEAD_CHARACTERS)
    found = {}
    for batch_id, revision, text in connection.execute(
        select(revisions.c.batch_id, revisions.c.revision, head)
    ).all():
        settings, end, _ = text.partition(_END_OF_SETTINGS)
        whole = settings + "}}" if end else batches.require(connection, batch_id, revision).results_json
        batch = json.loads(whole)["batch"]
        wanted = json.dumps({name: batch[name] for name in About.model_fields if name in batch})
        found[batch_id, revision] = parsed(About, wanted, f"batch {batch_id}")
    return found
