"""A document as plain data, which is all that the HTML and PDF templates see."""

import re
from collections.abc import Iterator
from typing import Any

from fibrelab.reporting import document as parts
from fibrelab.reporting.document import NOT_SUPPLIED, Block, Document, Span, Table, Text

# Control characters, lone surrogates, and the overrides that would turn the digits after a name around.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LONGEST_REFERENCE = 60
_CHARACTERS_PER_LINE = 100
_SHORT_LINES = 24


def _printable(text: str) -> str:
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n").replace("\t", " "))


def as_tree(document: Document) -> dict[str, Any]:
    return {
        "title": _printable(document.title),
        "subtitle": _spans(document.subtitle),
        "reference": _printable(document.reference),
        "running": _printable(f"{document.title} · {_shortened(document.reference)}"),
        "sender": _spans(document.letterhead.name),
        "address": [_spans(line) for line in document.letterhead.lines],
        "marks": [_printable(mark) for mark in document.marks],
        "footer": _printable(document.footer),
        "opening": [_block(block) for block in document.opening],
        "sections": [
            {"title": _printable(section.title), "blocks": [_block(block) for block in section.blocks]}
            for section in document.sections
        ],
    }


def _shortened(text: str) -> str:
    """Cut in the middle, because reports and batches are numbered at the end."""
    half = _LONGEST_REFERENCE // 2
    return text if len(text) <= _LONGEST_REFERENCE else f"{text[:half]}…{text[-half:]}"


def _block(block: Block) -> dict[str, Any]:
    match block:
        case parts.Paragraph():
            return {"kind": "paragraph", "text": _spans(block.text), "small": block.small}
        case parts.Note():
            return {"kind": "note", "tone": block.tone, **_texts(block, "title", "text")}
        case parts.Fields():
            rows = [[_spans(label), _spans(value or NOT_SUPPLIED)] for label, value in block.rows]
            return {"kind": "fields", "rows": rows, "columns": block.columns}
        case parts.Tiles():
            tiles = [_texts(each, "label", "value", "remark") for each in block.tiles]
            return {"kind": "tiles", "tiles": tiles}
        case parts.Table():
            return _table(block)
        case parts.Figure():
            described = {"svg": block.svg, "description": _printable(block.description)}
            return {"kind": "figure", **described, **_texts(block, "title", "caption")}
        case parts.Gallery():
            return {
                "kind": "gallery",
                "pictures": list(map(_picture, block.pictures)),
                **_texts(block, "remark"),
            }


def _picture(picture: parts.Picture) -> dict[str, Any]:
    return {"svg": picture.svg, "description": _printable(picture.description), **_texts(picture, "title")}


def _table(table: Table) -> dict[str, Any]:
    if any(len(row) != len(table.columns) for row in (*table.rows, *table.summary)):
        raise ValueError("a row that does not fit its table would put values under the wrong heading")
    total = sum(column.width for column in table.columns)
    shares = [column.width / total for column in table.columns]
    heights = [max(map(_lines, row, shares)) for row in (*table.rows, *table.summary)]
    return {
        "kind": "table",
        # Only what is sure to fit a page is kept on one; the rest would run off its foot.
        "short": sum(heights) <= _SHORT_LINES,
        "short_rows": max(heights, default=0) <= _SHORT_LINES,
        "columns": [
            {"numeric": each.numeric, "percent": 100 * each.width / total, **_texts(each, "title", "unit")}
            for each in table.columns
        ],
        "rows": [[_spans(cell) for cell in row] for row in table.rows],
        "summary": [[_spans(cell) for cell in row] for row in table.summary],
        **_texts(table, "title", "remark"),
    }


def _lines(cell: Text, share: float) -> int:
    """About as many as the cell will take."""
    lines = "".join(span.text for span in _flattened(cell)).split("\n")
    return sum(1 + int(len(line) / (share * _CHARACTERS_PER_LINE)) for line in lines)


def _texts(record: object, *names: str) -> dict[str, list[tuple[str, str]]]:
    return {name: _spans(getattr(record, name)) for name in names}


def _spans(text: Text) -> list[tuple[str, str]]:
    return [(span.style, _printable(span.text)) for span in _flattened(text) if span.text]


def _flattened(text: Text) -> Iterator[Span]:
    if isinstance(text, str):
        yield Span(text)
    elif isinstance(text, Span):
        yield text
    else:
        for part in text:
            yield from _flattened(part)
