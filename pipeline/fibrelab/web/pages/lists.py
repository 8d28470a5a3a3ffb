"""The lists of batches and of issued reports, with their search."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from fibrelab.actions.lab_file import LabSettings
from fibrelab.model.issue import ProjectIssue, ReportIssue
from fibrelab.registry.catalogue import About
from fibrelab.web.pages.laboratory import set_up_form
from fibrelab.web.pages.projects import Day
from fibrelab.web.pages.rendering import PAGE_ROWS, page
from fibrelab.web.site import Site, TheSite

router = APIRouter()

_BATCH_STATES = ("not issued", "issued", "batch revised", "provisional", "incomplete")
_REPORT_STATES = ("in force", "replaced", "batch revised")


@dataclass(frozen=True)
class Row:
    item: Any
    about: About
    names: Sequence[str]
    """Its id, and the number of its report."""
    day: date | None
    states: Sequence[str]

    @property
    def facets(self) -> dict[str, list[str]]:
        customer = self.about.customer
        named: dict[str, list[str | None]] = {
            "customer": [customer.name],
            "project": [customer.project, self.about.project],
            "mix": [self.about.mix.id],
        }
        return {facet: list(filter(None, values)) for facet, values in named.items()}


class Search(BaseModel):
    search: str = ""
    customer: str = ""
    project: str = ""
    mix: str = ""
    state: str = ""
    start: Day = None
    end: Day = None
    offset: int = Field(0, ge=0)

    def finds(self, row: Row) -> bool:
        facets = row.facets | {"state": list(row.states)}
        texts = (
            *row.names,
            row.about.customer.order,
            row.about.mix.description,
            *chain(*row.facets.values()),
        )
        text = " ".join(filter(None, texts)).casefold()
        dated = row.day is not None and (self.start or date.min) <= row.day <= (self.end or date.max)
        return (
            all(word in text for word in self.search.casefold().split())
            and all(getattr(self, facet) in ("", *values) for facet, values in facets.items())
            and (dated or not (self.start or self.end))
        )

    def applied(self, rows: Sequence[Row], states: Sequence[str]) -> dict[str, Any]:
        """What a list's template needs."""
        found = list(filter(self.finds, rows))
        choices = {
            facet: sorted({value for row in rows for value in row.facets[facet]}, key=str.casefold)
            for facet in ("customer", "project", "mix")
        }
        return {
            "rows": found[self.offset : self.offset + PAGE_ROWS],
            "total": len(found),
            "any_at_all": bool(rows),
            "offset": self.offset,
            "wanted": self.model_dump(exclude={"offset"}),
            "choices": choices | {"state": states},
        }


Wanted = Annotated[Search, Query()]


@router.get("/")
def batches(request: Request, site: TheSite, wanted: Wanted) -> Response:
    issued = {each.batch_id: each for each in site.registry.reports()}
    rows = []
    for batch, about in site.catalogue().latest:
        report = issued.get(batch.batch_id)
        states = ["issued" if report else "not issued"] + ["provisional"] * batch.provisional
        states += ["batch revised"] * bool(report and report.revision != batch.revision) + ["incomplete"] * (
            not batch.complete
        )
        rows.append(
            Row(batch, about, [batch.batch_id, report.number if report else ""], batch.tested, states)
        )
    is_set_up = LabSettings.near(site.folder).is_set_up
    form = {} if rows or is_set_up else set_up_form(site)
    return page(
        request, "batches", issued=issued, is_set_up=is_set_up, **wanted.applied(rows, _BATCH_STATES), **form
    )


@router.get("/reports")
def reports(request: Request, site: TheSite, wanted: Wanted) -> Response:
    rows = sorted(_reports(site), key=lambda row: (row.item.issued_at, row.item.number), reverse=True)
    return page(request, "reports", **wanted.applied(rows, _REPORT_STATES))


def _reports(site: Site) -> Iterator[Row]:
    issued: list[ReportIssue | ProjectIssue] = [*site.registry.reports(), *site.registry.project_reports()]
    catalogue, replaced = site.catalogue(), {each.replaces for each in issued}
    latest = {each.batch_id: each.revision for each, _ in catalogue.latest}
    for each in issued:
        states = ["replaced" if each.number in replaced else "in force"]
        if isinstance(each, ReportIssue):
            subject, about = each.batch_id, catalogue.of_revisions[each.batch_id, each.revision]
            states += ["batch revised"] * (each.number not in replaced and latest[subject] != each.revision)
        else:
            subject, about = each.project_id, catalogue.of_projects[each.project_id]
        yield Row(
            each, about, [each.number, subject, each.issued_by], each.issued_at.astimezone().date(), states
        )
