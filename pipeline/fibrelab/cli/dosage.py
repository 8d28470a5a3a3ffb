"""`fibrelab dosage`: strength against fibre dosage, and the dosage that a class needs."""

from __future__ import annotations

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
from fibrelab.cli.params import PlotOption, look_up, save_figure

if TYPE_CHECKING:
    from fibrelab.model.material import Material


def dosage(
    family: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FOLDER | MIX[@N]]...", help="Batches, or materials of the registry, of one mix family."
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option("--class", metavar="TEXT", help='The class wanted, as R13/R32 or 4b, or "EN 14889".'),
    ] = None,
    one_family: Annotated[
        bool,
        typer.Option("--one-family", help="Confirm that only the dosage differs, whatever the mixes state."),
    ] = False,
    re3: Annotated[
        float | None,
        typer.Option(
            "--re3", metavar="PERCENT", min=1, help="Before any test: one maker's dosages for this R_e,3."
        ),
    ] = None,
    plot: PlotOption = None,
    registry: RegistryOption = None,
    as_json: AsJson = False,
) -> None:
    """Fit strength against fibre dosage, and give the dosage that a class needs."""
    if re3 is not None and not (family or target or plot):
        _indication(re3, as_json=as_json)
        return
    if re3 is not None or not family:
        raise typer.BadParameter("Name batches or materials at several dosages, or else give --re3 alone.")
    from fibrelab.actions.dosage import fit_dosage
    from fibrelab.reporting.dosage import dosage_figure, equations, trial_rows

    fitted = fit_dosage([_member(each, registry) for each in family], target, one_family=one_family)
    if plot:
        save_figure(dosage_figure(fitted), plot)
    if as_json:
        print_json(fitted)
    else:
        header = [
            "Trial",
            "kg/m³",
            "Beams",
            *(f"{each} MPa" for name in fitted.fits for each in (f"Mean {name}", f"{name}k")),
        ]
        print_table(header, trial_rows(fitted), right=range(1, len(header)))
        for line in equations(fitted):
            say(line)
        say(fitted.statement, style="bold")
        print_findings(fitted.findings)
        if plot:
            say(f"Wrote {plot}")
    if fitted.target and fitted.required_kg_m3 is None:
        raise typer.Exit(CHECK_FAILED)


def _member(given: str, registry: str | None) -> str | Material:
    from fibrelab.model.finding import FibrelabError

    try:
        return given if Path(given).exists() else look_up(registry, given)
    except FibrelabError as fault:
        raise fault.at(f"{given} is no folder. ") from None


def _indication(ratio: float, *, as_json: bool) -> None:
    from fibrelab.codes.makers_table import STANDING, indicated_dosages

    found = indicated_dosages(ratio)
    if as_json:
        print_json({"indicated_kg_m3": found, "standing": STANDING})
        return
    rows = [(fibre, str(each or "beyond the table")) for fibre, each in found.items()]
    print_table(("Fibre", f"kg/m³ for R_e,3 = {ratio:g} %"), rows, right=[1])
    say(STANDING, style="bold")
