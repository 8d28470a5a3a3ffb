"""The files of one batch or one project. Each library is imported only when its format is asked for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fibrelab.model.batch import Source
    from fibrelab.model.frozen import Frozen
    from fibrelab.model.issue import Issue, ReportIssue
    from fibrelab.model.qa import Check, Period
    from fibrelab.model.results import Evaluation
    from fibrelab.reporting.document import Document

FILE_NAMES = {"json": "results.json", "html": "report.html", "pdf": "report.pdf", "xlsx": "results.xlsx"}
PROJECT_FILE_NAMES = {form: f"qa.{form}" for form in FILE_NAMES}


def render(
    evaluation: Evaluation, formats: Collection[str], issue: ReportIssue | None = None
) -> dict[str, bytes]:
    """The content of each format's file, by its name. Without `issue` the report is a draft."""
    document = None
    if {"html", "pdf"} & set(formats):
        from fibrelab.reporting.batch.report import batch_report

        document = batch_report(evaluation, issue)

    def workbook() -> bytes:
        from fibrelab.reporting.batch.sheets import batch_workbook

        return batch_workbook(evaluation, issue)

    return _files(FILE_NAMES, formats, evaluation.results, document, workbook)


def render_project(
    check: Check,
    formats: Collection[str],
    source: Source | None = None,
    issue: Issue | None = None,
    period: Period | None = None,
) -> dict[str, bytes]:
    """Only the laboratory's logo needs `source`. Without `issue` the report is a draft. The JSON is always whole."""
    from fibrelab.reporting.project.report import project_report
    from fibrelab.reporting.project.sheets import project_workbook

    document = project_report(check, source, issue, period) if {"html", "pdf"} & set(formats) else None
    return _files(
        PROJECT_FILE_NAMES, formats, check, document, lambda: project_workbook(check, issue, period)
    )


def _files(
    names: Mapping[str, str],
    formats: Collection[str],
    record: Frozen,
    document: Document | None,
    workbook: Callable[[], bytes],
) -> dict[str, bytes]:
    files = {"json": record.model_dump_json(indent=2).encode() + b"\n"} if "json" in formats else {}
    # Typst works outside Python, so the other files are made meanwhile.
    with ThreadPoolExecutor(1) as beside:
        pdf = None
        if document and "pdf" in formats:
            from fibrelab.reporting.pdf import to_pdf

            pdf = beside.submit(to_pdf, document)
        if document and "html" in formats:
            from fibrelab.reporting.html import to_html

            files["html"] = to_html(document)
        if "xlsx" in formats:
            files["xlsx"] = workbook()
        if pdf:
            files["pdf"] = pdf.result()
    return {name: files[form] for form, name in names.items() if form in files}
