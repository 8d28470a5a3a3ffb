"""What a report, a workbook and the page show of unnotched beams."""

from collections.abc import Sequence
from statistics import median

from fibrelab.model.record import Axis
from fibrelab.model.results import SpecimenResult
from fibrelab.model.settings import Options
from fibrelab.procedures.procedure import Plot, Presentation, Quantity, ValueTable
from fibrelab.procedures.third_point.formulas import end_deflection

_RULES = (
    (
        "Strengths",
        "f = P L / (b d²), with the load P, the span L, the width b and the depth d. f_cr is at the first crack and "
        "f_max at the highest load. This is not the test of EN 14651, and gives none of its classes.",
        "elastic beam theory",
    ),
    (
        "Equivalent strength",
        "JSCE-SF4: f_e3 from the mean load up to a deflection of L / 150, and R_e3 = f_e3 / f_max.",
        "as published in a thesis; not compared with the standard",
    ),
    (
        "Toughness indices",
        "ASTM C1018: the areas to 3, 5.5 and 10.5 times the first-crack deflection, over the area to it.",
        "known at second hand",
    ),
)


def _rules(options: Options) -> list[tuple[str, str, str]]:
    rule = (
        f"From the elastic slope, with shear deflection and a Poisson's ratio of {options.poisson_ratio:g}."
    )
    return [*_RULES, ("Modulus of elasticity", rule, "elastic beam theory")]


def _end_mm(beams: Sequence[SpecimenResult], _: Axis) -> float:
    return median([end_deflection(beam.geometry) for beam in beams if beam.geometry] or [3.0])


PRESENTATION = Presentation(
    label="Unnotched, third-point",
    title="Flexural strength and toughness of unnotched fibre concrete beams in third-point loading",
    standard=None,
    basis="This is not the test of EN 14651. The strengths follow elastic beam theory, and the equivalent strength "
    "follows JSCE-SF4, whose rule has not been compared with the published text.",
    departures=frozenset(),
    dimensions={"hsp_mm": "Depth"},
    dimensions_remark="",
    digits=2,
    results=ValueTable(
        "Strengths and modulus of elasticity",
        (
            Quantity("F_max_kN", "F_max", "kN", 2),
            *(Quantity(f"{name}_MPa", name, "MPa", 2) for name in ("f_cr", "f_max", "f_e3")),
            Quantity("R_e3_percent", "R_e3", "%", 0),
            Quantity("E_GPa", "E", "GPa", 1),
        ),
    ),
    toughness=ValueTable(
        "Energy absorbed and toughness indices",
        (
            Quantity("energy_J", "Energy", "J", 1),
            *(Quantity(*names, "", 1) for names in (("I5", "I₅"), ("I10", "I₁₀"), ("I20", "I₂₀"))),
        ),
        "The energy is the area under the curve to a deflection of span / 150. The indices are those of "
        "ASTM C1018, known at second hand.",
    ),
    rules=_rules,
    plot=Plot(
        axis="deflection",
        on_axis=lambda curve: curve.displacement,
        end_mm=_end_mm,
        read_label="Highest load",
        read_points=lambda beam, curve: {"f_max": (curve.displacement[curve.load.argmax()], beam.F_max_kN)},
    ),
)
