"""Issuing the report of a batch or a project in a person's name, from what the registry holds."""

import unicodedata
from dataclasses import replace
from datetime import date
from pathlib import Path

from fibrelab.actions.issued_files import with_unused_number
from fibrelab.actions.reevaluate import EVALUATE_AGAIN, with_curves
from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.standing import project_of_batch, standing
from fibrelab.actions.store import store_project
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, reliance_on
from fibrelab.model.finding import FibrelabError, error
from fibrelab.model.issue import ProjectIssue, ReportIssue
from fibrelab.model.material import OUTDATED
from fibrelab.model.notation import listed
from fibrelab.model.qa import Period
from fibrelab.model.results import Results
from fibrelab.model.settings import Laboratory
from fibrelab.registry import reports
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.origins import Offer
from fibrelab.reporting.outputs import FILE_NAMES, PROJECT_FILE_NAMES, render, render_project
from fibrelab.version import VERSION


def issue_report(
    registry: Registry,
    batch_id: str,
    *,
    by: str,
    changes: str | None = None,
    revision: int | None = None,
    out: str | Path | None = None,
) -> ReportIssue:
    """Number the report of a batch's latest revision, and keep its four files in the registry for good.

    `revision` is the one that `by` reviewed, and is refused if a later one exists. A batch's second report
    amends its first, and needs `changes`. `out` is the folder of the reports: a number that stands there
    already, as after a backup was restored, is refused.
    """
    if revision is None:
        revision = registry.revisions(batch_id)[-1].revision
    stored = registry.results(batch_id, revision)
    name = _signatory(stored.batch.laboratory, by, f"batch {batch_id}")
    _refuse_doubts(stored)
    evaluation, changed = with_curves(stored, registry.source(batch_id, revision))
    if changed:
        differ = error(
            "results-differ",
            f"Batch {batch_id}, revision {revision}, was evaluated by fibrelab {stored.program_version}, and gives "
            f"other results with {VERSION}: {listed(changed, most=4)}.",
            EVALUATE_AGAIN,
        )
        lower = (each for each in evaluation.results.findings if each.code == OUTDATED)
        raise FibrelabError(differ, *(error(VALUES_DOUBTFUL, each.statement) for each in lower))
    evaluation = replace(evaluation, project=project_of_batch(database_of(registry), stored))
    return registry.store_report(
        batch_id,
        by=name,
        render=lambda issue: render(evaluation, FILE_NAMES, with_unused_number(issue, out)),
        revision=revision,
        prefix=stored.batch.laboratory.report_prefix,
        changes=changes,
    )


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
) -> ProjectIssue:
    """Number a report on the pours from `start` to `end`, as they stand today, and keep its four files for good.

    A second report of the same period amends the first, and needs `changes`. `basis` is that of the state reviewed.
    """
    database = database_of(registry)
    now = standing(database, project_id)
    check, laboratory, period = (
        now.check,
        now.check.project.laboratory,
        period_of(start, end or now.check.as_of),
    )
    inputs, name = now.with_files(), _signatory(laboratory, by, f"project {project_id}")
    if basis not in (None, now.basis):
        statement = f"Project {project_id} has changed since it was reviewed."
        raise FibrelabError.of("project-revised", statement, "Review it again, then issue.")
    if faults := [each for each in check.findings if each.severity == "error"]:
        raise FibrelabError(*(each.at(f"No report is issued on project {project_id}. ") for each in faults))

    def files(issue: ProjectIssue) -> dict[str, bytes]:
        return render_project(
            check, PROJECT_FILE_NAMES, inputs.source, with_unused_number(issue, out), period
        )

    with new_entry(database, f"issue a report on {project_id}") as entry:
        stored = store_project(entry, check, inputs, Offer(by=name, after=now.revision))
        key = {"project_id": project_id, "revision": stored.revision}
        return reports.issue_for_project(entry, key, period, name, laboratory.report_prefix, changes, files)


def period_of(start: date | None, end: date | None) -> Period:
    if start and end and end < start:
        raise FibrelabError.of("value-invalid", f"The period ends on {end}, before it starts on {start}.")
    return Period(start=start, end=end)


def _signatory(laboratory: Laboratory, by: str, subject: str) -> str:
    """The name as the laboratory spells it. Where it lists no signatories, anyone may sign."""

    def key(name: str) -> list[str]:
        return unicodedata.normalize("NFKC", name).casefold().split()

    names = [each.name for each in laboratory.signatories]
    if not names:
        return by
    if matching := [name for name in names if key(name) == key(by)]:
        return matching[0]
    raise FibrelabError.of(
        "not-a-signatory",
        f'"{by}" is not a signatory for {subject}; the laboratory names {listed(names, most=20)}.',
        "Give one of these, or add the name to the signatories in lab.toml and run the batch again.",
    )


def _refuse_doubts(results: Results) -> None:
    refusal = f"No report is issued on batch {results.batch.id}. "
    if refusals := [each.at(refusal).graded("error") for each in reliance_on(results).refusals()]:
        raise FibrelabError(*refusals)
