"""How sure a class is, in the same words for the terminal, the report and the page."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from fibrelab.model.classes import CODE_NAMES, SETTLED, Assured
from fibrelab.model.material import Material
from fibrelab.model.notation import rounded_down, with_subscripts
from fibrelab.model.results import Results


class Told(NamedTuple):
    claim: str
    chances: dict[str, str]
    """By strength, such as "f_R1"."""
    outlook: str


def _percent(probability: float) -> str:
    if probability < 0.01:
        return "under 1 %"
    return "over 99 %" if probability > 0.99 else f"{rounded_down(100 * probability, 0)} %"


def _outlook(confidences: Collection[float], further: int) -> str:
    """One strength that plainly misses its limit settles the class."""
    if min(confidences) <= 1 - SETTLED:
        return "settled: very probably missed"
    if not further:
        return "settled: very probably reached"
    return f"about {further} more beam{'s' * (further > 1)} would probably settle it"


def confidence_told(record: Results | Material, codes: Collection[str] = CODE_NAMES) -> Iterator[Told]:
    claims: dict[str, Assured] = {
        f"{CODE_NAMES[code]} {reached.designation}": reached
        for code, reached in record.classes
        if code in codes
    }
    if isinstance(record, Results) and record.conformity:
        claims[f"Specified {record.conformity.specified_class}"] = record.conformity
    for name, each in claims.items():
        if each.confidence and each.further_beams:
            chances = {f"f_{key}": _percent(value) for key, value in each.confidence.items()}
            outlook = _outlook(each.confidence.values(), max(each.further_beams.values()))
            yield Told(with_subscripts(name), chances, outlook)


def confidence_lines(record: Results | Material) -> Iterator[str]:
    for index, (claim, chances, outlook) in enumerate(confidence_told(record)):
        if not index:
            yield "Confidence that the mix's true 5 % values reach the class:"
        yield f"  {claim}: {', '.join(f'{name} {chance}' for name, chance in chances.items())}; {outlook}"
