"""The strength classes of the parent concrete."""

import math
import re
from dataclasses import dataclass

from fibrelab.model.finding import FibrelabError

# As printed in EN 1992-1-1:2004, Table 3.1.
_F_CK = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_F_CK_CUBE = (15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105)
_F_CTM = (1.6, 1.9, 2.2, 2.6, 2.9, 3.2, 3.5, 3.8, 4.1, 4.2, 4.4, 4.6, 4.8, 5.0)
_F_CTK = (1.1, 1.3, 1.5, 1.8, 2.0, 2.2, 2.5, 2.7, 2.9, 3.0, 3.1, 3.2, 3.4, 3.5)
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
    if f_ck in _F_CK and cube == _F_CK_CUBE[column := _F_CK.index(f_ck)]:
        return Concrete(f"C{f_ck}/{cube}", float(f_ck), _F_CTM[column], _F_CTK[column])
    if f_ck not in _F_CK and 12 < f_ck <= 100 and 1.1 <= cube / f_ck <= 1.3:
        f_ctm = mean_tensile_strength(f_ck)
        return Concrete(f"C{f_ck}/{cube}", float(f_ck), round(f_ctm, 1), round(0.7 * f_ctm, 1))
    raise FibrelabError.of(
        "concrete-class-invalid",
        f'"{text}" is not a concrete class.',
        "Give the cylinder and the cube strength, as in C30/37, from C12/15 to C100/115.",
    )


def mean_tensile_strength(f_ck: float) -> float:
    """f_ctm in MPa (EN 1992-1-1:2004, Table 3.1)."""
    return 0.3 * math.pow(f_ck, 2 / 3) if f_ck <= 50 else 2.12 * math.log(1 + (f_ck + 8) / 10)
