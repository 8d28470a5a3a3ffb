"""`fibrelab run`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli.output import AsJson, RegistryOption, console

if TYPE_CHECKING:
    from fibrelab.actions.run import Outcome

Paths = Annotated[list[Path], typer.Argument(metavar="PATH...", help="Batch folders, or folders of batches.")]
Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="Each batch's files go to DIR/<batch id>.")]
NoRegistry = Annotated[bool, typer.Option("--no-registry", help="Store nothing in a registry.")]
Formats = Annotated[str, typer.Option("--formats", metavar="LIST", help="The files to write.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Processes. Default: every core, if it pays.")
]
Replace = Annotated[
    bool,
    typer.Option("--replace", help="Let a folder replace a revision made on the page or through the API."),
]
ALL_FORMATS = "json,html,pdf,xlsx"


def run(
    paths: Paths,
    out: Out = Path("reports"),
    registry: RegistryOption = None,
    no_registry: NoRegistry = False,
    formats: Formats = ALL_FORMATS,
    jobs: Jobs = None,
    replace: Replace = False,
    as_json: AsJson = False,
) -> None:
    """Evaluate batches, write their reports, and enter them in the registry."""
    from fibrelab.parallel import collect_garbage_less_often

    collect_garbage_less_often()
    from fibrelab.actions.run import process
    from fibrelab.cli.outcomes import show_outcomes
    from fibrelab.reading.folders.source import find_batches

    wanted = checked_options(formats, registry, no_registry)
    folders = find_batches(paths)
    outcomes = process(folders, out, wanted, registry, store=not no_registry, jobs=jobs, replace=replace)
    if not as_json and sys.stderr.isatty():
        outcomes = _with_progress(outcomes, len(folders))
    raise typer.Exit(show_outcomes(outcomes, len(folders), as_json=as_json))


def checked_options(formats: str, registry: str | None, no_registry: bool) -> tuple[str, ...]:
    """The formats, if the options make sense together."""
    from fibrelab.actions.delivery import checked_formats
    from fibrelab.model.finding import FibrelabError

    if registry and no_registry:
        raise typer.BadParameter("Give either --registry or --no-registry.")
    try:
        return checked_formats(formats)
    except FibrelabError as fault:
        raise typer.BadParameter(str(fault), param_hint="--formats") from None


def _with_progress(outcomes: Iterable[Outcome], count: int) -> Iterator[Outcome]:
    from rich import progress

    columns = (
        progress.SpinnerColumn("line"),
        progress.TextColumn("Evaluating"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    shown = progress.Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False)
    task = shown.add_task("", total=count)
    try:
        shown.start()
        for outcome in outcomes:
            # The bar makes way while a batch is printed.
            shown.stop()
            yield outcome
            shown.advance(task)
            shown.start()
    finally:
        shown.stop()
