"""What one cell holds: a number in either notation, a clock time, or words."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Literal

from fibrelab.reading.units import is_unclear, is_unit, narrow

Mark = Literal[".", ","]
Cell = str | float | bool | date | time | timedelta

DAY = 86_400.0
_SPACES = " \u00a0\u202f\u2009'\u2019"
_POWER = r"[+−-]?0{0,3}\d{1,3}"
_MIN_CELLS_WITH_UNITS = 5
"""Fewer, in a sample of a file, are settings, which need not share the decimal mark of the readings."""


def _notation(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}})+|\d+)"
    fraction = rf"(?:{whole}[{decimal}]\d*|[{decimal}]\d+)"
    # An indicator may pad between the sign and the digits.
    # Fortran writes D for E, but always after a decimal mark: 1D2 is a name.
    return re.compile(rf"(?:[+−-] *)?(?:{fraction}(?:[eEdD]{_POWER})?|{whole}(?:[eE]{_POWER})?)", re.ASCII)


_NUMBER = {".": _notation(".", ","), ",": _notation(",", ".")}
_TO_PLAIN = {
    ".": str.maketrans("−dD", "-ee", "," + _SPACES),
    ",": str.maketrans("−,dD", "-.ee", "." + _SPACES),
}
_CLOCK = re.compile(
    r"(?:(?:\d{1,4}[./,-]\d{1,2}[./,-]|\d\d?[ .-]+[a-z]{3,9}[ ,.-]+|[a-z]{3,9}[ .]+\d\d?[ ,]+)\d{1,4}[ T,-]+)?"
    r"(?:(\d{1,3}):)?(\d{1,2}):(\d{2}(?:[.,]\d+|:\d{3})?)\s*(?:([AP])M|Z|[+-]\d\d:?\d\d)?",
    re.ASCII | re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"([+−.,\d-].{0,40}?)(?<=[\d.,])\s*([^\d\s.,:+-]\D{0,13})")
_NO_READING = re.compile(
    r"#.*|[-*?_.]+|n/?\.?a\.?|[+-]?(nan|inf\w*)|null|none|err(or)?|o(ver|vf|fl)\w*", re.I
)


def number(cell: Cell, decimal: Mark) -> float:
    """NaN unless the whole cell is a finite number in this notation."""
    if isinstance(cell, str):
        text = (cell if cell.isascii() else narrow(cell)).strip()
        value = float(text.translate(_TO_PLAIN[decimal])) if _NUMBER[decimal].fullmatch(text) else math.nan
    else:
        value = float(cell) if type(cell) in (float, int) else math.nan  # type: ignore[arg-type]
    return value if math.isfinite(value) else math.nan


def clock(cell: Cell) -> float:
    """A time of day or a duration in seconds, else NaN. A date before it is passed over."""
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime | time):
        return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6
    if not isinstance(cell, str) or not (match := _CLOCK.fullmatch(narrow(cell).strip())):
        return math.nan
    hours = int(match[1] or 0)
    if match[4]:
        hours = hours % 12 + 12 * (match[4] in "Pp")
    return 3600 * hours + 60 * int(match[2]) + float(match[3].replace(",", ".").replace(":", "."))


def reading(cell: Cell, decimal: Mark) -> float:
    value = number(cell, decimal)
    return clock(cell) if math.isnan(value) else value


def is_number(text: str) -> bool:
    """In either notation."""
    text = narrow(text).strip()
    return bool(_NUMBER["."].fullmatch(text) or _NUMBER[","].fullmatch(text))


def with_unit(text: str) -> tuple[str, str] | None:
    """The number and the unit of "16.4 kN"."""
    match = _WITH_UNIT.fullmatch(narrow(text).strip())
    if match and (is_unit(match[2]) or is_unclear(match[2])) and is_number(match[1]):
        return match[1], match[2]
    return None


def is_word(text: str) -> bool:
    """Neither empty, nor a number or a time, nor a sign that a reading is missing."""
    text = narrow(text).strip()
    return bool(text) and not (is_number(text) or _CLOCK.fullmatch(text) or _NO_READING.fullmatch(text))


def decimal_mark(texts: Iterable[str]) -> Mark | None:
    """The mark that most of these cells need. None where they hold marks and yet could be read either way."""
    points = commas = either = 0
    cells = [narrow(text).strip() for text in texts]
    bare = [parts[0] for text in cells if not text[-1:].isdigit() and (parts := with_unit(text))]
    for text in cells + bare * (len(bare) >= _MIN_CELLS_WITH_UNITS):
        if "." in text or "," in text:
            point, comma = bool(_NUMBER["."].fullmatch(text)), bool(_NUMBER[","].fullmatch(text))
            points += point and not comma
            commas += comma and not point
            either += point and comma
    if either and not points and not commas:
        return None
    return "," if commas > points else "."


def typed_number(text: str) -> float:
    """A number as a person types it, else NaN. One mark alone is the decimal mark: 1,250 is 1.25."""
    return number(text, "," if text.count(",") == 1 and text.rfind(",") > text.rfind(".") else ".")


def as_text(cell: Cell) -> str:
    """A workbook's cell as it would be typed."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return str(cell).strip()
