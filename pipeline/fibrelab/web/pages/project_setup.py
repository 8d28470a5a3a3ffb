"""Setting a project up, and changing its settings."""

from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData

from fibrelab.actions.project_entry import Clerk
from fibrelab.codes.specified import parse_class
from fibrelab.model.finding import FibrelabError, error
from fibrelab.model.project import Project
from fibrelab.qa.project import project_of
from fibrelab.qa.sampling import FUNCTIONS
from fibrelab.reading.folders.settings import validated
from fibrelab.web.pages.fields import Field, as_typed, at, put
from fibrelab.web.pages.projects import ProjectId, standing
from fibrelab.web.pages.rendering import go_to, link, page
from fibrelab.web.site import Site, TheSite, TokenName
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()

_CLASSES = {str(number): f"{number}: {FUNCTIONS[number]}" for number in sorted(FUNCTIONS, reverse=True)}
_RULES = {"running": "Running: the latest beams together", "every-beam": "Every beam: each reaches the class"}
_GROUPS = {
    "Project": (
        Field("id", "Project id", "such as north-tunnel", required=True),
        Field("name", "Name"),
        Field("customer.name", "Customer"),
    ),
    "Specification": (
        Field("specification.mix", "Mix id", "as its batches give it", required=True),
        Field("specification.specified_class", "Specified class", "such as R13/R33 or 3c", required=True),
        Field("specification.least_dosage_kg_m3", "Minimum dosage (kg/m³)", "of fibres", required=True),
        Field(
            "specification.execution_class",
            "Execution class",
            "3 for linings and piled slabs; 2 for ground slabs with loads",
            _CLASSES,
        ),
        Field("acceptance.rule", "Rule for beams", "the running rule rejects fewer good pours", _RULES),
        Field("simulated", "The results are", choices={"": "Measured", "true": "Simulated"}),
    ),
    "Acceptance limits and test age": (
        Field("acceptance.test_age_days", "Test age (days)", "28 if left empty"),
        Field("acceptance.grace_days", "Days of grace", "7 if left empty"),
        Field("acceptance.beam_ratio", "Fraction of the class for each beam", "0.75 if running, else 1"),
        Field("acceptance.window_beams", "Beams judged together", "12 if left empty"),
        Field("acceptance.window_deviations", "Standard deviations under their mean", "1 if left empty"),
        Field("acceptance.sample_ratio", "Fraction of the dosage for each sample", "0.80 if left empty"),
        Field("acceptance.mean_ratio", "Fraction of the dosage for a mean", "0.85 if left empty"),
    ),
}
_FIELDS = {each.path: each for group in _GROUPS.values() for each in group}


@router.get("/project/new")
def new(request: Request, site: TheSite) -> Response:
    return _form(request, site, {}, (), None)


@router.get("/project/settings")
def edit(request: Request, site: TheSite, project_id: ProjectId) -> Response:
    now = standing(site, project_id)
    project = project_of(now.with_files().source)
    given = project.model_dump(exclude_unset=True)
    put(given, "acceptance.rule", project.acceptance.rule)
    typed = {path: as_typed(at(given, path)) for path in _FIELDS}
    return _form(request, site, typed, project.initial_batches, now.revision)


def _form(
    request: Request, site: Site, typed: dict[str, str], chosen: tuple[str, ...], revision: int | None
) -> Response:
    batches = site.registry.batches()
    initial = [each for each in batches if each.version is not None or each.batch_id in chosen]
    mixes = sorted({each.mix_id for each in batches})
    return page(
        request,
        "project-setup",
        groups=_GROUPS,
        typed=typed,
        initial=initial,
        chosen=chosen,
        mixes=mixes,
        revision=revision,
    )


def _settings(form: FormData) -> dict[str, Any]:
    """Those that were given, each of its proper type."""
    given: dict[str, Any] = {
        "initial_batches": [each for each in form.getlist("initial") if isinstance(each, str)]
    }
    for path in _FIELDS:
        put(given, path, text_of(form, path) or None)
    if empty := [each.label for each in _FIELDS.values() if each.required and not at(given, each.path)]:
        raise FibrelabError(*(error("value-missing", f"{label} is needed.") for label in empty))
    try:
        parse_class(at(given, "specification.specified_class"))
        return validated(Project, given, "form").model_dump(mode="json", exclude_unset=True)
    except FibrelabError as fault:
        raise FibrelabError(*(error(each.code, _by_label(each.message)) for each in fault.findings)) from None


def _by_label(message: str) -> str:
    for path, field in _FIELDS.items():
        message = message.replace(f"form: {path} ", f"{field.label} ")
    return message.removeprefix("form: ")


@router.post("/project/new")
def set_up(request: Request, site: TheSite, form: Posted, by: TokenName) -> Response:
    settings = _settings(form)
    site.workers.run(Clerk(site.location, settings["id"], "page", by).set_up, settings, site.folder)
    return go_to(request, link("/project", id=settings["id"]))


@router.post("/project/settings")
def change(
    request: Request, site: TheSite, project_id: ProjectId, revision: int, form: Posted, by: TokenName
) -> Response:
    settings = _settings(form)
    values = {path: at(settings, path) for path in (*_FIELDS, "initial_batches")}
    clerk = Clerk(site.location, project_id, "page", by)
    site.workers.run(clerk.change_settings, values, revision, site.folder)
    return go_to(request, link("/project", id=project_id))
