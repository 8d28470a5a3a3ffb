"""Design parameters in the forms that other programs take: a structuralcodes material, a table, a plot."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fibrelab.codes.table import causes_and_cures
from fibrelab.files import csv_text
from fibrelab.model.finding import FibrelabError, missing_extra
from fibrelab.model.notation import listed
from fibrelab.model.parameters import Law, Parameters

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from structuralcodes.materials.basic import GenericMaterial


_LINES = {
    "uls": ("#0b5394", "-"),
    "accidental": ("#0b5394", ":"),
    "sls": ("#38761d", "--"),
    "analysis": ("#b45f06", "-."),
}


def to_structuralcodes(
    parameters: Parameters, *, law: str = "uls", density_kg_m3: float = 2400
) -> GenericMaterial:
    """A material that follows one of the laws, in N and mm, with tension positive as in that library."""
    points = _law(parameters, law)
    try:
        from structuralcodes.materials.basic import GenericMaterial
        from structuralcodes.materials.constitutive_laws import UserDefined
    except ImportError as fault:
        raise missing_extra("structuralcodes", "A structuralcodes material") from fault
    name = f"{parameters.label}, {parameters.code}, {law}"
    return GenericMaterial(density_kg_m3, UserDefined(points.strain, points.stress_MPa, name=name), name=name)


def _law(parameters: Parameters, name: str) -> Law:
    if name in parameters.laws:
        return parameters.laws[name]
    cause, advice = causes_and_cures(parameters.missing.get(name, ()))
    why = f"Cause: {cause}" if cause else f"It has {listed(parameters.laws) or 'none'}"
    statement = f'{parameters.material} has no law "{name}" by {parameters.code}. {why}.'
    raise FibrelabError.of("law-missing", statement, advice)


def to_csv(parameters: Parameters) -> str:
    """One table of the values, the points of the laws, the conditions and the findings."""
    about = ("material", "status", "simulated", "provisional", "designation", "code", "basis", "method")
    rows: list[tuple[object, ...]] = [("part", "name", "value", "strain", "stress_MPa", "source")]
    rows += [("material", name, getattr(parameters, name), "", "", "") for name in about]
    rows += [("value", key, each, "", "", parameters.sources[key]) for key, each in parameters.values.items()]
    for name, law in parameters.laws.items():
        rows += [("law", name, "", *at, law.source) for at in zip(law.strain, law.stress_MPa, strict=True)]
    rows += [("condition", each.name, each.met, "", "", each.clause) for each in parameters.conditions]
    rows += [("use", each.name, each.met, "", "", each.requirements[0].clause) for each in parameters.uses]
    rows += [("finding", each.code, each.severity, "", "", each.message) for each in parameters.findings]
    return csv_text(rows)


def plot_laws(parameters: Parameters) -> Figure:
    """Compression and tension side by side, each to its own scale."""
    from matplotlib.figure import Figure

    if not parameters.laws:
        _law(parameters, "uls")
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    sides = figure.subplots(1, 2)
    for axes, title, sign in zip(sides, ("Compression", "Tension"), (-1, 1), strict=True):
        for name, law in parameters.laws.items():
            points = [(1000 * x, y) for x, y in zip(law.strain, law.stress_MPa, strict=True) if sign * x >= 0]
            colour, style = _LINES[name]
            axes.plot(*zip(*points, strict=True), color=colour, linestyle=style, label=name)
        axes.set(title=title, xlabel="Strain (‰)", ylabel="Stress (MPa)")
        axes.grid(color="0.9")
    figure.legend(*sides[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(parameters.heading, parse_math=False)
    return figure
