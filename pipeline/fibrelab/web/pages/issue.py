"""Issuing a report on the page: its pages are shown first, and then a signatory is asked."""

import os
from collections.abc import Sequence
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData

from fibrelab.actions.issue import authority_over_batch, authority_over_project
from fibrelab.actions.lab_file import with_todays_details
from fibrelab.actions.laboratory import Authority
from fibrelab.model.finding import FibrelabError
from fibrelab.model.issue import Issue
from fibrelab.model.settings import Laboratory
from fibrelab.reading.folders.dates import parse_date
from fibrelab.reporting.signing import PASSWORD_VARIABLE
from fibrelab.web import jobs, project_jobs
from fibrelab.web.pages.projects import Day, ProjectId, standing
from fibrelab.web.pages.rendering import go_to, link, page
from fibrelab.web.pages.settling import BatchId, Reviser
from fibrelab.web.site import Site, TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()


@router.get("/batch/issue")
def review(request: Request, site: TheSite, batch_id: BatchId, revision: int) -> Response:
    registry, this = site.registry, {"id": batch_id, "revision": revision}
    pages = site.workers.run(jobs.pages_to_issue, site.location, batch_id, revision)
    newer = with_todays_details(registry.source(batch_id, revision), site.folder)
    return _review(
        request,
        registry.results(batch_id, revision).batch.laboratory,
        authority_over_batch(registry, batch_id, revision),
        registry.reports(batch_id),
        subject=f"batch {batch_id}",
        pages=pages,
        action=link("/batch/issue", **this),
        back=link("/batch", id=batch_id),
        draft=link("/batch/report", name="report.pdf", **this),
        take_over=newer and link("/batch/laboratory", **this),
        hidden={},
    )


@router.post("/batch/laboratory")
def take_over(request: Request, site: TheSite, batch: Reviser) -> Response:
    """The laboratory's details of today, as a new revision."""
    stored = batch.store(with_todays_details(batch.source, site.folder) or batch.source)
    return go_to(request, link("/batch/issue", id=stored.batch_id, revision=stored.revision))


@router.post("/batch/issue")
def issue(
    request: Request, site: TheSite, batch_id: BatchId, revision: int, form: Posted, name: TokenName
) -> Response:
    _require_name(site.registry.results(batch_id, revision).batch.laboratory)
    site.workers.run(
        jobs.issue, site.location, site.folder, batch_id, revision=revision, **_said(site, form, name)
    )
    return go_to(request, link("/batch", id=batch_id))


@router.get("/project/issue")
def review_project(
    request: Request, site: TheSite, project_id: ProjectId, start: Day = None, end: Day = None
) -> Response:
    now, period, pages = site.workers.run(project_jobs.pages_to_issue, site.location, project_id, start, end)
    days = period.model_dump()
    return _review(
        request,
        now.check.project.laboratory,
        authority_over_project(site.registry, now),
        [each for each in site.registry.project_reports(project_id) if each.period == period],
        subject=f"project {project_id}",
        pages=pages,
        action=link("/project/issue", id=project_id),
        back=link("/project", id=project_id),
        draft=link("/project/report", id=project_id, form="pdf", **days),
        take_over=None,
        hidden={"basis": now.basis, **days},
    )


@router.post("/project/issue")
def issue_project(
    request: Request, site: TheSite, project_id: ProjectId, form: Posted, name: TokenName
) -> Response:
    start, end = (
        parse_date(text, None) if (text := text_of(form, each)) else None for each in ("start", "end")
    )
    _require_name(standing(site, project_id).check.project.laboratory)
    said = _said(site, form, name) | {"start": start, "end": end, "basis": text_of(form, "basis") or None}
    site.workers.run(project_jobs.issue, site.location, site.folder, project_id, **said)
    return go_to(request, link("/project", id=project_id))


def _review(
    request: Request, laboratory: Laboratory, today: Authority, earlier: Sequence[Issue], **content: Any
) -> Response:
    return page(
        request,
        "issue",
        is_named=bool((laboratory.name or "").strip()),
        signatories=[each.name for each in today.signatories],
        obstacle=today.obstacle,
        is_signed=today.certificate is not None,
        needs_password=PASSWORD_VARIABLE not in os.environ,
        amends=earlier[-1].number if earlier else None,
        **content,
    )


def _said(site: Site, form: FormData, name: str | None) -> dict[str, Any]:
    return {
        "by": name or text_of(form, "by"),
        "changes": text_of(form, "changes") or None,
        "password": str(form.get("password") or "") or None,
        "out": site.folder / "reports",
    }


def _require_name(laboratory: Laboratory) -> None:
    if not (laboratory.name or "").strip():
        raise FibrelabError.of(
            "laboratory-missing",
            "No report is issued without the laboratory's name.",
            "Give it under Laboratory.",
        )
