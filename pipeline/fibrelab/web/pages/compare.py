"""Several batches or materials together: compared on one plot, or pooled."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from fibrelab.evaluation.reliance import reliance_on
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material
from fibrelab.model.results import Results
from fibrelab.procedures import procedure_of
from fibrelab.registry.origins import Offer
from fibrelab.reporting.batch.cells import ages
from fibrelab.reporting.batch.status import ASSUMPTIONS
from fibrelab.reporting.plotting import DISTINCT
from fibrelab.web import jobs
from fibrelab.web.api import material_of
from fibrelab.web.pages.rendering import go_to, link, page
from fibrelab.web.site import TheSite, TokenName
from fibrelab.web.uploads import Posted

router = APIRouter()

_Ticked = Annotated[list[str], Query(default_factory=list)]


@router.get("/compare")
def compare(request: Request, site: TheSite, batch: _Ticked, compare: _Ticked) -> Response:
    """`compare` names materials, as MIX@N."""
    if not 1 < len({*batch}) + len({*compare}) <= len(DISTINCT):
        raise FibrelabError.of(
            "value-invalid", f"From two to {len(DISTINCT)} can be compared.", "Go back, and tick them."
        )
    series: dict[str, Results | Material] = {}
    members: dict[str, list[tuple[str, int]]] = {}
    for batch_id in batch:
        name, revision = f"Batch {batch_id}", site.registry.revisions(batch_id)[-1].revision
        members[name] = [(batch_id, revision)]
        series[name] = site.workers.run(jobs.as_of_today, site.location, batch_id, revision)
    for ref in compare:
        mix, _, version = ref.rpartition("@")
        series[ref] = material = (
            material_of(site.registry, mix, int(version))
            if version.isdecimal()
            else site.registry.material(ref)
        )
        members[ref] = [(each.id, each.revision) for each in material.batches]
    kinds = {
        site.registry.revisions(each)[revision - 1].kind
        for keys in members.values()
        for each, revision in keys
    }
    if len(kinds) > 1:
        raise FibrelabError.of(
            "value-invalid", "These are not all of the same test.", "Compare like with like."
        )
    procedure = procedure_of(kinds.pop())
    plot = site.workers.run(jobs.compared, site.location, members)
    behind = {name: [site.registry.results(*key) for key in keys] for name, keys in members.items()}
    return page(
        request,
        "compare",
        series=series,
        ages={name: list(dict.fromkeys(filter(None, map(ages, each)))) for name, each in behind.items()},
        assumed={name: _assumed(each) for name, each in behind.items()},
        rules={_rules(each) for each in series.values()},
        plot=plot,
        procedure=procedure,
    )


def _assumed(batches: Sequence[Results]) -> list[str]:
    codes = {each.code for results in batches for each in reliance_on(results).objections}
    return [code.replace("-", " ") for code in ASSUMPTIONS if code in codes]


def _rules(series: Results | Material) -> tuple[str, ...]:
    """Of the characteristic values and of each class shown."""
    shown = (series.classes.ss674, series.classes.annex_l)
    return (series.method, *(each.method or series.method for each in shown))


@router.post("/pool")
def pool(request: Request, site: TheSite, form: Posted, by: TokenName) -> Response:
    if len(batch_ids := sorted({str(each) for each in form.getlist("batch")})) < 2:
        raise FibrelabError.of("pool-refused", "A pool needs at least two batches of one mix.", "Tick them.")
    mix_id = site.registry.revisions(batch_ids[0])[-1].mix_id
    version = site.workers.run(jobs.pool, site.location, mix_id, batch_ids, Offer("page", by).author)
    return go_to(request, link("/material", mix=mix_id, version=version))
