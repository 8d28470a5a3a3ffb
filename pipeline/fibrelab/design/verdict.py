"""From a filled sheet to the calculation and its verdict."""

from collections.abc import Iterator
from typing import Any

from fibrelab.codes.annex_l.classes import STRENGTH_CLASSES, letter_limits
from fibrelab.design.calculation import WITHHELD, Calculation
from fibrelab.design.case import TABLE_OF
from fibrelab.design.clauses import EC2, out_of_range
from fibrelab.design.plausibility import unusual
from fibrelab.design.sheet import Sheet
from fibrelab.model.finding import Finding, info, warning
from fibrelab.model.notation import listed

_HIGHEST_CLASS_MPA = max(letter_limits(STRENGTH_CLASSES[-1]).values())
"""The f_R3k of class 8e. Beyond it no table of classes goes, and only tests can carry a pass."""


def calculation_of(sheet: Sheet) -> Calculation:
    subject, passed = sheet.subject, _passed(sheet)
    findings = [*sheet.findings, *_on_inputs(sheet), *unusual(sheet.case, sheet.verifications)]
    clauses = [each.clause for each in sheet.steps.values()] + [each.clause for each in sheet.limits]
    if any(clause.startswith(EC2) for clause in clauses):
        statement = f"{EC2} is applied as known at second hand, with its recommended values."
        findings.append(info("rule-second-hand", statement))
    if passed and (doubts := list(_doubts(sheet))):
        passed = None
        findings.append(warning(WITHHELD, f"No verdict is given: {'; '.join(doubts)}."))
    return Calculation(
        title=sheet.case.title,
        code=sheet.case.code,
        check=sheet.case.check,
        material=subject.name if subject.material or subject.concrete or subject.strengths else None,
        inputs={key: _printed(given) for key, given in sheet.inputs.items()},
        defaults=tuple(key for key in sheet.inputs if not sheet.gives(key)),
        values={key: step.value for key, step in sheet.steps.items()} | _utilisation(sheet),
        steps=tuple(sheet.steps.values()),
        tables=sheet.tables,
        verifications=tuple(sheet.verifications),
        limits=tuple(sheet.limits),
        conditions=tuple(dict.fromkeys((*sheet.conditions, *sheet.required))),
        passed=passed,
        findings=tuple(dict.fromkeys(findings)),
    )


def _passed(sheet: Sheet) -> bool | None:
    withdrawn = sheet.subject.material and sheet.subject.material.status == "withdrawn"
    verdicts = [each.met for each in (*sheet.verifications, *sheet.limits)]
    if withdrawn or False in verdicts + [each.met for each in (*sheet.conditions, *sheet.required)]:
        return False
    return True if sheet.verifications and not sheet.assumes_material else None


def _doubts(sheet: Sheet) -> Iterator[str]:
    """What stands in the way of a pass, although nothing fails."""
    subject = sheet.subject
    if subject.material and subject.material.provisional:
        yield f"the classes of {subject.name} are provisional"
    strengths = (subject.strengths[key][0] for key in subject.needs_tests)
    if max(strengths, default=0) > _HIGHEST_CLASS_MPA:
        yield f"a typed strength exceeds the {_HIGHEST_CLASS_MPA:g} MPa at which the classes of every code end"
    if unknown := dict.fromkeys(each.quantity for each in sheet.required if each.met is None):
        yield f"a condition on {listed(unknown)} cannot be checked, because a value is missing"


def _utilisation(sheet: Sheet) -> dict[str, float]:
    """The highest, unless it would hide a failure that has none."""
    counted = [*sheet.verifications, *(each for each in sheet.limits if not each.met)]
    known = [each.utilisation for each in counted if each.utilisation is not None]
    hidden = any(each.utilisation is None and not each.met for each in counted)
    return {"utilisation": max(known)} if known and not hidden else {}


def _on_inputs(sheet: Sheet) -> Iterator[Finding]:
    """An ignored action or option would give a wrong answer; a spare fact about the member would not."""
    given, check = sheet.case.given(), f"{sheet.case.check} by {sheet.case.code}"
    unread = [key for key in given if key not in sheet.inputs]
    if refused := [key for key in unread if TABLE_OF[key] in ("actions", "options")]:
        advice = "Remove it." if len(refused) == 1 else "Remove them."
        raise out_of_range(f"in this case, {check} cannot take {listed(refused)} into account.", advice)
    if unread:
        yield warning("input-unused", f"In this case, {check} makes no use of {listed(unread)}.")
    used = [key for key in given if key in sheet.inputs and TABLE_OF[key] == "material"]
    if sheet.subject.material and (stated := [key for key in used if key.endswith("_MPa")]):
        text = (
            f"The sheet rests on {listed(stated)} as the file states, not as tested on {sheet.subject.name}."
        )
        yield warning("value-stated", text)


def _printed(given: Any) -> Any:
    """An input on one line: links are a table, and bars a list of tables."""
    if isinstance(given, tuple):
        return "; ".join(map(_printed, given)) or "none"
    return ", ".join(f"{key} {value:g}" for key, value in given.items()) if isinstance(given, dict) else given
