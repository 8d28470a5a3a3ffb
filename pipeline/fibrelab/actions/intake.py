"""Taking a project's folder into the registry, beside what the page and the API have added there."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from sqlalchemy import Connection

from fibrelab.actions.merging import Merged, merged
from fibrelab.actions.refused import REFUSALS
from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.standing import claimants, reviewed
from fibrelab.actions.store import share_a_result, store_project
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.notation import listed
from fibrelab.model.qa import Check
from fibrelab.model.results import Evaluation
from fibrelab.qa.assignment import nearest
from fibrelab.qa.claims import pours_of
from fibrelab.qa.project import ProjectInput, logged_in, project_of
from fibrelab.qa.review import OWN_FOLDER
from fibrelab.registry import batches, projects
from fibrelab.registry.database import Database
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.origins import CONFLICT, Offer
from fibrelab.registry.projects import Folder, Inputs
from fibrelab.registry.records import StoredProject
from fibrelab.validation.cells import name_key


def take_in(
    registry: Registry, given: ProjectInput, as_of: date, replacing: bool
) -> tuple[Check, Source, StoredProject, list[Finding]]:
    """The batches first, so that no verdict is kept without the raw files that it rests on.

    They also count where the project's own files are then refused.
    """
    database, project_id = database_of(registry), given.project.id
    with new_entry(database, f"check {project_id}") as entry:
        taken = dict(_of_other_projects(entry.connection, given))
    folder, fresh, findings = _batches(registry, given, taken, replacing)
    with database.reading() as connection:
        history = projects.subject(connection, project_id).history
        both = merged(connection, project_id, given.source, replacing)
        after = history[-1].revision if history else 0
        noted = (projects.folder(connection, project_id, after) if history else None) or Folder()
    # A batch that can no longer be read is still the one that the registry has from that folder.
    unread = {name: each for name, each in noted.batches.items() if name in given.unread}
    folder = folder.model_copy(update={"batches": unread | folder.batches})
    if both.conflicts and not replacing:
        # The --replace that settles these conflicts would settle those of its batches too, and drop what a remark says.
        others = (each for each in folder.findings if each.code == CONFLICT)
        held = _hold_what_differs(database, project_id, after, both, folder, as_of)
        raise FibrelabError(*both.conflicts, *others, *held, *(each for each in both.remarks if each.advice))
    inputs = Inputs(both.source, folder)
    check = reviewed(database, inputs, as_of, fresh)
    with new_entry(database, f"check {project_id}") as entry:
        stored = store_project(entry, check, inputs, Offer(after=after))
    return check, both.source, stored, [*both.remarks, *findings]


def _hold_what_differs(
    database: Database,
    project_id: str,
    latest: int,
    refused: Merged,
    folder: Folder,
    as_of: date,
) -> list[Finding]:
    """The refused folder may be right. Neither side has all the rows of such a pour, so neither can judge it."""
    with database.reading() as connection:
        standing = projects.source(connection, project_id, latest)
        noted = projects.folder(connection, project_id, latest) or Folder()
    held = []
    if (changed := refused.changed_pours) != frozenset():
        pours = None if changed is None else _reached(changed, standing, refused.source)
        statement = (
            "The folder was not taken in, and differs from the registry in what bears on "
            f"{listed(pours) if pours else 'every pour'}."
        )
        held = [error("failure-in-folder", statement, "Make the two agree, and check the folder again.")]
        notes = {"unread": folder.unread | {OWN_FOLDER: pours}, "findings": (*folder.findings, *held)}
        folder = folder.model_copy(update=notes)
    elif noted.unread == folder.unread:
        return []
    check = reviewed(database, inputs := Inputs(standing, folder), as_of)
    with new_entry(database, f"check {project_id}") as entry:
        store_project(entry, check, inputs, Offer(after=latest))
    return held


def _reached(changed: Collection[str], standing: Source, given: Source) -> list[str]:
    """With the pour that a misspelt name may mean, and those whose windows a change of the log may move."""
    now, then = logged_in(standing), logged_in(given)
    known = {name_key(each.id) for each in (*now, *then)}
    found = {
        *changed,
        *(near for each in changed if name_key(each) not in known for near in nearest(each, now)),
    }
    if project_of(standing).acceptance.rule == "running":
        moved = {(each.id, each.date) for each in now} ^ {(each.id, each.date) for each in then}
        start = min((day or date.min for name, day in moved if name in changed), default=None)
        found |= {each.id for each in now if start and (each.date or date.max) >= start}
    return sorted(found)


def _of_other_projects(connection: Connection, given: ProjectInput) -> Iterator[tuple[str, Finding]]:
    """Two sites name their folders, pours and beams alike, and one's results would then stand for the other's."""
    for other in (each for each in claimants(connection) if each.project.id != given.project.id):
        for results in (each.results for each in given.batches.values()):
            batch_id = results.batch.id
            if batch_id not in other.in_folder or not batches.subject(connection, batch_id).history:
                continue
            if not share_a_result(batches.results(connection, batch_id), results):
                statement = f'Project {other.project.id} has another batch "{batch_id}", with other beams.'
                yield (
                    batch_id,
                    error("batch-id-taken", statement, "Give this one an id of its own in batch.toml."),
                )


def _batches(
    registry: Registry, given: ProjectInput, taken: Mapping[str, Finding], replacing: bool
) -> tuple[Folder, dict[str, Evaluation], list[Finding]]:
    """What the folder holds, those of its evaluations that stand, and what the registry says of them."""
    ids, fresh, remarks = {}, dict[str, Evaluation](), list[Finding]()
    # What only the registry can supply is not missed here.
    elsewhere = given.project.initial_batches
    unread = {
        name: None if each is None else sorted(each)
        for name, each in given.unread.items()
        if name not in elsewhere
    }
    findings = [each for each in given.findings if each.code != "not-found"]
    for name, evaluation in given.batches.items():
        ids[name] = batch_id = evaluation.results.batch.id
        try:
            if batch_id in taken:
                raise FibrelabError(taken[batch_id])
            stored = registry.store(evaluation, replace=replacing)
        except FibrelabError as fault:
            code = fault.findings[0].code
            if code not in REFUSALS:
                raise
            findings += fault.findings
            unread[name] = sorted(pours_of(evaluation.results))
            if code != CONFLICT:
                del ids[name]
            continue
        remarks += (each if stored.overtaken else each.at(f"Batch {batch_id}: ") for each in stored.findings)
        fresh |= {} if stored.overtaken else {batch_id: evaluation}
    return Folder(batches=ids, unread=unread, findings=tuple(findings)), fresh, remarks
