"""A document as a PDF. Typst gets a fixed template, and the content only as JSON."""

import json
from functools import cache
from pathlib import Path
from typing import Literal

import matplotlib
import typst

from fibrelab.reporting.document import Document
from fibrelab.reporting.tree import as_tree

_READING_PPI = 130


def to_pdf(document: Document) -> bytes:
    """An undated document has no date in its metadata either, so it always gives the same bytes."""
    timestamp = int(document.dated.timestamp()) if document.dated else 0
    return _compiled("document.typ", _content(document), "pdf", timestamp=timestamp)[0]


def page_pictures(document: Document) -> list[bytes]:
    """The pages of its PDF, as PNG."""
    return _compiled("document.typ", _content(document), "png", _READING_PPI)


def svg_to_png(svg: str) -> bytes:
    """At the size of a logo."""
    return _compiled("logo.typ", svg, "png")[0]


def _content(document: Document) -> str:
    logo = list(document.letterhead.logo_png or b"")
    return json.dumps(as_tree(document) | {"logo": logo, "dated": document.dated is not None})


def _compiled(
    template: str, content: str, form: Literal["pdf", "png"], ppi: int = 72, timestamp: int = 0
) -> list[bytes]:
    folder = Path(__file__).with_name("templates")
    # Typst can read nothing outside its root.
    made: bytes | list[bytes] = typst.compile(
        folder / template,
        root=folder,
        sys_inputs={"content": content},
        format=form,
        ppi=ppi,
        font_paths=_fonts(),
        timestamp=timestamp,
    )
    return [made] if isinstance(made, bytes) else made


@cache
def _fonts() -> typst.Fonts:
    """Those that come with matplotlib and Typst, so that a report looks the same wherever it is made."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])
