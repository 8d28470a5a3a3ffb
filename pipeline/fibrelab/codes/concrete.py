"""The strength classes of the parent concrete."""

import math
import re
from dataclasses import dataclass

from fibrelab.model.finding import FibrelabError

# f_ck: cube strength, f_ctm, f_ctk,0.05, as printed in EN 1992-1-1:2004, Table 3.1.
_TABLE_3_1 = {
    12: (15, 1.6, 1.1),
    16: (20, 1.9, 1.3),
    20: (25, 2.2, 1.5),
    25: (30, 2.6, 1.8),
    30: (37, 2.9, 2.0),
    35: (45, 3.2, 2.2),
    40: (50, 3.5, 2.5),
    45: (55, 3.8, 2.7),
    50: (60, 4.1, 2.9),
    55: (67, 4.2, 3.0),
    60: (75, 4.4, 3.1),
    70: (85, 4.6, 3.2),
    80: (95, 4.8, 3.4),
    90: (105, 5.0, 3.5),
}
# Both numbers are asked for, because a lone "C40" is a cube strength in British practice.
_CLASS = re.compile(r"C\s*(\d{1,3})\s*/\s*(\d{1,3})", re.IGNORECASE)


@dataclass(frozen=True)
class Concrete:
    """Strengths in MPa. The tensile ones are those of Table 3.1, as the guide's 3.1 asks."""

    name: str
    f_ck: float
    f_ctm: float
    f_ctk: float


def parse_concrete(text: str) -> Concrete:
    """From "C30/37". National classes between the rows, such as C32/40, follow the table's formulas."""
    match = _CLASS.fullmatch(text.strip())
    f_ck, cube = (int(match[1]), int(match[2])) if match else (0, 0)
    if f_ck in _TABLE_3_1 and cube == _TABLE_3_1[f_ck][0]:
        return Concrete(f"C{f_ck}/{cube}", float(f_ck), *_TABLE_3_1[f_ck][1:])
    if f_ck not in _TABLE_3_1 and 12 < f_ck <= 100 and 1.1 <= cube / f_ck <= 1.3:
        f_ctm = mean_tensile_strength(f_ck)
        return Concrete(f"C{f_ck}/{cube}", float(f_ck), round(f_ctm, 1), round(0.7 * f_ctm, 1))
    raise FibrelabError.of(
        "concrete-class-invalid",
        f'"{text}" is not a concrete class. Give the cylinder and the cube strength, '
        "as in C30/37, from C12/15 to C100/115.",
    )


def mean_tensile_strength(f_ck: float) -> float:
    """f_ctm in MPa (EN 1992-1-1:2004, Table 3.1)."""
    return 0.3 * math.pow(f_ck, 2 / 3) if f_ck <= 50 else 2.12 * math.log(1 + (f_ck + 8) / 10)
