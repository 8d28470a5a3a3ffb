"""A class as a person types it, and whether a series meets it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from fibrelab.codes.annex_l import classes as annex_l
from fibrelab.codes.concrete import Concrete, parse_concrete
from fibrelab.codes.ss674 import classes as ss674
from fibrelab.model.classes import Conformity, requirement
from fibrelab.model.finding import FibrelabError

_CONCRETE = re.compile(r"(C\s*\d+\s*/\s*\d+)[\s,;–-]*", re.IGNORECASE)
_R_CLASS = re.compile(r"R([134])\s*([1-9]\d?)", re.IGNORECASE)
_LETTER_CLASS = re.compile(r"(\d(?:[.,]\d)?)\s*([a-e])", re.IGNORECASE)

RULE = (
    "Simple acceptance: each unrounded characteristic value must reach the class value, and a value on the "
    "limit meets it. Measurement uncertainty is not taken into account. The concrete class is not assessed."
)


@dataclass(frozen=True)
class SpecifiedClass:
    text: str
    """In its usual spelling."""
    concrete: Concrete | None
    limits: Mapping[str, float]
    """The minimum characteristic values in MPa, by the names f_R1, f_R3 and f_R4."""
    letter: str | None = None
    """Of a class typed as in Annex L."""

    @property
    def code(self) -> str:
        """Whose method gives the values that are held against it."""
        return "annex_l" if self.letter else "ss674"


def parse_class(text: str) -> SpecifiedClass:
    """From "C30/37-R13/R32", "R32", "4c" or "C35/45 4.0 b". A letter has the limits of Annex L."""
    rest = unicodedata.normalize("NFKC", text).strip()
    concrete = None
    if match := _CONCRETE.match(rest):
        concrete, rest = parse_concrete(match[1]), rest[match.end() :]

    if match := _LETTER_CLASS.fullmatch(rest):
        number, letter = float(match[1].replace(",", ".")), match[2].lower()
        if number in annex_l.STRENGTH_CLASSES:
            limits = {"f_R1": number, "f_R3": annex_l.letter_limits(number)[letter]}
            prefix = f"{concrete.name} " if concrete else ""
            return SpecifiedClass(f"{prefix}{number:g}{letter}", concrete, limits, letter)

    parts = [_R_CLASS.fullmatch(part.strip()) for part in rest.split("/")]
    levels = dict(sorted((part[1], part[2]) for part in parts if part))
    if len(levels) == len(parts):
        prefix = f"{concrete.name}-" if concrete else ""
        spelled = "/".join(f"R{index}{level}" for index, level in levels.items())
        return SpecifiedClass(prefix + spelled, concrete, {f"f_R{i}": float(v) for i, v in levels.items()})

    numbers = ", ".join(f"{number:g}" for number in annex_l.STRENGTH_CLASSES)
    raise FibrelabError.of(
        "class-invalid",
        f'"{text}" is not a class.',
        "Write an R-class as C30/37-R13/R32 or R13/R32, or a class of Annex L "
        f"as C35/45 4b or 4b, with a number out of {numbers} and a letter from a to e.",
    )


def conformity(
    specified: SpecifiedClass, characteristic: Mapping[str, float | None], concrete_class: str | None = None
) -> Conformity:
    """Hold characteristic values in MPa, by the names f_R1 to f_R4, against a class, and against ductility."""
    requirements = tuple(
        requirement(specified.text, f"{name}k", characteristic.get(name), limit, "specification")
        for name, limit in specified.limits.items()
    )
    verdicts = {each.met for each in requirements}
    conforms = False if False in verdicts else None if None in verdicts else True
    concrete = parse_concrete(concrete_class) if concrete_class else specified.concrete
    conditions = ss674.conditions(
        characteristic.get("f_R1"), characteristic.get("f_R3"), concrete.f_ctk if concrete else None
    )
    missed = tuple(
        each for each in conditions if each.clause in ss674.DUCTILITY_CLAUSES and each.met is False
    )
    return Conformity(
        specified_class=specified.text,
        conforms=conforms,
        requirements=requirements,
        rule=RULE,
        missed_conditions=missed,
    )
