"""How the report prints what several of its tables hold."""

from collections.abc import Iterable
from datetime import date

from fibrelab.model.classes import Requirement
from fibrelab.model.notation import DOUBT_MARK, NO_VALUE, rounded, rounded_down
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.model.settings import METHOD_NAMES, Conditions
from fibrelab.procedures.procedure import Quantity
from fibrelab.reporting.document import Column, Span, Text, symbols, text_column


def beam_column(results: Results) -> Column:
    """Wider for long names, as far as the numbers beside it allow."""
    longest = max((len(beam.id) for beam in results.specimens), default=0)
    return text_column("Beam", min(max(longest / 5.5, 2.3), 4.6))


def beam_name(beam: SpecimenResult) -> Text:
    """A beam that does not count says so in every table."""
    return beam.id if beam.status == "valid" else (beam.id, " ", Span(f"({beam.status})", "bad"))


def beam_value(beam: SpecimenResult, quantity: Quantity) -> Text:
    """A load is as doubtful as its strength."""
    text = rounded(beam.value(quantity.key), quantity.digits)
    return Span(DOUBT_MARK + text, "warning") if f"f{quantity.symbol[1:]}" in beam.doubtful else text


def strength_columns(names: Iterable[str]) -> list[Column]:
    return [Column(symbols(name), "MPa") for name in names]


def method_name(method: str) -> str:
    """To stand alone in a cell."""
    name = METHOD_NAMES[method].removeprefix("the ")
    return name[0].upper() + name[1:]


def percent(ratio: float | None) -> str:
    return rounded(None if ratio is None else 100 * ratio)


def quantity(value: float | None, unit: str) -> str | None:
    return None if value is None else f"{value:g} {unit}"


def day(value: date | None) -> str | None:
    return None if value is None else value.isoformat()


def history(results: Results, beam: SpecimenResult) -> Conditions:
    """The batch's, with the beam's own dates."""
    return results.batch.test.model_copy(
        update={name: own for name in ("cast", "tested") if (own := getattr(beam, name))}
    )


def _range(results: Results, name: str) -> str | None:
    tests = [history(results, beam) for beam in results.specimens] or [results.batch.test]
    known = sorted({value for each in tests if (value := getattr(each, name)) is not None})
    told = " to ".join(map(str, dict.fromkeys(known[:1] + known[-1:])))
    return told or None


def _of_some(results: Results, name: str) -> str:
    return ", where supplied" * any(
        getattr(history(results, beam), name) is None for beam in results.specimens
    )


def days(results: Results, name: str) -> str | None:
    """The day on which the beams were cast or tested, or the first and the last."""
    return (told := _range(results, name)) and told + _of_some(results, name)


def ages(results: Results) -> str | None:
    return (
        told := _range(results, "age_days")
    ) and f"{told} day{'s' * (told != '1')}{_of_some(results, 'age_days')}"


def joined(*parts: str | None) -> str | None:
    return ", ".join(filter(None, parts)) or None


def rounded_up(value: float) -> str:
    return rounded(-float(rounded_down(-value)), 2)


def limit(requirement: Requirement) -> str:
    """To the nearest, unless the printed value and limit would then contradict the verdict."""
    value, minimum = requirement.value_MPa, requirement.limit_MPa
    if value is None or minimum is None:
        return rounded(minimum, 2)
    seems_met = float(rounded_down(value)) >= float(rounded(minimum, 2))
    if seems_met == requirement.met:
        return rounded(minimum, 2)
    return rounded_down(minimum) if requirement.met else rounded_up(minimum)


def margin(requirement: Requirement) -> str:
    if requirement.margin_MPa is None:
        return NO_VALUE
    return f"{float(rounded_down(requirement.margin_MPa)):+.2f}".replace("-", "−")
