"""A document as a PDF. Typst gets a fixed template, and the content only as JSON."""

import json
from functools import cache
from importlib import resources
from pathlib import Path

import matplotlib
import typst

from fibrelab.reporting.document import Document
from fibrelab.reporting.tree import as_tree


def to_pdf(document: Document) -> bytes:
    logo = document.letterhead.logo_png
    content = as_tree(document) | {"logo": logo is not None, "dated": document.dated is not None}
    files = {
        "main.typ": resources.files("fibrelab.reporting").joinpath("templates/document.typ").read_bytes(),
        "content.json": json.dumps(content).encode(),
        "logo.png": logo or b"",
    }
    timestamp = int(document.dated.timestamp()) if document.dated else 0
    pdf: bytes = typst.compile(files, font_paths=fonts(), timestamp=timestamp)  # type: ignore[call-overload]
    return pdf


@cache
def fonts() -> typst.Fonts:
    """Those that come with matplotlib and Typst, so that a report looks the same wherever it is made."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return typst.Fonts(include_system_fonts=False, font_paths=[folder])
