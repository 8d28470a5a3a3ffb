"""The API's own description as a page."""

from fastapi import APIRouter, Request, Response

from fibrelab.web.pages.rendering import page
from fibrelab.web.site import TheSite

router = APIRouter()


@router.get("/docs")
def reference(request: Request, site: TheSite) -> Response:
    return page(request, "reference", api=request.app.openapi(), limit_bytes=site.upload_limit_bytes)
