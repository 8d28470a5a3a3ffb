"""The projects that `fibrelab qa check` has stored: pours, verdicts and control charts."""

from collections import Counter
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response

from fibrelab.model.qa import VERDICT_WORDS, Check
from fibrelab.registry.records import ProjectSummary
from fibrelab.reporting.outputs import PROJECT_FILE_NAMES, render_project
from fibrelab.reporting.project.report import project_report
from fibrelab.reporting.project.wording import conclusion
from fibrelab.version import is_earlier
from fibrelab.web import downloads
from fibrelab.web.pages.rendering import page
from fibrelab.web.site import Site, TheSite

router = APIRouter()

ProjectId = Annotated[str, Query(alias="id")]


def _check(site: Site, project_id: str, revision: int | None) -> Check:
    return Check.model_validate_json(site.registry.project_json(project_id, revision))


@router.get("/projects")
def projects(request: Request, site: TheSite) -> Response:
    def row(each: ProjectSummary) -> tuple[ProjectSummary, Counter[str], str]:
        # The pours alone do not tell: the initial testing may have failed, or the check be incomplete.
        check = _check(site, each.project_id, each.revision)
        caution = " (by an earlier release)" * is_earlier(check.program_version)
        return each, Counter(each.verdicts.values()), conclusion(check)[0] + caution

    return page(request, "projects", projects=list(map(row, site.registry.projects())), words=VERDICT_WORDS)


@router.get("/project")
def project(request: Request, site: TheSite, project_id: ProjectId) -> Response:
    latest = next((each for each in site.registry.projects() if each.project_id == project_id), None)
    check = _check(site, project_id, latest.revision if latest else None)
    revised = [
        each.id
        for each in check.batches
        if site.registry.revisions(each.id)[-1].input_sha256 != each.input_sha256
    ]
    return page(
        request,
        "project",
        latest=latest,
        revised=revised,
        checked_by=check.program_version,
        report=site.workers.run(project_report, check),
    )


@router.get("/project/report")
def report(site: TheSite, project_id: ProjectId, revision: int, form: Literal["pdf", "xlsx"]) -> Response:
    files = site.workers.run(render_project, _check(site, project_id, revision), [form])
    return downloads.attachment(
        files[PROJECT_FILE_NAMES[form]], PROJECT_FILE_NAMES[form], f"{project_id} r{revision}"
    )
