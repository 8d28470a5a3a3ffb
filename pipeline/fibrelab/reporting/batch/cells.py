"""How the report prints what several of its tables hold."""

import math
from collections.abc import Iterable
from datetime import date

from fibrelab.model.classes import Requirement
from fibrelab.model.notation import NO_VALUE, rounded, rounded_down
from fibrelab.model.results import SpecimenResult
from fibrelab.reporting.document import Column, Span, Text, symbols, text_column

BEAM = text_column("Beam", 2.3)


def beam_name(beam: SpecimenResult) -> Text:
    """A beam that does not count says so in every table."""
    return beam.id if beam.status == "valid" else (beam.id, " ", Span(f"({beam.status})", "bad"))


def strength_columns(names: Iterable[str], suffix: str = "") -> list[Column]:
    return [Column(symbols(name + suffix), "MPa") for name in names]


def percent(ratio: float | None) -> str:
    return rounded(None if ratio is None else 100 * ratio)


def quantity(value: float | None, unit: str) -> str | None:
    return None if value is None else f"{value:g} {unit}"


def day(value: date | None) -> str | None:
    return None if value is None else value.isoformat()


def joined(*parts: str | None) -> str | None:
    return ", ".join(filter(None, parts)) or None


def limit(requirement: Requirement) -> str:
    """To the nearest, unless the printed value and limit would then contradict the verdict."""
    value, least = requirement.value_MPa, requirement.limit_MPa
    if value is None or least is None:
        return rounded(least, 2)
    seems_met = float(rounded_down(value)) >= float(rounded(least, 2))
    if seems_met == requirement.met:
        return rounded(least, 2)
    return rounded_down(least) if requirement.met else rounded(math.ceil(round(least * 100, 6)) / 100, 2)


def margin(requirement: Requirement) -> str:
    if requirement.margin_MPa is None:
        return NO_VALUE
    return f"{float(rounded_down(requirement.margin_MPa)):+.2f}".replace("-", "−")
