"""`fibrelab qa`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli import output
from fibrelab.cli.output import AsJson, RegistryOption, print_findings, print_json, print_table, say
from fibrelab.cli.run import ALL_FORMATS, Formats, NoRegistry, checked_options

if TYPE_CHECKING:
    from fibrelab.actions.check import ProjectOutcome
    from fibrelab.model.qa import Plan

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
    (print_json if as_json else _show_plan)(planned)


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


def _show_plan(planned: Plan) -> None:
    from fibrelab.qa.sampling import INITIAL_BEAMS, INITIAL_FIBRE_SAMPLES

    if planned.pours:
        rows = [[p.id, f"{p.volume_m3:g}", str(p.fibre_samples), str(p.beams)] for p in planned.pours]
        print_table(["pour", "m³", "fibre samples", "beams"], rows, right=(1, 2, 3))
    totals = f"{planned.fibre_samples} fibre samples and {planned.beams} beams"
    say(f"{planned.volume_m3:g} m³: {totals}.", style="bold")
    say(planned.rule)
    say(f"Initial testing needs another {INITIAL_FIBRE_SAMPLES} fibre samples and {INITIAL_BEAMS} beams.")
    print_findings(planned.findings)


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
        _show_outcome(outcome)
    if not outcome.check.conforms:
        raise typer.Exit(output.CHECK_FAILED)
    if not outcome.complete:
        raise typer.Exit(output.INCOMPLETE)


def _show_outcome(outcome: ProjectOutcome) -> None:
    from fibrelab.model.notation import with_subscripts
    from fibrelab.reporting.project import wording

    check, project = outcome.check, outcome.check.project
    specification = project.specification
    say(
        f"Project {project.id}{' (simulated data)' * project.simulated}: mix {specification.mix}, "
        f"{with_subscripts(specification.specified_class)}, at least {specification.least_dosage_kg_m3:g} kg/m³",
        style="bold",
    )
    judged = [("initial testing", check.initial_testing), *wording.assessments(check)[1:]]
    logged = [["", ""], *map(wording.date_and_volume, check.pours)]
    rows = [
        [name, *cells, *(text for text, _ in wording.counts(each)), each.in_words]
        for (name, each), cells in zip(judged, logged, strict=True)
    ]
    print_table(["pour", "date", "m³", "fibre samples", "beams", "verdict"], rows, right=(2, 3, 4))
    say()
    for name, each in judged:
        for text in (*each.failures, *each.missing, *each.remarks):
            say(f"{name}: {text}")
    print_findings([*check.findings, *outcome.findings])
    for subject in wording.POUR_RULES:
        say(f"Rule: {check.rules[subject]}", style="dim")
    say(" ".join(wording.conclusion(check)), style="bold")
    if outcome.files:
        say(f"Files: {outcome.files[0].parent} ({', '.join(path.name for path in outcome.files)})")
    if stored := outcome.stored:
        state = "stored as" if stored.new else "unchanged since"
        say(f"Registry: {outcome.registry}: {state} revision {stored.revision}")
