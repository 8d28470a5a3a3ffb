"""The `fibrelab-flows` command. Prefect is imported only once a command needs it."""

from __future__ import annotations

import logging
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fibrelab.cli.output import AsJson, RegistryOption, group, say
from fibrelab.cli.qa import AsOf, OnlyOpen, ProjectFolder, ProjectOption, conclude, folder_or_id
from fibrelab.cli.run import ALL_FORMATS, Formats, Jobs, NoRegistry, Out, Paths, Replace, checked_options
from fibrelab.cli.running import run_command, uninterrupted

if TYPE_CHECKING:
    from prefect import Flow

    from fibrelab_flows.options import Options

app = group("fibrelab's work under Prefect: with retries, a history, an inbox, schedules and many machines.")


Dask = Annotated[
    str | None, typer.Option("--dask", metavar="ADDRESS", help="Spread the batches over this Dask scheduler.")
]
Cron = Annotated[
    str | None,
    typer.Option("--cron", metavar="FIELDS", help='Do not run now, but on a schedule such as "0 2 * * *".'),
]
Timezone = Annotated[str, typer.Option("--timezone", metavar="ZONE", help="Of the schedule.")]
ProjectOut = Annotated[Path, typer.Option(metavar="DIR", help="The files go to DIR/<project id>.")]


@app.command()
def run(
    paths: Paths,
    out: Out = Path("reports"),
    registry: RegistryOption = None,
    no_registry: NoRegistry = False,
    formats: Formats = ALL_FORMATS,
    jobs: Jobs = None,
    dask: Dask = None,
    cron: Cron = None,
    timezone: Timezone = "UTC",
    replace: Replace = False,
    as_json: AsJson = False,
) -> None:
    """Evaluate, register and report batches, skipping those that are done."""
    options = _options(out, registry, no_registry, formats, jobs, dask, replace=_once(replace, cron))
    from fibrelab.cli.outcomes import show_outcomes
    from fibrelab_flows.campaign import run_batches
    from fibrelab_flows.failure import outcome_of
    from fibrelab_flows.server import connected

    if cron is not None:
        inputs = {"paths": [str(path.absolute()) for path in paths]}
        _schedule(run_batches, inputs, paths, options, cron, timezone)
    else:
        with connected():
            outcomes = outcome_of(partial(run_batches, paths, options))
        raise typer.Exit(show_outcomes(outcomes, len(outcomes), as_json=as_json))


@app.command()
def watch(
    folder: Annotated[Path, typer.Argument(metavar="DIR", exists=True, file_okay=False, help="The inbox.")],
    settle: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="How long a batch's files must stay unchanged.")
    ] = 10,
    out: Out = Path("reports"),
    registry: RegistryOption = None,
    no_registry: NoRegistry = False,
    formats: Formats = ALL_FORMATS,
    jobs: Jobs = None,
    dask: Dask = None,
    as_json: AsJson = False,
) -> None:
    """Take each batch that arrives or changes in a folder, until stopped."""
    options = _options(out, registry, no_registry, formats, jobs, dask)
    if folder.resolve().is_relative_to(out.resolve()):
        raise typer.BadParameter("The inbox cannot lie in the folder of the reports.", param_hint="--out")
    from fibrelab.cli.outcomes import show_outcomes
    from fibrelab_flows import watching
    from fibrelab_flows.server import connected

    with suppress(KeyboardInterrupt), connected():
        say(f"Watching {folder}. Stop with Ctrl+C.", stderr=True)
        for outcome in watching.watch(folder, settle, options):
            with uninterrupted():
                show_outcomes([outcome], 1, as_json=as_json)
                sys.stdout.flush()


@app.command()
def qa(
    folder: ProjectFolder = None,
    project: ProjectOption = None,
    out: ProjectOut = Path("reports"),
    registry: RegistryOption = None,
    no_registry: NoRegistry = False,
    formats: Formats = ALL_FORMATS,
    cron: Cron = None,
    timezone: Timezone = "UTC",
    as_of: AsOf = None,
    only_open: OnlyOpen = False,
    replace: Replace = False,
    as_json: AsJson = False,
) -> None:
    """Check a project's pours, as `fibrelab qa check` does."""
    options = _options(out, registry, no_registry, formats, None, None, replace=_once(replace, cron))
    subject, day = folder_or_id(folder, project, no_registry or replace), as_of and as_of.date()
    from fibrelab_flows.failure import outcome_of
    from fibrelab_flows.projects import check_pours
    from fibrelab_flows.server import connected

    if cron is not None:
        inputs = {"folder": folder and str(folder.absolute()), "project": project or "", "as_of": day}
        _schedule(check_pours, inputs | {"only_open": only_open}, [Path(subject)], options, cron, timezone)
    else:
        with connected():
            outcome = outcome_of(partial(check_pours, folder, options, project or "", day, only_open))
        conclude(outcome, as_json=as_json, only_open=only_open)


def _once(replace: bool, cron: str | None) -> bool:
    if replace and cron is not None:
        raise typer.BadParameter("On a schedule, --replace would undo every later change on the page.")
    return replace


def _options(
    out: Path,
    registry: str | None,
    no_registry: bool,
    formats: str,
    jobs: int | None,
    dask: str | None,
    replace: bool = False,
) -> Options:
    from fibrelab.registry.location import locate
    from fibrelab_flows.options import Options

    wanted = checked_options(formats, registry, no_registry)
    if jobs and dask:
        raise typer.BadParameter("Give either --jobs or --dask.")
    if registry:
        # Through the environment, which scheduled runs inherit, and which Prefect does not record.
        os.environ["FIBRELAB_REGISTRY"] = locate(registry)
    return Options(
        out=out, formats=list(wanted), store=not no_registry, jobs=jobs, dask=dask, replace=replace
    )


def _schedule(
    flow: Flow[..., Any], inputs: dict[str, Any], paths: list[Path], options: Options, cron: str, zone: str
) -> None:
    from fibrelab.model.finding import FibrelabError
    from fibrelab_flows import scheduling, server

    try:
        schedule = scheduling.checked_schedule(cron, zone)
    except FibrelabError as fault:
        raise typer.BadParameter(str(fault)) from None
    if not server.configured_url():
        raise typer.BadParameter(
            "A schedule needs a permanent server. Run `prefect server start`, and set PREFECT_API_URL."
        )
    name = scheduling.deployment_name(paths)
    lasting = options.model_dump(mode="json") | {"out": str(options.out.absolute())}
    with server.connected():
        say(f"Serving {flow.name}/{name} on {cron} ({zone}). Stop with Ctrl+C.", stderr=True)
        scheduling.serve(flow, name, inputs | {"options": lasting}, schedule)


class _Progress(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage(), style="dim", stderr=True)


def main(arguments: Sequence[str] | None = None) -> int:
    if not os.environ.get("FIBRELAB_DEBUG"):
        # Prefect's log, with its tracebacks, still goes to its server. The terminal gets the findings.
        for handler in ("CONSOLE", "DEBUG"):
            os.environ.setdefault(f"PREFECT_LOGGING_HANDLERS_{handler}_LEVEL", "CRITICAL")
    progress = logging.getLogger("fibrelab_flows")
    progress.handlers, progress.propagate = [_Progress()], False
    progress.setLevel(logging.INFO)
    return run_command(app, "fibrelab-flows", arguments)
