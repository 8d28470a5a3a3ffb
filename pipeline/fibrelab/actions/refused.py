"""Keeping track of a batch that was refused, until the way that it came by gives it otherwise."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product

from fibrelab.actions.store import share_a_result
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Evaluation, Results, SpecimenResult
from fibrelab.qa.outline import is_outline, outline
from fibrelab.registry import batches, refusals
from fibrelab.registry.database import Database
from fibrelab.registry.ledger import Entry, new_entry
from fibrelab.registry.origins import CONFLICT, Offer

REFUSALS = (CONFLICT, "batch-id-taken")
"""Of a batch that was evaluated, and whose results may well be true."""


@contextmanager
def offering(database: Database, evaluation: Evaluation, offer: Offer) -> Iterator[Entry]:
    """The transaction in which to store a batch. A refusal undoes it, and is then kept in one of its own."""
    batch = evaluation.results.batch
    try:
        with new_entry(database, f"store {batch.id}") as entry:
            yield entry
            _settle_earlier(entry, evaluation, offer)
    except FibrelabError as fault:
        # A form that is refused stays before the person who filled it in.
        if fault.findings[0].code in REFUSALS and offer.after is None:
            keep(database, evaluation, offer)
        raise


def for_projects(given: Evaluation | Source) -> Evaluation | None:
    """What to keep of a batch that was never offered, for its id or a fault. None where it names no pour."""
    known = outline(given) if isinstance(given, Source) else given
    return known if known and any(each.pour for each in known.results.specimens) else None


def keep(database: Database, evaluation: Evaluation, offer: Offer) -> None:
    """Once, however often it is refused."""
    batch = evaluation.results.batch
    with new_entry(database, f"refuse {batch.id}") as entry:
        earlier = (each.results.batch for each in refusals.still_open(entry, evaluation, offer.origin))
        if (batch.id, batch.input_sha256) in {(each.id, each.input_sha256) for each in earlier}:
            return
        _settle_earlier(entry, evaluation, offer)
        history = batches.subject(entry.connection, batch.id).history
        since = max((each.revision for each in history if each.origin == offer.origin), default=1)
        refusals.add(entry, evaluation, offer.origin, since)


def _settle_earlier(entry: Entry, evaluation: Evaluation, offer: Offer) -> None:
    """Other beams under the same id settle nothing. The same beams under an id of their own do."""
    for each in refusals.still_open(entry, evaluation, offer.origin):
        if is_version_of(evaluation.results, each.results):
            refusals.settle(entry, each)


def is_version_of(one: Results, other: Results) -> bool:
    """Whether they are one batch, perhaps corrected, rather than two in folders that are named alike."""

    def beams(of: Results) -> set[object]:
        return {(of.batch.mix.id, of.batch.project, each.id, each.pour) for each in of.specimens}

    def marks(beam: SpecimenResult) -> set[object]:
        return {(beam.id, beam.pour), (beam.id, beam.f_R1_MPa, beam.f_R3_MPa)}

    if is_outline(other):
        return any(a.id == b.id or a.pour == b.pour for a, b in product(one.specimens, other.specimens))
    if is_outline(one):
        return False
    if one.batch.id != other.batch.id:
        given = {mark for each in one.specimens for mark in marks(each)}
        return all(marks(each) & given for each in other.specimens)
    return bool(beams(one) & beams(other)) or share_a_result(one, other)
