"""The running rule's windows: for each pour, the latest beams up to its day, made up to whole days.

The pours of one day share a window, so the order of the log's rows decides nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

import numpy as np

from fibrelab.model.classes import reaches
from fibrelab.model.notation import listed
from fibrelab.model.qa import INITIAL, ControlBeam, Window, WindowValue
from fibrelab.qa.evidence import Doubt, Evidence
from fibrelab.qa.limits import Limits
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.validation.cells import name_key

Group = Mapping[str, Evidence]
"""Pours, by name, that enter a window together or not at all."""

_DATE_IT = "Give each pour its date in the log."


@dataclass(frozen=True)
class Running:
    """What the running rule says of one pour."""

    window: Window | None = None
    beams: Sequence[ControlBeam] = ()
    """Those in the window."""
    doubts: Sequence[Doubt] = ()

    @property
    def rank(self) -> int:
        """2 where it fails the pour, 1 where it holds it, and 0 where it lets it pass."""
        return (
            2 if self.window and not all(each.met for each in self.window.values) else int(bool(self.doubts))
        )


def windows(
    pours: Sequence[LoggedPour], evidence: Mapping[str, Evidence], limits: Limits
) -> dict[str, Running]:
    """By pour. One without beams that count has none: the beams of others neither pass it nor fail it."""
    if limits.acceptance.rule != "running":
        return {}
    found = _windows(pours, evidence, limits)
    if not any(each.too_old for each in evidence.values()):
        return found
    # An old beam may fail a window and not pass it, so the worse of the two stands.
    of_age = {
        key: replace(each, beams=[beam for beam in each.beams if beam not in each.too_old])
        for key, each in evidence.items()
    }
    without = _windows(pours, of_age, limits)
    return {name: max(own, without.get(name, own), key=lambda each: each.rank) for name, own in found.items()}


def _windows(
    pours: Sequence[LoggedPour], evidence: Mapping[str, Evidence], limits: Limits
) -> dict[str, Running]:
    days: dict[date | None, dict[str, Evidence]] = defaultdict(dict)
    for pour in sorted(pours, key=lambda each: name_key(each.id)):
        if (own := evidence[name_key(pour.id)]).counted_beams or own.beams_in_doubt:
            days[pour.date][pour.id] = own
    undated = days.pop(None, {})
    unplaced = Doubt(
        "It has no date, so it is not known which beams the running rule joins to its own.", _DATE_IT
    )
    found = dict.fromkeys(undated, Running(doubts=[unplaced]))
    earlier: list[Group] = [{INITIAL: evidence[INITIAL]}]
    for day in sorted(filter(None, days)):
        taken = _latest(chain([days[day]], reversed(earlier)), limits)
        window, beams = _window(taken, limits), _beams(taken)
        of_dates = list(_unplaced(undated, days[day], earlier, limits))
        for name in days[day]:
            found[name] = Running(window, beams, [*_doubts(name, taken, window, limits), *of_dates])
        earlier.append(days[day])
    return {name: each for name, each in found.items() if evidence[name_key(name)].counted_beams}


def _latest(groups: Iterable[Group], limits: Limits) -> Group:
    """`groups` run backwards in time, and the result forwards."""
    taken: dict[str, Evidence] = {}
    for group in groups:
        taken = {**group, **taken}
        if len(_beams(taken)) >= limits.acceptance.window_beams:
            break
    return taken


def _beams(group: Group) -> list[ControlBeam]:
    return [beam for each in group.values() for beam in each.counted_beams]


def _window(taken: Group, limits: Limits) -> Window:
    beams, values = _beams(taken), []
    if len(beams) >= limits.acceptance.window_beams:
        for name, limit in limits.specified.limits.items():
            strengths = np.sort([beam.strength(name) or 0.0 for beam in beams])
            value = float(limits.running_value(strengths))
            values.append(
                WindowValue(
                    quantity=name,
                    mean_MPa=float(strengths.mean()),
                    sd_MPa=float(strengths.std(ddof=1)),
                    value_MPa=value,
                    limit_MPa=limit,
                    met=reaches(value, limit),
                )
            )
    pours = tuple(name for name, each in taken.items() if each.counted_beams)
    return Window(pours=pours, beams=len(beams), values=tuple(values))


def _doubts(pour: str, taken: Group, window: Window, limits: Limits) -> Iterator[Doubt]:
    if not window.values:
        needed = limits.acceptance.window_beams
        statement = f"The running rule needs {needed} beams up to this pour, and has {window.beams}."
        yield Doubt(statement, "Add the beams of the initial testing.")
    if unsure := [name for name, each in taken.items() if name != pour and each.beams_in_doubt]:
        statement = f"The running rule also rests on the beams of {in_words(unsure)}, which are in doubt."
        yield Doubt(statement, "Settle those first.")


def _unplaced(undated: Group, own: Group, earlier: Sequence[Group], limits: Limits) -> Iterator[Doubt]:
    """A pour without a date may lie in any window, so a window must also pass with each such pour, and with all."""
    for extra in [*({name: each} for name, each in undated.items()), undated] if undated else ():
        as_latest = _latest(chain([{**extra, **own}], reversed(earlier)), limits)
        as_earliest = {**extra, **_latest(chain([own], reversed(earlier)), limits)}
        values = (value for taken in (as_latest, as_earliest) for value in _window(taken, limits).values)
        if any(each.beams_in_doubt for each in extra.values()) or not all(value.met for value in values):
            cause = f"The running rule may also rest on the beams of {listed(extra)}, for which the log gives no date"
            yield Doubt(f"{cause}, and is not shown to be met with them.", _DATE_IT)
            return


def in_words(pours: Iterable[str]) -> str:
    return listed("the initial testing" if name == INITIAL else name for name in pours)
