"""The registry's materials: finding and comparing them, approving one, and its design parameters."""

from typing import Annotated, Any, cast, get_args

from fastapi import APIRouter, Query, Request, Response
from pydantic import ValidationError

from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.design import handover
from fibrelab.model.finding import FibrelabError
from fibrelab.model.material import Material, Status
from fibrelab.model.notation import figures
from fibrelab.model.parameters import Parameters
from fibrelab.model.results import MEANINGS
from fibrelab.model.settings import Method
from fibrelab.reading.tables.cells import is_number, typed_number
from fibrelab.reporting.batch import classes, confidence, strengths
from fibrelab.web import downloads, jobs
from fibrelab.web.api import Choices, material_of, version_ref
from fibrelab.web.pages.class_chart import HEIGHT, WIDTH, class_chart
from fibrelab.web.pages.rendering import PAGE_ROWS, go_to, link, page
from fibrelab.web.site import TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()

_CODE_TITLES = {
    "ss674": "SS 674",
    "annex-l": "Eurocode 2, Annex L",
    "annex-l-2018": "Annex L, draft of 2018",
    "mc2010": "fib Model Code 2010",
    "rilem": "RILEM TC 162-TDF",
    "mobasher": "Mobasher's model",
}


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
    revised = any(each.code == "batch-revised" for each in material.findings)
    return not material.provisional and (
        material.status == "approved" or (material.status == "draft" and not revised)
    )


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
        codes={code: _CODE_TITLES.get(code, code) for code in CODES},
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


@router.get("/material/parameters")
def parameters(
    request: Request, site: TheSite, mix: str, version: int, code: str, download: str = ""
) -> Response:
    material = material_of(site.registry, mix, version)
    typed = {
        name: text for name in Choices.model_fields if (text := request.query_params.get(name, "").strip())
    }
    found, mistakes = _parameters(material, typed)
    if found and download == "csv":
        content = handover.to_csv(found).encode("utf-8-sig")
        return downloads.attachment(content, f"{code}.csv", found.material)
    if found and download == "json":
        return downloads.attachment(found.model_dump_json(indent=2).encode(), f"{code}.json", found.material)
    return page(
        request,
        "parameters",
        422 if mistakes else 200,
        material=material,
        codes={code: _CODE_TITLES.get(code, code) for code in CODES},
        methods={"": "The laboratory's, for this code", **{each: each for each in get_args(Method)}},
        typed=typed,
        mistakes=mistakes,
        parameters=found,
        printed={key: figures(key, value) for key, value in found.values.items()} if found else {},
        laws=site.workers.run(jobs.laws, found) if found and found.laws else None,
    )


def _parameters(material: Material, typed: dict[str, str]) -> tuple[Parameters | None, dict[str, str]]:
    """Or else the mistakes, by field."""
    try:
        choices = Choices.model_validate(
            {name: typed_number(text) if is_number(text) else text for name, text in typed.items()}
        )
        return design_parameters(material, **choices.model_dump(exclude={"version"})), {}
    except ValidationError as invalid:
        causes = {str(each["loc"][0]): each["msg"].partition(", unable")[0] for each in invalid.errors()}
        return None, {name: f"{cause.replace('Input', 'It')}." for name, cause in causes.items()}
    except FibrelabError as fault:
        name, _, cause = str(fault).partition(" = ")
        return None, {name: cause} if name in typed else {"code": str(fault)}
