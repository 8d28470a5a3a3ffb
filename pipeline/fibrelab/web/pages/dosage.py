"""The dosage that a class needs, from the registry's materials."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from fibrelab.actions.dosage import fit_dosage
from fibrelab.codes import makers_table
from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.reporting.dosage import dosage_blocks, dosage_svg
from fibrelab.web.api import version_ref
from fibrelab.web.pages.rendering import page
from fibrelab.web.site import TheSite

router = APIRouter()

_MAXIMUM_OFFERED = 200


@router.get("/dosage")
def dosage(
    request: Request,
    site: TheSite,
    use: Annotated[list[str] | None, Query()] = None,
    search: str = "",
    target: str = "",
    one_family: bool = False,
) -> Response:
    found = site.registry.materials(search=search, limit=_MAXIMUM_OFFERED)
    offered = {
        version_ref(each.mix.id, each.version): each
        for each in sorted(found, key=lambda each: (each.mix.fibre or "", each.mix.fibre_dosage_kg_m3 or 0))
        if each.mix.fibre_dosage_kg_m3
        and each.status != "withdrawn"
        and all(finding.code != "batch-revised" for finding in each.findings)
    }
    fitted, refusals = None, tuple[Finding, ...]()
    try:
        if use or target.strip():
            fitted = fit_dosage(map(site.registry.material, use or ()), target.strip(), one_family=one_family)
    except FibrelabError as fault:
        refusals = fault.findings
    return page(
        request,
        "dosage",
        422 if refusals else 200,
        offered=offered,
        more=len(found) == _MAXIMUM_OFFERED,
        use=use or (),
        search=search,
        target=target,
        one_family=one_family,
        refusals=refusals,
        fitted=fitted,
        answer=list(dosage_blocks(fitted)) if fitted else [],
        plot=site.workers.run(dosage_svg, fitted) if fitted else None,
        maker=makers_table,
    )
