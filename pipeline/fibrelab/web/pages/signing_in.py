"""Exchanging a token for a browser's cookie."""

from fastapi import APIRouter, Request, Response

from fibrelab.web.access import COOKIE, SIGN_IN, SIGN_OUT
from fibrelab.web.pages.rendering import go_to, page
from fibrelab.web.site import TheSite
from fibrelab.web.uploads import Posted, text_of

router = APIRouter()


@router.get(SIGN_IN)
def ask(request: Request, site: TheSite, to: str = "/") -> Response:
    return page(request, "sign-in", to=to) if site.access.needs_token else go_to(request, to)


@router.post(SIGN_IN)
def sign_in(request: Request, site: TheSite, form: Posted) -> Response:
    response = go_to(request, text_of(form, "to"))
    cookie = site.access.cookie_for(text_of(form, "token"))
    response.set_cookie(COOKIE, cookie, httponly=True, samesite="lax", secure=request.url.scheme == "https")
    return response


@router.post(SIGN_OUT)
def sign_out(request: Request) -> Response:
    response = go_to(request, SIGN_IN)
    response.delete_cookie(COOKIE)
    return response
