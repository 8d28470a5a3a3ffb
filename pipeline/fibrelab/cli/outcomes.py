"""How the outcome of a run is printed: in full for a few batches, and a line each for many."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from fibrelab.cli.output import CHECK_FAILED, INCOMPLETE, print_findings, print_table, say
from fibrelab.model.classes import caveat
from fibrelab.model.confidence import confidence_lines
from fibrelab.model.intervention import interventions_in, told, with_all_beams
from fibrelab.model.notation import NO_VALUE, listed, rounded, rounded_down, with_subscripts
from fibrelab.model.results import Results
from fibrelab.procedures import procedure_of

if TYPE_CHECKING:
    from fibrelab.actions.run import Outcome
    from fibrelab.qa.control import Control

_MAXIMUM_IN_FULL = 6


def show_outcomes(outcomes: Iterable[Outcome], count: int, *, as_json: bool) -> int:
    """Prints each as it comes, and gives the exit status."""
    misses_class = False
    incomplete: list[str] = []
    provisional: list[str] = []
    places: dict[str, None] = {}
    if as_json:
        sys.stdout.write('{"batches": [')
    for index, outcome in enumerate(outcomes):
        if outcome.results and outcome.results.conformity:
            misses_class |= not outcome.results.conformity.conforms
        if not outcome.complete:
            incomplete.append(outcome.results.batch.id if outcome.results else str(outcome.folder))
        elif outcome.results and outcome.results.provisional:
            provisional.append(outcome.results.batch.id)
        if as_json:
            sys.stdout.write(",\n" * bool(index) + _as_json(outcome))
        elif count <= _MAXIMUM_IN_FULL:
            _in_full(outcome)
        else:
            _in_a_line(outcome)
            places |= {f"Files: {path.parent.parent}": None for path in outcome.files}
            places |= {f"Registry: {outcome.registry}": None} if outcome.registry else {}
    if as_json:
        sys.stdout.write("]}\n")
    elif count > 1:
        for place in places:
            say(place)
        rest = f" Not complete: {listed(incomplete)}." if incomplete else ""
        rest += f" Provisional: {listed(provisional)}." if provisional else ""
        say(f"{count - len(incomplete)} of {count} batches are complete.{rest}", style="bold")
    return INCOMPLETE if incomplete else CHECK_FAILED if misses_class else 0


def _as_json(outcome: Outcome) -> str:
    from pydantic_core import to_jsonable_python

    content = {
        "folder": str(outcome.folder).encode(errors="replace").decode(),
        "complete": outcome.complete,
        "files": [str(path) for path in outcome.files],
        "registry": outcome.registry,
        "stored": outcome.stored,
        "findings": outcome.findings,
        "results": outcome.results,
        "control": outcome.control,
    }
    return json.dumps(to_jsonable_python(content), allow_nan=False)


def _in_a_line(outcome: Outcome) -> None:
    if results := outcome.results:
        valid = sum(each.status == "valid" for each in results.specimens)
        findings = [finding for finding, _ in results.grouped_findings()]
        findings += told(interventions_in([results]), None)
        codes = dict.fromkeys(each.code for each in findings if each.severity == "warning")
        parts = [
            f"{valid} of {len(results.specimens)} beams valid",
            *["provisional"] * results.provisional,
            *_classes(results),
            *(
                f"Annex L capped {capped} (unconfirmed)"
                for capped in [results.classes.annex_l.under_capped_value]
                if capped
            ),
            *_verdict(results),
            *([outcome.control.verdict.rstrip(".")] if outcome.control else []),
        ]
        say(f"{results.batch.id}: {'; '.join(parts)}" + (f"; warnings: {', '.join(codes)}" if codes else ""))
        print_findings((each for each in findings if each.severity == "error"), about=results.batch.id)
    print_findings(outcome.findings, about="" if results else str(outcome.folder))


def _in_full(outcome: Outcome) -> None:
    if (results := outcome.results) is None:
        say(f"{outcome.folder}: not evaluated", style="bold")
        print_findings(outcome.findings)
        say()
        return
    show_results(results, outcome.control)
    print_findings(outcome.findings)
    if outcome.files:
        say(f"Files: {outcome.files[0].parent} ({', '.join(path.name for path in outcome.files)})")
    if stored := outcome.stored:
        material = f", material {stored.mix_id}@{stored.version}" if stored.version else ""
        state = "stored as" if stored.new else "stays at" if stored.overtaken else "unchanged since"
        draft = " (draft)" if stored.new and stored.version else ""
        say(f"Registry: {outcome.registry}: {state} revision {stored.revision}{material}{draft}")
    say()


def show_results(results: Results, control: Control | None = None) -> None:
    say(f"Batch {results.batch.id}, mix {results.batch.mix.id}", style="bold")
    _strengths(results)
    if classes := _classes(results):
        say(
            f"{'Provisional classes' if results.provisional else 'Classes'}: {'; '.join(classes)}",
            style="bold",
        )
    for line in filter(
        None, (results.classes.annex_l.capped_in_words, with_all_beams(results.classes_of_all_beams))
    ):
        say(line)
    for verdict in _verdict(results):
        say(verdict[0].upper() + verdict[1:], style="bold")
    for line in confidence_lines(results):
        say(line)
    if control:
        say(control.verdict, style="bold")
        say(with_subscripts(control.basis))
    for finding, beams in results.grouped_findings():
        named = finding.severity == "error" or finding.code in ("outlier", "duplicate-record")
        print_findings([finding], about="" if named else listed(beams, most=4))


def _strengths(results: Results) -> None:
    names = procedure_of(results.batch.kind).strengths
    series = [results.statistics[name] for name in names]
    rows = [
        [
            each.id,
            *map(each.printed, names),
            each.standing,
        ]
        for each in results.specimens
    ]
    rows += [
        ["mean", *(rounded(each.mean_MPa, 2) for each in series), ""],
        ["CoV", *(NO_VALUE if each.cov is None else f"{each.cov:.0%}" for each in series), ""],
        ["characteristic", *(rounded_down(each.characteristic_MPa) for each in series), results.method],
    ]
    print_table(["MPa", *names, ""], rows, right=range(1, len(names) + 1))


def _classes(results: Results) -> list[str]:
    too_few = results.batch.purpose == "production" and not results.classes.ss674.limits
    if too_few or not procedure_of(results.batch.kind).classified:
        return []
    return [with_subscripts(each) for each in results.classes.in_words(results.method)]


def _verdict(results: Results) -> list[str]:
    if (conformity := results.conformity) is None:
        return []
    if results.provisional:
        return [f"there is no verdict on the specified class {with_subscripts(conformity.specified_class)}"]
    words = {True: "meets", False: "does not meet", None: "cannot be held against"}[conformity.conforms]
    specified = with_subscripts(conformity.specified_class)
    return [f"the series {words} the specified class {specified}{caveat(conformity.missed_conditions)}"]
