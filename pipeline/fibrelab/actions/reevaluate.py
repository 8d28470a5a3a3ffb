"""Stored results held against what this release makes of the same files. What is stored never changes."""

import re
import shlex
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from sqlalchemy import Connection

from fibrelab.actions.pool import pooled
from fibrelab.codes.classification import any_lower
from fibrelab.evaluation.batch import evaluate
from fibrelab.evaluation.confidence import with_confidence
from fibrelab.evaluation.material import material_of
from fibrelab.evaluation.reliance import VALUES_DOUBTFUL
from fibrelab.model.batch import Source
from fibrelab.model.classes import in_words
from fibrelab.model.comparison import differences
from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, error, info, warning
from fibrelab.model.intervention import told
from fibrelab.model.material import OUTDATED, Material
from fibrelab.model.notation import listed, rounded_down
from fibrelab.model.results import Evaluation, Results
from fibrelab.registry import batches
from fibrelab.registry.database import Database
from fibrelab.registry.location import locate, printable
from fibrelab.registry.records import Verification
from fibrelab.reporting.batch.differences import differences_in_words
from fibrelab.version import VERSION, is_earlier

_NEGLIGIBLE_FALL = 0.02
"""Of a characteristic value that keeps its class: the share within which a strength counts as sound."""


def _evaluate_again(batch_ids: Sequence[str], location: str | None = None) -> str:
    """With a command that can be pasted. It names the registry where that is not the one found by default."""
    with suppress(FibrelabError):
        location = None if location == printable(locate(None)) else location
    words = [
        *(("--registry", location) if location else ()),
        *["--"] * any(each.startswith("-") for each in batch_ids),
        *batch_ids,
    ]
    which, new = ("batches", "revisions") if len(batch_ids) > 1 else ("batch", "revision")
    command = " ".join(("fibrelab registry reevaluate", *map(_quoted, words)))
    return f"Evaluate the {which} again with `{command}`, and review the new {new}."


def _quoted(word: str) -> str:
    """In double quotes where they are enough, since the command prompt of Windows knows no others."""
    quoted = shlex.quote(word)
    return quoted if quoted == word or re.search(r'["$`!]|\\(\\|$)', word) else f'"{word}"'


def results_differ(stored: Results, revision: int, changes: str, location: str) -> Finding:
    return error(
        "results-differ",
        f"{_stored_by(stored, revision)}, and gives other results with {VERSION}. {changes}",
        _evaluate_again([stored.batch.id], location),
    )


def _stored_by(stored: Results, revision: int) -> str:
    return f"Batch {stored.batch.id}, revision {revision}, was evaluated by fibrelab {stored.program_version}"


def _fall(stored: Results | Material, fresh: Results | Material) -> str | None:
    """In words, how the fresh results promise less."""
    if fresh.provisional and not stored.provisional:
        why = next(each.statement for each in fresh.findings if each.code == VALUES_DOUBTFUL)
        return f"{why[0].lower()}{why[1:]}"
    if any_lower(fresh.classes, stored.classes):
        return f"the classes are lower: {in_words(fresh.classes.designations())}."
    fallen = [
        f"{name} from {rounded_down(before)} to {rounded_down(now)} MPa"
        for name, each in stored.statistics.items()
        if (before := each.characteristic_MPa)
        and ((now := fresh.statistics[name].characteristic_MPa) or 0) < (1 - _NEGLIGIBLE_FALL) * before
    ]
    return f"the characteristic value falls, of {listed(fallen)}." if fallen else None


def amendment(connection: Connection, material: Material) -> Callable[[Material], Material]:
    """What to add to a version that an earlier release evaluated. Its values stay as they were approved."""
    try:
        fresh = _evaluated_again(connection, material)
        fall = _fall(material, fresh)
    except UnavailableError:
        raise
    except FibrelabError as refusal:
        fresh, fall = material, f"it cannot be evaluated. {refusal.findings[0].statement}"
    name = f"{material.mix.id}@{material.version}"
    findings = []
    if fall:
        again = _evaluate_again([each.id for each in material.batches])
        findings.append(_outdated(name, fall, f"Do not design with it. {again}"))
    if not material.interventions:
        findings += told(fresh.interventions, fresh.classes_of_all_beams)
    capped = {"under_capped_value": fresh.classes.annex_l.under_capped_value}
    classes = material.classes.model_copy(
        update={"annex_l": material.classes.annex_l.model_copy(update=capped)}
    )
    provisional = material.provisional or bool(fall)
    assured = not provisional and any(reached.confidence for _, reached in fresh.classes)
    added = {
        "provisional": provisional,
        "classes": with_confidence(classes, material.statistics) if assured else classes.without_confidence(),
        "interventions": fresh.interventions,
        "classes_of_all_beams": fresh.classes_of_all_beams,
    }
    return lambda served: served.model_copy(update=added | {"findings": (*findings, *served.findings)})


def _evaluated_again(connection: Connection, material: Material) -> Material:
    members = {
        each: evaluate(batches.source(connection, each.id, each.revision)).results
        for each in material.batches
    }
    (first, results), *others = members.items()
    return pooled(members, material.method) if others else material_of(results, first.revision)


def _outdated(name: str, fall: str, advice: str) -> Finding:
    return warning(
        OUTDATED, f"{name} was evaluated by an earlier release. With fibrelab {VERSION}, {fall}", advice
    )


def _held_against(stored: Results, source: Source) -> tuple[Evaluation, str, str | None]:
    """The fresh evaluation, in words what differs, and how it promises less."""
    try:
        fresh = evaluate(source)
    except FibrelabError as refusal:
        cause = refusal.findings[0].statement
        return Evaluation(stored, {}, source), cause, f"it cannot be evaluated. {cause}"
    found = differences(stored, fresh.results)
    changes = differences_in_words(stored, fresh.results, found) if found else ""
    return fresh, changes, _fall(stored, fresh.results)


def with_curves(stored: Results, source: Source, *, reworded: bool = False) -> tuple[Evaluation, str]:
    """The stored values with curves made anew, since the registry keeps none; and in words what now differs.

    Values that this release gives lower are marked provisional, and lose their verdict. `reworded` is for a report:
    an earlier release did not keep a finding's statement apart from its advice.
    """
    fresh, changes, fall = _held_against(stored, source)
    if reworded and not changes and is_earlier(stored.program_version):
        beams = tuple(
            beam.model_copy(update={"findings": now.findings})
            for beam, now in zip(stored.specimens, fresh.results.specimens, strict=True)
        )
        stored = stored.model_copy(update={"findings": fresh.results.findings, "specimens": beams})
    if fall:
        again = _evaluate_again([stored.batch.id])
        findings = (_outdated(f"Batch {stored.batch.id}", fall, again), *stored.findings)
        conformity = stored.conformity and stored.conformity.withheld()
        stored = stored.model_copy(
            update={
                "provisional": True,
                "classes": stored.classes.without_confidence(),
                "conformity": conformity,
                "findings": findings,
            }
        )
    return replace(fresh, results=stored), changes


def verified(database: Database, checked: Verification) -> Verification:
    """With every revision evaluated again. What a later release corrected is listed, and is no fault."""
    with database.reading() as connection:
        keys = batches.every_revision(connection)
    findings = (*checked.findings, *(each for key in keys for each in _compared(database, *key)))
    intact = all(each.severity != "error" for each in findings)
    return checked.model_copy(update={"intact": intact, "reevaluated": len(keys), "findings": findings})


def _compared(database: Database, batch_id: str, revision: int) -> Iterator[Finding]:
    try:
        with database.reading() as connection:
            stored = batches.results(connection, batch_id, revision)
            source = batches.source(connection, batch_id, revision)
    except UnavailableError:
        raise
    except FibrelabError as refusal:
        yield error(
            "results-differ", f"Batch {batch_id}, revision {revision}, cannot be evaluated again: {refusal}"
        )
        return
    _, changes, fall = _held_against(stored, source)
    if changes and is_earlier(stored.program_version):
        effect = f"Now {fall}" if fall else "No class is lower."
        text = f"{_stored_by(stored, revision)}, and is corrected by the later release {VERSION}. {effect} {changes}"
        again = _evaluate_again([batch_id], database.location)
        yield warning("results-corrected", text, again) if fall else info("results-corrected", text)
    elif changes:
        yield results_differ(stored, revision, changes, database.location)
