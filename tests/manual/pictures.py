"""The manual's pictures. `FIBRELAB_PICTURES=1 pytest tests/manual` makes them anew, with the sample report."""

import io
import os
import subprocess
from pathlib import Path

from PIL import Image

RENEW = bool(os.environ.get("FIBRELAB_PICTURES"))
IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
MAXIMUM_BYTES = 120_000
MARGIN_PX = 8
_BOX = """(element) => {
    const box = element.getBoundingClientRect();
    return [box.left + scrollX, box.top + scrollY, box.right + scrollX, box.bottom + scrollY];
}"""


def of_elements(*elements):
    """The smallest part of the page that holds them all."""
    page = elements[0].page
    page.mouse.move(0, 0)
    page.evaluate("Promise.all([...document.images].map((image) => image.decode()))")
    left, top, right, bottom = zip(*(each.evaluate(_BOX) for each in elements), strict=True)
    x, y = max(min(left) - MARGIN_PX, 0), max(min(top) - MARGIN_PX, 0)
    clip = {"x": x, "y": y, "width": max(right) + MARGIN_PX - x, "height": max(bottom) + MARGIN_PX - y}
    return Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True)))


def of_first_page(pdf, share):
    """That share of the page, from its top."""
    command = ["pdftoppm", "-png", "-r", "110", "-l", "1", "-"]
    sheet = Image.open(io.BytesIO(subprocess.run(command, input=pdf, capture_output=True, check=True).stdout))
    return sheet.crop((0, 0, sheet.width, round(share * sheet.height)))


def keep(name, draw):
    if RENEW:
        few_colours = (
            draw().convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
        )
        few_colours.save(IMAGES / name, optimize=True)
    assert (IMAGES / name).stat().st_size < MAXIMUM_BYTES
