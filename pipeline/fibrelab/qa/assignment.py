"""Which pour each beam and sample belongs to, and which pours the rest leave in doubt."""

import difflib
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.notation import listed
from fibrelab.model.qa import INITIAL, ControlBeam, FibreSample, Tested
from fibrelab.model.results import Results
from fibrelab.qa.ages import harmless_from, of_another_age, of_old_initial_testing, set_old_beams_aside
from fibrelab.qa.evidence import Doubt, Evidence, named
from fibrelab.qa.limits import Limits
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.validation.cells import name_key

_MAXIMUM_DAYS_APART = 90
"""Between a batch's casting and a pour that it names. A batch may gather some weeks' pours under one date."""


@dataclass(frozen=True)
class Assignment:
    evidence: dict[str, Evidence]
    """By the `name_key` of each pour, and of the initial testing."""
    unassigned: Evidence
    findings: list[Finding]

    def hold(self, pours: Iterable[str] | None, doubt: Doubt, *, of_beams: bool = True) -> None:
        """Keep these pours from passing, or with None all of them."""
        for key in self.evidence.keys() & (self.evidence if pours is None else set(map(name_key, pours))):
            self.evidence[key].doubts.append(doubt)
            self.evidence[key].beams_unsure |= of_beams


def assign(
    pours: Sequence[LoggedPour],
    beams: Sequence[ControlBeam],
    samples: Sequence[FibreSample],
    batches: Sequence[Results],
    mix: str,
    limits: Limits,
) -> Assignment:
    logged = {name_key(pour.id): pour for pour in pours}
    evidence = {key: Evidence() for key in (*logged, INITIAL)}
    unassigned = Evidence()
    served: dict[str, set[str]] = defaultdict(set)
    cast = {
        (each.batch.id, beam.id): beam.cast or each.batch.test.cast
        for each in batches
        for beam in each.specimens
    }
    of_dates: dict[Finding, None] = {}
    ages: dict[str, dict[ControlBeam, int]] = defaultdict(dict)
    for beam in beams:
        key, taken, day = name_key(beam.pour or ""), beam, cast.get((beam.batch, beam.id))
        if fault := _of_another_time(beam, day, logged.get(key)):
            of_dates[fault] = None
            taken = Doubt.of(fault).on(beam, met=False if beam.met is False else None)
        elif beam.standing == "counted" and (age := _age(beam, day, logged.get(key))) is not None:
            ages[key][beam] = age
        evidence.get(key, unassigned).beams.append(taken)
        served[beam.batch].add(key)
    for sample in samples:
        evidence.get(name_key(sample.pour or ""), unassigned).samples.append(sample)
    assigned = Assignment(evidence, unassigned, [*_without_pour(unassigned, pours), *of_dates])

    for pour in pours:
        if pour.mix and name_key(pour.mix) != name_key(mix):
            doubt = Doubt(f"The log gives mix {pour.mix}, and the specification is for {mix}.")
            assigned.hold([pour.id], doubt, of_beams=bool(evidence[name_key(pour.id)].counted_beams))
    # A result without a pour may be the very one that fails its pour. One that meets the limits cannot be,
    # unless it is a beam under the running rule, where it moves a window.
    for each in unassigned.standing("counted", "in-doubt"):
        is_beam = isinstance(each, ControlBeam)
        if not each.met or (is_beam and limits.acceptance.rule == "running"):
            near = served[each.batch] if isinstance(each, ControlBeam) else _beside(each, samples, evidence)
            risk = "would move the running rule's figures" if each.met else "may be under its limit"
            doubt = Doubt(f"{named(each)} may belong here, and {risk}.", "Correct its pour.")
            assigned.hold([*near, *nearest(each.pour or "", pours)], doubt, of_beams=is_beam)
    for results in batches:
        own = served[results.batch.id]
        for unlisted in (each for each in results.findings if each.code == "record-unlisted"):
            assigned.hold(own, Doubt.of(unlisted.at(f"Batch {results.batch.id}: ")))
        assigned.findings.extend(
            _cast_apart(results, {key: pour for key, pour in logged.items() if key in own})
        )
    harmless = harmless_from((beam for each in evidence.values() for beam in each.beams), limits)
    for key, pour in logged.items():
        set_old_beams_aside(evidence[key], ages[key], harmless, limits.acceptance)
        assigned.findings.extend(of_another_age(pour.id, ages[key].values(), limits.acceptance))
    if doubt_on_age := of_old_initial_testing(ages[INITIAL], limits.acceptance):
        assigned.hold([INITIAL], doubt_on_age)
    return assigned


def _of_another_time(beam: ControlBeam, cast: date | None, pour: LoggedPour | None) -> Finding | None:
    """Every job has a pour P1, so the beams of last year's must not pass this year's."""
    if beam.standing != "counted" or pour is None or pour.date is None:
        return None
    if beam.tested and beam.tested < pour.date:
        cause = f"tested on {beam.tested}, before pour {pour.id} was cast on {pour.date}"
    elif cast and abs((cast - pour.date).days) > _MAXIMUM_DAYS_APART:
        cause = f"cast on {cast}, and pour {pour.id} on {pour.date}"
    else:
        return None
    advice = "Correct the dates or the pour. If the batch is of another project, name that one."
    return error("dates-conflict", f"Batch {beam.batch} was {cause}.", advice)


def _age(beam: ControlBeam, cast: date | None, pour: LoggedPour | None) -> int | None:
    """From its pour's day, since a batch may gather some weeks' pours under one date of casting."""
    start = (pour and pour.date) or cast
    return (beam.tested - start).days if beam.tested and start else None


def _beside(sample: Tested, samples: Sequence[Tested], known: Container[str]) -> set[str]:
    """The pours of the nearest rows above and below that have one."""
    at = samples.index(sample)
    sides = ((name_key(each.pour or "") for each in side) for side in (samples[:at][::-1], samples[at:]))
    return {next((key for key in side if key in known), "") for side in sides}


def nearest(name: str, pours: Sequence[LoggedPour]) -> list[str]:
    """One name, or none."""
    names = {name_key(each): each for each in (*(pour.id for pour in pours), INITIAL)}
    return [names[key] for key in difflib.get_close_matches(name_key(name), names, n=1, cutoff=0.7)]


def _without_pour(unassigned: Evidence, pours: Sequence[LoggedPour]) -> Iterator[Finding]:
    by_name: dict[str | None, list[Tested]] = defaultdict(list)
    for each in (*unassigned.beams, *unassigned.samples):
        by_name[each.pour].append(each)
    for name, group in by_name.items():
        say = warning if all(each.standing == "set-aside" for each in group) else error
        who = listed(map(_described, group))
        if name is None:
            advice = f'Give it in the column pour, or "{INITIAL}".'
            yield say("pour-missing", f"No pour is named for {who}.", advice)
        else:
            hint = "".join(f" (the nearest is {each})" for each in nearest(name, pours))
            advice = f"Add the pour to the log, or correct the name{hint}."
            yield say("pour-unknown", f'The log has no pour "{name}", which is named by {who}.', advice)


def _described(tested: Tested) -> str:
    text = named(tested) + (f" on line {tested.line}" if isinstance(tested, FibreSample) else "")
    return text[0].lower() + text[1:] + " (under the limit)" * (tested.met is False)


def _cast_apart(results: Results, pours: Mapping[str, LoggedPour]) -> Iterator[Finding]:
    """A day's grace, for a pour that runs through the night."""
    named_by: dict[date, dict[str, None]] = defaultdict(dict)
    for beam in results.specimens:
        cast, pour = beam.cast or results.batch.test.cast, pours.get(name_key(beam.pour or ""))
        if cast and pour and pour.date and abs((pour.date - cast).days) > 1:
            named_by[cast][f"{pour.id} ({pour.date})"] = None
    for cast, apart in named_by.items():
        statement = f"Batch {results.batch.id} was cast on {cast}, but its beams name {listed(apart)}."
        yield warning("cast-date-differs", statement, "Check the dates and the pours.")
