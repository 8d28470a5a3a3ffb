"""A row can be deleted, a value typed anew or a limit lowered. That a pour once failed stays in view."""

from collections.abc import Iterable, Mapping

from fibrelab.model.finding import warning
from fibrelab.model.qa import Check, InitialTesting
from fibrelab.model.results import Results
from fibrelab.qa.control import weak_beams
from fibrelab.validation.cells import name_key

_ADVICE = "That is right after a mistake was corrected. A true result stays, and gets a disposition."
_CHANGED = "Results or limits have changed since."
_INITIAL_FAILED = "The initial testing did not conform in revision"


def with_former_failures(
    check: Check, failed: Mapping[str, int], replaced: Iterable[tuple[int | None, Results]]
) -> Check:
    """`failed` has the project's last revision in which each pour failed.

    `replaced` are its batches' earlier revisions, or with None what was refused.
    """
    pours = {name_key(pour.id): pour for pour in check.pours}
    told = {
        key: f"Pour {pours[key].id} did not conform with {f'revision {revision}' if revision else 'a refused version'} "
        f"of batch {results.batch.id}, for beam {beam.id}. The batch has changed since."
        for revision, results in replaced
        for beam in weak_beams(results, check.project)
        if (key := name_key(beam.pour or "")) in pours
    }
    told |= {
        name_key(pour): f"Pour {pour} did not conform in revision {revision} of the project. "
        + (_CHANGED if name_key(pour) in pours else "The log no longer has a pour of that name.")
        for pour, revision in failed.items()
    }
    gone = {key: text for key, text in told.items() if key not in pours or not pours[key].failures}
    remarked = (
        pour.model_copy(update={"remarks": (*pour.remarks, gone[key])}) if key in gone else pour
        for key, pour in pours.items()
    )
    return _warned(check, gone.values()).model_copy(update={"pours": tuple(remarked)})


def with_former_initial_failure(check: Check, revision: int, last: InitialTesting) -> Check:
    """`last` is that of the project's latest revision. Each revision hands the remark on to the next."""
    told = [each for each in last.remarks if each.startswith(_INITIAL_FAILED)]
    if last.failures:
        told = [f"{_INITIAL_FAILED} {revision} of the project. {_CHANGED}"]
    if (initial := check.initial_testing).failures:
        return check
    remarked = initial.model_copy(update={"remarks": (*initial.remarks, *told)})
    return _warned(check, told).model_copy(update={"initial_testing": remarked})


def _warned(check: Check, texts: Iterable[str]) -> Check:
    errors = sum(each.severity == "error" for each in check.findings)
    warnings = (warning("failure-gone", text, _ADVICE) for text in texts)
    return check.model_copy(
        update={"findings": (*check.findings[:errors], *warnings, *check.findings[errors:])}
    )
