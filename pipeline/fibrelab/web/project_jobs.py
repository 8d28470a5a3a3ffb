"""The work on projects that the server hands to its workers."""

from datetime import date
from pathlib import Path
from typing import Any

from fibrelab.actions.issue import issue_project_report, period_of, project_to_issue
from fibrelab.actions.registry import Registry, database_of
from fibrelab.actions.standing import Standing, standing
from fibrelab.model.issue import ProjectIssue
from fibrelab.model.qa import Period
from fibrelab.reporting.outputs import PROJECT_FILE_NAMES, render_project
from fibrelab.reporting.pdf import page_pictures
from fibrelab.reporting.project.report import project_report


def standing_of(location: str, project_id: str, as_of: date | None = None) -> Standing:
    with Registry(location) as registry:
        return standing(database_of(registry), project_id, as_of)


def draft_file(
    location: str, project_id: str, revision: int | None, period: Period | None, form: str
) -> bytes:
    """Of the project as it stands, or of the check that was stored as `revision`."""
    now = standing_of(location, project_id)
    check = now.check
    if revision is not None:
        with Registry(location) as registry:
            check = check.model_validate_json(registry.project_json(project_id, revision))
    return render_project(check, [form], now.inputs.source if now.inputs else None, None, period)[
        PROJECT_FILE_NAMES[form]
    ]


def pages_to_issue(
    location: str, project_id: str, start: date | None, end: date | None
) -> tuple[Standing, Period, list[bytes]]:
    with Registry(location) as registry:
        now = project_to_issue(registry, project_id)
    period = period_of(start, end or now.check.as_of)
    return now, period, page_pictures(project_report(now.check, now.with_files().source, None, period))


def issue(location: str, near: Path, project_id: str, **said: Any) -> ProjectIssue:
    with Registry(location, near=near) as registry:
        return issue_project_report(registry, project_id, **said)
