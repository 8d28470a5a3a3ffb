"""Issuing a batch's report in a person's name, from what the registry holds."""

import unicodedata
from pathlib import Path

from fibrelab.actions.issued_files import with_unused_number
from fibrelab.actions.reevaluate import EVALUATE_AGAIN, with_curves
from fibrelab.actions.registry import Registry
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, reliance_on
from fibrelab.model.finding import FibrelabError, error
from fibrelab.model.issue import ReportIssue
from fibrelab.model.material import OUTDATED
from fibrelab.model.notation import listed
from fibrelab.model.results import Results
from fibrelab.reporting.outputs import FILE_NAMES, render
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
    name = _signatory(stored, by)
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
    return registry.store_report(
        batch_id,
        by=name,
        render=lambda issue: render(evaluation, FILE_NAMES, with_unused_number(issue, out)),
        revision=revision,
        prefix=stored.batch.laboratory.report_prefix,
        changes=changes,
    )


def _signatory(stored: Results, by: str) -> str:
    """The name as the laboratory spells it. Where it lists no signatories, anyone may sign."""

    def key(name: str) -> list[str]:
        return unicodedata.normalize("NFKC", name).casefold().split()

    names = [each.name for each in stored.batch.laboratory.signatories]
    if not names:
        return by
    if matching := [name for name in names if key(name) == key(by)]:
        return matching[0]
    raise FibrelabError.of(
        "not-a-signatory",
        f'"{by}" is not a signatory for batch {stored.batch.id}; the laboratory names {listed(names, most=20)}.',
        "Give one of these, or add the name to the signatories in lab.toml and run the batch again.",
    )


def _refuse_doubts(results: Results) -> None:
    refusal = f"No report is issued on batch {results.batch.id}. "
    if refusals := [each.at(refusal).graded("error") for each in reliance_on(results).refusals()]:
        raise FibrelabError(*refusals)
