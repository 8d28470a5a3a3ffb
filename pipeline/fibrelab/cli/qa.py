"""`fibrelab qa`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli import output
from fibrelab.cli.output import AsJson, RegistryOption, print_json, print_table, say
from fibrelab.cli.qa_views import show_outcome, show_plan
from fibrelab.cli.run import ALL_FORMATS, Formats, NoRegistry, checked_options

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


@app.command()
def check(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The project's folder, with project.toml.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The files go to DIR/<project id>.")] = Path(
        "reports"
    ),
    registry: RegistryOption = None,
    no_registry: NoRegistry = False,
    formats: Formats = ALL_FORMATS,
    as_json: AsJson = False,
) -> None:
    """Give each pour of a project its verdict. The exit status is 3 unless all conform."""
    from fibrelab.actions.check import check_project

    wanted = checked_options(formats, registry, no_registry)
    outcome = check_project(folder, out=out, registry=registry, store=not no_registry, formats=wanted)
    conclude(outcome, as_json=as_json)


def conclude(outcome: ProjectOutcome, *, as_json: bool) -> None:
    """Print a check, and end with its exit status."""
    if as_json:
        keys = ("complete", "files", "registry", "stored", "findings")
        run = {key: getattr(outcome, key) for key in keys}
        print_json({"conforms": outcome.check.conforms, **run, "check": outcome.check})
    else:
        show_outcome(outcome)
    if not outcome.check.conforms:
        raise typer.Exit(output.CHECK_FAILED)
    if not outcome.complete:
        raise typer.Exit(output.INCOMPLETE)
