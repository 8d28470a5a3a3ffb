"""The files of one check. Each library is imported only when its format is asked for."""

from collections.abc import Iterable

from fibrelab.model.batch import Source
from fibrelab.model.qa import Check

FILE_NAMES = {"json": "qa.json", "html": "qa.html", "pdf": "qa.pdf", "xlsx": "qa.xlsx"}


def render(check: Check, formats: Iterable[str], source: Source | None = None) -> dict[str, bytes]:
    """The content of each format's file, by its name. Only the laboratory's logo needs `source`."""
    wanted = set(formats)
    files = {}
    if "json" in wanted:
        files["json"] = check.model_dump_json(indent=2).encode() + b"\n"
    if wanted & {"html", "pdf"}:
        from fibrelab.reporting.project.report import project_report

        document = project_report(check, source)
        if "html" in wanted:
            from fibrelab.reporting.html import to_html

            files["html"] = to_html(document)
        if "pdf" in wanted:
            from fibrelab.reporting.pdf import to_pdf

            files["pdf"] = to_pdf(document)
    if "xlsx" in wanted:
        from fibrelab.reporting.project.sheets import project_workbook

        files["xlsx"] = project_workbook(check)
    return {FILE_NAMES[name]: content for name, content in files.items()}
