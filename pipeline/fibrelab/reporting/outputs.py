"""The files of one batch. Each library is imported only when its format is asked for."""

from collections.abc import Iterable

from fibrelab.model.finding import FibrelabError
from fibrelab.model.issue import ReportIssue
from fibrelab.model.notation import listed
from fibrelab.model.results import Evaluation

FILE_NAMES = {"json": "results.json", "html": "report.html", "pdf": "report.pdf", "xlsx": "results.xlsx"}


def render(
    evaluation: Evaluation, formats: Iterable[str], issue: ReportIssue | None = None
) -> dict[str, bytes]:
    """The content of each format's file, by its name. Without `issue` the report is a draft."""
    wanted = set(formats)
    if unknown := sorted(wanted - FILE_NAMES.keys()):
        raise FibrelabError.of(
            "format-unknown", f"There is no format {listed(unknown)}. Choose out of {listed(FILE_NAMES)}."
        )
    files = {}
    if "json" in wanted:
        files["json"] = evaluation.results.model_dump_json(indent=2).encode() + b"\n"
    if wanted & {"html", "pdf"}:
        from fibrelab.reporting.batch.report import batch_report

        document = batch_report(evaluation, issue)
        if "html" in wanted:
            from fibrelab.reporting.html import to_html

            files["html"] = to_html(document)
        if "pdf" in wanted:
            from fibrelab.reporting.pdf import to_pdf

            files["pdf"] = to_pdf(document)
    if "xlsx" in wanted:
        from fibrelab.reporting.batch.sheets import batch_workbook

        files["xlsx"] = batch_workbook(evaluation, issue)
    return {FILE_NAMES[name]: content for name, content in files.items()}
