"""The verdict on a pour, by rules that the initial testing shares. What is in doubt never helps either to pass."""

from collections.abc import Iterator, Sequence
from typing import Any

from fibrelab.model.qa import Pour
from fibrelab.qa.evidence import Doubt, Evidence, named
from fibrelab.qa.failures import Failure, of_pour, undecided
from fibrelab.qa.limits import Limits
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.qa.sampling import required
from fibrelab.qa.windows import Running


def judge_pour(
    pour: LoggedPour, evidence: Evidence, running: Running, execution_class: int, limits: Limits
) -> tuple[Pour, list[Failure]]:
    samples, beams = required(execution_class, pour.volume_m3) if pour.volume_m3 else (None, None)
    failures = of_pour(evidence, running, limits)
    judged = assessment(evidence, samples, beams, limits, failures, [*pour.doubts, *running.doubts])
    logged = {"id": pour.id, "date": pour.date, "volume_m3": pour.volume_m3, "element": pour.element}
    return Pour(**logged | judged, window=running.window), failures


def assessment(
    evidence: Evidence,
    samples_required: int | None,
    beams_required: int | None,
    limits: Limits,
    failures: Sequence[Failure],
    doubts: Sequence[Doubt],
) -> dict[str, Any]:
    samples, beams = sum(each.standing == "counted" for each in evidence.samples), len(evidence.counted_beams)
    doubts = [
        *doubts,
        *evidence.doubts,
        *(
            Doubt(f"{named(each)} is in doubt. {each.reason}", each.advice or "")
            for each in evidence.standing("in-doubt")
        ),
        *(() if failures else (*undecided(evidence, limits), *evidence.unless_failed)),
    ]
    missing = (
        *_short("fibre sample", samples, samples_required),
        *_short("beam", beams, beams_required),
        *(each.statement for each in doubts),
    )
    return {
        "verdict": "does-not-conform" if failures else "too-few-samples" if missing else "conforms",
        "failures": tuple(each.statement for each in failures),
        "missing": missing,
        "remarks": tuple(
            f"{named(each)}{', which is under the limit,' * (each.met is False)} is set aside ({each.reason})."
            for each in evidence.standing("set-aside")
        )
        + tuple(
            f"{named(each)} counts ({each.reason})." for each in evidence.standing("counted") if each.reason
        ),
        "advice": tuple(dict.fromkeys(each.advice for each in doubts if each.advice)),
        "beams_required": beams_required,
        "beams_counted": beams,
        "fibre_samples_required": samples_required,
        "fibre_samples_counted": samples,
        "beams": tuple(evidence.beams),
        "fibre_samples": tuple(evidence.samples),
    }


def _short(what: str, count: int, needed: int | None) -> Iterator[str]:
    if needed is not None and (lack := needed - count) > 0:
        yield f"Needs {lack} more {what}{'s' * (lack > 1)}: has {count} of {needed}."
