"""A row can be deleted, a value typed anew or a limit lowered. That a pour once failed stays in view."""

from collections.abc import Iterable, Mapping

from fibrelab.model.finding import warning
from fibrelab.model.qa import Check
from fibrelab.model.results import Results
from fibrelab.qa.control import weak_beams
from fibrelab.validation.cells import name_key

_ADVICE = "That is right after a mistake was corrected. A true result stays, and gets a disposition."


def with_former_failures(
    check: Check, failed: Mapping[str, int], replaced: Iterable[tuple[int, Results]]
) -> Check:
    """`failed` has the project's last revision in which each pour failed, and `replaced` its batches' earlier ones."""
    pours = {name_key(pour.id): pour for pour in check.pours}
    told = {
        key: f"Pour {pours[key].id} did not conform with revision {revision} of batch {results.batch.id}, for beam "
        f"{beam.id}. The batch has changed since."
        for revision, results in replaced
        for beam in weak_beams(results, check.project)
        if (key := name_key(beam.pour or "")) in pours
    }
    told |= {
        name_key(pour): f"Pour {pour} did not conform in revision {revision} of the project. "
        "Results or limits have changed since."
        for pour, revision in failed.items()
    }
    gone = {key: text for key, text in told.items() if key not in pours or not pours[key].failures}
    remarked = (
        pour.model_copy(update={"remarks": (*pour.remarks, gone[key])}) if key in gone else pour
        for key, pour in pours.items()
    )
    errors = sum(each.severity == "error" for each in check.findings)
    warnings = (warning("failure-gone", text, _ADVICE) for text in gone.values())
    findings = (*check.findings[:errors], *warnings, *check.findings[errors:])
    return check.model_copy(update={"pours": tuple(remarked), "findings": findings})
