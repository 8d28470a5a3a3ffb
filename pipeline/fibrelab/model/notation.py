"""How values and classes are printed, the same in the terminal, the reports and the page."""

import math
import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

from fibrelab.model.classes import ROUNDING_SLACK

NO_VALUE = "–"
DOUBT_MARK = "?"
"""Before a doubtful value, so that a column's digits stay in line."""
_SUBSCRIPTS = {"1": "₁", "3": "₃", "4": "₄"}


def rounded(value: float | None, digits: int = 1) -> str:
    """To the nearest, a half going up as it does in a spreadsheet. For what no limit applies to."""
    if value is None:
        return NO_VALUE
    scaled = Decimal(f"{value:.9f}").scaleb(digits).to_integral_value(ROUND_HALF_UP)
    return f"{scaled.scaleb(-digits) + 0:.{digits}f}"


def rounded_down(value: float | None, digits: int = 2) -> str:
    """For characteristic values and margins, which must never be printed across a limit that they miss."""
    if value is None:
        return NO_VALUE
    return f"{math.floor((value + ROUNDING_SLACK) * 10**digits) / 10**digits:.{digits}f}"


def is_characteristic(key: str) -> bool:
    """Whether the key is that of a characteristic strength from beams."""
    return key.startswith(("f_R", "f_eq", "f_L")) and key.endswith("k_MPa")


def figures(key: str, value: float) -> str:
    """Four significant figures. A characteristic strength is never rounded up."""
    if is_characteristic(key):
        return rounded_down(value)
    return f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.4g}"


def with_subscripts(designation: str) -> str:
    """R17/R38 as R₁7/R₃8."""
    return re.sub(r"R([134])(?=\d)", lambda match: f"R{_SUBSCRIPTS[match[1]]}", designation)


def listed(items: Iterable[object], most: int = 8) -> str:
    """As "a, b and c", cut short where there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
