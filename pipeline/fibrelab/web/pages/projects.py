"""Where each project stands today, and its report."""

from datetime import date
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BeforeValidator

from fibrelab.actions.issue import period_of
from fibrelab.actions.standing import Standing
from fibrelab.model.finding import FibrelabError
from fibrelab.model.qa import STATES
from fibrelab.reporting.project import wording
from fibrelab.reporting.project.report import project_report
from fibrelab.web import downloads, project_jobs
from fibrelab.web.pages.rendering import page
from fibrelab.web.site import Site, TheSite

router = APIRouter()

ProjectId = Annotated[str, Query(alias="id")]
Day = Annotated[date | None, BeforeValidator(lambda text: text or None)]


def standing(site: Site, project_id: str, as_of: date | None = None) -> Standing:
    return site.workers.run(project_jobs.standing_of, site.location, project_id, as_of)


@router.get("/projects")
def projects(request: Request, site: TheSite) -> Response:
    """One that cannot be reviewed hides no other."""
    found: dict[str, Standing | FibrelabError] = {}
    for each in site.registry.projects():
        try:
            found[each.project_id] = standing(site, each.project_id)
        except FibrelabError as fault:
            found[each.project_id] = fault
    return page(request, "projects", projects=found, states=STATES, wording=wording)


@router.get("/project")
def project(request: Request, site: TheSite, project_id: ProjectId, as_of: Day = None) -> Response:
    now = standing(site, project_id, as_of)
    reports = site.registry.project_reports(project_id)
    month_end = date.fromordinal(date.today().replace(day=1).toordinal() - 1)
    return page(
        request,
        "project",
        now=now,
        check=now.check,
        today=date.today(),
        last_month=(month_end.replace(day=1), month_end),
        wording=wording,
        report=site.workers.run(project_report, now.check),
        reports=reports,
        replaced={each.replaces for each in reports},
    )


@router.get("/project/report")
def report(
    site: TheSite,
    project_id: ProjectId,
    form: Literal["pdf", "xlsx"],
    revision: int | None = None,
    start: Day = None,
    end: Day = None,
) -> Response:
    return downloads.of_project(site, project_id, revision, period_of(start, end), form)


@router.get("/project/input")
def input_file(site: TheSite, project_id: ProjectId, name: str) -> Response:
    files = site.registry.project_source(project_id).files
    if name not in files:
        raise FibrelabError.of("not-found", f'Project {project_id} has no file "{name}".')
    return downloads.attachment(files[name], name.rpartition("/")[2])
