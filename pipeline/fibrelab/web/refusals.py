"""A fault as an answer: JSON that names the cause, or a page for a browser."""

from urllib.parse import urlencode

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, RedirectResponse, Response

from fibrelab.model.finding import Finding, UnavailableError, error, findings_of
from fibrelab.model.frozen import Frozen
from fibrelab.web.access import SIGN_IN
from fibrelab.web.pages.rendering import page
from fibrelab.web.pages.wording import for_the_page

_CODES = {
    400: ("request-invalid", "host-refused"),
    401: ("token-missing", "token-invalid"),
    403: ("origin-refused", "token-read-only"),
    404: ("not-found",),
    405: ("method-not-allowed",),
    409: (
        "status-conflict",
        "cursor-unknown",
        "batch-revised",
        "project-revised",
        "project-id-taken",
        "revision-conflict",
        "already-issued",
        "results-differ",
        "values-doubtful",
    ),
    413: ("input-too-large",),
    500: (
        "internal-error",
        "file-inaccessible",
        "registry-damaged",
        "registry-failed",
        "tokens-damaged",
        "out-of-memory",
        "library-failed",
    ),
}
_STATUSES = {code: status for status, codes in _CODES.items() for code in codes}
_NO_ROUTE = {
    404: "There is nothing at this address. /docs lists those of the API.",
    405: "This address does not take that method. /docs lists those of the API.",
}


class Refusal(Frozen):
    """Each finding names the cause and the cure."""

    findings: tuple[Finding, ...]


def refusal(request: Request, fault: Exception) -> Response:
    findings = _findings(fault)
    status = 503 if isinstance(fault, UnavailableError) else _STATUSES.get(findings[0].code, 422)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else getattr(fault, "headers", None)
    if not request.scope["path"].startswith("/api/"):
        findings = tuple(error(each.code, for_the_page(each.message)) for each in findings)
        if "text/html" in request.headers.get("accept", ""):
            return _page(request, findings, status)
    return JSONResponse(Refusal(findings=findings).model_dump(), status, headers)


def _page(request: Request, findings: tuple[Finding, ...], status: int) -> Response:
    if findings[0].code == "token-missing" and request.method == "GET":
        asked = f"{request.scope['path']}?{request.query_params}".rstrip("?")
        return RedirectResponse(f"{SIGN_IN}?{urlencode({'to': asked})}", 303)
    return page(request, "refused", status, findings=findings)


def _findings(fault: Exception) -> tuple[Finding, ...]:
    if isinstance(fault, RequestValidationError):
        causes = ((each["loc"][-1], each["msg"].removeprefix("Value error, ")) for each in fault.errors())
        return tuple(error("value-invalid", f"{name}: {cause}.") for name, cause in causes)
    if isinstance(fault, HTTPException):
        code = _CODES.get(fault.status_code, _CODES[400])[0]
        return (error(code, _NO_ROUTE.get(fault.status_code, fault.detail)),)
    return findings_of(fault)
