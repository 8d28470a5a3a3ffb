"""The classes of a fibre concrete, with the limits behind them."""

from collections.abc import Mapping, Sequence
from typing import Self

from fibrelab.model.frozen import Frozen
from fibrelab.model.settings import METHOD_NAMES, Method

CODE_NAMES = {"ss674": "SS 674", "annex_l": "Annex L", "mc2010": "MC2010"}

ROUNDING_SLACK = 1e-9
"""Binary arithmetic may leave a value that lies on a limit this far under it."""

SETTLED = 0.95
"""The confidence, for or against a class, from which further beams are not worth testing."""


def reaches(value: float, limit: float) -> bool:
    """A value on a limit meets it."""
    return value >= limit - ROUNDING_SLACK


class Requirement(Frozen):
    """One strength held against one limit. `met` is null where either is not known."""

    name: str
    quantity: str
    value_MPa: float | None
    limit_MPa: float | None
    margin_MPa: float | None
    met: bool | None
    clause: str


def requirement(
    name: str, quantity: str, value: float | None, limit: float | None, clause: str, *, strict: bool = False
) -> Requirement:
    """With `strict`, the value must exceed the limit."""
    margin, met = None, None
    if value is not None and limit is not None:
        margin = 0.0 if abs(value - limit) <= ROUNDING_SLACK else value - limit
        met = margin > 0 if strict else margin >= 0
    return Requirement(
        name=name,
        quantity=quantity,
        value_MPa=value,
        limit_MPa=limit,
        margin_MPa=margin,
        met=met,
        clause=clause,
    )


class Assured(Frozen):
    confidence: dict[str, float] | None = None
    """By R1, R3 or R4: the probability that the mix's true 5 % value reaches the class's limit. Null where the
    results are provisional, too few or pooled from batches that differ, and for the Model Code."""
    further_beams: dict[str, int] | None = None
    """By the same keys: how many more would probably take the confidence over 95 % or under 5 %."""

    def without_confidence(self) -> Self:
        return self.model_copy(update={"confidence": None, "further_beams": None})


class Classification(Assured):
    designation: str | None = None
    method: Method | None = None
    """That of the characteristic values behind it. Null in the results of release 1.0.0, which had one method."""
    limits: tuple[Requirement, ...] = ()
    """The limits of the class reached, and of the next one up."""
    conditions: tuple[Requirement, ...] = ()
    lower_by_method: dict[str, str | None] = {}
    """The methods that give a lower class than the batch's own, each with that class."""


class RClasses(Classification):
    R1: int | None = None
    R3: int | None = None
    R4: int | None = None


class LetterClass(Classification):
    strength_class_MPa: float | None = None
    letter: str | None = None
    best_lower_class: str | None = None
    """Where f_R3k misses letter a, the best class that is met."""
    indicative: bool = False
    """The code does not cover this fibre."""
    under_capped_value: str | None = None
    """Of Annex L, unconfirmed: the class by the method lognormal-75-capped, or "no class"."""

    @property
    def capped_in_words(self) -> str | None:
        return self.under_capped_value and (
            f"Annex L with characteristic values capped at 0.6 of the mean (unconfirmed): {self.under_capped_value}."
        )


class Classes(Frozen):
    ss674: RClasses = RClasses()
    annex_l: LetterClass = LetterClass()
    mc2010: LetterClass = LetterClass()

    def designations(self) -> dict[str, str | None]:
        return {code: reached.designation for code, reached in self}

    def without_confidence(self) -> Self:
        return self.model_copy(update={code: reached.without_confidence() for code, reached in self})

    def in_words(self, usual_method: str) -> list[str]:
        """Each code's class, with what a reader must know of it."""
        told = []
        for code, reached in self:
            lower, method = getattr(reached, "best_lower_class", None), reached.method or usual_method
            remarks = {
                f"meets {lower}": lower,
                "indicative": getattr(reached, "indicative", False) and reached.designation,
                f"by {METHOD_NAMES[method]}": method != usual_method,
            }
            aside = ", ".join(words for words, applies in remarks.items() if applies)
            told.append(
                f"{CODE_NAMES[code]} {reached.designation or 'none'}" + (f" ({aside})" if aside else "")
            )
        return told


def in_words(designations: Mapping[str, str | None]) -> str:
    return "; ".join(f"{CODE_NAMES[code]} {each or 'none'}" for code, each in designations.items())


class Conformity(Assured):
    """A series held against a specified class. `conforms` is null where a value is missing or provisional."""

    specified_class: str
    conforms: bool | None
    requirements: tuple[Requirement, ...]
    rule: str
    missed_conditions: tuple[Requirement, ...] = ()
    """The ductility conditions that the series misses. It is then not fit for structural use, whatever its class."""

    def withheld(self) -> Self:
        """The values and limits, without a verdict."""
        requirements = tuple(each.model_copy(update={"met": None}) for each in self.requirements)
        return self.without_confidence().model_copy(
            update={"conforms": None, "requirements": requirements, "missed_conditions": ()}
        )


def caveat(missed: Sequence[Requirement]) -> str:
    """What follows a verdict in its own line."""
    named = (f"{each.name.removeprefix('Ductility: ')} {each.clause.rpartition(' ')[2]}" for each in missed)
    return f"; the ductility condition {' and '.join(named)} is missed" if missed else ""
