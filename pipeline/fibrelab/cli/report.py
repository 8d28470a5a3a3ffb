"""`fibrelab report`: issue a report, list those issued, get one again, and verify one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fibrelab.cli import asking
from fibrelab.cli.output import CHECK_FAILED, AsJson, RegistryOption, group, print_json, print_table, say

if TYPE_CHECKING:
    from collections.abc import Sequence

    from fibrelab.actions.registry import Registry
    from fibrelab.model.issue import Issue

app = group("Issue test reports, get them from the registry, and verify them.")

Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The files go to DIR/BATCH/NUMBER.")]


@app.command("issue")
def issue(
    batch: Annotated[str, typer.Argument(metavar="BATCH", help="The id of a batch in the registry.")],
    by: Annotated[str, typer.Option("--by", metavar="NAME", help="The person who authorises the report.")],
    changes: Annotated[
        str | None, typer.Option(metavar="TEXT", help="For an amendment: what changed, and why.")
    ] = None,
    revision: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The revision reviewed; refused if outdated.")
    ] = None,
    out: Out = Path("reports"),
    yes: asking.Yes = False,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Issue a batch's report. It gets a number, and never changes."""
    from fibrelab.actions.issue import issue_report
    from fibrelab.actions.registry import Registry

    with Registry(registry) as store:
        revision = revision or store.revisions(batch)[-1].revision
        if asking.at_a_terminal() and not (yes or as_json):
            _show_and_ask(store, batch, revision, by)
        issued = asking.with_password(
            lambda password: issue_report(
                store, batch, by=by, changes=changes, revision=revision, out=out, password=password
            )
        )
        hand_out_issued(store, issued.number, out, as_json=as_json)


def _show_and_ask(store: Registry, batch: str, revision: int, by: str) -> None:
    from fibrelab.actions.issue import authority_over_batch, batch_to_issue
    from fibrelab.cli.outcomes import show_results
    from fibrelab.reporting.outputs import render

    by = authority_over_batch(store, batch, revision).signatory(by, f"batch {batch}")
    evaluation = batch_to_issue(store, batch, revision)
    show_results(evaluation.results)
    asking.confirm(render(evaluation, ["pdf"])["report.pdf"], by)


@app.command("verify")
def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A report's PDF, as the client has it.")],
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Say whether a PDF is an issued report, and whether that has been amended since."""
    from fibrelab.actions.genuine import verify_report
    from fibrelab.actions.registry import Registry
    from fibrelab.reading.folders.source import read_file

    with Registry(registry) as store:
        found = verify_report(store, read_file(file))
    if as_json:
        print_json(found)
    else:
        for index, line in enumerate(found.statements):
            say(line, style=None if index else "bold")
    raise typer.Exit(0 if found.genuine else CHECK_FAILED)


def hand_out_issued(store: Registry, number: str, out: Path, *, as_json: bool) -> None:
    from fibrelab.model.finding import FibrelabError, error, findings_of

    try:
        _hand_out(store, number, out, as_json=as_json)
    except (OSError, FibrelabError) as fault:
        kept = f"Report {number} is issued and kept in the registry, but its files could not be written."
        advice = f"Get them with: fibrelab report get {number}"
        raise FibrelabError(error("report-not-written", kept, advice), *findings_of(fault)) from fault


@app.command("list")
def list_(
    batch: Annotated[str | None, typer.Argument(metavar="[BATCH]", help="Only this batch's reports.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """List the reports issued, and which were replaced."""
    from fibrelab.actions.registry import Registry

    with Registry(registry) as store:
        if batch is not None:
            store.revisions(batch)  # A mistyped id is refused, rather than shown as having no report.
        reports = _described(store.reports(batch))
        of_projects = _described(store.project_reports()) if batch is None else []
    if as_json:
        print_json({"reports": reports} | ({"project_reports": of_projects} if of_projects else {}))
    elif not (reports or of_projects):
        say("No report has been issued. Issue one with: fibrelab report issue BATCH --by NAME")
    else:
        header = [
            "Report",
            "Batch or project" if of_projects else "Batch",
            "Revision",
            "Issued by",
            "On",
            "Replaced by",
        ]
        print_table(header, map(_row, reports + of_projects), right=[2])


@app.command("get")
def get(
    number: Annotated[str, typer.Argument(metavar="NUMBER", help="As on the report's first page.")],
    out: Out = Path("reports"),
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Write an issued report's files, byte for byte as they were issued."""
    from fibrelab.actions.registry import Registry

    with Registry(registry) as store:
        _hand_out(store, number, out, as_json=as_json)


@app.command("next-number")
def next_number(
    number: Annotated[str, typer.Argument(metavar="NUMBER", help="Whole, such as TR-2026-0042.")],
    by: Annotated[str, typer.Option("--by", metavar="NAME", help="The person who sets it.")],
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Set the number of the next report, as after a backup is restored."""
    from fibrelab.actions.registry import Registry

    with Registry(registry) as store:
        number = store.set_next_report_number(number, by=by)
    if as_json:
        print_json({"next_number": number})
    else:
        say(f"The next report of that prefix and year will be {number}.")


def _described(issues: Sequence[Issue]) -> list[dict[str, Any]]:
    successors = {each.replaces: each.number for each in issues}
    return [each.model_dump() | {"replaced_by": successors.get(each.number)} for each in issues]


def _subject(report: dict[str, Any]) -> tuple[str, str]:
    return ("batch", report["batch_id"]) if "batch_id" in report else ("project", report["project_id"])


def _row(report: dict[str, Any]) -> list[str]:
    cells = [report["number"], _subject(report)[1], str(report["revision"]), report["issued_by"]]
    return [*cells, f"{report['issued_at'].astimezone():%Y-%m-%d}", report["replaced_by"] or ""]


def _hand_out(store: Registry, number: str, out: Path, *, as_json: bool) -> None:
    from fibrelab.actions.issued_files import hand_out

    hashes = store.report_files(number)
    report = next(
        each for each in _described([*store.reports(), *store.project_reports()]) if each["number"] == number
    )
    paths = hand_out(
        {name: store.report_file(number, name) for name in hashes}, _subject(report)[1], number, out
    )
    if as_json:
        files = [{"name": name, "path": str(path), "sha256": hashes[name]} for name, path in paths.items()]
        print_json(report | {"files": files})
        return
    subject = " ".join(_subject(report))
    say(f"Report {number}: {subject}, revision {report['revision']}, issued by {report['issued_by']}.")
    if report["replaces"]:
        say(f"It replaces {report['replaces']}.")
    if report["replaced_by"]:
        say(f"It has been replaced by {report['replaced_by']}.", style="yellow")
    say(f"Registry: {store.location}")
    for path in paths.values():
        say(f"Wrote {path}")
