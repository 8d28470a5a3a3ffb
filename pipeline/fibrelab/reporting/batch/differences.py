"""How a second evaluation of a batch differs from the stored one, with each value as the report prints it."""

from collections.abc import Iterator, Sequence

from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.comparison import Difference
from fibrelab.model.notation import NO_VALUE, listed, rounded, rounded_down
from fibrelab.model.results import Results, SpecimenResult
from fibrelab.procedures import procedure_of
from fibrelab.procedures.procedure import Quantity

_IN_DETAIL = 3
_VERDICTS = {True: "conforming", False: "not conforming", None: "none"}
_PARTS = {
    "first_crack": "the first crack",
    "geometry": "the dimensions",
    "initial_rate_mm_min": "the rate of the test",
    "final_rate_mm_min": "the rate of the test",
    "expanded_uncertainty_MPa": "the uncertainty",
    "findings": "the findings",
    "statistics": "the statistics",
    "other_statistics": "the statistics",
    "classes": "the margins of the classes",
    "batch": "the settings",
}


def differences_in_words(stored: Results, fresh: Results, found: Sequence[Difference]) -> str:
    """Whole sentences, with what matters most first."""
    if said := " ".join((*_of_the_series(stored, fresh), *_of_the_beams(stored, fresh, found))):
        return said
    parts = dict.fromkeys(_PARTS.get(each.path[0], "other details") for each in found)
    return f"They differ in {listed(parts)}."


def _change(name: str, before: str, now: str, unit: str = "") -> str:
    """Empty where both print alike."""
    if before == now:
        return ""
    if NO_VALUE in (before, now):
        before, now = ("no value" if it == NO_VALUE else f"{it} {unit}".rstrip() for it in (before, now))
        return f"{name} from {before} to {now}"
    return f"{name} from {before} to {now} {unit}".rstrip()


def _of_the_series(stored: Results, fresh: Results) -> Iterator[str]:
    def printed(results: Results) -> dict[str, str]:
        classes = results.classes.designations()
        return {
            **{f"{name} class": classes[code] or "none" for code, name in CODE_NAMES.items()},
            "verdict": _VERDICTS[results.conformity.conforms if results.conformity else None],
            "standing": "provisional" if results.provisional else "sound",
            "number of beams": str(len(results.specimens)),
        }

    now = printed(fresh)
    for name, before in printed(stored).items():
        if change := _change(f"The {name} changes", before, now[name]):
            yield f"{change}."
    values = (
        _change(name, rounded_down(each.characteristic_MPa), rounded_down(it.characteristic_MPa), "MPa")
        for name, each in stored.statistics.items()
        if (it := fresh.statistics.get(name))
    )
    if changes := listed(filter(None, values)):
        yield f"Characteristic values: {changes}."


def _of_the_beams(stored: Results, fresh: Results, found: Sequence[Difference]) -> Iterator[str]:
    shown = procedure_of(stored.batch.kind).shown
    quantities = (*shown.results.quantities, *shown.toughness.quantities)
    keys: dict[str, list[str]] = {}
    for part, *within in (each.path for each in found):
        if part == "specimens" and within:
            keys.setdefault(within[0], []).append(within[1])
    now = {beam.id: beam for beam in fresh.specimens}
    changed: dict[str, list[str]] = {}
    slight: dict[str, list[str]] = {}
    for beam in (each for each in stored.specimens if each.id in keys):
        own = [each for each in quantities if each.key in keys[beam.id]]
        if changes := listed(_of_a_beam(beam, now[beam.id], own) if beam.id in now else ["missing"]):
            changed.setdefault(changes, []).append(beam.id)
        else:
            parts = dict.fromkeys(_PARTS.get(key, "other details") for key in keys[beam.id])
            how = "by less than the report prints" if own else f"in {listed(parts)}"
            slight.setdefault(how, []).append(beam.id)
    groups = list(changed.items())
    yield from (f"{_beams(names)}: {changes}." for changes, names in groups[:_IN_DETAIL])
    others = [name for _, names in groups[_IN_DETAIL:] for name in names]
    for how, names in {"too": others, **slight}.items():
        if names:
            yield f"{_beams(names)} {'differ' if names[1:] else 'differs'} {how}."


def _beams(names: Sequence[str]) -> str:
    return f"{'Beams' if names[1:] else 'Beam'} {listed(names)}"


def _of_a_beam(before: SpecimenResult, now: SpecimenResult, quantities: Sequence[Quantity]) -> Iterator[str]:
    """Its strengths, or else its other values: a load says no more than the strength that follows from it."""
    changes = {}
    for each in quantities:
        old, new = (rounded(beam.value(each.key), each.digits) for beam in (before, now))
        if change := _change(each.symbol, old, new, each.unit):
            changes[each] = change
    yield from [change for it, change in changes.items() if it.unit == "MPa"] or changes.values()
    if before.status != now.status:
        yield f"{now.status} instead of {before.status}"
    if set(before.doubtful) != set(now.doubtful):
        yield f"now doubtful in {listed(now.doubtful)}" if now.doubtful else "no longer doubtful"
