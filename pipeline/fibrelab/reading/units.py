"""The units that machines write, and how they stand in a column's heading."""

import re
import unicodedata
from typing import Literal

Dimension = Literal["force", "length", "time"]

FACTORS: dict[Dimension, dict[str, float]] = {
    "force": {
        "N": 1.0,
        "daN": 10.0,
        "kN": 1e3,
        "kgf": 9.80665,
        "lbf": 4.4482216152605,
        "kip": 4448.2216152605,
    },
    "length": {"mm": 1.0, "um": 1e-3, "cm": 10.0, "m": 1e3, "in": 25.4},
    "time": {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0},
}
"""To N, mm and s."""

# The micro sign is the first victim of a wrong code page, so its usual remains are listed too.
_SPELLINGS = {
    "N": "newton newtons",
    "kN": "kilonewton kilonewtons",
    "kgf": "kg kp",
    "lbf": "lb lbs",
    "kip": "kips klbf",
    "mm": "millimetre millimeter millimetres millimeters",
    "um": "μm âμm î1⁄4m \ufffdm æm ?m micron microns micrometre micrometer",
    "in": "inch inches",
    "s": "sec secs sek seg second seconds sekunden",
    "ms": "msec",
}
_KNOWN = {unit.lower(): unit for units in FACTORS.values() for unit in units} | {
    spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_OTHER = re.compile(
    r"[kmg]?pa|[kp]si|bar|%|[mμ]?v|m?a|°c|hz|j|k?nm|mm2|μ[εe]|segments|cycles|count|-|"
    r"(k?n|kgf?|lbf|mpa|[mμu]?m|in|m?v|1|%)/\w{1,4}"
)
_BRACKETED = re.compile(r"(.*?)[\s_,]*[(\[{<]\s*([^()\[\]{}<>]*?)\s*[)\]}>]\s*", re.DOTALL)
_SUFFIXED = re.compile(r"(.*?[^\s_,/:-])(?:\s+(?:in|en|em|w|i)\s+|[\s_,/:-]+)([^\s_,/:-]+)", re.DOTALL)
_CAPACITY = re.compile(r"\d\d$")
_LONGEST_HEADING = 300


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip(" \t()[]{}<>.").lower()


def known_unit(text: str) -> str | None:
    """The usual spelling of a unit that can be converted."""
    return _KNOWN.get(_key(text))


def is_unit(text: str) -> bool:
    return _key(text) in _KNOWN or _OTHER.fullmatch(_key(text)) is not None


def spelled(text: str) -> str | None:
    """The usual spelling, or the file's own for a unit that cannot be converted."""
    return known_unit(text) or text.strip(" \t()[]{}<>-") or None


def dimension(unit: str | None) -> Dimension | None:
    return next((name for name, units in FACTORS.items() if unit in units), None)


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit of "Load (kN)", "Load [kN]", "Load/kN", "load_kN" or "Kraft in kN"."""
    if len(heading) > _LONGEST_HEADING:
        return heading, None
    match = _BRACKETED.fullmatch(heading)
    if match and match[1] and (is_unit(match[2]) or re.fullmatch(r"[^\W\d]{1,3}", match[2])):
        return match[1], spelled(match[2])
    # In "Load cell 250 kN", the unit is that of the cell's capacity and not of the readings.
    match = _SUFFIXED.fullmatch(heading)
    if match and known_unit(match[2]) and not _CAPACITY.search(match[1]):
        return match[1], known_unit(match[2])
    # Some makers put more after the unit: "Load (kN) ch 1".
    inner = [unit for text in re.findall(r"[(\[]([^()\[\]]+)[)\]]", heading) if (unit := known_unit(text))]
    return heading, inner[0] if len(inner) == 1 else None
