"""The age of beams at their test. Concrete gains strength, so a late test flatters a pour and an early one wrongs it.

EN 14651, 7.3, and Table 1.2 of the SS 674 guide ask for 28 days. Neither gives a tolerance, or a way to convert.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from statistics import fmean

from fibrelab.model.classes import reaches
from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.project import Acceptance
from fibrelab.model.qa import ControlBeam
from fibrelab.qa.evidence import Doubt, Evidence, named
from fibrelab.qa.limits import Limits

_CURE = "Check the dates, and the project's test age."


def harmless_from(beams: Iterable[ControlBeam], limits: Limits) -> dict[str, float]:
    """The strengths from which a beam can fail nothing. One under the project's mean may pull a window down."""
    counted = [each for each in beams if each.standing == "counted" and limits.acceptance.rule == "running"]
    return {
        name: max(
            limits.beam_MPa.get(name, 0),
            limit,
            fmean(each.strength(name) or 0 for each in counted) if counted else 0,
        )
        for name, limit in limits.specified.limits.items()
    }


def set_old_beams_aside(
    evidence: Evidence, ages: Mapping[ControlBeam, int], harmless: Mapping[str, float], acceptance: Acceptance
) -> None:
    """A pour's beam that is too old is set aside. One that is low even so stays, to fail the pour or its window."""
    for at, beam in enumerate(evidence.beams):
        if beam not in ages or not _too_old(ages[beam], acceptance):
            continue
        cause = f"tested at {ages[beam]} days, not {acceptance.test_age_days}"
        if all(reaches(beam.strength(name) or 0, value) for name, value in harmless.items()):
            evidence.beams[at] = beam.model_copy(update={"standing": "set-aside", "reason": cause})
        else:
            evidence.too_old.add(beam)
            statement = f"{named(beam)} was {cause}, and is too low to be set aside."
            evidence.unless_failed.append(Doubt(statement, f"{_CURE} Or record a disposition."))


def of_old_initial_testing(ages: Mapping[ControlBeam, int], acceptance: Acceptance) -> Doubt | None:
    """Its beams are one series, so they stay in it, and may still fail it."""
    if not (old := {beam: age for beam, age in ages.items() if _too_old(age, acceptance)}):
        return None
    statement = (
        f"Beams of batch {listed(dict.fromkeys(each.batch for each in old))} were tested at "
        f"{listed(map(str, sorted(set(old.values()))))} days, not {acceptance.test_age_days}."
    )
    return Doubt(statement, f"{_CURE} Or exclude those beams with that reason.")


def of_another_age(pour: str, ages: Collection[int], acceptance: Acceptance) -> Iterator[Finding]:
    old = {age for age in ages if _too_old(age, acceptance)}
    young = {age for age in ages if age < acceptance.test_age_days - acceptance.age_tolerance_days}
    for apart, effect, advice in (
        (young, "They count.", f"{_CURE} Or exclude the beams with that reason."),
        (old, "They can fail the pour, and cannot pass it.", _CURE),
    ):
        if apart:
            statement = (
                f"Beams of pour {pour} were tested at an age of {listed(map(str, sorted(apart)))} days, not "
                f"{acceptance.test_age_days}. {effect}"
            )
            yield warning("test-age-differs", statement, advice)


def _too_old(age: int, acceptance: Acceptance) -> bool:
    return age > acceptance.test_age_days + acceptance.age_tolerance_days
