"""Keeping track of a batch that was refused, until the way that it came by gives it otherwise."""

from collections.abc import Iterator
from contextlib import contextmanager

from fibrelab.actions.store import share_a_result
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Evaluation, Results, SpecimenResult
from fibrelab.qa.outline import is_outline, outline
from fibrelab.registry import batches, refusals
from fibrelab.registry.database import Database
from fibrelab.registry.ledger import Entry, new_entry
from fibrelab.registry.origins import CONFLICT, Offer
from fibrelab.registry.refusals import Refusal

REFUSALS = (CONFLICT, "batch-id-taken")
"""Of a batch that was evaluated, and whose results may well be true."""


@contextmanager
def offering(database: Database, evaluation: Evaluation, offer: Offer) -> Iterator[Entry]:
    """The transaction in which to store a batch. A refusal undoes it, and is then kept in one of its own."""
    batch = evaluation.results.batch
    try:
        with new_entry(database, f"store {batch.id}") as entry:
            answered = _answered(entry, evaluation, offer)
            yield entry
            for each in answered:
                refusals.settle(entry, each)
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
        earlier = (each.results for each in refusals.still_open(entry, evaluation, offer.origin))
        if _identity(evaluation.results) in map(_identity, earlier):
            return
        for each in _answered(entry, evaluation, offer):
            refusals.settle(entry, each)
        history = batches.subject(entry.connection, batch.id).history
        own = (each.revision for each in history if each.origin == offer.origin)
        refusals.add(entry, evaluation, offer.origin, max(own, default=1 if history else 0))


def _identity(results: Results) -> object:
    return results.batch.id, results.batch.input_sha256, is_outline(results)


def _answered(entry: Entry, evaluation: Evaluation, offer: Offer) -> list[Refusal]:
    """The open refusals of this very batch. Laboratories name their folders and beams alike, week after week."""
    given = evaluation.results

    def answers(refusal: Refusal) -> bool:
        refused = refusal.results
        if is_outline(given) and not is_outline(refused):
            return False
        if given.batch.id == refused.batch.id:
            same_place = offer.origin != "folder" or evaluation.source.name == refusal.folder_name
            return is_version_of(given, refused) if same_place else share_a_result(given, refused)
        # A new id is the cure for one that was taken, and for no other fault.
        is_new = not batches.subject(entry.connection, given.batch.id).history
        return is_new and not is_outline(refused) and _has_every_beam(given, refused)

    return list(filter(answers, refusals.still_open(entry, evaluation, offer.origin)))


def is_version_of(one: Results, other: Results) -> bool:
    """Whether two of one id are one batch, perhaps corrected, rather than two in folders that are named alike."""

    def beams(of: Results) -> set[object]:
        return {(of.batch.mix.id, of.batch.project, each.id, each.pour) for each in of.specimens}

    return bool(beams(one) & beams(other)) or share_a_result(one, other)


def _has_every_beam(one: Results, other: Results) -> bool:
    """By name, with either its pour or its strengths, since the other may have been corrected."""

    def marks(beam: SpecimenResult) -> set[object]:
        return {(beam.id, beam.pour), (beam.id, beam.f_R1_MPa, beam.f_R3_MPa)}

    given = {mark for each in one.specimens for mark in marks(each)}
    return all(marks(each) & given for each in other.specimens)
