"""Storing a batch or a project: the steps that a folder, the page and the API share."""

from functools import partial

from fibrelab.evaluation.material import material_of
from fibrelab.model.batch import Source
from fibrelab.model.finding import OF_THE_MACHINE, FibrelabError, error
from fibrelab.model.qa import Check
from fibrelab.model.results import Evaluation, Results
from fibrelab.procedures import procedure_of
from fibrelab.qa.outline import record_of
from fibrelab.registry import batches, projects
from fibrelab.registry.ledger import Entry
from fibrelab.registry.origins import Offer
from fibrelab.registry.projects import Inputs
from fibrelab.registry.records import Stored, StoredProject


def store_batch(entry: Entry, evaluation: Evaluation, offer: Offer) -> Stored:
    """Within the transaction, so that what it decides on cannot change before it is written."""
    batch = evaluation.results.batch
    subject = batches.subject(entry.connection, batch.id)
    if later := subject.overtaken(offer, evaluation.source, changes):
        return batches.as_it_stands(entry.connection, batch.id).model_copy(update={"findings": (later,)})
    refuse_faults_of_the_machine(evaluation.results)
    is_other = subject.history and subject.history[-1].input_sha256 != evaluation.source.sha256
    if is_other and offer.after is None and not offer.replace:
        _refuse_other_control_beams(entry, evaluation.results)
    makes_material = batch.purpose == "initial" and procedure_of(batch.kind).classified
    draft = partial(material_of, evaluation.results) if makes_material else None
    origin = subject.origin_for(offer, evaluation.source)
    return batches.store(entry, evaluation, offer.author, origin, draft)


def store_project(entry: Entry, check: Check, inputs: Inputs, offer: Offer) -> StoredProject:
    """`offer.after` is the revision that the check was made on, so nothing can have overtaken it unseen."""
    subject = projects.subject(entry.connection, check.project.id)
    subject.overtaken(offer, inputs.source, changes)
    given = inputs, subject.origin_for(offer, inputs.source), offer.author
    verdicts = {pour.id: pour.verdict for pour in check.pours}
    return projects.store(entry, check.project.id, check.model_dump_json(), verdicts, given)


def share_a_result(one: Results, other: Results) -> bool:
    """A record or a beam's strengths, as two revisions of one batch nearly always do."""

    def results(of: Results) -> set[object]:
        found = (
            (record_of(of, each), each.f_R1_MPa and (each.f_R1_MPa, each.f_R3_MPa)) for each in of.specimens
        )
        return {mark for marks in found for mark in marks if mark}

    return not results(one) or not results(other) or bool(results(one) & results(other))


def _refuse_other_control_beams(entry: Entry, given: Results) -> None:
    """A folder that is used again for next week's beams would take last week's out of their pours."""
    stored = batches.results(entry.connection, given.batch.id)
    old, new = (
        {(each.batch.project, beam.id, beam.pour) for beam in each.specimens if beam.pour}
        for each in (stored, given)
    )
    if old and not old & new and not share_a_result(stored, given):
        raise FibrelabError.of(
            "batch-id-taken",
            f'The registry has another batch "{given.batch.id}", whose beams would no longer count for their pours.',
            "Give this one an id of its own in batch.toml. If it is to replace that batch, run again with --replace.",
        )


def refuse_faults_of_the_machine(results: Results) -> None:
    for finding, _ in results.grouped_findings():
        if finding.code in OF_THE_MACHINE:
            statement = (
                f"Batch {results.batch.id} was not stored, for a fault of this computer. {finding.statement}"
            )
            raise FibrelabError(error(finding.code, statement, finding.advice))


def changes(before: Source, after: Source) -> list[str]:
    from fibrelab.actions import changes  # pandera is slow to import, and only a conflict needs it.

    return changes.changes(before, after)
