"""What makes a report a draft, an issued one or an amendment. Test reports and QA reports say it alike."""

from collections.abc import Iterator
from datetime import timedelta, timezone

from fibrelab.model.issue import Issue
from fibrelab.model.settings import Laboratory
from fibrelab.reporting.document import Block, Fields, Note, Span, Text, Tone


def title(kind: str, issue: Issue | None) -> str:
    return f"Amended {kind}" if issue and issue.replaces else kind.capitalize()


def amendment(issue: Issue | None) -> Iterator[tuple[str, str, Tone]]:
    """The caution that stands first, with its title, its text and how grave it is."""
    if issue and issue.replaces:
        yield f"Amendment: replaces report {issue.replaces}.", f"What changed: {issue.changes}", "neutral"


def authoriser(laboratory: Laboratory, issue: Issue) -> str:
    roles = {each.name: each.role for each in laboratory.signatories}
    return ", ".join(filter(None, (issue.issued_by, roles.get(issue.issued_by))))


def issue_time(issue: Issue) -> str:
    """On the laboratory's clock, which gives the number its year."""
    local = issue.issued_at.astimezone()
    return f"{local:%Y-%m-%d %H:%M} {timezone(local.utcoffset() or timedelta()).tzname(None)}"


def number_and_name(laboratory: Laboratory, issue: Issue | None) -> list[tuple[Text, Text | None]]:
    """The first fields of page one."""
    if issue is None:
        return [("Report no.", Span("none: a draft, not issued", "bad")), ("Authorised by", "nobody yet")]
    return [
        ("Report no.", (Span(issue.number, "bold"), f" of {issue_time(issue)[:10]}")),
        ("Authorised by", authoriser(laboratory, issue)),
    ]


def signature(laboratory: Laboratory, issue: Issue | None) -> Block:
    """What ends a report."""
    if issue is None:
        return Note(
            "Draft.",
            "Nobody has authorised this report or made its declaration, and it has no number.",
            "bad",
        )
    rows: list[tuple[Text, Text | None]] = [
        ("Report no.", issue.number),
        ("Authorised by", Span(authoriser(laboratory, issue), "bold")),
        ("Date of issue", issue_time(issue)),
    ]
    if issue.replaces:
        rows += [("Replaces report", issue.replaces), ("What changed", issue.changes)]
    return Fields(rows)
