"""Reviewing a batch: its results, its curves and its files."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from fibrelab.actions.registry import database_of
from fibrelab.actions.standing import project_of_batch
from fibrelab.evaluation.reliance import reliance_on
from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.notation import NO_VALUE, rounded_down, with_subscripts
from fibrelab.model.results import STRENGTHS, Results
from fibrelab.procedures import procedure_of
from fibrelab.registry import batches
from fibrelab.registry.records import BatchSummary
from fibrelab.reporting.batch import classes, confidence, settlements, strengths
from fibrelab.reporting.batch.opening import answer
from fibrelab.reporting.batch.status import CAUTIONED, cautions
from fibrelab.reporting.document import Note, symbols
from fibrelab.web import downloads, jobs
from fibrelab.web.api import version_ref
from fibrelab.web.pages.rendering import page
from fibrelab.web.pages.settling import PAGE_BEAMS, BatchId, suggested_correction, to_beam, unsettled
from fibrelab.web.site import Site, TheSite

router = APIRouter()


@router.get("/batch")
def batch(
    request: Request,
    site: TheSite,
    batch_id: BatchId,
    revision: int | None = None,
    offset: Annotated[int, Query(ge=0)] = 0,
) -> Response:
    registry = site.registry
    revisions = registry.revisions(batch_id)
    revision = len(revisions) if revision is None else revision
    results, shown = registry.results(batch_id, revision), revisions[revision - 1]
    ref = shown.version and version_ref(shown.mix_id, shown.version)
    material = registry.material(ref) if ref else None
    offset = offset if offset < len(results.specimens) else 0
    curves, not_drawn = _curves(site, shown, offset)
    results = curves.changed or results
    paged = results.model_copy(update={"specimens": results.specimens[offset : offset + PAGE_BEAMS]})
    relied, project = reliance_on(results), project_of_batch(database_of(registry), results)
    return page(
        request,
        "batch",
        results=results,
        procedure=procedure_of(results.batch.kind),
        beams=paged.specimens,
        offset=offset,
        page_beams=PAGE_BEAMS,
        to_beam=partial(to_beam, batch_id, revision),
        shown=shown,
        revisions=revisions,
        changes=_changes(registry.results(batch_id, revision - 1), results) if revision > 1 else [],
        cautions=[Note(title, symbols(text), tone) for title, text, tone in cautions(results, None)],
        answer=list(answer(results, project)),
        sure=list(confidence.how_sure(results)),
        project=project,
        basis=[*strengths.by_method(results), *classes.margins(results), *strengths.further_results(paged)],
        curves=curves,
        not_drawn=not_drawn,
        material=material,
        obstacles=registry.obstacles(ref) if ref and material and material.status == "draft" else (),
        approvers=site.approvers(material),
        findings=[
            *registry.contradictions(batch_id),
            *(each for each in results.findings if each.code not in (*CAUTIONED, "simulated")),
        ],
        relied=relied,
        unsettled=unsettled(results),
        settled=settlements.of_beam,
        suggested=suggested_correction,
        reports=registry.reports(batch_id),
    )


def _curves(site: Site, shown: BatchSummary, offset: int) -> tuple[jobs.Curves, tuple[Finding, ...]]:
    """The stored numbers are still shown where the curves cannot be."""
    # Not by the revision's number, which a restored registry may give to another.
    if (curves := site.curves.get((shown, offset))) is None:
        try:
            curves = site.workers.run(
                jobs.curves, site.location, shown.batch_id, shown.revision, offset, PAGE_BEAMS
            )
        except FibrelabError as fault:
            return jobs.Curves(), fault.findings
        site.curves.put(
            (shown, offset), curves, sum(map(len, (curves.together or "", *curves.by_beam.values())))
        )
    return curves, ()


def _changes(before: Results, after: Results) -> list[tuple[str, str, str]]:
    """What differs between two revisions, each with both values."""
    old, new = _in_brief(before), _in_brief(after)
    pairs = ((name, old.get(name, NO_VALUE), new.get(name, NO_VALUE)) for name in new | old)
    return [each for each in pairs if each[1] != each[2]]


def _in_brief(results: Results) -> dict[str, str]:
    values = {name: each.characteristic_MPa for name, each in results.statistics.items()}
    return {
        "Provisional": "yes" if results.provisional else "no",
        **{f"Beam {beam.id}": beam.standing or "valid" for beam in results.specimens},
        **{
            name: with_subscripts(getattr(results.classes, code).designation or "no class")
            for code, name in CODE_NAMES.items()
        },
        **{
            f"{name}{'k' if name in STRENGTHS else ',k'} (MPa)": rounded_down(value)
            for name, value in values.items()
            if name in procedure_of(results.batch.kind).strengths
        },
    }


@router.get("/batch/photo")
def photo(site: TheSite, batch_id: BatchId, revision: int, name: str) -> Response:
    with database_of(site.registry).reading() as connection:
        return downloads.photo(batches.file(connection, batch_id, revision, name))


@router.get("/batch/report")
def report(site: TheSite, batch_id: BatchId, revision: int, name: downloads.FileName) -> Response:
    return downloads.of_revision(site, batch_id, revision, name)


@router.get("/batch/input")
def input_file(site: TheSite, batch_id: BatchId, revision: int, name: str) -> Response:
    files = site.registry.source(batch_id, revision).files
    if name not in files:
        raise FibrelabError.of("not-found", f'Revision {revision} of batch {batch_id} has no file "{name}".')
    return downloads.attachment(files[name], name.rpartition("/")[2])
