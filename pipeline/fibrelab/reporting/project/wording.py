"""How a check is put in words, the same in the terminal, the report and the workbook."""

from fibrelab.model.notation import listed
from fibrelab.model.qa import VERDICT_WORDS, Assessment, Check

RULE_TITLES = {
    "sampling": "Sampling",
    "beams": "Beams",
    "fibre_content": "Fibre content",
    "initial_testing": "Initial testing",
    "verdict": "Verdict",
    "charts": "Control charts",
}


def assessments(check: Check) -> list[tuple[str, Assessment]]:
    """The initial testing and each pour, by name."""
    return [("Initial testing", check.initial_testing), *((pour.id, pour) for pour in check.pours)]


def count_of(counted: int, required: int | None) -> str:
    return f"{counted} of {'?' if required is None else required}"


def conclusion(check: Check) -> tuple[str, str]:
    """The answer, and what it rests on."""
    if check.conforms:
        return "The project conforms.", "So do its initial testing and every pour in the log."
    reasons = []
    if check.initial_testing.verdict != "conforms":
        reasons.append(f"Initial testing: {VERDICT_WORDS[check.initial_testing.verdict]}.")
    for verdict, words in (("does-not-conform", "that fail"), ("too-few-samples", "with too few samples")):
        if names := [pour.id for pour in check.pours if pour.verdict == verdict]:
            reasons.append(f"Pours {words}: {listed(names)}.")
    if not check.pours:
        reasons.append("The log lists no pour.")
    if not check.complete:
        reasons.append("Some input is at fault; see the findings.")
    failed = any(each.failures for each in (check.initial_testing, *check.pours))
    return "The project does not conform." if failed else "Conformity is not shown.", " ".join(reasons)
