"""Templates, and the addresses that they link to."""

import base64
import re
from collections.abc import Iterable
from functools import cache
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from markupsafe import Markup
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from fibrelab.model import notation
from fibrelab.model.material import Material
from fibrelab.reporting.document import Block, Document, Letterhead, Paragraph, symbols
from fibrelab.reporting.tree import as_tree
from fibrelab.version import VERSION, is_earlier
from fibrelab.web.pages.wording import for_the_page

PAGE_ROWS = 50


def page(request: Request, name: str, status: int = 200, /, **content: Any) -> HTMLResponse:
    token = request.state.token
    shared = {"request": request, "token": token, "may_write": token is None or token.writes}
    return HTMLResponse(_templates().get_template(f"{name}.html").render(shared | content), status)


def link(path: str, **query: object) -> str:
    """Ids go in the query, where a slash or a dot means nothing to the browser."""
    given = urlencode({name: value for name, value in query.items() if value not in (None, "")})
    return f"{path}?{given}" if given else path


def go_to(request: Request, address: str) -> Response:
    """Only within this server, since a form may name the address."""
    address = address if re.fullmatch(r"/(?![/\\])\S*", address) else "/"
    # A script would follow a redirect itself, and so have the page made twice.
    by_script = request.headers.get("x-redirect-as") == "json"
    return JSONResponse({"to": address}) if by_script else RedirectResponse(address, 303)


def is_replaced(material: Material) -> bool:
    """A draft whose batch has a later revision."""
    return material.status == "draft" and any(each.code == "batch-revised" for each in material.findings)


def _laid_out(blocks: Iterable[Block]) -> list[dict[str, Any]]:
    """Parts of a report, so that the page shows the very tables and roundings that will be issued."""
    tree: list[dict[str, Any]] = as_tree(Document("", "", "", Letterhead(""), list(blocks), ()))["opening"]
    return tree


def _with_symbols(text: str) -> Markup:
    spans = _laid_out([Paragraph(symbols(text))])[0]["text"]
    return Markup().join(Markup("<sub>%s</sub>") % part if style == "sub" else part for style, part in spans)


def _as_address(picture: str | bytes, kind: str = "svg+xml") -> str:
    content = picture.encode() if isinstance(picture, str) else picture
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fibrelab.web"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "link": link,
        "version": VERSION,
        "is_earlier": is_earlier,
        "page_rows": PAGE_ROWS,
        "none_": notation.NO_VALUE,
    }
    environment.tests["replaced"] = is_replaced
    environment.filters |= {
        "laid_out": _laid_out,
        "symbols": _with_symbols,
        "worded": lambda message: _with_symbols(for_the_page(message)),
        "rounded": notation.rounded,
        "rounded_down": notation.rounded_down,
        "designation": lambda text: notation.with_subscripts(text or notation.NO_VALUE),
        "picture": _as_address,
        "segment": lambda text: quote(text, safe=""),
        "moment": lambda at: Markup('<span class="unbroken">%s</span>') % f"{at:%Y-%m-%d %H:%M} UTC",
    }
    return environment
