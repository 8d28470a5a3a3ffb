"""`fibrelab design`: a member check, as a calculation sheet."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli.output import (
    CHECK_FAILED,
    AsJson,
    RegistryOption,
    print_findings,
    print_json,
    print_table,
    say,
)
from fibrelab.cli.params import VERDICTS, PlotOption, against, look_up, save_figure

if TYPE_CHECKING:
    from fibrelab.design import Calculation


_LONGEST_TABLE = 130


def design(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A TOML file: material, code, member and actions.")
    ],
    plot: PlotOption = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Check a member, step by step. A failed check exits with 3."""
    from fibrelab.design import check_member, plot_calculation

    calculation = check_member(file, lookup=partial(look_up, registry))
    if plot:
        save_figure(plot_calculation(calculation), plot)
    if as_json:
        print_json(calculation)
    else:
        _show(calculation)
        if plot:
            say(f"Wrote {plot}")
    if calculation.passed is False:
        raise typer.Exit(CHECK_FAILED)


def _show(calculation: Calculation) -> None:
    from fibrelab.model.notation import figures

    if calculation.title:
        say(calculation.title, style="bold")
    say(
        f"{calculation.check} by {calculation.code}"
        + (f", {calculation.material}" if calculation.material else "")
    )
    inputs = [
        (
            key,
            f"{value:g}" if isinstance(value, float) else str(value),
            "default" * (key in calculation.defaults),
        )
        for key, value in calculation.inputs.items()
    ]
    _table(("Input", "Value", ""), inputs)
    steps = [
        (step.key, figures(step.key, step.value), step.description, step.clause) for step in calculation.steps
    ]
    _table(("Step", "Value", "Meaning", "Clause"), steps, right=(1,))
    for columns in calculation.tables.values():
        rows = [tuple(figures("", value) for value in row) for row in zip(*columns.values(), strict=True)]
        if len(rows) <= _LONGEST_TABLE:
            _table(tuple(columns), rows, right=tuple(range(len(columns))))
        else:
            say(f"\nThe table has {len(rows)} rows. --plot FILE draws it, and --json gives its numbers.")
    conditions = [
        (each.name, against(each), VERDICTS[each.met], each.clause) for each in calculation.conditions
    ]
    _table(("Condition on the material", "Value / limit (MPa)", "Verdict", "Clause"), conditions)
    verifications = [
        (
            each.name,
            f"{figures('', each.demand)} / {figures('', each.capacity)} {each.unit}",
            _rounded_up(each.utilisation),
            VERDICTS[each.met],
            each.clause,
        )
        for each in calculation.verifications
    ]
    _table(
        ("Verification", "Demand / capacity", "Utilisation", "Verdict", "Clause"), verifications, right=(2,)
    )
    say()
    print_findings(calculation.findings)
    say(_verdict(calculation), style="bold")


def _verdict(calculation: Calculation) -> str:
    if any(each.code == "material-withdrawn" for each in calculation.findings):
        return f"FAILED: {calculation.material} is withdrawn."
    if calculation.passed is not None:
        return "Passed." if calculation.passed else "FAILED."
    if calculation.verifications:
        return "Calculated for the fibre concrete that it needs; name one to verify the member."
    return "Calculated; there was nothing to verify."


def _table(header: tuple[str, ...], rows: Sequence[Sequence[str]], right: tuple[int, ...] = ()) -> None:
    if rows:
        say()
        print_table(header, rows, right=right)


def _rounded_up(utilisation: float | None) -> str:
    """So that a failed check never shows 1.00."""
    from fibrelab.model.notation import rounded_down

    return rounded_down(utilisation and -utilisation).removeprefix("-")
