"""Setting the laboratory up: its letterhead, its people, its instruments and its certificate."""

from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData, UploadFile

from fibrelab.actions.lab_file import TABLES, LabSettings
from fibrelab.actions.laboratory import among
from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.finding import FibrelabError, error
from fibrelab.model.settings import Settings
from fibrelab.reading.folders.settings import LAB_FILE, laboratory_in, validated
from fibrelab.reading.folders.source import uploaded_source
from fibrelab.reporting.pictures import logo_png
from fibrelab.reporting.signing import signer
from fibrelab.web.pages import machines
from fibrelab.web.pages.fields import Field, as_typed, at, put
from fibrelab.web.pages.rendering import go_to, page
from fibrelab.web.site import Site, TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()

GROUPS = {
    "letterhead": (
        Field("laboratory.name", "Name of the laboratory", required=True),
        Field("laboratory.address", "Address"),
        Field("laboratory.contact", "Contact", "telephone or e-mail"),
        Field("laboratory.accreditation", "Accreditation", "as it is to be printed"),
    ),
    "uncertainty": (
        Field("uncertainty.load_percent", "Load (%)"),
        Field("uncertainty.cmod_mm", "CMOD (mm)"),
        Field("uncertainty.dimension_mm", "Width and depth (mm)"),
        Field("uncertainty.span_mm", "Span (mm)"),
    ),
    "report": (
        Field("laboratory.report_prefix", "Report numbers start with", "TR, if left empty"),
        Field("report.standard", "The standard is cited as", "such as EN 14651:2005+A1:2007"),
        Field("report.form", "Form", choices={"": "Short, for a client", "full": "Full"}),
    ),
}
_FIELDS = {each.path: each for group in GROUPS.values() for each in group}
_LISTS = ("signatories", "approvers")
_LOGO, _CERTIFICATE = "laboratory-logo.png", "laboratory-certificate.p12"


def set_up_form(site: Site) -> dict[str, Any]:
    """What the template of the form needs."""
    lab = LabSettings.near(site.folder)
    settings = lab.settings
    given = settings.model_dump(exclude_defaults=True)
    logo = uploaded_source("batch", {}, site.folder).files.get(settings.laboratory.logo or "")
    return {
        "lab": lab,
        "settings": settings,
        "groups": GROUPS,
        "typed": {path: as_typed(at(given, path)) for path in _FIELDS},
        "logo": logo and logo_png(logo),
        "codes": CODE_NAMES,
    }


@router.get("/laboratory")
def laboratory(request: Request, site: TheSite) -> Response:
    return page(
        request, "laboratory", machines=machines.known(site), read_as=machines.read_as, **set_up_form(site)
    )


@router.post("/laboratory/forget")
def forget(request: Request, site: TheSite, machine: str) -> Response:
    machines.keep(site, machine, None)
    return go_to(request, "/laboratory")


@router.post("/laboratory")
def save(request: Request, site: TheSite, form: Posted, name: TokenName) -> Response:
    with site.setting_up:
        lab = LabSettings.near(site.folder)
        if text_of(form, "sha256") != lab.sha256:
            statement = "The laboratory's settings have been changed in the meantime."
            raise FibrelabError.of("revision-conflict", statement, "Open this page again.")
        before = lab.settings
        if name:
            people = (*before.laboratory.signatories, *before.laboratory.approvers)
            among(people, name, "signatory", "the laboratory's settings")
        logo, key = _logo(form), _certificate(form)
        tables = _tables(form, before, laboratory_in(LAB_FILE, lab.content).logo)
        tables["laboratory"] |= {"logo": _LOGO} if logo else {}
        tables["laboratory"] |= {"certificate": _CERTIFICATE} if key else {}
        lab.save(tables, logo, key)
    return go_to(request, "/")


def _tables(form: FormData, before: Settings, logo: str | None) -> dict[str, Any]:
    document = before.model_dump(mode="json", include=set(TABLES), exclude_defaults=True)
    put(document, "laboratory.logo", logo)
    for path in _FIELDS:
        # What was left as it came keeps its line breaks.
        if (text := text_of(form, path)) != as_typed(at(document, path)):
            put(document, path, text or None)
    if not at(document, "laboratory.name"):
        raise FibrelabError.of("value-missing", "The laboratory's name is needed.")
    for key in ("logo", "certificate"):
        if f"without-{key}" in form:
            put(document, f"laboratory.{key}", None)
    for key in _LISTS:
        put(document, f"laboratory.{key}", _people(form, key))
    codes = form.getlist("report.classes")
    put(document, "report.classes", None if len(codes) == len(CODE_NAMES) else codes)
    try:
        settings = validated(Settings, document | {"id": "batch", "mix": {"id": "mix"}}, "form")
    except FibrelabError as fault:
        raise FibrelabError(*(error(each.code, _labelled(each.message)) for each in fault.findings)) from None
    return settings.model_dump(mode="json", include=set(TABLES), exclude_unset=True, exclude_none=True)


def _labelled(message: str) -> str:
    for path, field in _FIELDS.items():
        message = message.replace(f"form: {path} ", f"{field.label} ")
    return message.removeprefix("form: ").partition(", unable to parse")[0].removesuffix(".") + "."


def _people(form: FormData, key: str) -> list[dict[str, str]]:
    names, roles = (
        [" ".join(str(each).split()) for each in form.getlist(f"{key}.{part}")] for part in ("name", "role")
    )
    rows = [(name, role) for name, role in zip(names, roles, strict=False) if name or role]
    if nameless := [role for name, role in rows if not name]:
        raise FibrelabError.of("value-missing", f'The role "{nameless[0]}" has no name beside it.')
    return [{"name": name, "role": role} for name, role in rows]


def _uploaded(form: FormData, field: str) -> tuple[str, bytes] | None:
    part = form.get(field)
    return (part.filename, part.file.read()) if isinstance(part, UploadFile) and part.filename else None


def _logo(form: FormData) -> dict[str, bytes]:
    if (given := _uploaded(form, "logo")) is None:
        return {}
    if (picture := logo_png(given[1])) is None:
        raise FibrelabError.of(
            "value-invalid", f"No picture can be read in {given[0]}.", "Give a PNG, JPEG or SVG."
        )
    return {_LOGO: picture}


def _certificate(form: FormData) -> dict[str, bytes]:
    """Its password proves that it can sign, and is not kept."""
    if (given := _uploaded(form, "certificate")) is None:
        return {}
    signer(*given, str(form.get("password") or ""))
    return {_CERTIFICATE: given[1]}
