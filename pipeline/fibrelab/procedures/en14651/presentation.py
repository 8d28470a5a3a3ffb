"""What a report, a workbook and the page show of notched beams."""

import numpy as np

from fibrelab.model.record import END_OF_TEST, LOP_RANGE, RESIDUAL_POINTS, Axis, Curve, Floats
from fibrelab.model.results import STRENGTHS, SpecimenResult
from fibrelab.procedures.procedure import Plot, Presentation, Quantity, ValueTable

_DEPARTURES = """geometry-nonstandard gauge-offset test-age curing-short out-of-scope loading-rate logging-rate
    record-short unloading instability"""
_RULES = (
    (
        "Strengths",
        "EN 14651:2005, 9.2 and 9.3: f = 3 F l / (2 b h_sp²), with the span l and the width b. F_L is the highest "
        "load within 0.05 mm; F_R1 to F_R4 are the loads at a CMOD of 0.5, 1.5, 2.5 and 3.5 mm.",
        "checked against the standard",
    ),
    (
        "SS 674 classes",
        "Table 3.2 and conditions (3.2), (5.1) and (5.2) of the guide by Tan (2022).",
        "as published in the guide",
    ),
    (
        "Annex L class",
        "Table 2 of Ruiz et al. (2023). The letter compares f_R3k with the strength class, not with f_R1k.",
        "as published for the final draft; not compared with the standard",
    ),
    (
        "MC2010 class",
        "fib Model Code 2010, 5.6.3. The letter compares f_R3k with f_R1k.",
        "known at second hand",
    ),
    (
        "Equivalent strengths",
        "RILEM TC 162-TDF (2000), (7) and (8), with areas that end 0.65 and 2.65 mm of deflection past the LOP.",
        "formulas as published; areas unconfirmed",
    ),
    (
        "Check of units",
        "The elastic slope must imply a modulus of 10 to 80 GPa. No result rests on it.",
        "approximate and unconfirmed",
    ),
)


def _as_cmod(curve: Curve) -> Floats:
    """Deflection is mapped so that every point read from it falls on its CMOD. No result rests on this."""
    if curve.axis == "cmod":
        return curve.displacement
    far = 1e3
    deflections = (-far, LOP_RANGE, *RESIDUAL_POINTS["deflection"], END_OF_TEST["deflection"], 0.85 * far)
    cmods = (-far, LOP_RANGE, *RESIDUAL_POINTS["cmod"], END_OF_TEST["cmod"], far)
    return np.interp(curve.displacement, deflections, cmods)


def _residual_points(axis: Axis) -> dict[str, float]:
    return dict(zip(STRENGTHS[1:], RESIDUAL_POINTS[axis], strict=True))


def _read_points(beam: SpecimenResult, curve: Curve) -> dict[str, tuple[float | None, float | None]]:
    places = {"f_L": beam.lop_at_mm, **_residual_points(curve.axis)}
    return {name: (place, beam.value(f"F{name[1:]}_kN")) for name, place in places.items()}


PRESENTATION = Presentation(
    label="Notched, EN 14651",
    title="Flexural tensile strength of fibre concrete",
    standard="EN 14651:2005",
    basis="The strengths follow EN 14651:2005, 9.2 and 9.3, and that edition's rules have been compared with its "
    "published text.",
    departures=frozenset(_DEPARTURES.split()),
    dimensions={"hsp_mm": "h_sp", "depth_mm": "Depth", "notch_width_mm": "Notch", "gauge_offset_mm": "y"},
    dimensions_remark="h_sp runs from the notch tip to the top face; Notch is its width; y is the gauge's distance "
    "below the beam. EN 14651, 8.2, asks for a CMOD rate of 0.05 mm/min up to 0.1 mm, then 0.2 mm/min. The rates "
    "are those measured on the channel that the beam was read from.",
    digits=1,
    results=ValueTable(
        "Limit of proportionality (LOP), residual flexural tensile strengths and their loads",
        (
            *(Quantity(f"{name}_MPa", name, "MPa", 1) for name in STRENGTHS),
            *(Quantity(f"F{name[1:]}_kN", f"F{name[1:]}", "kN", 2) for name in STRENGTHS),
        ),
    ),
    toughness=ValueTable(
        "Energy absorbed and equivalent flexural tensile strengths",
        (
            Quantity("energy_J", "Energy", "J", 1),
            *(Quantity(f"{name}_MPa", name, "MPa", 2) for name in ("f_eq2", "f_eq3")),
        ),
        "The energy is the area under the load-deflection curve to 3.02 mm. From CMOD, the deflection is "
        "0.85 CMOD + 0.04 mm (EN 14651, 9.1). f_eq2 and f_eq3 follow RILEM TC 162-TDF (2000); the bounds of "
        "their areas are unconfirmed.",
    ),
    rules=lambda _: _RULES,
    plot=Plot(
        axis="cmod",
        on_axis=_as_cmod,
        end_mm=lambda _, axis: END_OF_TEST[axis],
        read_label="Loads read",
        read_points=_read_points,
        fixed_points_mm=_residual_points,
        shaded=("LOP range", LOP_RANGE),
    ),
)
