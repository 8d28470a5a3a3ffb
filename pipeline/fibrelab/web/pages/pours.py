"""A pour: what to sample, its results as they come in, and what is decided about it."""

import re
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from starlette.datastructures import FormData

from fibrelab.actions.project_entry import Clerk, pour_in
from fibrelab.model.finding import FibrelabError
from fibrelab.model.qa import INITIAL
from fibrelab.qa.control import standing_of
from fibrelab.qa.sheets import Cells
from fibrelab.reading.folders.dates import parse_date
from fibrelab.reporting.project import tables, wording
from fibrelab.web.pages.projects import ProjectId, standing
from fibrelab.web.pages.rendering import go_to, link, page
from fibrelab.web.site import TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()

_POUR = ("pour", "date", "volume_m3", "element")
_SAMPLE = ("sample", "pour", "content_kg_m3", "mass_g", "volume_l", "delivery")
_BEAM = ("specimen", "pour", "f_L_MPa", "f_R1_MPa", "f_R2_MPa", "f_R3_MPa", "f_R4_MPa")


def _clerk(site: TheSite, project_id: ProjectId, by: TokenName) -> Clerk:
    return Clerk(site.location, project_id, "page", by)


TheClerk = Annotated[Clerk, Depends(_clerk)]


def _cells(form: FormData, names: tuple[str, ...]) -> Cells:
    return {name: text_of(form, name) for name in names}


def _rows(form: FormData, names: tuple[str, ...], pour: str | None) -> list[Cells]:
    """Those of a grid that are filled in. On a pour's own page they are all of that pour."""
    columns = {
        name: cells
        for name in names
        if (cells := [" ".join(str(each).split()) for each in form.getlist(name)])
    }
    if len(set(map(len, columns.values()))) > 1:
        raise FibrelabError.of(
            "value-invalid", "The columns are not equally long.", "Fill in the form again."
        )
    rows = (
        dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True) if any(cells)
    )
    return [row | {"pour": pour} if pour else row for row in rows]


def _back(request: Request, clerk: Clerk, pour: str | None) -> Response:
    return go_to(request, link("/project/pour" if pour else "/project", id=clerk.project_id, pour=pour))


@router.get("/project/pour")
def pour(request: Request, site: TheSite, project_id: ProjectId, pour: str) -> Response:
    now = standing(site, project_id)
    check, initial = now.check, pour == INITIAL
    judged = check.initial_testing if initial else pour_in(check, pour)
    alone = check.model_copy(update={"pours": () if initial else (judged,)})
    return page(
        request,
        "pour",
        now=now,
        check=check,
        judged=judged,
        name=INITIAL if initial else pour_in(check, pour).id,
        initial=initial,
        figures=list(tables.initial_testing(check))[1:] if initial else list(tables.windows(alone)),
        today=date.today(),
        wording=wording,
        standing_of=standing_of,
    )


@router.get("/project/results")
def results(request: Request, site: TheSite, project_id: ProjectId) -> Response:
    return page(request, "project-results", check=standing(site, project_id).check, today=date.today())


@router.post("/project/pours")
def add_pour(request: Request, site: TheSite, clerk: TheClerk, form: Posted) -> Response:
    site.workers.run(clerk.add_pours, [_cells(form, _POUR)])
    return _back(request, clerk, text_of(form, "pour"))


@router.post("/project/pour")
def change_pour(
    request: Request, site: TheSite, clerk: TheClerk, pour: str, revision: int, form: Posted
) -> Response:
    site.workers.run(clerk.change_pour, pour, _cells(form, _POUR), revision)
    return _back(request, clerk, text_of(form, "pour"))


@router.post("/project/samples")
def add_samples(
    request: Request, site: TheSite, clerk: TheClerk, form: Posted, pour: str | None = None
) -> Response:
    site.workers.run(clerk.add_samples, _rows(form, _SAMPLE, pour))
    return _back(request, clerk, pour)


@router.post("/project/exclude")
def exclude_sample(
    request: Request, site: TheSite, clerk: TheClerk, pour: str, revision: int, form: Posted
) -> Response:
    if not re.fullmatch("[0-9]{1,9}", line := text_of(form, "line")):
        raise FibrelabError.of("value-missing", "No sample is chosen.")
    site.workers.run(clerk.exclude_sample, int(line), text_of(form, "reason"), revision)
    return _back(request, clerk, pour)


@router.post("/project/results")
def add_results(
    request: Request, site: TheSite, clerk: TheClerk, form: Posted, pour: str | None = None
) -> Response:
    given = _cells(form, ("batch", "laboratory", "tested"))
    if not all(given.values()):
        raise FibrelabError.of(
            "value-missing", "The laboratory, its report and the day of the test are needed."
        )
    batch = given["batch"], given["laboratory"], parse_date(given["tested"], None)
    site.workers.run(clerk.add_results, *batch, _rows(form, _BEAM, pour))
    return _back(request, clerk, pour)


@router.post("/project/decide")
def decide(request: Request, site: TheSite, clerk: TheClerk, pour: str, form: Posted) -> Response:
    cells = _cells(form, ("action", "date", "reason")) | {"pour": pour, "by": clerk.by or text_of(form, "by")}
    site.workers.run(clerk.decide, cells, text_of(form, "fingerprint") or None)
    return _back(request, clerk, pour)
