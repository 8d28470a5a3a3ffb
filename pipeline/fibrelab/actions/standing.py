"""Where a project in the registry stands: its files, with every batch that counts for it, reviewed on a day."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from pydantic import BaseModel, ValidationError
from sqlalchemy import Connection

from fibrelab.actions.refused import is_version_of
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error
from fibrelab.model.project import Project
from fibrelab.model.qa import Check, CheckedBatch, InitialTesting
from fibrelab.model.results import Evaluation, Results
from fibrelab.qa.claims import Claimant, bears_on, claim, holding, may_mean, owners, pours_of
from fibrelab.qa.control import is_control
from fibrelab.qa.disputes import dispute
from fibrelab.qa.former import with_former_failures, with_former_initial_failure
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.qa.project import logged_in, project_input, project_of
from fibrelab.qa.review import review
from fibrelab.registry import batches, projects, refusals
from fibrelab.registry.database import Database
from fibrelab.registry.projects import Inputs
from fibrelab.registry.refusals import Refusal
from fibrelab.registry.wording import parsed
from fibrelab.validation.cells import name_key
from fibrelab.version import is_earlier


@dataclass(frozen=True)
class Standing:
    check: Check
    revision: int
    inputs: Inputs | None
    """None where an earlier release kept only its check, which is then given as it was made."""

    def with_files(self) -> Inputs:
        if self.inputs is None:
            raise projects.without_files(self.check.project.id, self.revision)
        return self.inputs

    @property
    def basis(self) -> str:
        """It changes with any file or batch, so a person can say which state they reviewed."""
        hashes = [each.sha256 for each in self.check.files] + [
            each.input_sha256 for each in self.check.batches
        ]
        return hashlib.sha256(" ".join([*hashes, str(self.check.as_of)]).encode()).hexdigest()


class _Checked(BaseModel):
    project: Project
    batches: tuple[CheckedBatch, ...]


class _Initial(BaseModel):
    initial_testing: InitialTesting


def standing(database: Database, project_id: str, as_of: date | None = None) -> Standing:
    with database.reading() as connection:
        row = projects.require(connection, project_id)
        if (folder := projects.folder(connection, project_id, row.revision)) is None:
            return Standing(parsed(Check, row.check_json, f"project {project_id}"), row.revision, None)
        inputs = Inputs(projects.source(connection, project_id, row.revision), folder)
    return Standing(reviewed(database, inputs, as_of), row.revision, inputs)


def reviewed(
    database: Database, inputs: Inputs, as_of: date | None, fresh: Mapping[str, Evaluation] | None = None
) -> Check:
    """`fresh` are evaluations, by id, that need not be fetched: those of the folder, or one not yet stored."""
    source, folder, fresh = inputs.source, inputs.folder, fresh or {}
    project, logged = project_of(source), logged_in(source)
    own = Claimant(project, {name_key(each.id) for each in logged}, folder.batches.values())
    with database.reading() as connection:
        others = [each for each in claimants(connection) if each.project.id != project.id]
        mix, mix_ids = project.specification.mix, batches.mix_ids(connection)
        mixes = [each for each in mix_ids if name_key(each) == name_key(mix) or may_mean(mix, each)]
        stored = batches.documents(connection, mixes, [*own.in_folder, *project.initial_batches])
        # A batch that gives no mix has its own id for one.
        stored |= {
            batch_id: found
            for batch_id, found in batches.documents(connection, (), mix_ids).items()
            if '"pour":"' in found[1]
        }
        last = _last_check(connection, project.id)
        failed = projects.last_failures(connection, project.id)
        replaced = projects.replaced_batches(connection, mixes)
        refused = [(each, _changed_from(connection, each)) for each in refusals.every(connection)]

    names = {batch_id: name for name, batch_id in folder.batches.items()}
    used: dict[str, Evaluation] = {}
    unread = {name: None if named is None else set(named) for name, named in folder.unread.items()}
    findings = list(folder.findings)
    for batch_id in dict.fromkeys([*names, *stored, *fresh]):
        name = names.get(batch_id) or batch_id + " (registry)" * (batch_id in folder.batches)
        if (evaluation := fresh.get(batch_id)) is None:
            if batch_id not in stored:
                continue  # The folder's notes say why it was not stored.
            results = parsed(Results, stored[batch_id][1], f"batch {batch_id}")
            evaluation = Evaluation(results, {}, Source(batch_id, {}))
        counts = claim(evaluation.results, own, others)
        if counts is True and is_earlier(evaluation.results.program_version):
            evaluation, counts = _by_this_release(database, evaluation, stored[batch_id][0])
        if counts is True:
            used[name] = evaluation
            if name in folder.unread and (named := unread[name]) is not None:
                named |= pours_of(evaluation.results)  # The folder may have taken its beams from those.
        elif counts:
            finding, held = holding(counts, evaluation.results, project, logged)
            findings.append(finding)
            unread |= {name: held} if held else {}
    # The folder's notes already hold all the pours of a batch that its own check saw refused.
    noted = {folder.batches.get(name) for name in folder.unread}
    counting = [each.results for each in used.values()]
    for batch_id, finding, pours in _disputes(refused, counting, own, others, logged):
        findings += [finding] * (batch_id not in noted)
        name = f"{batch_id}, as it was last given,"
        unread[name] = {*pours, *(unread.get(name) or ())}
    check = review(project_input(source, used, unread, findings), as_of or date.today())
    earlier = [
        *((None, each.results) for each, _ in refused if each.settled),
        *((revision, parsed(Results, document, "a batch")) for revision, document in replaced),
    ]
    check = with_former_initial_failure(check, *last) if last else check
    return with_former_failures(
        check, failed, (each for each in earlier if claim(each[1], own, others) is True)
    )


def _changed_from(connection: Connection, refusal: Refusal) -> list[Results]:
    """The revisions of an open refusal's batch, from the one that it rests on. None where that is another batch."""
    if refusal.settled or not refusal.since:
        return []
    batch_id = refusal.results.batch.id
    numbers = (each.revision for each in batches.subject(connection, batch_id).history)
    revisions = [batches.results(connection, batch_id, each) for each in numbers if each >= refusal.since]
    return revisions if any(is_version_of(refusal.results, each) for each in revisions) else []


def _disputes(
    refused: Sequence[tuple[Refusal, Sequence[Results]]],
    counting: Sequence[Results],
    own: Claimant,
    others: Sequence[Claimant],
    logged: Sequence[LoggedPour],
) -> Iterator[tuple[str, Finding, list[str]]]:
    """Each batch that was refused and may be of this project, with the pours that it holds."""
    for refusal, revisions in (each for each in refused if not each[0].settled):
        results = refusal.results
        # Another batch has only the id of the one that a project holds.
        mine, *rest = (each if revisions else each.by_pours_alone() for each in (own, *others))
        bears = any(bears_on(each, mine, rest, logged) for each in (results, *revisions[-1:]))
        if bears and (found := dispute(results, revisions, counting, own.project, logged)):
            finding, held = found
            way = f"from {refusal.place}" if refusal.origin == "folder" else "through the API"
            yield (
                results.batch.id,
                error(finding.code, finding.statement, f"It came {way}. {finding.advice}"),
                held,
            )


def _last_check(connection: Connection, project_id: str) -> tuple[int, InitialTesting] | None:
    with suppress(FibrelabError, ValidationError):  # The project is new, or a program stored other JSON.
        row = projects.require(connection, project_id)
        return row.revision, _Initial.model_validate_json(row.check_json).initial_testing
    return None


def _by_this_release(database: Database, old: Evaluation, revision: int) -> tuple[Evaluation, bool | Finding]:
    """An earlier one may have passed over a doubt."""
    batch_id = old.results.batch.id
    with database.reading() as connection:
        source = batches.source(connection, batch_id, revision)
    try:
        return evaluate(source), True
    except UnavailableError:
        raise
    except FibrelabError as fault:
        return old, fault.findings[0].at(f"Batch {batch_id} was not used. ")


def claimants(connection: Connection) -> list[Claimant]:
    found = []
    for each in projects.summaries(connection):
        with suppress(ValidationError):  # A program may have stored any JSON as its check.
            checked = _Checked.model_validate_json(projects.require(connection, each.project_id).check_json)
            folder = projects.folder(connection, each.project_id, each.revision)
            ids = folder.batches.values() if folder else [batch.id for batch in checked.batches]
            found.append(Claimant(checked.project, set(map(name_key, each.verdicts)), ids))
    return found


def project_of_batch(database: Database, results: Results) -> Project | None:
    """The one project whose limits a control batch is held against."""
    if not is_control(results):
        return None
    with database.reading() as connection:
        found = owners(results, claimants(connection))
    return found[0].project if len(found) == 1 else None
