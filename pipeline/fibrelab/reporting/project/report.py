"""The quality-assurance report in its order: the answer, the pours, the charts, then what they rest on."""

from collections.abc import Iterable, Iterator

from fibrelab.model.batch import Source
from fibrelab.model.issue import Issue
from fibrelab.model.qa import Check, Period
from fibrelab.reporting.document import (
    Block,
    Document,
    Fields,
    Paragraph,
    Section,
    Span,
    Table,
    Text,
    symbols,
    text_column,
)
from fibrelab.reporting.issue import signature, title
from fibrelab.reporting.letterhead import letterhead
from fibrelab.reporting.project import tables
from fibrelab.reporting.project.charts import control_charts
from fibrelab.reporting.project.opening import ITEMS_ON_PAGE_ONE, opening
from fibrelab.reporting.project.scope import within
from fibrelab.reporting.project.wording import marks, rules


def project_report(
    check: Check, source: Source | None = None, issue: Issue | None = None, period: Period | None = None
) -> Document:
    project, shown = check.project, within(check, period)
    decided = [(pour, each) for pour in shown.pours for each in pour.dispositions]
    sections: dict[str, Iterable[Block]] = {
        "Needs attention": tables.attention(check.attention) if check.attention[ITEMS_ON_PAGE_ONE:] else (),
        "Pours": tables.pours(shown, period),
        "Failures, gaps and dispositions": [*tables.reasons(shown), *tables.dispositions(decided)]
        if check.as_of
        else (),
        "Control charts": _charts(shown),
        "Initial testing": tables.initial_testing(check),
        "Findings": _findings(check),
        "Individual results": [*tables.results(shown), *tables.windows(shown)],
        "Acceptance rules": [Fields([(name, symbols(text)) for name, text in rules(check)])],
        "Traceability": _traceability(check, issue),
        "Declaration and authorisation": _authorisation(check, issue),
    }
    filled = {name: list(blocks) for name, blocks in sections.items()}
    return Document(
        title=title("quality-assurance report", issue),
        subtitle="Sampling and conformity of fibre concrete by the guide to SS 674",
        reference=issue.number if issue else f"project {project.id}",
        letterhead=letterhead(project.laboratory, source),
        opening=list(opening(check, issue, period)),
        sections=[Section(name, blocks) for name, blocks in filled.items() if blocks],
        marks=marks(check, issue),
        footer="The verdicts cover only the pours in the log. This report may be reproduced only in full.",
        dated=issue.issued_at if issue else None,
    )


def _charts(check: Check) -> Iterator[Block]:
    if figures := control_charts(check):
        yield from figures
        yield Paragraph(check.rules["charts"], small=True)


def _findings(check: Check) -> Iterator[Block]:
    kinds = {"error": Span("Error", "bad"), "warning": Span("Warning", "warning"), "info": Span("Note")}
    rows: list[list[Text]] = [[kinds[each.severity], symbols(each.statement)] for each in check.findings]
    yield (
        Table([text_column("Kind", 1.4), text_column("Finding", 10.6)], rows) if rows else Paragraph("None.")
    )


def _traceability(check: Check, issue: Issue | None) -> Iterator[Block]:
    rows: list[list[Text]] = [[each.name, Span(each.sha256, "code")] for each in check.files]
    rows += [[f"Batch {each.id}", Span(each.input_sha256, "code")] for each in check.batches]
    hashes = "A batch's hash is that of all its files, which the registry keeps under it."
    revision = f"Project {check.project.id}, revision {issue.revision}. " if issue else ""
    remark = f"{revision}Checked with fibrelab {check.program_version}. {hashes}"
    yield Table([text_column("Input", 4), text_column("SHA-256", 8)], rows, remark=remark)


def _authorisation(check: Check, issue: Issue | None) -> Iterator[Block]:
    scope = (
        "The verdicts cover only the pours in the log, and rest on the samples listed. The log, the samples and the "
        "dispositions are given as supplied."
    )
    declaration = (
        "The data are simulated, and no test took place. The person named below issues this as an example."
        if check.project.simulated
        else "The person named below declares that the pours were assessed by the rules stated, and authorises this "
        "report."
    )
    yield Paragraph(f"{declaration} {scope}" if issue else scope)
    yield signature(check.project.laboratory, issue)
