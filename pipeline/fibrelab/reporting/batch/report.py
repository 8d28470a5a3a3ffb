"""The test report in its order: the answer, then what it rests on (EN 14651, 10; ISO/IEC 17025, 7.8)."""

from collections.abc import Iterable
from itertools import chain

from fibrelab.model.issue import ReportIssue
from fibrelab.model.results import Evaluation
from fibrelab.procedures import procedure_of
from fibrelab.reporting.batch import basis, circumstances, classes, confidence, curves, findings, strengths
from fibrelab.reporting.batch.opening import opening
from fibrelab.reporting.batch.status import marks, reference
from fibrelab.reporting.document import Block, Document, Section
from fibrelab.reporting.issue import title
from fibrelab.reporting.letterhead import letterhead


def batch_report(evaluation: Evaluation, issue: ReportIssue | None = None) -> Document:
    results = evaluation.results
    full, standard = results.batch.report.form == "full", basis.cited(results)
    codes = results.batch.report.classes
    sections: dict[str, Iterable[Block]] = {
        "Results of each beam": strengths.of_each_beam(results, full=full),
        "Characteristic values by method": strengths.by_method(results) if full else (),
        "Classes and margins": chain(classes.margins(results, codes), confidence.how_sure(results, codes))
        if full
        else (),
        "First crack and toughness": strengths.further_results(results) if full else (),
        "Test item and conditions": circumstances.item_and_test(results),
        findings.TITLE: findings.departures_and_remarks(results, full=full),
        "Curves of each beam": (curves.of_each_beam if full else curves.small_multiples)(evaluation),
        "Photos": curves.photos(evaluation, full=full),
        "Rules applied": basis.rules(results) if full else (),
        "Traceability": basis.traceability(results, issue) if full else (),
        "Basis and declaration": basis.declaration(evaluation, issue),
    }
    filled = {name: list(blocks) for name, blocks in sections.items()}
    return Document(
        title=title("test report", issue),
        subtitle=procedure_of(results.batch.kind).shown.title + (f" by {standard}" if standard else ""),
        reference=reference(results, issue),
        letterhead=letterhead(results.batch.laboratory, evaluation.source),
        opening=list(opening(evaluation, issue)),
        sections=[Section(name, blocks) for name, blocks in filled.items() if blocks],
        marks=marks(results, issue),
        footer="The results relate only to the items tested. This report may be reproduced only in full.",
        dated=issue.issued_at if issue else None,
    )
