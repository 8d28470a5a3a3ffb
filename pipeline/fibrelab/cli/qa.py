"""`fibrelab qa`."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli import asking, output
from fibrelab.cli.output import AsJson, RegistryOption, print_json, print_table, say
from fibrelab.cli.qa_views import show_outcome, show_plan
from fibrelab.cli.run import ALL_FORMATS, Formats, NoRegistry, Replace, checked_options

if TYPE_CHECKING:
    from fibrelab.actions.check import ProjectOutcome

app = output.group("Sampling and conformity of pours, by execution class.")


@app.command()
def classes(as_json: AsJson = False) -> None:
    """List the kinds of structure with their execution classes."""
    from fibrelab.qa.sampling import FUNCTIONS, STRUCTURES, sampling_rule

    if as_json:
        rows = [
            {"structure": name, "execution_class": number, "description": text}
            for name, (number, text) in STRUCTURES.items()
        ]
        print_json({"structures": rows})
        return
    print_table(["structure", "class", ""], [[name, str(n), text] for name, (n, text) in STRUCTURES.items()])
    say()
    for number in FUNCTIONS:
        say(sampling_rule(number))


@app.command()
def plan(
    execution_class: Annotated[
        int | None, typer.Option("--class", min=1, max=3, metavar="N", help="The execution class.")
    ] = None,
    structure: Annotated[
        str | None,
        typer.Option(metavar="KIND", help="In place of --class; `fibrelab qa classes` lists the kinds."),
    ] = None,
    volume: Annotated[str | None, typer.Option(metavar="M3", help="The volume of one pour.")] = None,
    schedule: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="In place of --volume: a sheet with pour and volume_m3."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Count the fibre samples and beams that a pour, or a schedule of pours, needs."""
    from fibrelab import qa
    from fibrelab.model.finding import FibrelabError

    if (execution_class is None) == (structure is None):
        raise typer.BadParameter("Give either --class or --structure.")
    if (volume is None) == (schedule is None):
        raise typer.BadParameter("Give either --volume or --schedule.")
    try:
        number = execution_class or qa.execution_class(structure or "")
    except FibrelabError as fault:
        raise typer.BadParameter(str(fault), param_hint="--structure") from None
    planned = qa.plan(number, None if volume is None else _volume(volume), schedule=schedule)
    (print_json if as_json else show_plan)(planned)


def _volume(text: str) -> float:
    from fibrelab.model.finding import FibrelabError
    from fibrelab.validation.cells import POUR_VOLUME, read_quantity

    try:
        if POUR_VOLUME.holds(volume := read_quantity(text, POUR_VOLUME, stored=True)):
            return volume
        message = f'"{text}" {POUR_VOLUME.missed}. {POUR_VOLUME.advice}'
    except FibrelabError as fault:
        message = str(fault)
    raise typer.BadParameter(message, param_hint="--volume")


AsOf = Annotated[
    datetime | None,
    typer.Option(
        "--as-of", formats=["%Y-%m-%d"], metavar="DATE", help="The day of the pours' states. Default: today."
    ),
]
OnlyOpen = Annotated[
    bool,
    typer.Option(
        "--only-open", help="Fail only on what is overdue, an open failure, or input that cannot be used."
    ),
]
ProjectFolder = Annotated[
    Path | None, typer.Argument(metavar="[DIR]", help="The project's folder, with project.toml.")
]
ProjectOption = Annotated[
    str | None, typer.Option("--project", metavar="ID", help="In place of DIR: a project in the registry.")
]
_ProjectId = Annotated[str, typer.Argument(metavar="PROJECT", help="The id of a project in the registry.")]


@app.command()
def check(
    folder: ProjectFolder = None,
    project: ProjectOption = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The files go to DIR/<project id>.")] = Path(
        "reports"
    ),
    registry: RegistryOption = None,
    no_registry: NoRegistry = False,
    formats: Formats = ALL_FORMATS,
    as_of: AsOf = None,
    only_open: OnlyOpen = False,
    replace: Replace = False,
    as_json: AsJson = False,
) -> None:
    """Give each pour of a project its verdict and its state. The exit status is 3 unless all conform."""
    from fibrelab.actions.check import check_project, check_stored

    wanted, day = checked_options(formats, registry, no_registry), as_of and as_of.date()
    subject = folder_or_id(folder, project, no_registry or replace)
    if isinstance(subject, str):
        outcome = check_stored(subject, out=out, registry=registry, formats=wanted, as_of=day)
    else:
        outcome = check_project(
            subject,
            out=out,
            registry=registry,
            store=not no_registry,
            formats=wanted,
            as_of=day,
            replacing=replace,
        )
    conclude(outcome, as_json=as_json, only_open=only_open)


def folder_or_id(folder: Path | None, project: str | None, needs_folder: bool) -> Path | str:
    if folder is not None and project is None:
        return folder
    if folder is not None or project is None:
        raise typer.BadParameter("Give either the project's folder or --project.")
    if needs_folder:
        raise typer.BadParameter("--no-registry and --replace are for a folder, not for --project.")
    return project


def conclude(outcome: ProjectOutcome, *, as_json: bool, only_open: bool = False) -> None:
    """Print a check, and end with its exit status."""
    if as_json:
        keys = ("complete", "files", "registry", "stored", "findings")
        run = {key: getattr(outcome, key) for key in keys}
        print_json(
            {"conforms": outcome.check.conforms, "open": outcome.check.open, **run, "check": outcome.check}
        )
    else:
        show_outcome(outcome)
    if outcome.fails(only_open=only_open) and not outcome.unconfirmed:
        raise typer.Exit(output.CHECK_FAILED)
    if not outcome.complete:
        raise typer.Exit(output.INCOMPLETE)


@app.command()
def issue(
    project: _ProjectId,
    by: Annotated[str, typer.Option("--by", metavar="NAME", help="The person who authorises the report.")],
    start: Annotated[
        datetime | None,
        typer.Option("--from", formats=["%Y-%m-%d"], metavar="DATE", help="Default: the project's start."),
    ] = None,
    end: Annotated[
        datetime | None, typer.Option("--to", formats=["%Y-%m-%d"], metavar="DATE", help="Default: today.")
    ] = None,
    changes: Annotated[
        str | None, typer.Option(metavar="TEXT", help="To amend the period's report: what changed, and why.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The files go to DIR/PROJECT/NUMBER.")] = Path(
        "reports"
    ),
    yes: asking.Yes = False,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Issue the QA report on the pours of a period. It gets a number, and never changes."""
    from fibrelab.actions.issue import issue_project_report, period_of, project_to_issue
    from fibrelab.actions.registry import Registry
    from fibrelab.cli.report import hand_out_issued
    from fibrelab.reporting.outputs import render_project

    first, last = (day and day.date() for day in (start, end))
    with Registry(registry) as store:
        basis = None
        if asking.at_a_terminal() and not (yes or as_json):
            now = project_to_issue(store, project)
            basis, period = now.basis, period_of(first, last or now.check.as_of)
            asking.confirm(
                render_project(now.check, ["pdf"], now.with_files().source, None, period)["qa.pdf"], by
            )
        issued = asking.with_password(
            lambda password: issue_project_report(
                store,
                project,
                by=by,
                start=first,
                end=last,
                changes=changes,
                basis=basis,
                out=out,
                password=password,
            )
        )
        hand_out_issued(store, issued.number, out, as_json=as_json)


@app.command()
def files(
    project: _ProjectId,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A new folder. Default: the project's name.")
    ] = None,
    revision: Annotated[int | None, typer.Option(metavar="N", min=1, help="Default: the latest.")] = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Get a project's settings and sheets back, byte for byte."""
    from fibrelab.actions.registry import Registry
    from fibrelab.cli.registry import unpack_and_tell

    with Registry(registry) as store:
        unpack_and_tell(store.project_source(project, revision), out, as_json)
