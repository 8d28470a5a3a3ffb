"""Page one: where the whole project stands, whatever period the report details."""

from collections.abc import Iterator

from fibrelab.model.issue import Issue
from fibrelab.model.notation import with_subscripts
from fibrelab.model.qa import VERDICT_WORDS, Check, Period
from fibrelab.reporting.document import Block, Fields, Note, Paragraph, Span, Text, Tile, Tiles, Tone, symbols
from fibrelab.reporting.issue import amendment, number_and_name
from fibrelab.reporting.project import tables
from fibrelab.reporting.project.scope import within
from fibrelab.reporting.project.wording import POUR_RULES, conclusion, coverage, risks_in_words, standing

ITEMS_ON_PAGE_ONE = 6
"""What leaves the rule and its risks their place. Where there are more, a section lists them all."""
_DECIDED_ON_PAGE_ONE = 3
_WARNINGS_ON_PAGE_ONE = 2


def opening(check: Check, issue: Issue | None, period: Period | None) -> Iterator[Block]:
    for title, text, tone in amendment(issue):
        yield Note(title, text, tone)
    if check.project.simulated:
        yield Note("Simulated data.", "These are not measurements. Accept no concrete on them.", "bad")
    yield _identity(check, issue, period)
    yield _answer(check)
    of_all = f"of {len(check.pours)} pour{'s' * (len(check.pours) != 1)}"
    counts = check.states() if check.as_of else {VERDICT_WORDS[each]: n for each, n in check.tally().items()}
    yield Tiles([Tile(name.capitalize(), str(count), of_all) for name, count in counts.items()])
    if check.as_of is None:
        yield from tables.reasons(check)
    more = len(check.attention) - ITEMS_ON_PAGE_ONE
    remark = f"And {more} more under Needs attention." if more > 0 else ""
    yield from tables.attention(check.attention[:ITEMS_ON_PAGE_ONE], "Needs attention", remark)
    yield from _decided(within(check, period))
    yield Paragraph(
        (Span("Rule. ", "bold"), symbols(" ".join(check.rules[key] for key in POUR_RULES))), small=True
    )
    if check.risks:
        yield Paragraph((Span("Risks. ", "bold"), symbols(risks_in_words(check.risks))), small=True)
    if warnings := [each for each in check.findings if each.severity == "warning"]:
        lines = [symbols(f"\n• {each.statement}") for each in warnings[:_WARNINGS_ON_PAGE_ONE]]
        if more := len(warnings) - len(lines):
            lines.append(f"\n• And {more} more under Findings.")
        yield Note("Warnings", lines, "warning")


def _identity(check: Check, issue: Issue | None, period: Period | None) -> Fields:
    project, specification = check.project, check.project.specification
    rows: list[tuple[Text, Text | None]] = [
        *number_and_name(project.laboratory, issue),
        ("Project", (Span(project.id, "bold"), f": {project.name}" if project.name else "")),
        ("Customer", project.customer.name),
        ("Mix", f"{specification.mix}, execution class {specification.execution_class}"),
        (
            "Specified",
            f"{with_subscripts(specification.specified_class)}, at least {specification.least_dosage_kg_m3:g} kg/m³",
        ),
        ("As of", Span(str(check.as_of), "bold") if check.as_of else None),
        ("Covers", coverage(check, period)),
    ]
    return Fields(rows, columns=2)


def _answer(check: Check) -> Note:
    tone: Tone = (
        "bad" if check.open else "good" if check.conforms else "warning" if check.failed else "neutral"
    )
    answer, grounds = conclusion(check)
    return Note(standing(check), f"{answer} {grounds}", tone) if check.as_of else Note(answer, grounds, tone)


def _decided(shown: Check) -> Iterator[Block]:
    """The dispositions of open pours first, then the latest."""
    pairs = [(pour, each) for pour in shown.pours for each in pour.dispositions]
    pairs.sort(key=lambda pair: (pair[0].open, pair[1].date), reverse=True)
    more = len(pairs) - _DECIDED_ON_PAGE_ONE
    remark = f"And {more} more under Failures, gaps and dispositions." if more > 0 else ""
    yield from tables.dispositions(pairs[:_DECIDED_ON_PAGE_ONE], remark)
