"""What a report is made of. The HTML and the PDF are two printings of one `Document`.

A `str` is always printed as it stands, so users' text can go anywhere. Emphasis is given by `Span`s.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Tone = Literal["neutral", "good", "warning", "bad"]


@dataclass(frozen=True)
class Span:
    text: str
    style: Literal["plain", "sub", "bold", "code", "muted", "good", "warning", "bad"] = "plain"
    """Code, such as a hash, is never broken, so it must fit its column."""


Text = str | Span | Sequence["Text"]

NOT_SUPPLIED = Span("not supplied", "muted")

_SYMBOL = re.compile(
    r"""(?<![\w"'/\\.-])([fFRhk])_((?:L|R[1-4]?|eq,?[23]|e,?3|cr|max|ctk,0\.05|sp|n)(?:,?k)?)(?![A-Za-z0-9_"']|\.\w)"""
)


def symbols(text: str) -> Text:
    """With the subscripts of f_R1k and its like lowered. Keys, file names and quoted words stay as they are."""
    parts: list[Text] = []
    end = 0
    for match in _SYMBOL.finditer(text):
        parts += [text[end : match.end(1)], Span(re.sub(r"^(eq?)(?=\d)", r"\1,", match[2]), "sub")]
        end = match.end()
    return (*parts, text[end:])


@dataclass(frozen=True)
class Paragraph:
    text: Text
    small: bool = False


@dataclass(frozen=True)
class Note:
    """A box that must not be missed. The title carries its meaning, since colour is lost in print."""

    title: Text
    text: Text = ""
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Fields:
    """Labelled values, in one column or two. A value of `None` is printed as not supplied."""

    rows: Sequence[tuple[Text, Text | None]]
    columns: Literal[1, 2] = 1


@dataclass(frozen=True)
class Tile:
    label: Text
    value: Text
    remark: Text = ""


@dataclass(frozen=True)
class Tiles:
    """The few answers that a reader came for, side by side in large type."""

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Column:
    title: Text
    unit: str = ""
    numeric: bool = True
    width: float = 1
    """Its share of the table's width."""


def text_column(title: Text, width: float = 2) -> Column:
    return Column(title, numeric=False, width=width)


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Text]]
    summary: Sequence[Sequence[Text]] = ()
    """Shaded rows under the others."""
    title: Text = ""
    remark: Text = ""


@dataclass(frozen=True)
class Figure:
    svg: str
    description: str
    """For a reader who cannot see it."""
    title: Text = ""
    caption: Text = ""


@dataclass(frozen=True)
class Picture:
    svg: str
    description: str
    title: Text = ""


@dataclass(frozen=True)
class Gallery:
    """Small pictures of one width, four to a row."""

    pictures: Sequence[Picture]
    remark: Text = ""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


Block = Paragraph | Note | Fields | Tiles | Table | Figure | Gallery


@dataclass(frozen=True)
class Letterhead:
    name: Text
    lines: Sequence[Text] = ()
    logo_png: bytes | None = None


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: Text
    reference: str
    """Stands on every page, so that a loose one can be traced."""
    letterhead: Letterhead
    opening: Sequence[Block]
    """Page one."""
    sections: Sequence[Section]
    """They are numbered from 1."""
    marks: Sequence[str] = ()
    """Such as "Draft"; they stand on every page."""
    footer: str = ""
    dated: datetime | None = None
