"""The laboratory at the head of a report, with its logo as a small, plain PNG whatever it came as."""

import io
from functools import lru_cache

from PIL import Image, ImageOps

from fibrelab.model.batch import Source
from fibrelab.model.settings import Laboratory
from fibrelab.reporting.document import Letterhead, Span, Text

_BOX_PIXELS = (900, 240)
_MAX_PIXELS = 50_000_000
_UNREADABLE = "The logo could not be read as a self-contained PNG, JPEG or SVG file."


def letterhead(laboratory: Laboratory, source: Source | None = None) -> Letterhead:
    """`source` holds the logo's file. One that cannot be shown is remarked on, and stops nothing."""
    contact = " · ".join(filter(None, (laboratory.contact, laboratory.accreditation)))
    address = ", ".join(filter(None, map(str.strip, (laboratory.address or "").splitlines())))
    lines: list[Text] = [address or Span("Address not supplied", "muted"), *filter(None, [contact])]
    logo = None
    if laboratory.logo:
        logo = _as_png(source.files.get(laboratory.logo, b"") if source else b"")
        if logo is None:
            lines.append(Span(_UNREADABLE, "muted"))
    return Letterhead(laboratory.name or Span("Laboratory not supplied", "muted"), lines, logo)


@lru_cache(maxsize=4)
def _as_png(content: bytes) -> bytes | None:
    try:
        if b"<svg" in content and not content.startswith((b"\x89PNG", b"\xff\xd8")):
            from fibrelab.reporting.pdf import svg_to_png

            # As pixels an SVG looks the same in both forms of the report, and can carry no script.
            content = svg_to_png(content.decode("utf-8-sig", errors="replace"))
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > _MAX_PIXELS:
                return None
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except Exception:  # Decoders raise all kinds on a damaged file, and no logo is worth a report.
        return None
    picture.thumbnail(_BOX_PIXELS)
    stream = io.BytesIO()
    picture.save(stream, "PNG", icc_profile=None)
    return stream.getvalue()
