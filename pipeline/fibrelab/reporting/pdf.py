"""A document as a PDF. Typst gets a fixed template, and the content only as JSON."""

import json
from functools import cache
from pathlib import Path
from typing import Literal

import matplotlib
import typst

from fibrelab.reporting.document import Document
from fibrelab.reporting.tree import as_tree


def to_pdf(document: Document) -> bytes:
    """An undated document has no date in its metadata either, so it always gives the same bytes."""
    logo, dated = document.letterhead.logo_png, document.dated
    content = as_tree(document) | {"logo": list(logo or b""), "dated": dated is not None}
    return _compiled("document.typ", json.dumps(content), "pdf", int(dated.timestamp()) if dated else 0)


def svg_to_png(svg: str) -> bytes:
    """At the size of a logo."""
    return _compiled("logo.typ", svg, "png")


def _compiled(template: str, content: str, form: Literal["pdf", "png"], timestamp: int = 0) -> bytes:
    folder = Path(__file__).with_name("templates")
    # Typst can read nothing outside its root.
    return typst.compile(
        folder / template,
        root=folder,
        sys_inputs={"content": content},
        format=form,
        ppi=72,
        font_paths=_fonts(),
        timestamp=timestamp,
    )


@cache
def _fonts() -> typst.Fonts:
    """Those that come with matplotlib and Typst, so that a report looks the same wherever it is made."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])
