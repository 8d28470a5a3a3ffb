"""A document as one HTML file that needs nothing else."""

import base64
from collections.abc import Sequence
from functools import cache

import jinja2

from fibrelab.reporting.document import Block, Document, Letterhead
from fibrelab.reporting.tree import as_tree


def to_html(document: Document) -> bytes:
    return _template().render(as_tree(document), logo=document.letterhead.logo_png).encode()


def to_fragment(blocks: Sequence[Block]) -> str:
    """Without a page or styles around it, for a notebook to lay out."""
    tree = as_tree(Document("", "", "", Letterhead(""), blocks, ()))
    return str(vars(_template().make_module(tree | {"logo": None}))["blocks"](tree["opening"]))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fibrelab.reporting"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    return environment.get_template("document.html")
