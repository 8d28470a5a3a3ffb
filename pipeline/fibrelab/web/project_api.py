"""The API for projects. Each step that enters something answers with the project as it then stands."""

import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Query, Response
from pydantic import BaseModel, Field

from fibrelab.actions.issue import period_of
from fibrelab.actions.project_entry import Clerk
from fibrelab.model.frozen import Frozen
from fibrelab.model.issue import ProjectIssue
from fibrelab.model.project import Project
from fibrelab.model.qa import Action, Check
from fibrelab.model.settings import Name
from fibrelab.qa.sheets import Cells, plain_number
from fibrelab.registry.records import ProjectSummary
from fibrelab.web import downloads, project_jobs
from fibrelab.web.api import Id, KnownKeys
from fibrelab.web.refusals import Refusal
from fibrelab.web.site import TheSite, TokenName

router = APIRouter(
    prefix="/api/v1/projects", responses={"default": {"model": Refusal, "description": "A refusal."}}
)

_Text = Annotated[str, Field(max_length=2000)]


class _Day(KnownKeys):
    as_of: datetime.date | None = None
    """The day of the pours' states. Default: today."""


class _Days(KnownKeys):
    start: datetime.date | None = None
    end: datetime.date | None = None


class NewProject(KnownKeys, Project):
    """The settings of project.toml."""

    model_config = KnownKeys.model_config


class PourDetails(KnownKeys):
    date: datetime.date | None = None
    volume_m3: float | None = None
    element: _Text | None = None


class NewPour(PourDetails):
    pour: Name
    date: datetime.date
    volume_m3: float


class NewSample(KnownKeys):
    """With its content, or with mass and volume."""

    sample: Name
    pour: Name
    delivery: _Text | None = None
    date: datetime.date | None = None
    content_kg_m3: float | None = None
    mass_g: float | None = None
    volume_l: float | None = None


class Exclusion(KnownKeys):
    line: int
    """The sample's, in that revision."""
    revision: int
    reason: _Text


class NewBeam(KnownKeys):
    specimen: Name
    pour: Name
    f_L_MPa: float | None = None
    f_R1_MPa: float | None = None
    f_R2_MPa: float | None = None
    f_R3_MPa: float | None = None
    f_R4_MPa: float | None = None


class NewResults(KnownKeys):
    id: Name
    """Of the batch that they become, such as the other laboratory's report number."""
    laboratory: Name
    tested: datetime.date
    beams: list[NewBeam]


class NewDisposition(KnownKeys):
    pour: Name
    action: Action
    by: Name
    date: datetime.date = Field(default_factory=datetime.date.today)
    reason: _Text
    fingerprint: _Text | None = None
    """The pour's, as it was when this was decided. Refused if its failures have changed since."""


class Projects(Frozen):
    projects: list[ProjectSummary]


class ProjectReports(Frozen):
    reports: list[ProjectIssue]


def _cells(row: BaseModel, **how: Any) -> Cells:
    values = row.model_dump(**how).items()
    return {key: plain_number(each) if isinstance(each, float) else str(each or "") for key, each in values}


def _clerk(site: TheSite, project: Id, by: TokenName) -> Clerk:
    return Clerk(site.location, project, "api", by)


TheClerk = Annotated[Clerk, Depends(_clerk)]


@router.get("")
def projects(site: TheSite) -> Projects:
    """Each project's latest revision, with the verdicts that were stored with it. Ask for a project to have today's."""
    return Projects(projects=site.registry.projects())


@router.post("", status_code=201)
def add_project(site: TheSite, project: NewProject, by: TokenName) -> Check:
    """Set a project up, with the settings of project.toml. Its rule is running, unless they name another."""
    settings = project.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    return site.workers.run(Clerk(site.location, project.id, "api", by).set_up, settings, site.folder)


@router.post("/{project:path}/pours", status_code=201)
def add_pours(site: TheSite, clerk: TheClerk, pours: Annotated[list[NewPour], Body(embed=True)]) -> Check:
    """In the answer, each pour has the fibre samples and beams that it needs, and its test day."""
    return site.workers.run(clerk.add_pours, list(map(_cells, pours)))


@router.post("/{project:path}/pours/{pour}")
def change_pour(site: TheSite, clerk: TheClerk, pour: Id, details: PourDetails) -> Check:
    """Correct a pour's date, volume or element."""
    return site.workers.run(clerk.change_pour, pour, _cells(details, exclude_none=True))


@router.post("/{project:path}/samples", status_code=201)
def add_samples(
    site: TheSite, clerk: TheClerk, samples: Annotated[list[NewSample], Body(embed=True)]
) -> Check:
    """Fibre samples. Those of the initial testing have the pour "initial"."""
    return site.workers.run(clerk.add_samples, list(map(_cells, samples)))


@router.post("/{project:path}/samples/exclude")
def exclude_sample(site: TheSite, clerk: TheClerk, exclusion: Exclusion) -> Check:
    """Set a fibre sample aside. It stays in view, with the reason."""
    return site.workers.run(clerk.exclude_sample, exclusion.line, exclusion.reason, exclusion.revision)


@router.post("/{project:path}/results", status_code=201)
def add_results(site: TheSite, clerk: TheClerk, results: NewResults) -> Check:
    """Another laboratory's strengths. For beams with records, add a batch that names its pours."""
    return site.workers.run(
        clerk.add_results, results.id, results.laboratory, results.tested, list(map(_cells, results.beams))
    )


@router.post("/{project:path}/dispositions", status_code=201)
def add_disposition(site: TheSite, clerk: TheClerk, disposition: NewDisposition) -> Check:
    """A retest, a concession or removal. The pour's verdict stays."""
    cells = _cells(disposition, exclude={"fingerprint"})
    return site.workers.run(clerk.decide, cells, disposition.fingerprint)


@router.get("/{project:path}/reports")
def project_reports(site: TheSite, project: Id) -> ProjectReports:
    """The QA reports issued on a project, in their order."""
    site.registry.project_json(project)  # A mistyped id is refused, rather than shown as having no report.
    return ProjectReports(reports=site.registry.project_reports(project))


@router.get("/{project:path}/files/{name}", response_class=Response)
def project_file(
    site: TheSite, project: Id, name: downloads.ProjectFileName, days: Annotated[_Days, Query()]
) -> Response:
    """A draft of the QA report, on the pours from start to end."""
    return downloads.of_project(
        site, project, None, period_of(days.start, days.end), name.removeprefix("qa.")
    )


@router.get("/{project:path}")
def project(site: TheSite, project: Id, day: Annotated[_Day, Query()]) -> Check:
    """Where a project stands, as in qa.json, with every batch that the registry now has of it."""
    return site.workers.run(project_jobs.standing_of, site.location, project, day.as_of).check
