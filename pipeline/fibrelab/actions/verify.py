"""Evaluating every stored revision again, to show that its results follow from its files."""

from collections.abc import Iterator

from fibrelab.evaluation.batch import evaluate
from fibrelab.model.comparison import differences
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error
from fibrelab.model.notation import listed
from fibrelab.registry import batches
from fibrelab.registry.database import Database
from fibrelab.registry.records import Verification


def reevaluated(database: Database, checked: Verification) -> Verification:
    with database.reading() as connection:
        keys = batches.every_revision(connection)
    findings = (*checked.findings, *(each for key in keys for each in _reevaluate(database, *key)))
    return checked.model_copy(update={"intact": not findings, "reevaluated": len(keys), "findings": findings})


def _reevaluate(database: Database, batch_id: str, revision: int) -> Iterator[Finding]:
    place = f"Batch {batch_id}, revision {revision},"
    try:
        with database.reading() as connection:
            stored = batches.results(connection, batch_id, revision)
            source = batches.source(connection, batch_id, revision)
        fresh = evaluate(source).results
    except UnavailableError:
        raise
    except FibrelabError as refusal:
        yield error("results-differ", f"{place} cannot be evaluated again: {refusal}")
        return
    if changes := differences(stored, fresh):
        yield error(
            "results-differ",
            f"{place} was evaluated by fibrelab {stored.program_version}, and gives other results with "
            f"{fresh.program_version}: {listed(changes, most=4)}.",
            "Run the batch again, and review the new revision.",
        )
