"""Batches and their revisions: raw files, settings and results."""

import codecs
import csv
import io
import json
from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, bindparam, func, select

from fibrelab.model.batch import Source
from fibrelab.model.comparison import differences
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.material import BatchRevision, Material
from fibrelab.model.results import Evaluation, Results
from fibrelab.registry import contents, materials
from fibrelab.registry.ledger import Entry
from fibrelab.registry.mixes import contradictions
from fibrelab.registry.origins import Origin, Past, Subject
from fibrelab.registry.records import BatchSummary, Stored
from fibrelab.registry.tables import IS_LATEST, batch_files, origins, revisions
from fibrelab.registry.upgrading import present
from fibrelab.registry.wording import check_page, not_found, parsed
from fibrelab.version import VERSION, is_earlier

_PROGRAM_VERSION = select(revisions.c.program_version).where(
    revisions.c.batch_id == bindparam("id"), revisions.c.revision == bindparam("revision")
)
_OF_BATCH = select(revisions).where(revisions.c.batch_id == bindparam("id"))
_LATEST = _OF_BATCH.order_by(revisions.c.revision.desc()).limit(1)
_REVISION = _OF_BATCH.where(revisions.c.revision == bindparam("revision"))
_HISTORY = (
    select(revisions.c.revision, revisions.c.input_sha256, origins.c.origin)
    .select_from(revisions.outerjoin(origins))
    .where(revisions.c.batch_id == bindparam("id"))
    .order_by(revisions.c.revision)
)
# In JSON, a quote within a user's text is escaped, so only the key itself can match.
_PROVISIONAL = revisions.c.results_json.contains('"provisional":true').label("provisional")


def store(
    entry: Entry, evaluation: Evaluation, by: str, origin: Origin, draft: Callable[[int], Material] | None
) -> Stored:
    """`draft` gives the material of a revision, if the batch makes one."""
    results, source = evaluation.results, evaluation.source
    batch, document = results.batch, results.model_dump_json()
    latest = _find(entry.connection, batch.id, None)
    if latest and latest.input_sha256 == source.sha256 and _same(latest, results, document):
        return as_it_stands(entry.connection, batch.id)

    if latest and latest.mix_id != batch.mix.id:
        _refuse_another_batch(entry.connection, evaluation, latest.revision, latest.mix_id)
    revision = latest.revision + 1 if latest else 1
    findings = tuple(contradictions(entry.connection, batch.mix, [batch.id]))
    version = None
    if draft:
        reason = f"Evaluation of batch {batch.id}, revision {revision}."
        version = materials.add(entry, draft(revision), by, reason)
    key = {"batch_id": batch.id, "revision": revision}
    days = [day for beam in results.specimens if (day := beam.tested or batch.test.tested)]
    entry.add(
        revisions,
        {
            **key,
            "mix_id": batch.mix.id,
            "version": version,
            "purpose": batch.purpose,
            "kind": batch.kind,
            "tested": max(days).isoformat() if days else None,
            "valid_beams": sum(beam.status == "valid" for beam in results.specimens),
            "complete": results.complete,
            "ss674_class": results.classes.ss674.designation,
            "annex_l_class": results.classes.annex_l.designation,
            "input_sha256": source.sha256,
            "program_version": results.program_version,
            "stored_by": by,
            "stored_at": entry.at,
            "folder_name": source.name,
            "unread_json": json.dumps({name: why.model_dump() for name, why in source.unread.items()}),
            "results_json": document,
        },
    )
    entry.add(origins, {**key, "origin": origin, "lab_file": source.lab_file})
    contents.keep_files(entry, batch_files, key, source)
    return Stored(
        batch_id=batch.id,
        revision=revision,
        new=True,
        mix_id=batch.mix.id,
        version=version,
        findings=findings,
    )


def as_it_stands(connection: Connection, batch_id: str) -> Stored:
    row = require(connection, batch_id)
    return Stored(batch_id=batch_id, revision=row.revision, new=False, mix_id=row.mix_id, version=row.version)


def subject(connection: Connection, batch_id: str) -> Subject:
    history = [
        Past(revision, digest, origin or _likely_origin(connection, batch_id, revision))
        for revision, digest, origin in connection.execute(_HISTORY, {"id": batch_id}).all()
    ]
    return Subject("batch", batch_id, history, partial(source, connection, batch_id))


def _likely_origin(connection: Connection, batch_id: str, revision: int) -> Origin:
    """Releases before 1.2.0 did not keep it. Their page wrote the sheet anew, in one form and with no empty column."""
    sheet = file(connection, batch_id, revision, "specimens.csv") if revision > 1 else b""
    if not (sheet.startswith(codecs.BOM_UTF8 + b"specimen,") and sheet.endswith(b"\r\n")):
        return "folder"
    columns = zip(*csv.reader(io.StringIO(sheet.decode(errors="replace"), newline="")), strict=False)
    return "page" if all(any(cells) or name == "file" for name, *cells in columns) else "folder"


def _refuse_another_batch(connection: Connection, evaluation: Evaluation, revision: int, mix_id: str) -> None:
    """A revision may correct the mix or the beams. With both changed it is another batch in a folder named alike."""
    batch = evaluation.results.batch

    def beams(of: Results) -> set[object]:
        hashes = {each.name: each.sha256 for each in of.batch.files}
        return {
            hashes.get(each.file or "") or (each.id, each.f_R1_MPa, each.f_R3_MPa) for each in of.specimens
        }

    if not beams(evaluation.results) & beams(results(connection, batch.id, revision)):
        raise FibrelabError.of(
            "batch-id-taken",
            f'The registry has another batch "{batch.id}": of mix {mix_id}, not {batch.mix.id}, and with other beams.',
            "Give this one an id of its own in batch.toml.",
        )


def _same(stored: Row[Any], given: Results, document: str) -> bool:
    """A new program that gives the same results has nothing to add."""
    return stored.results_json == document or not differences(_results_in(stored), given)


def _results_in(row: Row[Any]) -> Results:
    return parsed(Results, row.results_json, f"batch {row.batch_id}")


def _find(connection: Connection, batch_id: str, revision: int | None) -> Row[Any] | None:
    query = _LATEST if revision is None else _REVISION
    return connection.execute(query, {"id": batch_id, "revision": revision}).first()


def require(connection: Connection, batch_id: str, revision: int | None = None) -> Row[Any]:
    """The row of a revision, by default the latest."""
    if row := _find(connection, batch_id, revision):
        return row
    if latest := _find(connection, batch_id, None):
        raise not_found(f"Batch {batch_id} has no revision {revision}. Its latest is {latest.revision}.")
    raise not_found(f'The registry has no batch "{batch_id}".', "`fibrelab registry batches` lists them.")


def results(connection: Connection, batch_id: str, revision: int | None = None) -> Results:
    return _results_in(require(connection, batch_id, revision))


def source(connection: Connection, batch_id: str, revision: int | None) -> Source:
    row = require(connection, batch_id, revision)
    return Source(
        name=row.folder_name,
        files=contents.files(connection, batch_files, {"batch_id": batch_id, "revision": row.revision}),
        unread={name: Finding(**why) for name, why in json.loads(row.unread_json).items()},
    )


def file(connection: Connection, batch_id: str, revision: int, name: str) -> bytes:
    """Empty where the revision has none of that name."""
    key = {"batch_id": batch_id, "revision": revision, "name": name}
    return contents.files(connection, batch_files, key).get(name, b"")


def latest_revisions(
    connection: Connection, mix_id: str | None, limit: int | None = None, offset: int = 0
) -> list[BatchSummary]:
    check_page(limit, offset)
    return _summaries(connection, _latest_of(mix_id), limit, offset)


def by_input(connection: Connection) -> dict[tuple[str, str], tuple[str, int]]:
    """By the folder's name and the hash of its files: the revisions that this version evaluated in full.

    A beam may have failed for a fault that has passed.
    """
    of = revisions.c
    query = select(of.folder_name, of.input_sha256, of.batch_id, of.revision)
    rows = connection.execute(
        query.where(of.program_version == VERSION, of.unread_json == "{}", of.complete).order_by(of.entry)
    )
    return {(name, digest): (batch_id, revision) for name, digest, batch_id, revision in rows}


def lab_files(connection: Connection, batch_ids: Collection[str]) -> list[str]:
    """The paths of the lab.toml with which these were run, the latest first."""
    if origins not in present(connection):
        return []
    query = (
        select(origins.c.lab_file).where(origins.c.batch_id.in_(batch_ids)).order_by(origins.c.entry.desc())
    )
    return list(dict.fromkeys(filter(None, connection.scalars(query))))


def mix_ids(connection: Connection) -> list[str]:
    return list(connection.scalars(select(revisions.c.mix_id).distinct()))


def documents(
    connection: Connection, mixes: Collection[str], ids: Collection[str]
) -> dict[str, tuple[int, str]]:
    """The latest revision and its results as JSON, by id: of these mixes and ids, and of all that name a project."""
    named = revisions.c.results_json.contains('"project":"')
    wanted = revisions.c.mix_id.in_(mixes) | revisions.c.batch_id.in_(ids) | named
    query = select(revisions.c.batch_id, revisions.c.revision, revisions.c.results_json)
    rows = connection.execute(query.where(IS_LATEST, wanted).order_by(revisions.c.batch_id))
    return {batch_id: (revision, document) for batch_id, revision, document in rows}


def by_earlier_release(connection: Connection, keys: Iterable[BatchRevision]) -> bool:
    versions = (connection.scalar(_PROGRAM_VERSION, dict(key)) for key in keys)
    return any(is_earlier(str(each)) for each in versions)


def every_revision(connection: Connection) -> list[tuple[str, int]]:
    query = select(revisions.c.batch_id, revisions.c.revision).order_by(revisions.c.entry)
    return [(batch_id, revision) for batch_id, revision in connection.execute(query)]


def count(connection: Connection, mix_id: str | None) -> int:
    return connection.scalar(select(func.count()).select_from(revisions).where(_latest_of(mix_id))) or 0


def history(connection: Connection, batch_id: str) -> list[BatchSummary]:
    require(connection, batch_id)
    return _summaries(connection, revisions.c.batch_id == batch_id, None, 0)[::-1]


def _latest_of(mix_id: str | None) -> ColumnElement[bool]:
    return IS_LATEST if mix_id is None else IS_LATEST & (revisions.c.mix_id == mix_id)


def _summaries(
    connection: Connection, condition: ColumnElement[bool], limit: int | None, offset: int
) -> list[BatchSummary]:
    columns = (column for column in revisions.c if column.name in BatchSummary.model_fields)
    query = select(*columns, _PROVISIONAL).where(condition)
    rows = connection.execute(query.order_by(revisions.c.entry.desc()).limit(limit).offset(offset))
    return [BatchSummary.model_validate(dict(row)) for row in rows.mappings()]
