"""The units that machines write, and how they stand in a column's heading."""

import re
import unicodedata
from typing import Literal

from fibrelab.reading.words import Role, roles_named

Dimension = Literal["force", "length", "time"]

FACTORS: dict[Dimension, dict[str, float]] = {
    "force": {
        "N": 1.0,
        "daN": 10.0,
        "kN": 1e3,
        "kgf": 9.80665,
        "tf": 9806.65,
        "lbf": 4.4482216152605,
        "kip": 4448.2216152605,
    },
    "length": {"mm": 1.0, "um": 1e-3, "cm": 10.0, "m": 1e3, "in": 25.4},
    "time": {"s": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0},
}
"""To N, mm and s."""
MEASURES: dict[Role, Dimension] = {
    "load": "force",
    "cmod": "length",
    "deflection": "length",
    "travel": "length",
    "time": "time",
}

# The micro sign is the first victim of a wrong code page, so its usual remains are listed too.
_SPELLINGS = {
    "N": "newton newtons 牛",
    "kN": "kilonewton kilonewtons 千牛",
    "kgf": "kg kp kg-f kg·f kilogram-force",
    "tf": "tonf tonnef tonne tonnes tonne-force",
    "lbf": "lb lbs",
    "kip": "kips klbf",
    "mm": "millimetre millimeter millimetres millimeters 毫米",
    "um": "μm âμm î1⁄4m \ufffdm æm ?m micron microns micrometre micrometer",
    "in": "inch inches",
    "s": "sec secs sek seg second seconds sekunden 秒",
    "ms": "msec",
}
_KNOWN = {unit.lower(): unit for units in FACTORS.values() for unit in units} | {
    spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_OTHER = re.compile(
    r"[kmg]?pa|[kp]si|bar|%|[mμ]?v|m?a|°c|hz|j|k?nm|mm2|μ[εe]|segments|cycles|count|ts|rn|-|"
    r"(k?n|kgf?|lbf|mpa|[mμu]?m|in|m?v|1|%)/\w{1,4}"
)
_SIGNALS = r"(?:m|milli)?volts?|percent|% ?fs|(?:micro|[uμ])strain|counts|digits|mils|thou"
_UNCLEAR = re.compile(
    rf"t|mn|gf|(?:(?:us|uk|short|long|metric)[ _-]?)?ton(?:s|f|[ -]f|[ -]force)?|{_SIGNALS}"
)
"""Not converted: a ton is 8.9, 9.8 or 10.0 kN, capitals are too often lost to tell MN from mN, and a sensor's signal
needs its calibration."""
_ENDS_IN_A_SIGNAL = re.compile(rf"(?<![^\W_])(?:m?v|{_SIGNALS})$|%$")
_US_TONS = re.compile(r"(.+?)[\s_,/:-]+((?:us|uk|short|long)[ _-]?ton[sf]?)", re.IGNORECASE)
_ALSO_A_WORD = ("min", "s", "h", "m", "in", "n", "tf")
"""At the end of a name these may be a minimum, a side, a mean or an input."""
_NARROW = str.maketrans("\u3000【】〔〕〈〉", " []()<>") | {
    code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)
}
_BRACKETED = re.compile(r"(.*?)[\s_,]*[(\[{<]\s*([^()\[\]{}<>]*?)\s*[)\]}>]\s*", re.DOTALL)
_SUFFIXED = re.compile(r"(.*?[^\s_,/:-])(?:\s+(?:in|en|em|w|i)\s+|[\s_,/:-]+)([^\s_,/:-]+)", re.DOTALL)
_CAPACITY = re.compile(r"\d\d$")
_LONGEST_HEADING = 300


def narrow(text: str) -> str:
    """With the full-width letters, digits and brackets of East Asian text as ordinary ones."""
    return text if text.isascii() else text.translate(_NARROW)


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", narrow(text)).strip(" \t()[]{}<>.").lower()


def known_unit(text: str) -> str | None:
    """The usual spelling of a unit that can be converted."""
    return _KNOWN.get(_key(text))


def is_unit(text: str) -> bool:
    return (key := _key(text)) in _KNOWN or _OTHER.fullmatch(key) is not None


def is_unclear(text: str) -> bool:
    return (key := _key(text)) not in _KNOWN and _UNCLEAR.fullmatch(key) is not None


def spelled(text: str) -> str | None:
    """The usual spelling, or the file's own for a unit that cannot be converted."""
    return known_unit(text) or narrow(text).strip(" \t()[]{}<>-") or None


def dimension(unit: str | None) -> Dimension | None:
    return next((name for name, units in FACTORS.items() if unit in units), None)


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit of "Load (kN)", "Load [kN]", "Load/kN", "load_kN" or "Kraft in kN"."""
    if len(heading) > _LONGEST_HEADING:
        return heading, None
    heading = narrow(heading)
    match = _BRACKETED.fullmatch(heading)
    if (
        match
        and match[1]
        and (is_unit(match[2]) or is_unclear(match[2]) or re.fullmatch(r"[^\W\d]{1,3}", match[2]))
    ):
        return match[1], spelled(match[2])
    # In "Load cell 250 kN", the unit is that of the cell's capacity and not of the readings.
    match = _US_TONS.fullmatch(heading) or _SUFFIXED.fullmatch(heading)
    if match and not _CAPACITY.search(match[1]) and _is_its_unit(match[1], match[2]):
        return match[1], spelled(match[2])
    # Some makers put more after the unit: "Load (kN) ch 1".
    inner = [unit for text in re.findall(r"[(\[]([^()\[\]]+)[)\]]", heading) if (unit := known_unit(text))]
    return heading, inner[0] if len(inner) == 1 else None


def _is_its_unit(name: str, suffix: str) -> bool:
    if is_unclear(suffix):
        # A t after a load may also be its clock, and "Load 5 ton" gives the cell's capacity.
        return roles_named(name) == ["load"] and _key(suffix) not in ("t", "mn") and not name[-1].isdigit()
    unit = known_unit(suffix)
    if unit is None or _key(suffix) not in _ALSO_A_WORD:
        return unit is not None
    measures = {MEASURES[each] for each in roles_named(name)}
    return not measures or dimension(unit) in measures


def signal_suffix(name: str) -> str | None:
    """The end of "CMOD_V" or "Load %", which may say that the readings are no lengths or forces at all."""
    match = _ENDS_IN_A_SIGNAL.search(_key(name))
    return name.rstrip()[-len(match[0]) :] if match else None


def odd_suffix(name: str) -> str | None:
    """The end of "load_s" or "CMOD_N": spelled as a unit, but none of that quantity."""
    match = _SUFFIXED.fullmatch(name[:_LONGEST_HEADING])
    return known_unit(match[2]) if match and not _is_its_unit(match[1], match[2]) else None
