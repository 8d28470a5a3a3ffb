"""What every request passes first: the access rules and the size limit. Every answer gets the safety headers."""

import re
from urllib.parse import unquote

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fibrelab.model.finding import FibrelabError
from fibrelab.web.refusals import refusal
from fibrelab.web.site import Site

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; img-src 'self' data:; style-src 'self'; script-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    # A status changes, and a copy that still says "approved" would mislead.
    "Cache-Control": "no-store",
}
_SIGN_IN_BYTES = 10_000


class Guard:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app, self._site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return

        async def send_safely(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        scope["path"] = _with_escapes_kept(scope["raw_path"])
        request = Request(scope)
        request.state.token = None
        try:
            request.state.token = await run_in_threadpool(self._site.access.admit, request)
            unknown = self._site.access.needs_token and request.state.token is None
            limit = _SIGN_IN_BYTES if unknown else self._site.upload_limit_bytes
            if int(request.headers.get("content-length", 0)) > limit:
                raise _too_large(limit)
        except (FibrelabError, OSError, HTTPException) as fault:
            await refusal(request, fault)(scope, receive, send_safely)
            return
        await self._app(scope, _limited(limit, receive), send_safely)


def _with_escapes_kept(raw_path: bytes) -> str:
    """%2F and %25 are left for the route to decode, so that an id can end in "/parameters"."""
    return unquote(re.sub(rb"%(?=2[fF5])", b"%25", raw_path))


def _too_large(limit: int) -> HTTPException:
    return HTTPException(
        413,
        f"The upload is larger than the limit of {limit / 1e6:g} MB. "
        "Send less at a time, or start the server with a higher --upload-limit-mb.",
    )


def _limited(limit: int, receive: Receive) -> Receive:
    """For a body that does not state its length."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise _too_large(limit)
        return message

    return counting
