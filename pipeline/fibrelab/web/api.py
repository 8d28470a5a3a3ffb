"""The HTTP API. It answers with the records that the commands print as JSON."""

import difflib
from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, get_args
from urllib.parse import unquote

from fastapi import APIRouter, Path, Query, Response
from pydantic import AfterValidator, ConfigDict, Field, model_validator

from fibrelab.actions.reevaluate import with_curves
from fibrelab.actions.refused import keep_unoffered
from fibrelab.actions.registry import Registry, database_of
from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.model.frozen import Frozen
from fibrelab.model.issue import ReportIssue
from fibrelab.model.material import Material, Status
from fibrelab.model.notation import listed
from fibrelab.model.parameters import Basis, Parameters, TensionBlock
from fibrelab.model.results import Evaluation, Results
from fibrelab.model.settings import Method
from fibrelab.qa.outline import outline
from fibrelab.reading.folders.source import uploaded_source
from fibrelab.registry.origins import Offer
from fibrelab.registry.records import BatchSummary, Stored
from fibrelab.registry.status_changes import StatusChanges
from fibrelab.version import is_earlier
from fibrelab.web import downloads, jobs
from fibrelab.web.refusals import Refusal
from fibrelab.web.site import Site, TheSite, TokenName
from fibrelab.web.uploads import Posted, files_of, text_of

router = APIRouter(prefix="/api/v1", responses={"default": {"model": Refusal, "description": "A refusal."}})

Id = Annotated[str, Path(description="A slash may stand as it is, or as %2F."), AfterValidator(unquote)]

_FILES = {"files": {"type": "array", "items": {"type": "string", "format": "binary"}}}
_FIELDS = {"id": {"type": "string"}, "replace": {"type": "boolean"}}
_UPLOAD = {"type": "object", "properties": _FILES | _FIELDS, "required": ["files"]}


class KnownKeys(Frozen):
    """It refuses a misspelt name. To pass over one would silently give other strengths."""

    # FastAPI describes a query by its fields, and not by their model's schema.
    model_config = ConfigDict(defer_build=False, use_attribute_docstrings=True)

    @model_validator(mode="before")
    @classmethod
    def _names_are_known(cls, given: Any) -> Any:
        for name in given if isinstance(given, dict) else ():
            if name not in cls.model_fields:
                longer = [each for each in cls.model_fields if each.startswith(f"{name}_")]
                nearest = longer or difflib.get_close_matches(name, cls.model_fields, n=1)
                cure = (
                    f"Is it {nearest[0]}?" if nearest else f"Known here: {listed(cls.model_fields, most=20)}."
                )
                raise FibrelabError.of("value-invalid", f'"{name}" is not a known parameter. {cure}')
        return given


class _Paging(KnownKeys):
    limit: int = Field(100, ge=1, le=1000)
    """The most to give."""
    offset: int = Field(0, ge=0, lt=10**9)
    """How many to pass over."""


class _MaterialFilter(_Paging):
    status: Status | None = None
    """Default: any."""
    least_class: str | None = None
    """Only versions that meet it, such as 4c or R13/R32."""
    search: str | None = None
    """Words in the mix's id or description."""


class _ChangeFilter(KnownKeys):
    since: str | None = None
    """A time with its zone, such as 2026-03-01T00:00:00Z. Its own second is included. Default: the beginning."""
    after: str | None = None
    """In place of since, the cursor of the last answer. A program that goes on with it misses nothing."""
    limit: int = Field(100, ge=1, le=1000)
    """The most to give, and one more where that keeps an approval with what it supersedes."""


class _BatchFilter(_Paging):
    mix: str | None = None
    """Only the batches of this mix."""


class _Revision(KnownKeys):
    revision: int | None = Field(None, ge=1, lt=10**9)
    """Default: the latest."""


class _Version(KnownKeys):
    version: int | None = Field(None, ge=1, lt=10**9)
    """Default: the approved version."""


class Choices(_Version):
    code: str = Field(json_schema_extra={"enum": list(CODES)})
    basis: Basis = "class"
    """The class values, or the characteristic values."""
    method: str | None = Field(None, json_schema_extra={"enum": list(get_args(Method))})
    """That of the characteristic values. Default: the one that the laboratory set for the code."""
    orientation: float | None = None
    """Orientation factor. Default: 0.5. For mc2010 it is K, which divides: 1 or more."""
    size_factor: float | None = None
    """kappa_G of Annex L. Default: 1."""
    redundancy: float | None = None
    """eta_det of SS 674. Default: 1."""
    tension_block: TensionBlock | None = None
    """The shape of the design law in tension."""
    bars: bool = True
    """Whether the member has bars."""
    depth_mm: float | None = None
    """The member's depth."""
    effective_depth_mm: float | None = None
    """The depth of its bars."""
    characteristic_length_mm: float | None = None
    """l_cs."""
    concrete_class: str | None = None
    """Where the material names none."""


class MaterialPage(_Paging):
    total: int
    materials: list[Material]


class BatchPage(_Paging):
    total: int
    batches: list[BatchSummary]


class Revisions(Frozen):
    revisions: list[BatchSummary]


class Reports(Frozen):
    reports: list[ReportIssue]


class Received(Frozen):
    complete: bool
    """False where some beam could not be evaluated. The others were, and the batch is stored."""
    stored: Stored
    results: Results


def version_ref(mix: str, version: int) -> str:
    """The leading zero tells a version from a mix whose own id ends in @ and a number."""
    return f"{mix}@0{version}"


def material_of(registry: Registry, mix: str, version: int | None) -> Material:
    return registry.material(mix if version is None else version_ref(mix, version))


@router.get("/materials")
def materials(site: TheSite, wanted: Annotated[_MaterialFilter, Query()]) -> MaterialPage:
    """The versions of every mix, by mix and the newest first."""
    total = site.registry.count_materials(**wanted.model_dump(exclude={"limit", "offset"}))
    found = site.registry.materials(**wanted.model_dump())
    return MaterialPage(total=total, limit=wanted.limit, offset=wanted.offset, materials=found)


@router.get("/status-changes")
def status_changes(site: TheSite, wanted: Annotated[_ChangeFilter, Query()]) -> StatusChanges:
    """The versions that were approved, superseded or withdrawn, the oldest change first."""
    return site.registry.status_changes(**wanted.model_dump())


@router.get("/materials/{mix:path}/parameters")
def parameters(site: TheSite, mix: Id, choices: Annotated[Choices, Query()]) -> Parameters:
    """A material's design strengths and stress-strain laws by one code."""
    material = material_of(site.registry, mix, choices.version)
    return design_parameters(material, **choices.model_dump(exclude={"version"}))


@router.get("/materials/{mix:path}")
def material(site: TheSite, mix: Id, wanted: Annotated[_Version, Query()]) -> Material:
    """The approved version of a mix, or the version asked for, whatever its status."""
    return material_of(site.registry, mix, wanted.version)


@router.get("/batches")
def batches(site: TheSite, wanted: Annotated[_BatchFilter, Query()]) -> BatchPage:
    """The latest revision of each batch, the last stored first."""
    found = site.registry.batches(mix_id=wanted.mix, limit=wanted.limit, offset=wanted.offset)
    total = site.registry.count_batches(mix_id=wanted.mix)
    return BatchPage(total=total, limit=wanted.limit, offset=wanted.offset, batches=found)


@router.post(
    "/batches",
    status_code=201,
    responses={200: {"model": Received, "description": "The latest revision holds the same already."}},
    openapi_extra={
        "requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _UPLOAD}}}
    },
)
def add_batch(site: TheSite, form: Posted, by: TokenName, response: Response) -> Received:
    """Evaluate and store one batch: the files of its folder, or one zip of it, as multipart/form-data.

    The files may have any field name. The field id names a batch that has no id in batch.toml.
    An upload never undoes a revision that was made on the page, unless the field replace is true.
    """
    folder, files = files_of(form, site.upload_limit_bytes)
    if not files:
        raise FibrelabError.of("no-batch", "No file came. Send the batch's files as multipart/form-data.")
    named = text_of(form, "id")
    source = uploaded_source(named or folder or "upload", files, site.folder)
    if not (named or folder):
        # Unrelated uploads must not become revisions of one batch.
        source = replace(source, name=f"upload-{source.sha256[:12]}")
    results = _evaluated(site, source, named, by)
    replacing = text_of(form, "replace").lower() == "true"
    stored = site.registry.store(Evaluation(results, {}, source), by=by, origin="api", replace=replacing)
    if stored.overtaken:
        results = batch(site, stored.batch_id, _Revision(revision=stored.revision))
    response.status_code = 201 if stored.new else 200
    return Received(complete=results.complete, stored=stored, results=results)


def _evaluated(site: Site, source: Source, named: str, by: str | None) -> Results:
    """Nobody may be reading the answers that a program gets. So an upload that is refused holds its pours."""
    try:
        results = site.workers.run(jobs.results_of, source)
        if named and named != results.batch.id:
            statement = f'The field id says "{named}", and batch.toml "{results.batch.id}". Give one id.'
            raise FibrelabError.of("value-invalid", statement)
    except FibrelabError:
        with suppress(FibrelabError):  # The upload's own fault is the one to tell.
            if known := site.workers.run(outline, source):
                keep_unoffered(database_of(site.registry), known, Offer("api", by))
        raise
    return results


@router.get("/batches/{batch:path}/revisions")
def revisions(site: TheSite, batch: Id) -> Revisions:
    """Every revision of a batch, from the first."""
    return Revisions(revisions=site.registry.revisions(batch))


@router.get("/batches/{batch:path}/reports")
def reports(site: TheSite, batch: Id) -> Reports:
    """The reports issued on a batch, in their order. Each but the first replaces the one before."""
    site.registry.revisions(batch)  # A mistyped id is refused, rather than shown as having no report.
    return Reports(reports=site.registry.reports(batch))


@router.get("/batches/{batch:path}/files/{name}", response_class=Response)
def batch_file(
    site: TheSite, batch: Id, name: downloads.FileName, wanted: Annotated[_Revision, Query()]
) -> Response:
    """A file of the report issued on a revision. Where there is none, a draft that is marked as one."""
    return downloads.of_revision(site, batch, wanted.revision, name)


@router.get("/batches/{batch:path}")
def batch(site: TheSite, batch: Id, wanted: Annotated[_Revision, Query()]) -> Results:
    """A batch's results, as in results.json. An earlier release's are marked provisional if this one gives less."""
    stored = site.registry.results(batch, wanted.revision)
    if is_earlier(stored.program_version):
        return with_curves(stored, site.registry.source(batch, wanted.revision))[0].results
    return stored


@router.get("/reports/{number:path}/files/{name}", response_class=Response)
def report_file(site: TheSite, number: Id, name: downloads.FileName | downloads.ProjectFileName) -> Response:
    """A file of an issued report, byte for byte as it was issued."""
    return downloads.of_report(site, number, name)
