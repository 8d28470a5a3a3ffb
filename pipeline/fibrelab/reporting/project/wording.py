"""How a check is put in words, the same in the terminal, the report and the workbook."""

from fibrelab.model.classes import caveat
from fibrelab.model.issue import Issue
from fibrelab.model.notation import NO_VALUE, listed
from fibrelab.model.qa import Assessment, AttentionKind, Check, Disposition, Period, Pour, Risks
from fibrelab.reporting.project.scope import within

RULE_TITLES = {
    "sampling": "Sampling",
    "beams": "Beams",
    "fibre_content": "Fibre content",
    "initial_testing": "Initial testing",
    "verdict": "Verdict",
    "states": "States",
    "charts": "Control charts",
}
POUR_RULES = ("sampling", "beams", "fibre_content")
"""Those that stand beside the verdicts."""
ATTENTION_WORDS: dict[AttentionKind, str] = {
    "open-failure": "Open failure",
    "overdue": "Overdue",
    "input": "Faulty input",
    "initial-testing": "Initial testing",
    "in-doubt": "In doubt",
    "samples-due": "Samples due",
    "beams-to-test": "Beams to test",
}
_SHORTFALLS = {
    ("does-not-conform", "nonconforming"): "Failed",
    ("does-not-conform", "overdue"): "Failed, with other results overdue",
    ("does-not-conform", "resolved"): "Failed, and resolved",
    ("too-few-samples", "overdue"): "Results overdue",
    ("too-few-samples", "resolved"): "Resolved without full results",
    ("too-few-samples", "pending"): "Results pending",
    ("does-not-conform", None): "Pours that fail",
    ("too-few-samples", None): "Pours with too few samples",
}
"""By verdict and state. A check of an earlier release has no states."""


def rules(check: Check) -> list[tuple[str, str]]:
    """Each under its title. A check of an earlier release has fewer."""
    stated = [(title, check.rules[key]) for key, title in RULE_TITLES.items() if key in check.rules]
    return stated + ([("Risks", risks_in_words(check.risks))] if check.risks else [])


def marks(check: Check, issue: Issue | None) -> list[str]:
    applying = {
        "Draft": issue is None,
        "Simulated data": check.project.simulated,
        "Incomplete": not check.complete,
    }
    return [mark for mark, applies in applying.items() if applies]


def assessments(check: Check) -> list[tuple[str, Assessment]]:
    """The initial testing and each pour, by name."""
    return [("Initial testing", check.initial_testing), *((pour.id, pour) for pour in check.pours)]


def counts(judged: Assessment) -> list[tuple[str, bool]]:
    """Of the fibre samples and of the beams: "3 of 6", and whether that is enough."""
    return [
        (f"{counted} of ?", False) if required is None else (f"{counted} of {required}", counted >= required)
        for counted, required in (
            (judged.fibre_samples_counted, judged.fibre_samples_required),
            (judged.beams_counted, judged.beams_required),
        )
    ]


def date_and_volume(pour: Pour) -> list[str]:
    return [str(pour.date or NO_VALUE), f"{pour.volume_m3:g}" if pour.volume_m3 else NO_VALUE]


def conclusion(check: Check) -> tuple[str, str]:
    """The answer, and what it rests on."""
    if check.conforms:
        return (
            f"The project conforms{caveat(check.initial_testing.missed_conditions)}.",
            "So do its initial testing and every pour in the log.",
        )
    reasons = []
    if check.initial_testing.verdict != "conforms":
        reasons.append(f"Initial testing: {check.initial_testing.in_words}.")
    for kind, words in _SHORTFALLS.items():
        if names := [pour.id for pour in check.pours if (pour.verdict, pour.state) == kind]:
            reasons.append(f"{words}: {listed(names)}.")
    if not check.pours:
        reasons.append("The log lists no pour.")
    if not check.complete:
        reasons.append("The input has errors; see the findings.")
    return "The project does not conform." if check.failed else "Conformity is not shown.", " ".join(reasons)


def standing(check: Check) -> str:
    """What is open on the check's day."""
    states = check.states()
    failed, overdue = states["nonconforming"], states["overdue"]
    applying = {
        "the initial testing fails": check.initial_testing.failures,
        "1 pour has an open failure" if failed == 1 else f"{failed} pours have open failures": failed,
        "1 pour is overdue" if overdue == 1 else f"{overdue} pours are overdue": overdue,
        "the input has errors": not check.complete,
    }
    matters = listed(text for text, applies in applying.items() if applies)
    return f"As of {check.as_of}, {matters or 'no failure is open and nothing is overdue'}."


def coverage(check: Check, period: Period | None) -> str:
    period = period or Period()
    inside = [pour for pour in check.pours if period.holds(pour.date)]
    text = f"{period.in_words}: {len(inside) or 'no'} pour{'s' * (len(inside) > 1)}"
    if volume := sum(pour.volume_m3 or 0 for pour in inside):
        text += f", {'over ' * (not all(pour.volume_m3 for pour in inside))}{volume:g} m³"
    if planned := sum(bool(pour.date and check.as_of and pour.date > check.as_of) for pour in inside):
        text += f", with {planned} still to be cast"
    outside = len(within(check, period).pours) - len(inside)
    return text + f"; also {outside} from other days" * bool(outside)


def disposition_in_words(disposition: Disposition) -> str:
    force = "in force" if disposition.in_force else f"not in force. {disposition.remark}".rstrip(".")
    decided = f"{disposition.noun.capitalize()} by {disposition.by} on {disposition.date}"
    return f"{decided} ({disposition.reason.rstrip('.')}): {force}."


def risks_in_words(risks: Risks) -> str:
    def share(value: float) -> str:
        return "under 1 %" if value < 0.01 else "over 99 %" if value > 0.99 else f"{100 * value:.0f} %"

    low = listed(f"{name}k = {value:g} MPa" for name, value in risks.low_MPa.items())
    scatter = listed(f"{100 * value:.0f} % in {name}" for name, value in risks.cov.items())
    count = risks.scatter_from_beams
    source = f"as in the project's {count} beams" if count else "assumed until the project has enough beams"
    return (
        f"Of concrete that just meets the class, this rule rejects {share(risks.good_rejected)} of the pours. Of "
        f"concrete one class low ({low}) it accepts {share(risks.low_accepted)}. Simulated for steady production, with "
        f"{risks.beams_per_pour} beam{'s' * (risks.beams_per_pour > 1)} a pour and a variation of {scatter}, {source}."
        + " The running rule is slower to see a sudden fall."
        * (risks.rule == "running")
    )
