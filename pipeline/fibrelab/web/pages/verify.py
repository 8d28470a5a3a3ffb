"""Whether a PDF is an issued report. The file is compared and not kept."""

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from fibrelab.model.finding import FibrelabError
from fibrelab.web import jobs
from fibrelab.web.access import VERIFY
from fibrelab.web.pages.rendering import page
from fibrelab.web.site import TheSite
from fibrelab.web.uploads import Posted

router = APIRouter()


@router.get(VERIFY)
def ask(request: Request) -> Response:
    return page(request, "verify", found=None)


@router.post(VERIFY)
def verify(request: Request, site: TheSite, form: Posted) -> Response:
    if not isinstance(part := form.get("file"), UploadFile) or not part.filename:
        raise FibrelabError.of("value-missing", "No file came.", "Choose the report's PDF.")
    found = site.workers.run(jobs.verify, site.location, part.file.read())
    return page(request, "verify", found=found, name=part.filename)
