"""The tension law of a batch or a material, with its materials for finite-element programs."""

from fastapi import APIRouter, Request, Response
from pydantic import ValidationError

from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.tension import TensionLaws
from fibrelab.reporting.tension import beams_table, points_table
from fibrelab.web import downloads, law_jobs
from fibrelab.web.api import version_ref
from fibrelab.web.law_api import Export, exported
from fibrelab.web.pages.rendering import page
from fibrelab.web.pages.settling import BatchId
from fibrelab.web.site import Site, TheSite

router = APIRouter()

_PROGRAMS = {"abaqus": "Abaqus", "oofem": "OOFEM", "opensees": "OpenSees (Tcl)", "openseespy": "OpenSeesPy"}


@router.get("/material/law")
def material_law(request: Request, site: TheSite, mix: str, version: int) -> Response:
    laws = site.workers.run(law_jobs.of_material, site.location, version_ref(mix, version))
    return _shown(request, site, laws, "/material", {"mix": mix, "version": version})


@router.get("/batch/law")
def batch_law(request: Request, site: TheSite, batch_id: BatchId, revision: int | None = None) -> Response:
    laws = site.workers.run(law_jobs.of_batch, site.location, batch_id, revision)
    return _shown(request, site, laws, "/batch", {"id": batch_id, "revision": revision})


def _shown(request: Request, site: Site, laws: TensionLaws, home: str, this: dict[str, object]) -> Response:
    if request.query_params.get("download") == "json":
        return downloads.attachment(laws.model_dump_json(indent=2).encode(), "law.json", laws.subject)
    typed = {
        name: text for name in Export.model_fields if (text := request.query_params.get(name, "").strip())
    }
    mistakes: tuple[Finding, ...] = ()
    try:
        if "export" in typed:
            return exported(laws, Export.model_validate({k: v.replace(",", ".") for k, v in typed.items()}))
    except ValidationError as fault:
        mistakes = tuple(
            error("value-invalid", f'"{each["input"]}": {each["msg"]}.') for each in fault.errors()
        )
    except FibrelabError as fault:
        mistakes = fault.findings
    return page(
        request,
        "law",
        422 if mistakes else 200,
        laws=laws,
        home=home,
        this=this,
        beams=beams_table(laws),
        points=points_table(laws),
        plot=any(each.fit for each in laws.beams) and site.workers.run(law_jobs.drawn, laws),
        programs=_PROGRAMS,
        typed=typed,
        mistakes=mistakes,
    )
