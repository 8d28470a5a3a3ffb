"""`fibrelab curve` and `fibrelab inspect`: one record at a time."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from fibrelab.cli.output import INCOMPLETE, AsJson, print_findings, print_json, print_table, say
from fibrelab.procedures import PACKAGES

if TYPE_CHECKING:
    from fibrelab.model.results import SpecimenResult

File = Annotated[Path, typer.Argument(metavar="FILE", help="A machine's export.")]
Files = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="A machine's export, or one beam's several: its parts, or its load and its gauge.",
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Of a text file whose letters come out wrong, such as cp1250."),
]
Decimal = Annotated[
    Literal[".", ","] | None,
    typer.Option(help="The decimal mark, where the numbers could be read either way."),
]


def _size(name: str, text: str) -> Any:
    return typer.Option(f"--{name}", f"--{name}-mm", metavar="MM", help=text)


def _column(text: str) -> Any:
    return typer.Option(metavar="COLUMN", help=f"{text} A name, or a number from 1.")


def _unit(choices: str) -> Any:
    return typer.Option(metavar="UNIT", help=f"One of {choices}.")


def curve(
    files: Files,
    width: Annotated[float | None, _size("width", "Default: 150, as an assumption.")] = None,
    hsp: Annotated[float | None, _size("hsp", "From the notch tip to the top face. Default: 125.")] = None,
    span: Annotated[float | None, _size("span", "Default: 500, or 450 for a third-point beam.")] = None,
    depth: Annotated[float | None, _size("depth", "The full depth.")] = None,
    gauge_offset: Annotated[float | None, _size("gauge-offset", "Of the gauge below the beam.")] = None,
    kind: Annotated[
        str, typer.Option(metavar="TEST", help=f"{', '.join(PACKAGES)}, or other for the first crack alone.")
    ] = next(iter(PACKAGES)),
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet or table, if there are several.")
    ] = None,
    load: Annotated[list[str] | None, _column('Several, as in 2,3 or "Cell A,Cell B", are summed.')] = None,
    load_unit: Annotated[str | None, _unit("N, daN, kN, kgf, lbf, kip")] = None,
    cmod: Annotated[list[str] | None, _column("Several are averaged.")] = None,
    cmod_unit: Annotated[str | None, _unit("mm, um, m, in")] = None,
    deflection: Annotated[list[str] | None, _column("Several are averaged.")] = None,
    deflection_unit: Annotated[str | None, _unit("mm, um, m, in")] = None,
    time: Annotated[
        list[str] | None, _column("For the rates, and to pair channels that have their own.")
    ] = None,
    time_unit: Annotated[str | None, _unit("s, ms, min, h")] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    preload: Annotated[
        float | None,
        typer.Option("--preload", "--preload-kN", metavar="KN", help="Held before the test starts."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate one record."""
    from fibrelab.actions.curve import evaluate_file
    from fibrelab.model.finding import FibrelabError

    columns = {"load": load, "cmod": cmod, "deflection": deflection, "time": time}
    units = {
        "load_unit": load_unit,
        "cmod_unit": cmod_unit,
        "deflection_unit": deflection_unit,
        "time_unit": time_unit,
    }
    channels = (
        {role: given for role, given in columns.items() if given}
        | units
        | {"decimal": decimal, "encoding": encoding}
    )
    sizes = {
        "width_mm": width,
        "hsp_mm": hsp,
        "span_mm": span,
        "depth_mm": depth,
        "gauge_offset_mm": gauge_offset,
    }
    try:
        result = evaluate_file(files, kind=kind, table=table, channels=channels, preload_kN=preload, **sizes)
    except FibrelabError as fault:
        raise typer.BadParameter(str(fault)) from None
    if as_json:
        print_json(result)
    else:
        _show(result)
    if result.status == "failed":
        raise typer.Exit(INCOMPLETE)


def _show(result: SpecimenResult) -> None:
    from fibrelab.model.notation import listed, rounded

    values = {key: value for key, value in result if isinstance(value, float)}
    loads = [key.removesuffix("_kN") for key in values if key.endswith("_kN")]
    rows = [[name, rounded(values.pop(f"{name}_kN"), 2), result.printed(f"f{name[1:]}")] for name in loads]
    rows += [
        [
            f"first crack by {name}",
            rounded(point.load_kN, 2) + f" ± {rounded(point.uncertainty_kN, 2)}" * bool(point.uncertainty_kN),
            rounded(point.stress_MPa),
        ]
        for name, point in result.first_crack
        if point
    ]
    if rows:
        print_table([result.id, "load, kN", "stress, MPa"], rows, right=(1, 2))
        say(
            ", ".join(f"{key} = {value:.3g}" for key, value in values.items() if f"F{key[1:-4]}" not in loads)
        )
    if result.doubtful:
        say(f"Doubtful: {listed(result.doubtful)}.", style="bold")
    print_findings(result.findings, stderr=result.status == "failed")
    if any("[channels]" in each.message or "[geometry]" in each.message for each in result.findings):
        say("For one record, give those settings as options: see fibrelab curve --help.", style="dim")


def inspect(file: File, decimal: Decimal = None, encoding: Encoding = None, as_json: AsJson = False) -> None:
    """Show the tables, channels and units that the reader sees in a file."""
    from fibrelab.reading.folders.source import read_file
    from fibrelab.reading.tables.formats import read_tables

    tables = [table.overview() for table in read_tables(file.name, read_file(file), decimal, encoding)]
    if as_json:
        print_json({"tables": tables})
        return
    for table in tables:
        say(f'Table "{table["name"]}": {table["rows"]:,} rows', style="bold")
        rows = [
            [
                str(number),
                *(each[key] or "" for key in ("name", "unit", "role")),
                *("" if each[key] is None else f"{each[key]:.6g}" for key in ("min", "max")),
            ]
            for number, each in enumerate(table["channels"], 1)
        ]
        print_table(["column", "name", "unit", "role", "min", "max"], rows, right=(0, 4, 5))
        say()
