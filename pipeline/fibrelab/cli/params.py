"""`fibrelab params`: the design parameters of a mix or a class."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

import typer

from fibrelab.cli.output import AsJson, RegistryOption, console, print_findings, print_json, print_table, say

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fibrelab.codes.overview import Overview, Row
    from fibrelab.model.classes import Requirement
    from fibrelab.model.material import Material
    from fibrelab.model.parameters import Parameters

Code = Literal["ss674", "annex-l", "annex-l-2018", "mc2010", "rilem", "mobasher"]
Block = Literal["general", "linear", "constant"]
VERDICTS = {True: "met", False: "NOT MET", None: "not checked"}
_ROOM_FOR_SIX_COLUMNS, _ROOM_FOR_MEANING, _ROOM_FOR_CODE = 150, 30, 16
"""In characters."""
_PICTURES = (".png", ".svg", ".pdf")


def _picture(path: Path | None) -> Path | None:
    if path and path.suffix.lower() not in _PICTURES:
        raise typer.BadParameter(f"The name must end in {', '.join(_PICTURES)}.")
    return path


PlotOption = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", callback=_picture, help="Write a plot as PNG, SVG or PDF."),
]


def _length(name: str, meaning: str) -> Any:
    return typer.Option(f"--{name}", f"--{name}-mm", metavar="MM", help=meaning)


def params(
    codes: Annotated[
        list[str],
        typer.Option(
            "--code",
            metavar="CODE",
            help=f"The design code: {', '.join(get_args(Code))}. Give it again to show several side by side.",
        ),
    ],
    mix: Annotated[str | None, typer.Argument(metavar="[MIX[@N]]", help="A mix in the registry.")] = None,
    typed: Annotated[
        str | None, typer.Option("--class", metavar="TEXT", help='A class, as C30/37-R13/R32 or "C35/45 4b".')
    ] = None,
    basis: Annotated[
        Literal["class", "measured"], typer.Option(help="The class values, or the characteristic values.")
    ] = "class",
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The method of the characteristic values. Default: the code's own."
        ),
    ] = None,
    orientation: Annotated[
        float | None,
        typer.Option(
            help="Orientation factor. Default: 0.5. For mc2010 alone it is K, which divides: 1 or more. Beside other "
            "codes, K is 1 over it."
        ),
    ] = None,
    size_factor: Annotated[float | None, typer.Option(help="kappa_G of Annex L. Default: 1.")] = None,
    redundancy: Annotated[float | None, typer.Option(help="eta_det of SS 674. Default: 1.")] = None,
    tension_block: Annotated[Block | None, typer.Option(help="The design law's shape in tension.")] = None,
    bars: Annotated[bool, typer.Option(help="Whether the member has bars.")] = True,
    depth: Annotated[float | None, _length("depth", "The member's overall depth, h.")] = None,
    effective_depth: Annotated[float | None, _length("effective-depth", "The effective depth, d.")] = None,
    characteristic_length: Annotated[
        float | None, _length("characteristic-length", "l_cs, which turns a crack width into a strain.")
    ] = None,
    concrete_class: Annotated[
        str | None, typer.Option(metavar="CLASS", help="The concrete class, where the material names none.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(metavar="FILE", help="Write values and laws as CSV.")] = None,
    plot: PlotOption = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Give the design strengths and stress-strain laws of a mix or a class."""
    if (mix is None) == (typed is None):
        raise typer.BadParameter("Name either a mix of the registry or a class with --class.")
    if unknown := [code for code in codes if code not in get_args(Code)]:
        raise typer.BadParameter(
            f'There is no code "{unknown[0]}". Choose among {", ".join(get_args(Code))}.'
        )
    if len(set(codes)) > 1 and (csv or plot):
        raise typer.BadParameter("--csv and --plot write the laws of one code. Give --code once.")
    from fibrelab.codes.overview import overview
    from fibrelab.design import handover
    from fibrelab.files import write_whole
    from fibrelab.model.finding import FibrelabError

    material = typed or "" if mix is None else look_up(registry, mix)
    try:
        shown = overview(
            material,
            codes,
            basis=basis,
            method=method,
            orientation=orientation,
            size_factor=size_factor,
            redundancy=redundancy,
            tension_block=tension_block,
            bars=bars,
            depth_mm=depth,
            effective_depth_mm=effective_depth,
            characteristic_length_mm=characteristic_length,
            concrete_class=concrete_class,
        )
    except FibrelabError as fault:
        raise typer.BadParameter(str(fault)) from fault
    parameters = shown.codes[0]
    if plot:
        save_figure(handover.plot_laws(parameters), plot)
    if csv:
        write_whole(csv, handover.to_csv(parameters).encode("utf-8-sig"))
    if as_json:
        print_json(parameters if len(shown.codes) == 1 else {"codes": shown.codes})
        return
    _show(shown)
    for path in filter(None, (csv, plot)):
        say(f"Wrote {path}")


def look_up(location: str | None, mix: str) -> Material:
    from fibrelab.actions.registry import Registry

    with Registry(location) as registry:
        return registry.material(mix)


def save_figure(figure: Figure, path: Path) -> None:
    from fibrelab.files import write_whole

    stream = io.BytesIO()
    figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)
    write_whole(path, stream.getvalue())


def print_part(header: Sequence[str], rows: Sequence[Sequence[str]], right: Iterable[int] = ()) -> None:
    """A table of a calculation sheet, unless it is empty."""
    if rows:
        say()
        print_table(header, rows, right=right)


def _show(shown: Overview) -> None:
    from fibrelab.codes.parameters import TITLES

    for each in shown.codes:
        say(each.heading, style="bold")
        if each.designation:
            say(f"Class: {each.combined_class or each.designation}")
    for group, rows in shown.groups.items():
        say(f"\n{group}", style="bold")
        if len(shown.codes) == 1:
            _print_values(rows)
        else:
            _print_side_by_side([each.code for each in shown.codes], rows)
    for each in shown.codes:
        if len(shown.codes) > 1:
            say(f"\n{TITLES[each.code]}", style="bold")
        _print_laws_and_conditions(each)
    say()
    print_findings(shown.findings)


def _print_values(rows: Sequence[Row]) -> None:
    cells = [(row, cell) for row in rows for cell in row.cells if cell]
    lines = [(it.symbol, it.value, row.unit, row.meaning, it.key, it.source) for row, it in cells]
    if console().width >= _ROOM_FOR_SIX_COLUMNS:
        print_table(("Symbol", "Value", "Unit", "Meaning", "Key", "Source"), lines, right=[1])
    else:
        folded = [(*line[:3], f"{line[3]}\n  {line[4]}; {line[5]}".rstrip("; ")) for line in lines]
        print_table(("Symbol", "Value", "Unit", "Meaning, key and source"), folded, right=[1])


def _print_side_by_side(codes: Sequence[str], rows: Sequence[Row]) -> None:
    """In as many tables as the terminal's width asks for, since a number must not be folded."""
    abreast = max((console().width - _ROOM_FOR_MEANING) // _ROOM_FOR_CODE, 1)
    for first in range(0, len(codes), abreast):
        part = slice(first, first + abreast)
        lines = [
            (row.meaning, row.unit, *(f"{it.value}\n{it.symbol}" if it else "" for it in row.cells[part]))
            for row in rows
            if any(row.cells[part])
        ]
        if lines:
            print_table(("Meaning", "Unit", *codes[part]), lines, right=range(2, 2 + abreast))


def _print_laws_and_conditions(parameters: Parameters) -> None:
    laws = parameters.laws.items()
    rows = [(name, f"{law.strain[0]:.4f} to {law.strain[-1]:.4f}", law.source) for name, law in laws]
    print_part(("Law", "Strain", "Source"), rows)
    verdicts = [(each.name, VERDICTS[each.met], against(each), each.clause) for each in parameters.conditions]
    verdicts += [
        (use.name, VERDICTS[use.met], "; ".join(map(against, use.requirements)), use.requirements[-1].clause)
        for use in parameters.uses
    ]
    print_part(("Condition or use", "Verdict", "Value / limit (MPa)", "Source"), verdicts)


def against(each: Requirement) -> str:
    from fibrelab.codes.rounding import value_and_limit

    return f"{each.quantity} {' / '.join(value_and_limit(each))}"
