"""How a check is put in words, the same in the terminal, the report and the workbook."""

from fibrelab.model.classes import caveat
from fibrelab.model.notation import NO_VALUE, listed
from fibrelab.model.qa import Assessment, Check, Pour

RULE_TITLES = {
    "sampling": "Sampling",
    "beams": "Beams",
    "fibre_content": "Fibre content",
    "initial_testing": "Initial testing",
    "verdict": "Verdict",
    "charts": "Control charts",
}
POUR_RULES = ("sampling", "beams", "fibre_content")
"""Those that stand beside the verdicts."""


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
    for verdict, words in (("does-not-conform", "that fail"), ("too-few-samples", "with too few samples")):
        if names := [pour.id for pour in check.pours if pour.verdict == verdict]:
            reasons.append(f"Pours {words}: {listed(names)}.")
    if not check.pours:
        reasons.append("The log lists no pour.")
    if not check.complete:
        reasons.append("The input has errors; see the findings.")
    return "The project does not conform." if check.failed else "Conformity is not shown.", " ".join(reasons)
