"""`fibrelab design`: the checks of a member, as a calculation sheet."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli.output import (
    CHECK_FAILED,
    INCOMPLETE,
    AsJson,
    RegistryOption,
    print_findings,
    print_json,
    print_table,
    say,
)
from fibrelab.cli.params import VERDICTS, PlotOption, against, look_up, print_part, save_figure

if TYPE_CHECKING:
    from fibrelab.design.calculation import Calculation, Verification
    from fibrelab.design.member import MemberChecks
    from fibrelab.design.working import Working


_MAX_PRINTED_ROWS = 130


def _sheet_names(paths: list[Path] | None) -> list[Path] | None:
    if any(path.suffix.lower() not in (".pdf", ".html") for path in paths or ()):
        raise typer.BadParameter("The name must end in .pdf or .html.")
    return paths


def design(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Material, code, member and actions as TOML.")],
    sheets: Annotated[
        list[Path] | None,
        typer.Option(
            "--sheet",
            metavar="FILE",
            callback=_sheet_names,
            help="Write the calculation sheet as PDF or HTML. Give it twice for both.",
        ),
    ] = None,
    plot: PlotOption = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Check a member, step by step. A check that fails, or whose verdict is withheld, exits with 3."""
    from fibrelab.design import check_all, plot_calculation

    member = check_all(file, lookup=partial(look_up, registry))
    refused = any(each.verdict == "refused" for each in member.checks)
    if refused and not any(each.calculation and each.calculation.tables for each in member.checks):
        plot = (
            None  # The check that has the curves may be the one refused, and the rest is still to be shown.
        )
    if plot:
        save_figure(plot_calculation(_to_plot(member)), plot)
    if sheets:
        _write_sheets(member, file.name, sheets)
    if as_json:
        print_json(member if member.listed else member.checks[0].calculation)
    else:
        _show_all(member)
        for path in filter(None, (plot, *(sheets or ()))):
            say(f"Wrote {path}")
    if refused:
        raise typer.Exit(INCOMPLETE)
    if member.verdict in ("failed", "withheld"):
        raise typer.Exit(CHECK_FAILED)


def _to_plot(member: MemberChecks) -> Calculation:
    calculations = [
        it for each in member.checks if (it := each.calculation) and (it.tables or not member.listed)
    ]
    if len(calculations) != 1:
        cause = f"--plot draws the curves of one check, and {len(calculations)} of these checks gave curves."
        raise typer.BadParameter(f"{cause} --sheet shows all that there are.")
    return calculations[0]


def _write_sheets(member: MemberChecks, file_name: str, paths: list[Path]) -> None:
    from datetime import UTC, datetime

    from fibrelab.files import write_whole
    from fibrelab.reporting.calculation_sheet import calculation_sheet
    from fibrelab.reporting.html import to_html
    from fibrelab.reporting.pdf import to_pdf

    document = calculation_sheet(member, file_name, datetime.now(UTC))
    for path in paths:
        write_whole(path, to_pdf(document) if path.suffix.lower() == ".pdf" else to_html(document))


def _show_all(member: MemberChecks) -> None:
    for number, each in enumerate(member.checks, 1):
        if member.listed:
            say(f"{number}. {each.title}", style="bold")
        elif member.title:
            say(member.title, style="bold")
        if each.calculation and each.working:
            _show(each.calculation, each.working)
        print_findings(each.findings)
        say(each.in_words + "\n" * member.listed, style="bold")
    if member.listed:
        rows = [(f"{number}. {each.title}", each.in_words) for number, each in enumerate(member.checks, 1)]
        print_table((member.title or "Check", "Verdict"), rows)
        say(f"\n{member.in_words}", style="bold")


def _show(calculation: Calculation, working: Working) -> None:
    from fibrelab.codes.overview import source_in_words
    from fibrelab.model.notation import figures

    say(", ".join(filter(None, (f"{calculation.check} by {calculation.code}", calculation.material))))
    given = {
        key: f"{it:.15g}" if isinstance(it, float) else str(it) for key, it in calculation.inputs.items()
    }
    inputs = [(key, text, "default" if key in calculation.defaults else "") for key, text in given.items()]
    print_part(("Input", "Value", ""), inputs)
    equations = {it.quantity.key: f"\n  {it.equation}" for it in working.member if it.formula}
    steps = [
        (
            it.key,
            figures(it.key, it.value),
            it.description + equations.get(it.key, ""),
            source_in_words(it.clause),
        )
        for it in calculation.steps
    ]
    print_part(("Step", "Value", "Meaning", "Clause"), steps, right=(1,))
    for columns in calculation.tables.values():
        rows = [tuple(figures("", value) for value in row) for row in zip(*columns.values(), strict=True)]
        if len(rows) <= _MAX_PRINTED_ROWS:
            print_part(tuple(columns), rows, right=range(len(columns)))
        else:
            say(f"\nThe table has {len(rows)} rows. --plot FILE draws it, and --json gives its numbers.")
    conditions = [(it.name, against(it), VERDICTS[it.met], it.clause) for it in calculation.conditions]
    print_part(("Condition on the material", "Value / limit (MPa)", "Verdict", "Clause"), conditions)
    for title, held in (("Limit", calculation.limits), ("Verification", calculation.verifications)):
        header = (title, "Demand / capacity", "Utilisation", "Verdict", "Clause")
        print_part(header, list(map(_verification_row, held)), right=(2,))
    say()
    print_findings(calculation.findings)


def _verification_row(each: Verification) -> tuple[str, ...]:
    from fibrelab.codes.rounding import demand_and_capacity, utilisation

    sides = f"{' / '.join(demand_and_capacity(each.demand, each.capacity, each.met))} {each.unit}"
    return each.name, sides, utilisation(each.utilisation, each.met), VERDICTS[each.met], each.clause
