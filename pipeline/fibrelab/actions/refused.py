"""Keeping track of a batch that was refused, until it comes again or the registry has its results."""

from collections.abc import Iterator
from contextlib import contextmanager

from fibrelab.actions.store import share_a_result
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Evaluation, Results, SpecimenResult
from fibrelab.qa.outline import is_outline, record_of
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
            answered = list(_answered(entry, evaluation, offer))
            yield entry
            for each in answered:
                refusals.settle(entry, each)
    except FibrelabError as fault:
        # A form that is refused stays before the person who filled it in.
        if fault.findings[0].code in REFUSALS and offer.after is None:
            _keep(database, evaluation, offer)
        raise


def keep_unoffered(database: Database, evaluation: Evaluation, offer: Offer) -> None:
    """A batch that was stopped by its id or a fault before it reached the registry, if a project may need it."""
    with database.reading() as connection:
        is_stored = bool(batches.subject(connection, evaluation.results.batch.id).history)
    if is_stored or names_a_project(evaluation.results):
        _keep(database, evaluation, offer)


def names_a_project(results: Results) -> bool:
    """By its name or its pours, or may do so in a sheet that cannot be read."""
    unknown = results.batch.purpose == "production" and not results.specimens
    return bool(results.batch.project) or unknown or any(each.pour for each in results.specimens)


def _keep(database: Database, evaluation: Evaluation, offer: Offer) -> None:
    """Once, however often it is refused."""
    given = evaluation.results
    with new_entry(database, f"refuse {given.batch.id}") as entry:
        earlier = [each for each in refusals.still_open(entry) if _is_from(each, evaluation, offer)]
        if _identity(given) in (_identity(each.results) for each in earlier):
            return
        for each in earlier:
            if is_version_of(given, each.results) and _detail(given) >= _detail(each.results):
                refusals.settle(entry, each)
        history = batches.subject(entry.connection, given.batch.id).history
        own = (each.revision for each in history if each.origin == offer.origin)
        refusals.add(entry, evaluation, offer.origin, max(own, default=1 if history else 0))


def _detail(results: Results) -> tuple[bool, bool]:
    """A refusal takes the place of an earlier one only if as much is known of it."""
    return not is_outline(results), bool(results.specimens)


def _identity(results: Results) -> object:
    return results.batch.id, results.batch.input_sha256, is_outline(results)


def _is_from(refusal: Refusal, evaluation: Evaluation, offer: Offer) -> bool:
    """The same folder, or an upload of the same id."""
    if offer.origin == "folder":
        return (refusal.origin, refusal.place) == (offer.origin, refusals.place_of(evaluation.source))
    return (refusal.origin, refusal.results.batch.id) == (offer.origin, evaluation.results.batch.id)


def _answered(entry: Entry, evaluation: Evaluation, offer: Offer) -> Iterator[Refusal]:
    """The open refusals that a batch ends by being stored. Laboratories name their beams alike, week after week."""
    given = evaluation.results
    for refusal in refusals.still_open(entry):
        refused, same_id = refusal.results, refusal.results.batch.id == given.batch.id
        if _is_from(refusal, evaluation, offer):
            if is_version_of(given, refused):
                yield refusal
        # A change on the page starts from the stored batch, and says nothing of the one that was refused.
        elif not (same_id and offer.origin == "page") and _has_the_results(given, refused):
            history = batches.subject(entry.connection, given.batch.id).history
            if all(each.input_sha256 != given.batch.input_sha256 for each in history):
                yield refusal


def is_version_of(one: Results, other: Results) -> bool:
    """Whether they are one batch, perhaps corrected, rather than two that share an id or a folder."""

    def beams(of: Results) -> set[object]:
        return {(of.batch.mix.id, of.batch.project, each.id, each.pour) for each in of.specimens}

    return bool(beams(one) & beams(other)) or share_a_result(one, other)


def _has_the_results(one: Results, other: Results) -> bool:
    """Each beam by its name, with its record or its strengths. One that had neither is known by its pour."""

    def marks(of: Results, beam: SpecimenResult) -> set[object]:
        strengths = beam.f_R1_MPa, beam.f_R3_MPa
        return {(beam.id, each) for each in (record_of(of, beam), any(strengths) and strengths) if each}

    given = {mark for each in one.specimens for mark in (*marks(one, each), (each.id, each.pour))}
    wanted = [marks(other, each) or {(each.id, each.pour)} for each in other.specimens]
    return one.batch.mix.id == other.batch.mix.id and bool(wanted) and all(each & given for each in wanted)
