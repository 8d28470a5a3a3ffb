"""Which pour each beam and sample belongs to, and which pours the rest leave in doubt."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.notation import listed
from fibrelab.model.qa import INITIAL, ControlBeam, FibreSample, Tested
from fibrelab.model.results import Results
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.qa.typed import name_key
from fibrelab.qa.verdicts import Evidence, named


@dataclass(frozen=True)
class Assignment:
    evidence: dict[str, Evidence]
    """By the `name_key` of each pour, and of the initial testing."""
    unassigned: Evidence
    findings: list[Finding]


def assign(
    pours: Sequence[LoggedPour],
    beams: Sequence[ControlBeam],
    samples: Sequence[FibreSample],
    batches: Sequence[Results],
    mix: str,
) -> Assignment:
    logged = {name_key(pour.id): pour for pour in pours}
    evidence = {key: Evidence() for key in (*logged, INITIAL)}
    unassigned = Evidence()
    served: dict[str, dict[str, None]] = defaultdict(dict)
    for beam in beams:
        key = name_key(beam.pour or "")
        evidence.get(key, unassigned).beams.append(beam)
        served[beam.batch] |= {key: None} if key in evidence else {}
    for sample in samples:
        evidence.get(name_key(sample.pour or ""), unassigned).samples.append(sample)

    for key, pour in logged.items():
        if pour.mix and name_key(pour.mix) != name_key(mix):
            evidence[key].doubts.append(f"The log gives mix {pour.mix}, and the specification is for {mix}.")
    # A result without a home may be the very one that fails its pour. One that meets the limits cannot be.
    for beam in unassigned.beams:
        if beam.standing != "set-aside" and not beam.met:
            for key in served[beam.batch]:
                evidence[key].doubts.append(
                    f"{named(beam)} may be of this pour, and may fail it. Name its pour."
                )
    findings = list(_homeless([*unassigned.beams, *unassigned.samples], pours))
    for results in batches:
        own = served[results.batch.id]
        for unlisted in (each for each in results.findings if each.code == "record-unlisted"):
            for key in own:
                evidence[key].doubts.append(f"Batch {results.batch.id}: {unlisted.message}")
        findings += _cast_apart(results, [logged[key] for key in own if key in logged])
    return Assignment(evidence, unassigned, findings)


def _homeless(tested: Sequence[Tested], pours: Sequence[LoggedPour]) -> Iterator[Finding]:
    by_name: dict[str | None, list[Tested]] = defaultdict(list)
    for each in tested:
        by_name[each.pour].append(each)
    for name, group in by_name.items():
        say = warning if all(each.standing == "set-aside" for each in group) else error
        who = listed(
            (
                f"{named(each).replace('Fibre', 'fibre', 1)} on line {each.line}"
                if isinstance(each, FibreSample)
                else named(each).replace("Beam", "beam", 1)
            )
            + " (under the limit)" * (each.met is False)
            for each in group
        )
        if name is None:
            yield say(
                "pour-missing", f'No pour is named for {who}. Give it in the column pour, or "{INITIAL}".'
            )
            continue
        close = difflib.get_close_matches(name, [*(pour.id for pour in pours), INITIAL], n=1, cutoff=0.7)
        yield say(
            "pour-unknown",
            f'The log has no pour "{name}", which is named by {who}. Add the pour to the log, or correct the name'
            + (f" (the nearest is {close[0]})." if close else "."),
        )


def _cast_apart(results: Results, pours: Sequence[LoggedPour]) -> Iterator[Finding]:
    """A day's grace, for a pour that runs through the night."""
    cast = results.batch.test.cast
    if apart := [f"{p.id} ({p.date})" for p in pours if cast and p.date and abs((p.date - cast).days) > 1]:
        yield warning(
            "cast-date-differs",
            f"Batch {results.batch.id} was cast on {cast}, but its beams name {listed(apart)}. Check the dates and "
            "the pours.",
        )
