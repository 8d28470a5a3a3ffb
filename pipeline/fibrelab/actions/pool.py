"""One material version from several batches of a mix."""

from collections.abc import Iterator, Mapping, Sequence
from typing import get_args

from sqlalchemy import Connection

from fibrelab.codes.specified import parse_class
from fibrelab.evaluation.material import beam_warnings
from fibrelab.evaluation.pooling import pool_of
from fibrelab.evaluation.series import summarise
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.material import BatchRevision, Material
from fibrelab.model.notation import listed
from fibrelab.model.results import Results
from fibrelab.model.settings import Method
from fibrelab.registry import batches, materials
from fibrelab.registry.ledger import Entry


def pool(entry: Entry, mix_id: str, batch_ids: Sequence[str], method: Method | None, by: str) -> Material:
    connection = entry.connection
    members = _members(connection, mix_id, batch_ids)
    draft = pooled(members, method)
    for known in materials.all_versions(connection, mix_id):
        same = all(
            getattr(known, name) == getattr(draft, name) for name in ("batches", "method", "statistics")
        )
        if same and known.status in ("draft", "approved"):
            return known
    reason = f"Pool of batches {listed(batch.id for batch in members)}."
    return materials.material(connection, mix_id, materials.add(entry, draft, by, reason))


def _refusal(statement: str, advice: str = "") -> FibrelabError:
    return FibrelabError.of("pool-refused", statement, advice)


def _members(connection: Connection, mix_id: str, batch_ids: Sequence[str]) -> dict[BatchRevision, Results]:
    known = materials.all_versions(connection, mix_id)
    if not batch_ids:
        withdrawn = {version.version for version in known if version.status == "withdrawn"}
        latest = batches.latest_revisions(connection, mix_id)
        batch_ids = [batch.batch_id for batch in latest if batch.version and batch.version not in withdrawn]
    rows = [batches.require(connection, batch_id) for batch_id in sorted(set(batch_ids))]
    for row in rows:
        if row.mix_id != mix_id:
            raise _refusal(f"Batch {row.batch_id} is of mix {row.mix_id}, not {mix_id}.", "Leave it out.")
        if row.version is None:
            raise _refusal(
                f"Batch {row.batch_id} is not initial testing of notched beams, so it makes no material version.",
                "Leave it out.",
            )
    if len(rows) < 2:
        first = materials.withdrawal(connection, mix_id)
        raise _refusal(
            f"{first}A pool needs at least two batches of {mix_id}; this one would have {len(rows)}."
        )
    return {
        BatchRevision(id=row.batch_id, revision=row.revision): batches.results(connection, row.batch_id)
        for row in rows
    }


def pooled(members: Mapping[BatchRevision, Results], method: Method | None) -> Material:
    if method not in (None, *get_args(Method)):
        raise FibrelabError.of(
            "value-invalid", f'"{method}" is no method.', f"Use one of {listed(get_args(Method))}."
        )
    series = list(members.values())
    specified = {results.batch.specification.specified_class for results in series}
    common = specified.pop() if len(specified) == 1 else None
    found = pool_of(series, method, parse_class(common) if common else None)
    if found.refusals:
        raise FibrelabError(found.refusals[0])
    carried = [finding for results in series for finding in _carried(results)]
    return Material(
        mix=found.mix,
        version=0,
        status="draft",
        simulated=series[0].batch.simulated,
        provisional=found.summary.provisional,
        batches=tuple(members),
        method=found.options.method,
        statistics=found.summary.statistics,
        classes=found.summary.classes,
        interventions=found.interventions,
        classes_of_all_beams=found.summary.classes_of_all_beams,
        findings=(*found.findings, *carried),
    )


def _carried(results: Results) -> Iterator[Finding]:
    """What is wrong with a batch stays wrong in a pool. Remarks on its own statistics do not."""
    batch = results.batch
    own = summarise(results.specimens, batch.mix, batch.evaluation, batch.kind)
    replaced = {"method-sensitive", *(each.code for each in own.findings)}
    for finding in results.findings:
        if finding.severity != "info" and finding.code not in replaced:
            yield finding.at(f"Batch {batch.id}: ")
    yield from (finding for finding in beam_warnings(results) if finding.code not in replaced)
