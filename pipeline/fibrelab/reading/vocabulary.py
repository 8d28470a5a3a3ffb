"""What a channel measures, as far as its name and its unit tell."""

import re
from functools import lru_cache

from fibrelab.reading import words
from fibrelab.reading.units import dimension, is_unit
from fibrelab.reading.words import Role, fold

__all__ = ["Role", "could_be_load", "fold", "is_summary", "role"]

_NOT_A_CLOCK = re.compile(r"real ?time|echtzeit|^[^|]+ t\b")
"""As in "Real-time CMOD", or "CMOD T" for the top gauge."""


@lru_cache(maxsize=4096)
def role(name: str, unit: str | None = None) -> Role | None:
    said, named, measures = words.of(name), words.roles_named(name), dimension(unit)
    if measures == "time":
        return "time"
    if words.NOT_MEASURED.search(said) or (unit and not measures and is_unit(unit)):
        return None
    if measures == "force":
        return "load" if "load" in named or words.SYMBOLS.fullmatch(fold(name).strip()) else None
    if measures == "length":
        named = [each for each in named if each not in ("load", "time")]
    if "time" in named and not _NOT_A_CLOCK.search(said):
        return "time"  # "Time CMOD" is the gauge's own clock.
    if words.MACHINE.search(said) and named != ["load"]:
        return "travel"
    if "cmod" in named and "deflection" in named:
        return None
    return named[0] if named else None


def is_summary(label: str) -> bool:
    """Whether a label says mean, total or the like, and nothing else: "Median barrier" and "SD-A" are names."""
    said = " ".join(re.findall(r"[a-z]+|\d", fold(re.sub(r"\(.*\)|\[.*\]| of \d+", "", label[:200]))))
    rest, count = words.SUMMARIES.subn("", said)
    return count > 0 and not words.BESIDE_A_SUMMARY.sub("", rest).strip()


def could_be_load(name: str, unit: str | None) -> bool:
    """A force under any name, unless it is a set point or the like."""
    return dimension(unit) == "force" and not words.NOT_MEASURED.search(
        " ".join(re.findall("[a-z]+", fold(name)))
    )
