"""The quality-assurance report in its order: the answer, the pours, the charts, then what they rest on."""

from collections.abc import Iterator

from fibrelab.model.batch import Source
from fibrelab.model.notation import with_subscripts
from fibrelab.model.qa import VERDICT_WORDS, Check
from fibrelab.reporting.document import (
    Block,
    Document,
    Fields,
    Note,
    Paragraph,
    Section,
    Span,
    Table,
    Text,
    Tile,
    Tiles,
    symbols,
    text_column,
)
from fibrelab.reporting.letterhead import letterhead
from fibrelab.reporting.project import tables
from fibrelab.reporting.project.charts import control_charts
from fibrelab.reporting.project.wording import POUR_RULES, RULE_TITLES, conclusion

_WARNINGS_ON_PAGE_ONE = 4


def project_report(check: Check, source: Source | None = None) -> Document:
    project = check.project
    sections = {
        "Pours": tables.pours(check),
        "Control charts": _charts(check),
        "Initial testing": tables.initial_testing(check),
        "Findings": _findings(check),
        "Individual results": tables.results(check),
        "Acceptance rules": [
            Fields([(title, symbols(check.rules[key])) for key, title in RULE_TITLES.items()])
        ],
        "Traceability": _traceability(check),
    }
    filled = {title: list(blocks) for title, blocks in sections.items()}
    marks = {"Simulated data": project.simulated, "Incomplete": not check.complete}
    return Document(
        title="Quality-assurance report",
        subtitle="Sampling and conformity of fibre concrete by the guide to SS 674",
        reference=f"project {project.id}",
        letterhead=letterhead(project.laboratory, source),
        opening=list(_opening(check)),
        sections=[Section(title, blocks) for title, blocks in filled.items() if blocks],
        marks=[mark for mark, applies in marks.items() if applies],
        footer="The verdicts cover only the pours in the log, and rest on the samples listed.",
    )


def _opening(check: Check) -> Iterator[Block]:
    project, specification = check.project, check.project.specification
    if project.simulated:
        yield Note("Simulated data.", "These are not measurements. Accept no concrete on them.", "bad")
    dates = [pour.date for pour in check.pours if pour.date]
    volume = sum(pour.volume_m3 or 0 for pour in check.pours)
    at_least = "" if all(pour.volume_m3 for pour in check.pours) else "over "
    yield Fields(
        [
            ("Project", (Span(project.id, "bold"), f": {project.name}" if project.name else "")),
            ("Customer", project.customer.name),
            ("Mix", specification.mix),
            ("Execution class", str(specification.execution_class)),
            ("Specified class", with_subscripts(specification.specified_class)),
            ("Minimum dosage", f"{specification.least_dosage_kg_m3:g} kg/m³"),
            ("Pours", f"{len(check.pours)}, with {at_least}{volume:g} m³"),
            ("Period", f"{min(dates)} to {max(dates)}" if dates else None),
        ],
        columns=2,
    )
    yield Note(*conclusion(check), "good" if check.conforms else "bad" if check.failed else "warning")
    of_all = f"of {len(check.pours)} pour{'s' * (len(check.pours) != 1)}"
    yield Tiles([Tile(VERDICT_WORDS[each].capitalize(), str(n), of_all) for each, n in check.tally().items()])
    yield from tables.open_points(check)
    if grave := [each for each in check.findings if each.severity != "info"]:
        lines = [symbols(f"\n• {each.message}") for each in grave[:_WARNINGS_ON_PAGE_ONE]]
        if more := len(grave) - len(lines):
            lines.append(f"\n• And {more} more under Findings.")
        yield Note("Findings", lines, "warning")
    rules = (check.rules[key] for key in POUR_RULES)
    yield Paragraph((Span("Rule. ", "bold"), symbols(" ".join(rules))), small=True)


def _charts(check: Check) -> Iterator[Block]:
    if figures := control_charts(check):
        yield from figures
        yield Paragraph(check.rules["charts"], small=True)


def _findings(check: Check) -> Iterator[Block]:
    kinds = {"error": Span("Error", "bad"), "warning": Span("Warning", "warning"), "info": Span("Note")}
    rows: list[list[Text]] = [
        [(kinds[each.severity], "\n", Span(each.code, "muted")), symbols(each.message)]
        for each in check.findings
    ]
    yield Table([text_column("Kind", 2.4), text_column("Finding", 9.6)], rows) if rows else Paragraph("None.")


def _traceability(check: Check) -> Iterator[Block]:
    rows: list[list[Text]] = [[each.name, Span(each.sha256, "code")] for each in check.files]
    rows += [[f"Batch {each.id}", Span(each.input_sha256, "code")] for each in check.batches]
    hashes = "A batch's hash is that of all its files, which the registry keeps under it."
    remark = f"Checked with fibrelab {check.program_version}. {hashes}"
    yield Table([text_column("Input", 4), text_column("SHA-256", 8)], rows, remark=remark)
