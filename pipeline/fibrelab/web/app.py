"""The page and the API as one application."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module

from anyio import to_thread
from fastapi import Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.staticfiles import StaticFiles

from fibrelab.model.finding import FibrelabError
from fibrelab.version import VERSION
from fibrelab.web import api, law_api, project_api
from fibrelab.web.guard import Guard
from fibrelab.web.refusals import refusal
from fibrelab.web.site import Site
from fibrelab.web.workers import MAXIMUM_WAITING

_READERS = 40
_PAGES = """batches compare dosage entry issue laboratory law lists materials parameters pours project_setup projects
    reference settling signing_in verify""".split()  # noqa: SIM905


def create_app(site: Site) -> FastAPI:
    app = FastAPI(
        title="fibrelab",
        summary="Materials, design parameters, batches and reports of fibre-reinforced concrete.",
        version=VERSION,
        # FastAPI's own pages for the API load from a CDN.
        docs_url=None,
        redoc_url=None,
        telemetry={"auto_configure": False},
        generate_unique_id_function=lambda route: route.name,
        lifespan=_with_threads_to_spare,
    )
    app.state.site = site
    # The guard checks the token. This only tells OpenAPI of it.
    for routes in (law_api, api, project_api):
        app.include_router(routes.router, dependencies=[Depends(HTTPBearer(auto_error=False))])
    for name in _PAGES:
        app.include_router(import_module(f"fibrelab.web.pages.{name}").router, include_in_schema=False)
    # Windows takes these from its own registry, where they are often wrong, and a browser would then refuse them.
    for media_type, suffix in (("text/javascript", ".js"), ("text/css", ".css"), ("image/svg+xml", ".svg")):
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(packages=[("fibrelab.web", "static")]))
    for kind in (FibrelabError, OSError, ClientDisconnect, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, refusal)
    app.add_middleware(Guard, site=site)
    return app


@asynccontextmanager
async def _with_threads_to_spare(_: FastAPI) -> AsyncIterator[None]:
    """A request that waits for a worker holds a thread, and readers must still find one."""
    to_thread.current_default_thread_limiter().total_tokens = MAXIMUM_WAITING + _READERS
    yield
