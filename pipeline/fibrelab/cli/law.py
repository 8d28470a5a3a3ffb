"""`fibrelab law`: stress against crack opening, by inverse analysis."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from fibrelab.cli.curve import curve
from fibrelab.cli.output import (
    INCOMPLETE,
    AsJson,
    RegistryOption,
    print_findings,
    print_json,
    print_table,
    say,
)
from fibrelab.cli.params import PlotOption, save_figure

if TYPE_CHECKING:
    from fibrelab.model.tension import TensionLaws

_SIZES = ("width", "hsp", "span", "depth", "gauge_offset")
_OF_A_RECORD = {
    name: each
    for name, each in inspect.signature(curve, eval_str=True).parameters.items()
    if name not in ("files", "as_json")
}


def _with_the_options_of_curve(command: Callable[..., None]) -> Callable[..., None]:
    """In place of its `**record`, so that the two commands cannot come to read a file differently."""
    *own, _ = inspect.signature(command, eval_str=True).parameters.values()
    parameters = [*own, *_OF_A_RECORD.values()]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(command)["__signature__"] = inspect.Signature(parameters)
    return command


@_with_the_options_of_curve
def law(
    subject: Annotated[
        list[str],
        typer.Argument(
            metavar="PATH|MIX[@N]", help="One beam's files, a batch folder, or a mix in the registry."
        ),
    ],
    export: Annotated[
        Literal["abaqus", "oofem", "opensees", "openseespy"] | None,
        typer.Option(help="Give a material for this program, on standard output or in --out."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Where the material is written.")] = None,
    basis: Annotated[
        Literal["characteristic", "mean"] | None,
        typer.Option(help="The law to export. Default: the characteristic one, or a single beam's own."),
    ] = None,
    element_size: Annotated[
        float | None,
        typer.Option(
            "--element-size", "--element-size-mm", metavar="MM", help="Across the crack, for OpenSees."
        ),
    ] = None,
    compressive_strength: Annotated[
        float | None,
        typer.Option(metavar="MPA", help="For Abaqus and OpenSees. Default: that of the concrete class."),
    ] = None,
    plot: PlotOption = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
    **record: Any,
) -> None:
    """Find stress against crack opening by inverse analysis."""
    if export is None and any(each is not None for each in (out, basis, element_size, compressive_strength)):
        raise typer.BadParameter("--out, --basis, --element-size and --compressive-strength need --export.")
    if export and as_json and not out:
        raise typer.BadParameter("With --json, give --out for the material.")
    laws = _analysed(subject, registry, record)
    written = []
    if plot and any(each.fit for each in laws.beams):
        from fibrelab.reporting.tension import law_figure

        with law_figure(laws) as figure:
            save_figure(figure, plot)
        written.append(plot)
    if export and laws.mean:
        from fibrelab.design import solvers
        from fibrelab.files import write_whole

        text = solvers.export(laws, export, basis, element_size, compressive_strength)
        if out is None:
            typer.echo(text, nl=False)
            return
        write_whole(out, text.encode())
        written.append(out)
    if as_json:
        print_json(laws)
    else:
        _show(laws, written, tabled=bool(out or not export))
    if laws.mean is None:
        raise typer.Exit(INCOMPLETE)


def _analysed(subject: list[str], registry: str | None, record: dict[str, Any]) -> TensionLaws:
    from fibrelab.actions.law import law_of_batch, law_of_material, law_of_record
    from fibrelab.model.finding import FibrelabError
    from fibrelab.reading.folders.settings import BATCH_FILE
    from fibrelab.reading.folders.source import find_batches, load_source

    path = Path(subject[0])
    if len(subject) > 1 or (path.is_file() and path.name.lower() != BATCH_FILE):
        sizes = {f"{name}_mm": record.pop(name) for name in _SIZES}
        kind, table, preload = (record.pop(name) for name in ("kind", "table", "preload"))
        channels = {name: given for name, given in record.items() if given}
        try:
            return law_of_record([Path(each) for each in subject], kind, table, channels, preload, sizes)
        except FibrelabError as fault:
            raise typer.BadParameter(str(fault)) from None
    if given := [name for name, each in record.items() if each and each != _OF_A_RECORD[name].default]:
        what = "a batch has its settings in batch.toml" if path.exists() else f"there is no file {path}"
        raise typer.BadParameter(f"--{given[0].replace('_', '-')} is for one record, and {what}.")
    if path.exists():
        folder, *others = find_batches([path])
        if others:
            raise typer.BadParameter(f"{path} holds {len(others) + 1} batches. Name one, such as {folder}.")
        return law_of_batch(load_source(folder))
    from fibrelab.actions.registry import Registry

    try:
        with Registry(registry) as opened:
            return law_of_material(opened, subject[0])
    except FibrelabError as fault:
        raise fault.at(f"{path} is no file or folder, so it was sought in the registry. ") from None


def _show(laws: TensionLaws, written: list[Path], *, tabled: bool) -> None:
    from fibrelab.reporting.tension import beams_table

    if tabled:
        table = beams_table(laws)
        say(laws.heading, style="bold")
        header = [f"{each.title}, {each.unit}".removesuffix(", ") for each in table.columns]
        rows = [list(map(str, row)) for row in (*table.rows, *table.summary)]
        print_table(header, rows, right=range(1, len(header)))
    print_findings(laws.every_finding(), stderr=laws.mean is None)
    for path in written:
        say(f"Wrote {path}")
