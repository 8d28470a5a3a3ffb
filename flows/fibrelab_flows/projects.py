"""The flow that checks a project's pours."""

from pathlib import Path

from prefect import flow

from fibrelab.actions.check import ProjectOutcome, check_project
from fibrelab.model.finding import UnavailableError, error
from fibrelab.model.notation import NO_VALUE
from fibrelab.model.qa import VERDICT_WORDS
from fibrelab.reporting.project.wording import conclusion
from fibrelab_flows.artifacts import publish
from fibrelab_flows.failure import RunFailedError, outcome_of
from fibrelab_flows.options import Options
from fibrelab_flows.tasks import retried_step


class _NotStoredError(RunFailedError, UnavailableError):
    """Worth another try. After the last, the verdicts still stand."""


@retried_step
def check(folder: Path, options: Options) -> ProjectOutcome:
    outcome = check_project(folder, out=options.out, store=options.store, formats=options.formats)
    if outcome.worth_retrying:
        raise _NotStoredError(*outcome.findings, outcome=outcome)
    return outcome


@flow(name="fibrelab-qa", persist_result=False)
def check_pours(folder: Path, options: Options) -> ProjectOutcome:
    """Give each pour of a project its verdict. The run fails unless all conform."""
    outcome = outcome_of(lambda: check(folder, options))
    verdicts = outcome.check
    table = [
        ("Pour", "Date", "Verdict"),
        ("Initial testing", NO_VALUE, VERDICT_WORDS[verdicts.initial_testing.verdict]),
        *((pour.id, str(pour.date or NO_VALUE), VERDICT_WORDS[pour.verdict]) for pour in verdicts.pours),
    ]
    facts = ["The data are simulated."] * verdicts.project.simulated + list(conclusion(verdicts))
    publish("project", verdicts.project.id, facts, table, [*verdicts.findings, *outcome.findings])
    if not (verdicts.conforms and outcome.complete):
        raise RunFailedError(error("check-failed", " ".join(facts)), *outcome.findings, outcome=outcome)
    return outcome
