"""How `fibrelab qa` prints a plan and a check."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fibrelab.cli.output import print_findings, print_table, say

if TYPE_CHECKING:
    from fibrelab.actions.check import ProjectOutcome
    from fibrelab.model.qa import Check, Plan


def show_plan(planned: Plan) -> None:
    from fibrelab.qa.sampling import INITIAL_BEAMS, INITIAL_FIBRE_SAMPLES

    if planned.pours:
        rows = [[p.id, f"{p.volume_m3:g}", str(p.fibre_samples), str(p.beams)] for p in planned.pours]
        print_table(["pour", "m³", "fibre samples", "beams"], rows, right=(1, 2, 3))
    totals = f"{planned.fibre_samples} fibre samples and {planned.beams} beams"
    say(f"{planned.volume_m3:g} m³: {totals}.", style="bold")
    say(planned.rule)
    say(f"Initial testing needs another {INITIAL_FIBRE_SAMPLES} fibre samples and {INITIAL_BEAMS} beams.")
    print_findings(planned.findings)


def show_outcome(outcome: ProjectOutcome) -> None:
    from fibrelab.reporting.project import wording

    check = outcome.check
    _show_pours(check)
    _show_reasons(check)
    print_findings([*check.findings, *outcome.findings])
    for subject in wording.POUR_RULES:
        say(f"Rule: {check.rules[subject]}", style="dim")
    if check.risks:
        say(f"Risks: {wording.risks_in_words(check.risks)}", style="dim")
    _show_attention(check)
    say(" ".join(wording.conclusion(check)), style="bold")
    if check.as_of:
        states = ", ".join(f"{count} {state}" for state, count in check.states().items() if count)
        say(wording.standing(check) + f" Pours: {states}." * bool(states), style="bold")
    if outcome.files:
        say(f"Files: {outcome.files[0].parent} ({', '.join(path.name for path in outcome.files)})")
    if stored := outcome.stored:
        state = "stored as" if stored.new else "unchanged since"
        say(f"Registry: {outcome.registry}: {state} revision {stored.revision}")


def _show_pours(check: Check) -> None:
    from fibrelab.model.notation import with_subscripts
    from fibrelab.reporting.project import wording

    project = check.project
    specification = project.specification
    say(
        f"Project {project.id}{' (simulated data)' * project.simulated}: mix {specification.mix}, "
        f"{with_subscripts(specification.specified_class)}, at least {specification.least_dosage_kg_m3:g} kg/m³",
        style="bold",
    )
    initial = check.initial_testing
    rows = [["initial testing", "", "", *(text for text, _ in wording.counts(initial)), "", initial.in_words]]
    for pour in check.pours:
        counts = (text for text, _ in wording.counts(pour))
        rows.append([pour.id, *wording.date_and_volume(pour), *counts, pour.state or "", pour.in_words])
    print_table(["pour", "date", "m³", "fibre samples", "beams", "state", "verdict"], rows, right=(2, 3, 4))
    say()


def _show_reasons(check: Check) -> None:
    from fibrelab.reporting.project import wording

    decided = {pour.id: list(map(wording.disposition_in_words, pour.dispositions)) for pour in check.pours}
    for name, each in [("initial testing", check.initial_testing), *wording.assessments(check)[1:]]:
        for text in (*each.failures, *each.missing, *each.advice, *each.remarks, *decided.get(name, ())):
            say(f"{name}: {text}")


def _show_attention(check: Check) -> None:
    from fibrelab.reporting.project.wording import ATTENTION_WORDS

    if check.attention:
        say()
        say("Needs attention:", style="bold")
        for each in check.attention:
            say(f"  {ATTENTION_WORDS[each.kind]}{f', {each.pour}' if each.pour else ''}: {each.text}")
        say()
