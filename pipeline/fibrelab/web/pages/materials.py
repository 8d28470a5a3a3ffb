"""The registry's materials: finding and comparing them, and approving one."""

from typing import Annotated, Any, cast

from fastapi import APIRouter, Query, Request, Response

from fibrelab.codes.parameters import TITLES
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material, Status
from fibrelab.model.results import MEANINGS
from fibrelab.reporting.batch import classes, confidence, strengths
from fibrelab.web.api import material_of, version_ref
from fibrelab.web.pages.class_chart import HEIGHT, WIDTH, class_chart
from fibrelab.web.pages.rendering import PAGE_ROWS, go_to, is_replaced, link, page
from fibrelab.web.site import TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()


@router.get("/materials")
def materials(
    request: Request,
    site: TheSite,
    search: str = "",
    least_class: str = "",
    status: str = "",
    offset: int = 0,
    compare: Annotated[list[str] | None, Query()] = None,
) -> Response:
    wanted: dict[str, Any] = {
        "search": search,
        "least_class": least_class,
        "status": cast(Status, status) or None,
    }
    try:
        total, mistake = site.registry.count_materials(**wanted), None
    except FibrelabError as fault:
        total, mistake = 0, str(fault)
    found = site.registry.materials(**wanted, limit=PAGE_ROWS, offset=offset) if total else []
    charted = {
        number: each
        for number, each in enumerate(found, offset + 1)
        if (f"{each.mix.id}@{each.version}" in compare if compare else _is_current(each))
    }
    return page(
        request,
        "materials",
        wanted=wanted,
        mistake=mistake,
        materials=found,
        total=total,
        offset=offset,
        charted=charted,
        chart=class_chart(charted),
        size=(WIDTH, HEIGHT),
    )


def _is_current(material: Material) -> bool:
    return material.status in ("approved", "draft") and not (material.provisional or is_replaced(material))


@router.get("/material")
def material(request: Request, site: TheSite, mix: str, version: int | None = None) -> Response:
    versions = site.registry.versions(mix)
    usual = next((each for each in versions if each.status == "approved"), versions[-1])
    shown = usual if version is None else material_of(site.registry, mix, version)
    return page(
        request,
        "material",
        material=shown,
        versions=versions,
        answer=[classes.headline(shown), strengths.statistics(shown, MEANINGS), *confidence.how_sure(shown)],
        obstacles=site.registry.obstacles(version_ref(mix, shown.version)) if shown.status == "draft" else (),
        codes=TITLES,
        approvers=site.approvers(shown),
    )


@router.post("/material/approve")
def approve(
    request: Request, site: TheSite, mix: str, version: int, form: Posted, name: TokenName
) -> Response:
    by = name or text_of(form, "by")
    site.registry.approve(version_ref(mix, version), by=by, reason=text_of(form, "reason"))
    return go_to(request, text_of(form, "to") or link("/material", mix=mix, version=version))


@router.post("/material/withdraw")
def withdraw(
    request: Request, site: TheSite, mix: str, version: int, form: Posted, name: TokenName
) -> Response:
    by = name or text_of(form, "by")
    site.registry.withdraw(version_ref(mix, version), by=by, reason=text_of(form, "reason"))
    return go_to(request, link("/material", mix=mix, version=version))
