"""The bars that control a crack, and the width that they leave it at the face."""

from dataclasses import dataclass

from fibrelab.design.bars import Row, as_one, count_of, governing
from fibrelab.design.clauses import EC2, out_of_range
from fibrelab.design.section import Bar, Plane
from fibrelab.design.service import APPENDIX_B, Elastic, tension_depth
from fibrelab.design.sheet import Sheet

_CONTROL_FADES = (0.25, 0.4)
"""From the face, in depths. At the first the bars leave the effective area, (h - x) / 3; by the second they no
longer set the spacing of the cracks at the face."""


@dataclass(frozen=True)
class CrackBars:
    depth: float
    stress: float
    cover: float
    spacing: float
    """These four are of the row that governs."""
    effective: Bar
    """The bars within the effective area in tension, as one."""
    parts: tuple[Bar, ...]
    diameter: float
    """For mixed sizes, the equivalent one of EN 1992-1-1:2004 (7.12)."""


def _governing_row(sheet: Sheet) -> Row | None:
    if sheet.bars.reinforcement is None:
        return None
    return governing(sheet.bars.rows(sheet.bars.tension_layers), sheet.bars.minimum_area)


def width_at_face(
    sheet: Sheet, plane: Plane, at_bars: float, *, factor: int, unbarred: float, clause: str
) -> float:
    """From the width by the code's rule for bars, which holds for bars within (h - x) / 3 of the face.

    `unbarred` is the width by its rule without bars, and a crack of depth t that no bar crosses opens by
    `factor` times the curvature times t². The caller writes the formulas of w_at_bars and w_unbarred.
    """
    if (row := _governing_row(sheet)) is None:
        sheet.formulas["w_k"] = sheet.formulas["w_unbarred"]
        return unbarred
    opening, opened = factor * plane.curvature, f"{factor} curvature".removeprefix("1 ")
    cracked, axis = tension_depth(sheet, plane), sheet.depth - row.whole.depth
    width = opening * min(cracked, axis) ** 2
    formula = f"{opened} h_t²"
    if cracked > axis:
        sheet.aside("w_at_bars_mm", at_bars)
        formula = "max(w_below_bars, w_at_bars)"
        sheet.step("w_below_bars_mm", width, clause)
        if (flare := 2 / 3 * cracked / (cracked - axis)) > 1:
            sheet.step("w_at_bars_mm", at_bars)
            sheet.step("k_face", flare)
            width = max(width, min(flare * at_bars, opening * cracked**2))
            formula = f"max(w_below_bars, w_at_bars, min(k_face w_at_bars, {opened} h_t²))"
        width = max(width, at_bars)
    first, last = _CONTROL_FADES
    if (share := min((axis / sheet.depth - first) / (last - first), 1)) > 0 and unbarred > width:
        sheet.step("w_unbarred_mm", unbarred, clause)
        formula = f"(1 − k_unbarred) {formula} + k_unbarred w_unbarred"
        width += (unbarred - width) * sheet.step("unbarred_share", share)
    sheet.formula(
        f"w_k = {formula}",
        f"w_below_bars = {opened} (h − d)²",
        "k_face = 2 h_t / (3 (d − x))",
        f"k_unbarred = min(((h − d) / h − {first}) / {last - first:g}, 1)",
        d=row.whole.depth,
    )
    return width


def crack_bars(sheet: Sheet, elastic: Elastic, plane: Plane, clause: str = APPENDIX_B) -> CrackBars | None:
    """None without minimum reinforcement, or where the crack does not reach it."""
    row, h = _governing_row(sheet), sheet.depth
    if row is None or tension_depth(sheet, plane) <= (axis := h - row.whole.depth):
        return None
    # h / 4 stands for (h - x) / 3, so that no layer comes to count as the load rises.
    reach = min(2.5 * axis, h / 4)
    layers = [
        each
        for each in sheet.bars.tension_layers
        if each in row.layers or h - each.depth_mm <= max(reach, axis)
    ]
    sizes = [(each.area(sheet.width), each.diameter_mm) for each in layers if each.diameter_mm]
    if len(sizes) < len(layers) or not row.main.diameter_mm:
        raise out_of_range("a crack width needs the size of the bars.", "Give diameter_mm for each layer.")
    effective, depth = as_one(layers, sheet.width), row.whole.depth
    if len(sheet.bars.tension_layers) > 1:
        sheet.step("d_crack_mm", depth)
        sheet.step("A_s_eff_mm2", effective.area, f"{EC2}, 7.3.4")
    stress = elastic.section.bar_stress(plane, depth)
    sheet.formula("sigma_s = E_s curvature (d − x)", "c = h − d − dia / 2", d=depth, dia=row.main.diameter_mm)
    return CrackBars(
        depth=depth,
        stress=sheet.step("sigma_s_MPa", stress, clause, remark="with the fibres"),
        cover=axis - row.main.diameter_mm / 2,
        spacing=row.pitch(count_of(row.whole.area, row.main.diameter_mm)),
        effective=effective,
        parts=tuple(Bar(each.area(sheet.width), each.depth_mm) for each in layers),
        diameter=effective.area / sum(area / diameter for area, diameter in sizes),
    )
