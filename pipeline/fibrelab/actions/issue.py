"""Issuing the report of a batch or a project in a person's name, from what the registry holds."""

import os
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeVar

from fibrelab.actions.issued_files import with_unused_number
from fibrelab.actions.laboratory import Authority, authority, lab_files
from fibrelab.actions.reevaluate import results_differ, with_curves
from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.standing import Standing, project_of_batch, standing
from fibrelab.actions.store import store_project
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, reliance_on
from fibrelab.model.finding import FibrelabError, error
from fibrelab.model.issue import Issue, ProjectIssue, ReportIssue
from fibrelab.model.material import OUTDATED
from fibrelab.model.project import Project
from fibrelab.model.qa import Period
from fibrelab.model.results import BatchDetails, Evaluation
from fibrelab.qa.project import PROJECT_FILE
from fibrelab.reading.folders.settings import BATCH_FILE, laboratory_in
from fibrelab.registry import batches, reports
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.origins import Offer
from fibrelab.reporting.outputs import FILE_NAMES, PROJECT_FILE_NAMES, render, render_project
from fibrelab.reporting.signing import PASSWORD_VARIABLE, signer

_Subject = TypeVar("_Subject", BatchDetails, Project)
_Seal = Callable[[dict[str, bytes], Issue], dict[str, bytes]]


def issue_report(
    registry: Registry,
    batch_id: str,
    *,
    by: str,
    changes: str | None = None,
    revision: int | None = None,
    out: str | Path | None = None,
    password: str | None = None,
) -> ReportIssue:
    """Number the report of a batch's latest revision, and keep its four files in the registry for good.

    `revision` is the one that `by` reviewed, and is refused if a later one exists. A batch's second report
    amends its first, and needs `changes`. `out` is the folder of the reports: a number that stands there
    already, as after a backup was restored, is refused. `password` opens the laboratory's certificate; it is
    FIBRELAB_CERTIFICATE_PASSWORD by default.
    """
    if revision is None:
        revision = registry.revisions(batch_id)[-1].revision
    today = authority_over_batch(registry, batch_id, revision)
    name = today.signatory(by, f"batch {batch_id}")
    evaluation, seal = batch_to_issue(registry, batch_id, revision), _seal(today, password)
    batch = _with_signatories(evaluation.results.batch, today)
    shown = replace(evaluation, results=evaluation.results.model_copy(update={"batch": batch}))

    def files(issue: ReportIssue) -> dict[str, bytes]:
        made = render(shown, FILE_NAMES, with_unused_number(issue, out))
        return seal(made, issue) | render(
            replace(shown, results=registry.results(batch_id, revision)), ["json"]
        )

    prefix = batch.laboratory.report_prefix
    return registry.store_report(
        batch_id, by=name, render=files, revision=revision, prefix=prefix, changes=changes
    )


def batch_to_issue(registry: Registry, batch_id: str, revision: int) -> Evaluation:
    """What its report would show. Raises where none may be issued."""
    stored = registry.results(batch_id, revision)
    refusal = f"No report is issued on batch {batch_id}. "
    if refusals := [each.at(refusal).graded("error") for each in reliance_on(stored).refusals()]:
        raise FibrelabError(*refusals)
    evaluation, changed = with_curves(stored, registry.source(batch_id, revision), reworded=True)
    if changed:
        differ = results_differ(stored, revision, changed, registry.location)
        lower = (each for each in evaluation.results.findings if each.code == OUTDATED)
        raise FibrelabError(differ, *(error(VALUES_DOUBTFUL, each.statement) for each in lower))
    return replace(evaluation, project=project_of_batch(database_of(registry), stored))


def authority_over_batch(registry: Registry, batch_id: str, revision: int) -> Authority:
    stored = registry.results(batch_id, revision).batch.laboratory
    with database_of(registry).reading() as connection:
        run_with = batches.lab_files(connection, [batch_id])
        names_its_own = laboratory_in(
            BATCH_FILE, batches.file(connection, batch_id, revision, BATCH_FILE)
        ).name
    today = lab_files(registry.near, run_with, registry.location)
    return authority(stored, today, run_with, names_its_own=bool(names_its_own))


def issue_project_report(
    registry: Registry,
    project_id: str,
    *,
    by: str,
    start: date | None = None,
    end: date | None = None,
    changes: str | None = None,
    basis: str | None = None,
    out: str | Path | None = None,
    password: str | None = None,
) -> ProjectIssue:
    """Number a report on the pours from `start` to `end`, as they stand today, and keep its four files for good.

    A second report of the same period amends the first, and needs `changes`. `basis` is that of the state reviewed.
    """
    now = project_to_issue(registry, project_id, basis)
    check, inputs, period = now.check, now.with_files(), period_of(start, end or now.check.as_of)
    today = authority_over_project(registry, now)
    name, seal = today.signatory(by, f"project {project_id}"), _seal(today, password)
    shown = check.model_copy(update={"project": _with_signatories(check.project, today)})

    def files(issue: ProjectIssue) -> dict[str, bytes]:
        made = render_project(
            shown, PROJECT_FILE_NAMES, inputs.source, with_unused_number(issue, out), period
        )
        return seal(made, issue) | render_project(check, ["json"])

    with new_entry(database_of(registry), f"issue a report on {project_id}") as entry:
        stored = store_project(entry, check, inputs, Offer(by=name, after=now.revision))
        key, prefix = (
            {"project_id": project_id, "revision": stored.revision},
            check.project.laboratory.report_prefix,
        )
        return reports.issue_for_project(entry, key, period, name, prefix, changes, files)


def project_to_issue(registry: Registry, project_id: str, basis: str | None = None) -> Standing:
    """Raises where no report may be issued."""
    now = standing(database_of(registry), project_id)
    now.with_files()
    if basis not in (None, now.basis):
        statement = f"Project {project_id} has changed since it was reviewed."
        raise FibrelabError.of("project-revised", statement, "Review it again, then issue.")
    if faults := [each for each in now.check.findings if each.severity == "error"]:
        raise FibrelabError(*(each.at(f"No report is issued on project {project_id}. ") for each in faults))
    return now


def authority_over_project(registry: Registry, now: Standing) -> Authority:
    check, own = now.check, laboratory_in(PROJECT_FILE, now.with_files().source.files.get(PROJECT_FILE, b""))
    with database_of(registry).reading() as connection:
        run_with = batches.lab_files(connection, [each.id for each in check.batches])
    today = lab_files(registry.near, run_with, registry.location)
    return authority(check.project.laboratory, today, names_its_own=bool(own.name))


def period_of(start: date | None, end: date | None) -> Period:
    if start and end and end < start:
        raise FibrelabError.of("value-invalid", f"The period ends on {end}, before it starts on {start}.")
    return Period(start=start, end=end)


def _with_signatories(subject: _Subject, today: Authority) -> _Subject:
    """So that a report gives the role that its signatory has now."""
    laboratory = subject.laboratory.model_copy(update={"signatories": today.signatories})
    return subject.model_copy(update={"laboratory": laboratory})


def _seal(today: Authority, password: str | None) -> _Seal:
    """A laboratory that has a certificate issues nothing unsigned."""
    if (path := today.certificate) is None:
        return lambda files, _: files
    if not path.is_file():
        advice = "Put it there, or correct certificate under [laboratory] in lab.toml."
        raise FibrelabError.of(
            "certificate-unfit", f"The laboratory's certificate {path} is missing.", advice
        )
    sign = signer(path.name, path.read_bytes(), password or os.environ.get(PASSWORD_VARIABLE))
    return lambda files, issue: {
        name: sign(data, f"Report {issue.number}, authorised by {issue.issued_by}")
        if name.endswith(".pdf")
        else data
        for name, data in files.items()
    }
