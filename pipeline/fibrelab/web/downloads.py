"""Files as answers. Each but a photo is an attachment, so that nothing in it can run as part of the page."""

import re
from typing import Literal
from urllib.parse import quote

from fastapi import Response

from fibrelab.files import safe_name
from fibrelab.model.finding import FibrelabError
from fibrelab.model.qa import Period
from fibrelab.reading.folders.strays import suffix
from fibrelab.reporting.pictures import photo_jpeg
from fibrelab.web import jobs, project_jobs
from fibrelab.web.site import Site

FileName = Literal["report.pdf", "report.html", "results.xlsx", "results.json"]
ProjectFileName = Literal["qa.pdf", "qa.html", "qa.xlsx", "qa.json"]

_TYPES = {
    ".pdf": "application/pdf",
    ".html": "text/html",
    ".json": "application/json",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def attachment(content: bytes, name: str, about: str = "") -> Response:
    """`about` goes before the name, since many batches' files meet in one folder of downloads."""
    saved = f"{safe_name(about)} {name}" if about else safe_name(name)
    plain = re.sub(r"[^A-Za-z0-9 .@()_-]", "_", saved)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(saved, safe='')}"
    media_type = _TYPES.get(suffix(name), "application/octet-stream")
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def photo(content: bytes | None) -> Response:
    """Drawn anew, so that it is a picture and nothing else."""
    if (jpeg := photo_jpeg(content or b"")) is None:
        raise FibrelabError.of("not-found", "There is no such photo, or it cannot be read.")
    return Response(jpeg, media_type="image/jpeg")


def of_report(site: Site, number: str, name: str) -> Response:
    return attachment(site.registry.report_file(number, name), name, number)


def of_revision(site: Site, batch_id: str, revision: int | None, name: str) -> Response:
    revision = revision or site.registry.revisions(batch_id)[-1].revision
    if issued := [each for each in site.registry.reports(batch_id) if each.revision == revision]:
        return of_report(site, issued[-1].number, name)
    content = site.workers.run(jobs.draft_file, site.location, batch_id, revision, name)
    return attachment(content, name, f"{batch_id} r{revision} draft")


def of_project(
    site: Site, project_id: str, revision: int | None, period: Period | None, form: str
) -> Response:
    content = site.workers.run(project_jobs.draft_file, site.location, project_id, revision, period, form)
    return attachment(
        content, f"qa.{form}", f"{project_id} r{revision}" if revision else f"{project_id} draft"
    )
