"""Settling a beam beside its curve: correct, accept or exclude it. Each step is a new revision, with its reason."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from starlette.datastructures import FormData

from fibrelab.actions.revise import SETTLEMENT, Cells, revised
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL, reliance_on
from fibrelab.model.batch import Source
from fibrelab.model.correction import Correction
from fibrelab.model.finding import FibrelabError
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.registry.records import Stored
from fibrelab.web import jobs
from fibrelab.web.pages.rendering import go_to, link
from fibrelab.web.site import TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()

BatchId = Annotated[str, Query(alias="id")]
PAGE_BEAMS = 15


def to_beam(batch_id: str, revision: int, position: int) -> str:
    """Without the revision, a browser would only scroll on the page that it has."""
    offset = position // PAGE_BEAMS * PAGE_BEAMS
    return f"{link('/batch', id=batch_id, revision=revision, offset=offset or None)}#beam-{position + 1}"


def unsettled(results: Results) -> list[str]:
    """The beams whose doubts a reason can settle."""
    objections = reliance_on(results).objections
    return [beam for each, beams in objections.items() if each.code == VALUES_DOUBTFUL for beam in beams]


def suggested_correction(beam: SpecimenResult) -> dict[str, float]:
    """The figures in force, and over them those that the record shows."""
    figures: dict[str, float] = {}
    for correction in filter(None, (beam.correction, *(each.offer for each in reversed(beam.findings)))):
        figures |= correction.model_dump(exclude_none=True)
    return figures


class _Reviser:
    """The revision that the user had before them, and what they change in it."""

    def __init__(
        self, request: Request, site: TheSite, batch_id: BatchId, revision: int, by: TokenName
    ) -> None:
        self._request, self._site, self._revision, self._by = request, site, revision, by
        self.source = site.registry.source(batch_id, revision)
        self.results = site.registry.results(batch_id, revision)

    def change(self, changes: Mapping[str, Cells], *, show: str | None = None) -> Response:
        """Leads to the batch's results, or to the curve of the beam to `show`."""
        source, results = self._site.workers.run(revised, self.source, self.results, changes)
        stored = self._site.store(results, source, self._by, after=self._revision)
        if show is None:
            return go_to(self._request, link("/batch", id=stored.batch_id))
        position = [each.id for each in results.specimens].index(show)
        return go_to(self._request, to_beam(stored.batch_id, stored.revision, position))

    def store(self, source: Source) -> Stored:
        results = self._site.workers.run(jobs.results_of, source)
        return self._site.store(results, source, self._by, after=self._revision)


Reviser = Annotated[_Reviser, Depends()]


def _reason(form: FormData, why: str) -> str:
    if not (reason := text_of(form, "reason")):
        raise FibrelabError.of(
            "value-missing", "No reason is given.", f"Say why {why}. The report gives the reason."
        )
    return reason


@router.post("/batch/exclude")
def exclude(batch: Reviser, beam: str, form: Posted) -> Response:
    return batch.change({beam: {"exclude": _reason(form, "the beam is not to count")}})


@router.post("/batch/include")
def include(batch: Reviser, beam: str) -> Response:
    return batch.change({beam: {"exclude": ""}})


@router.post("/batch/correct")
def correct(batch: Reviser, beam: str, form: Posted) -> Response:
    """An acceptance lapses, since it was of other values."""
    figures = {name: text_of(form, name) for name in Correction.model_fields}
    if not any(figures.values()):
        raise FibrelabError.of("value-missing", "No figure is given.", "Enter a load zero, a slip or an end.")
    cells = figures | {"correction": _reason(form, "the record is corrected"), "accept": ""}
    return batch.change({beam: cells}, show=beam)


@router.post("/batch/accept")
def accept(batch: Reviser, form: Posted, beam: str | None = None) -> Response:
    """Without a beam, every one that is in doubt."""
    cells = {"accept": _reason(form, "the values may be taken as read")}
    if not (beams := unsettled(batch.results) if beam is None else [beam]):
        raise FibrelabError.of("acceptance-refused", "No beam has a doubt that a reason can settle.")
    return batch.change(dict.fromkeys(beams, cells))


@router.post("/batch/reopen")
def reopen(batch: Reviser, beam: str) -> Response:
    return batch.change({beam: dict.fromkeys(SETTLEMENT, "")}, show=beam)


@router.post("/batch/reevaluate")
def reevaluate(request: Request, batch: Reviser) -> Response:
    return go_to(request, link("/batch", id=batch.store(batch.source).batch_id))
