"""Issuing a batch's report in a person's name, from what the registry holds."""

import unicodedata
from dataclasses import replace

from fibrelab.actions.registry import Registry
from fibrelab.evaluation.batch import evaluate
from fibrelab.model.comparison import differences
from fibrelab.model.finding import FibrelabError, error
from fibrelab.model.issue import ReportIssue
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation, Results
from fibrelab.reporting.batch.status import assumptions
from fibrelab.reporting.outputs import FILE_NAMES, render


def issue_report(
    registry: Registry, batch_id: str, *, by: str, changes: str | None = None, revision: int | None = None
) -> ReportIssue:
    """Number the report of a batch's latest revision, and keep its four files in the registry for good.

    `revision` is the one that `by` reviewed, and is refused if a later one exists. A batch's second report
    amends its first, and needs `changes`.
    """
    if revision is None:
        revision = registry.revisions(batch_id)[-1].revision
    stored = registry.results(batch_id, revision)
    name = _signatory(stored, by)
    _refuse_assumptions(stored)
    evaluation = with_curves(registry, stored, revision)
    return registry.store_report(
        batch_id,
        by=name,
        render=lambda issue: render(evaluation, FILE_NAMES, issue),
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
        f'"{by}" is not a signatory for batch {stored.batch.id}; the laboratory names {listed(names, most=20)}. '
        "Give one of these, or add the name to the signatories in lab.toml and run the batch again.",
    )


def _refuse_assumptions(stored: Results) -> None:
    """Nobody can vouch for strengths that rest on a dimension or a unit that was guessed, or is plainly wrong."""
    valid = [beam for beam in stored.specimens if beam.status == "valid"]
    if doubts := [
        (beam.id, each) for beam in valid for each in beam.findings if each.code == "strength-implausible"
    ]:
        text = "No report is issued on a strength that concrete does not have. Beam {}: {}"
        raise FibrelabError(*(error(each.code, text.format(beam, each.message)) for beam, each in doubts))
    if assumed := assumptions(stored):
        raise FibrelabError(
            *(
                error(
                    code, f"No report is issued on an assumption in batch {stored.batch.id}. {each.message}"
                )
                for code, each in assumed.items()
            )
        )


def with_curves(registry: Registry, stored: Results, revision: int) -> Evaluation:
    """The registry keeps raw files but no curves. Curves made anew must still be those of the stored values."""
    fresh = evaluate(registry.source(stored.batch.id, revision))
    if changed := differences(stored, fresh.results):
        raise FibrelabError.of(
            "results-differ",
            f"Batch {stored.batch.id}, revision {revision}, was evaluated by fibrelab {stored.program_version}, "
            f"and gives other results with {fresh.results.program_version}: {listed(changed, most=4)}. Run the "
            "batch again, review the new revision, and issue the report on that.",
        )
    return replace(fresh, results=stored)
