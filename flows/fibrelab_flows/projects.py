"""The flow that checks a project's pours."""

from datetime import date
from pathlib import Path

from prefect import flow

from fibrelab.actions.check import ProjectOutcome, check_project, check_stored
from fibrelab.model.finding import UnavailableError, error
from fibrelab.model.notation import NO_VALUE
from fibrelab.model.qa import VERDICT_WORDS
from fibrelab.reporting.project.wording import conclusion, standing
from fibrelab_flows.artifacts import publish
from fibrelab_flows.failure import RunFailedError, outcome_of
from fibrelab_flows.options import Options
from fibrelab_flows.tasks import retried_step


class _NotStoredError(RunFailedError, UnavailableError):
    """Worth another try. After the last, the verdicts still stand."""


@retried_step
def check(subject: Path | str, options: Options, as_of: date | None) -> ProjectOutcome:
    out, formats = options.out, options.formats
    if isinstance(subject, str):
        return check_stored(subject, out=out, formats=formats, as_of=as_of)
    outcome = check_project(
        subject, out=out, store=options.store, formats=formats, as_of=as_of, replacing=options.replace
    )
    if outcome.worth_retrying:
        raise _NotStoredError(*outcome.findings, outcome=outcome)
    return outcome


@flow(name="fibrelab-qa", persist_result=False)
def check_pours(
    folder: Path | None,
    options: Options,
    project: str = "",
    as_of: date | None = None,
    only_open: bool = False,
) -> ProjectOutcome:
    """Give each pour of a project its verdict. The run fails unless all conform, or with `only_open` if any is open."""
    outcome = outcome_of(lambda: check(folder or project, options, as_of))
    verdicts = outcome.check
    table = [
        ("Pour", "Date", "State", "Verdict"),
        ("Initial testing", NO_VALUE, NO_VALUE, VERDICT_WORDS[verdicts.initial_testing.verdict]),
        *(
            (pour.id, str(pour.date or NO_VALUE), pour.state or NO_VALUE, VERDICT_WORDS[pour.verdict])
            for pour in verdicts.pours
        ),
    ]
    facts = ["The data are simulated."] * verdicts.project.simulated + [
        *conclusion(verdicts),
        standing(verdicts),
    ]
    publish("project", verdicts.project.id, facts, table, [*verdicts.findings, *outcome.findings])
    if outcome.fails(only_open=only_open) or not outcome.complete:
        raise RunFailedError(error("check-failed", " ".join(facts)), *outcome.findings, outcome=outcome)
    return outcome
