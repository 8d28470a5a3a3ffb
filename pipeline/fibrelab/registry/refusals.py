"""The results of batches that were offered and refused. They count for nothing, but a project must know of them."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, bindparam, func, select

from fibrelab.model.batch import Source
from fibrelab.model.results import Evaluation, Results
from fibrelab.registry.ledger import Entry
from fibrelab.registry.origins import Origin
from fibrelab.registry.tables import refusals, settlements
from fibrelab.registry.upgrading import present
from fibrelab.registry.wording import parsed

_ALL = (
    select(refusals, settlements.c.entry.label("settled"))
    .select_from(refusals.outerjoin(settlements))
    .order_by(refusals.c.entry)
)
_OPEN = _ALL.where(settlements.c.entry.is_(None))
_OPEN_AND_ALIKE = _OPEN.where(
    (refusals.c.batch_id == bindparam("id")) | (refusals.c.folder_name == bindparam("place"))
)


class Refusal(NamedTuple):
    number: int
    since: int
    """The batch's last revision that had come the same way, or else its first. 0 where the registry had none."""
    origin: Origin
    place: str
    results: Results
    settled: bool


def place_of(source: Source) -> str:
    """A folder's full path, since folders are named alike week after week. An upload has only a name."""
    return source.folder or source.name


def add(entry: Entry, evaluation: Evaluation, origin: Origin, since: int) -> None:
    batch_id = evaluation.results.batch.id
    last = entry.connection.scalar(select(func.max(refusals.c.number)).filter_by(batch_id=batch_id))
    key = {"batch_id": batch_id, "number": (last or 0) + 1}
    given = {"folder_name": place_of(evaluation.source), "results_json": evaluation.results.model_dump_json()}
    entry.add(refusals, {**key, "since": since, "origin": origin, **given})


def settle(entry: Entry, refusal: Refusal) -> None:
    entry.add(settlements, {"batch_id": refusal.results.batch.id, "number": refusal.number})


def still_open(entry: Entry) -> list[Refusal]:
    return [_refusal(row) for row in entry.connection.execute(_OPEN)]


def any_open(connection: Connection, batch_id: str, source: Source) -> bool:
    """Under this id, or from this place. The registry must be of this release."""
    given = {"id": batch_id, "place": place_of(source)}
    return connection.execute(_OPEN_AND_ALIKE, given).first() is not None


def every(connection: Connection) -> list[Refusal]:
    """The earliest first."""
    return [_refusal(row) for row in connection.execute(_ALL)] if refusals in present(connection) else []


def _refusal(row: Row[Any]) -> Refusal:
    results = parsed(Results, row.results_json, f"batch {row.batch_id}")
    return Refusal(row.number, row.since, row.origin, row.folder_name, results, row.settled is not None)
