"""The bars that control a crack, and the part of a crack that none crosses."""

from dataclasses import dataclass

from fibrelab.design.bars import Row, as_one, count_of, governing, rows_of
from fibrelab.design.section import Bar, Plane
from fibrelab.design.service import APPENDIX_B, Elastic, tension_depth
from fibrelab.design.sheet import EC2, Sheet, out_of_range


@dataclass(frozen=True)
class CrackBars:
    depth: float
    stress: float
    cover: float
    spacing: float
    """These four are of the row that governs."""
    effective: Bar
    """The bars within the effective area in tension, as one."""
    diameter: float
    """For mixed sizes, the equivalent one of EN 1992-1-1:2004 (7.12)."""


def _governing_row(sheet: Sheet) -> Row | None:
    if (bars := sheet.reinforcement) is None:
        return None
    return governing(rows_of(sheet.tension_layers, sheet.width, sheet.depth), sheet.minimum_area(bars))


def free_depth(sheet: Sheet, plane: Plane) -> float:
    """Over which a crack opens as in a member without bars: all of it, or the part below the bars."""
    row = _governing_row(sheet)
    return min(tension_depth(sheet, plane), sheet.depth - row.whole.depth if row else sheet.depth)


def crack_bars(sheet: Sheet, elastic: Elastic, plane: Plane, clause: str = APPENDIX_B) -> CrackBars | None:
    """None without minimum reinforcement, or where the crack does not reach it."""
    row, h = _governing_row(sheet), sheet.depth
    if row is None or tension_depth(sheet, plane) <= (axis := h - row.whole.depth):
        return None
    # h / 4 stands for (h - x) / 3, so that no layer comes to count as the load rises.
    reach = min(2.5 * axis, h / 4)
    layers = [
        each for each in sheet.tension_layers if each in row.layers or h - each.depth_mm <= max(reach, axis)
    ]
    sizes = [(each.area(sheet.width), each.diameter_mm) for each in layers if each.diameter_mm]
    if len(sizes) < len(layers) or not row.main.diameter_mm:
        raise out_of_range("a crack width needs the size of the bars.", "Give diameter_mm for each layer.")
    effective, depth = as_one(layers, sheet.width), row.whole.depth
    if len(sheet.tension_layers) > 1:
        sheet.step("d_crack_mm", depth, "Depth of the layer that governs")
        sheet.step("A_s_eff_mm2", effective.area, "Bars within the effective area", f"{EC2}, 7.3.4")
    stress = elastic.section.bar_stress(plane, depth)
    return CrackBars(
        depth=depth,
        stress=sheet.step("sigma_s_MPa", stress, "Stress of the bars, with the fibres", clause),
        cover=axis - row.main.diameter_mm / 2,
        spacing=row.pitch(count_of(row.whole.area, row.main.diameter_mm)),
        effective=effective,
        diameter=effective.area / sum(area / diameter for area, diameter in sizes),
    )
