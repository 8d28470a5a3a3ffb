"""The tension law in the HTTP API."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field

from fibrelab.design import solvers
from fibrelab.model.tension import Basis, TensionLaws
from fibrelab.web import api, downloads, law_jobs
from fibrelab.web.api import Id, KnownKeys, version_ref
from fibrelab.web.site import TheSite

router = APIRouter(prefix=api.router.prefix, responses=api.router.responses)


class Export(KnownKeys):
    export: str | None = Field(None, json_schema_extra={"enum": list(solvers.SOLVERS)})
    """Gives a material for this program as a file, in place of the JSON."""
    basis: Basis | None = None
    """The law to export. Default: the characteristic one."""
    element_size_mm: float | None = None
    """Across the crack, for OpenSees."""
    compressive_strength_MPa: float | None = None
    """For Abaqus and OpenSees. Default: that of the concrete class."""


class _OfMaterial(Export):
    version: int | None = Field(None, ge=1, lt=10**9)
    """Default: the approved version."""


class _OfBatch(Export):
    revision: int | None = Field(None, ge=1, lt=10**9)
    """Default: the latest."""


@router.get("/materials/{mix:path}/law", response_model=TensionLaws)
def material_law(site: TheSite, mix: Id, wanted: Annotated[_OfMaterial, Query()]) -> TensionLaws | Response:
    """A material's stress against crack opening, by inverse analysis of its beams."""
    ref = mix if wanted.version is None else version_ref(mix, wanted.version)
    return _answer(site.workers.run(law_jobs.of_material, site.location, ref), wanted)


@router.get("/batches/{batch:path}/law", response_model=TensionLaws)
def batch_law(site: TheSite, batch: Id, wanted: Annotated[_OfBatch, Query()]) -> TensionLaws | Response:
    """A batch's stress against crack opening, by inverse analysis of its beams."""
    return _answer(site.workers.run(law_jobs.of_batch, site.location, batch, wanted.revision), wanted)


def _answer(laws: TensionLaws, wanted: Export) -> TensionLaws | Response:
    laws.required_mean()
    return exported(laws, wanted) if wanted.export else laws


def exported(laws: TensionLaws, wanted: Export) -> Response:
    solver = wanted.export or ""
    text = solvers.export(laws, solver, wanted.basis, wanted.element_size_mm, wanted.compressive_strength_MPa)
    name = f"{laws.chosen(wanted.basis)[0]} law.{solvers.SOLVERS[solver][0]}"
    return downloads.attachment(text.encode(), name, laws.subject)
