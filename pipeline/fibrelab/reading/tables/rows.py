"""Whether a row holds readings, and how it writes them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from fibrelab.reading.tables.cells import Cell, Mark, as_text, clock, is_word, number, with_unit
from fibrelab.reading.units import is_unclear, known_unit, split_heading
from fibrelab.reading.vocabulary import role
from fibrelab.reading.words import is_scale

_HEADER_TAGS = frozenset({"Samples", "X0", "Delta_X", "TOA5"})
"""The rows of LabVIEW's and Campbell's headers that hold several numbers."""
NUMBERED_CHANNEL = re.compile(r"CH ?\d[\d-]*")


class Form(NamedTuple):
    clocks: frozenset[int]
    """The columns that hold clock times."""
    units: tuple[tuple[int, str], ...] = ()
    """The columns whose cells hold a unit, with or without a number, and those units as they are written."""
    unsure: Literal["alone", "units"] | None = None
    """Why the row could also be a setting: it holds one number alone, or its numbers have units."""
    text: Sequence[str] = ()
    """The row as text, for that case."""


_PLAIN = Form(frozenset())


def reading_row(cells: Sequence[Cell], decimal: Mark) -> tuple[list[float], Form] | None:
    """The values of a row of readings, and its form. None for a title, a header or a setting."""
    if cells and cells[0] in _HEADER_TAGS:
        return None
    values = [number(cell, decimal) for cell in cells]
    others = [index for index, value in enumerate(values) if math.isnan(value)]
    numbers = len(values) - len(others)
    if numbers > 1 and not others:
        return values, _PLAIN
    for index in others:
        values[index] = clock(cells[index])
    clocks = frozenset(index for index in others if not math.isnan(values[index]))
    words = {index: cell for index in others if isinstance(cell := cells[index], str) and is_word(cell)}
    if words and is_scale(words[min(words)]) and all(map(math.isnan, values[: min(words)])):
        return None
    if words.keys() >= {0, 1, 2} and NUMBERED_CHANNEL.fullmatch(words[0]):
        return None  # Graphtec's settings: a channel's name, its input and its span.
    # Gauges may be named by their serial numbers, so numbers alone do not make a row of readings.
    serial = (
        numbers
        and words
        and all(value > 0 and value.is_integer() for value in values if not math.isnan(value))
    )
    if serial and len({role(*split_heading(word.strip())) for word in words.values()} - {None}) >= 2:
        return None
    units, measured = [], 0
    for index, word in words.items():
        digits, unit = parted(word)
        if digits:
            values[index], measured = number(digits, decimal), measured + 1
        if unit:
            units.append((index, unit))
    form = Form(clocks, tuple(units))
    if numbers > 1 or (numbers and clocks and not words):
        return values, form
    if numbers + measured > 1 or (measured and (clocks or len(cells) > len(words) == measured)):
        return values, form._replace(unsure="units", text=list(map(as_text, cells)))
    if numbers and len(cells) > 1 and not words:
        return values, form._replace(unsure="alone", text=list(map(as_text, cells)))
    return None


@lru_cache(maxsize=256)
def parted(cell: str) -> tuple[str, str | None]:
    """The number and the unit in a cell of words. Some indicators write the unit in a cell of its own."""
    return with_unit(cell) or ("", cell.strip() if known_unit(cell) or is_unclear(cell) else None)
