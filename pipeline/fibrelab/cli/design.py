"""`fibrelab design`: a member check, as a calculation sheet."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibrelab.cli.output import CHECK_FAILED, AsJson, RegistryOption, print_findings, print_json, say
from fibrelab.cli.params import VERDICTS, PlotOption, against, look_up, print_part, save_figure

if TYPE_CHECKING:
    from fibrelab.design.calculation import Calculation, Verification


_MAX_PRINTED_ROWS = 130


def design(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Material, code, member and actions as TOML.")],
    plot: PlotOption = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Check a member, step by step. A check that fails, or whose verdict is withheld, exits with 3."""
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
    if calculation.passed is False or _withheld(calculation):
        raise typer.Exit(CHECK_FAILED)


def _show(calculation: Calculation) -> None:
    from fibrelab.model.notation import figures

    if calculation.title:
        say(calculation.title, style="bold")
    say(", ".join(filter(None, (f"{calculation.check} by {calculation.code}", calculation.material))))
    given = {key: f"{it:g}" if isinstance(it, float) else str(it) for key, it in calculation.inputs.items()}
    inputs = [(key, text, "default" if key in calculation.defaults else "") for key, text in given.items()]
    print_part(("Input", "Value", ""), inputs)
    steps = [(it.key, figures(it.key, it.value), it.description, it.clause) for it in calculation.steps]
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
    say(_verdict(calculation), style="bold")


def _withheld(calculation: Calculation) -> str | None:
    from fibrelab.design.calculation import WITHHELD

    return next((each.statement for each in calculation.findings if each.code == WITHHELD), None)


def _verdict(calculation: Calculation) -> str:
    if any(each.code == "material-withdrawn" for each in calculation.findings):
        return f"FAILED: {calculation.material} is withdrawn."
    if calculation.passed is not None:
        return "Passed." if calculation.passed else "FAILED."
    if why := _withheld(calculation):
        return why
    if calculation.verifications:
        return "Calculated for the fibre concrete that it needs; name one to verify the member."
    return "Calculated; there was nothing to verify."


def _verification_row(each: Verification) -> tuple[str, ...]:
    """The utilisation is rounded up, so that a failed check never shows 1.00."""
    from fibrelab.model.notation import figures, rounded_down

    sides = f"{figures('', each.demand)} / {figures('', each.capacity)} {each.unit}"
    utilisation = rounded_down(each.utilisation and -each.utilisation).removeprefix("-")
    return each.name, sides, utilisation, VERDICTS[each.met], each.clause
