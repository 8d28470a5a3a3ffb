"""Users' logos and photos as small, plain pictures, whatever they came as. No camera's notes or place go with them."""

import base64
import io
from functools import lru_cache

from PIL import Image, ImageOps

_LOGO_PIXELS = (900, 240)
_PHOTO_PIXELS = (1000, 1000)
_MAXIMUM_PIXELS = 60_000_000
_FRAME_WIDTH, _LYING_HEIGHT, _UPRIGHT_HEIGHT = 300, 225, 400
"""A camera's 4:3, either way. A photo of another shape is fitted into that."""


@lru_cache(maxsize=4)
def logo_png(content: bytes) -> bytes | None:
    if (picture := _opened(content, _LOGO_PIXELS)) is None:
        return None
    stream = io.BytesIO()
    picture.save(stream, "PNG", icc_profile=None)
    return stream.getvalue()


def photo_jpeg(content: bytes) -> bytes | None:
    if (picture := _opened(content, _PHOTO_PIXELS)) is None:
        return None
    on_white, stream = Image.new("RGB", picture.size, "white"), io.BytesIO()
    on_white.paste(picture, mask=picture)
    on_white.save(stream, "JPEG", quality=80)
    return stream.getvalue()


def photo_svg(jpeg: bytes, *, upright: bool) -> str:
    """So that the templates take it like a plot. With `upright` an upright photo gets the height to fill its column."""
    with Image.open(io.BytesIO(jpeg)) as photo:
        needed = round(_FRAME_WIDTH * photo.height / photo.width)
    height = min(needed, _UPRIGHT_HEIGHT) if upright and needed > _FRAME_WIDTH else _LYING_HEIGHT
    size = f'width="{_FRAME_WIDTH}" height="{height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_FRAME_WIDTH} {height}" {size}>'
        f'<image {size} href="data:image/jpeg;base64,{base64.b64encode(jpeg).decode()}"/></svg>'
    )


def _opened(content: bytes, box: tuple[int, int]) -> Image.Image | None:
    try:
        if b"<svg" in content and not content.startswith((b"\x89PNG", b"\xff\xd8", b"RIFF")):
            from fibrelab.reporting.pdf import svg_to_png

            # As pixels an SVG looks the same in both forms of the report, and can carry no script.
            content = svg_to_png(content.decode("utf-8-sig", errors="replace"))
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "WEBP")) as opened:
            opened.draft(None, box)
            if opened.width * opened.height > _MAXIMUM_PIXELS:
                return None
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except Exception:  # Decoders raise all kinds on a damaged file, and no picture is worth a report.
        return None
    picture.thumbnail(box)
    return picture
