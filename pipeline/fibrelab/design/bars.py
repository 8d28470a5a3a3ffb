"""How the bars lie in a section, and how many make it a reinforced one. Lengths are in mm, from the top."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from fibrelab.design.case import Layer
from fibrelab.design.section import Bar


def A_s_min_ductility(A_ct: float, k_c: float, f_ctm: float, fibres: float, f_yk: float) -> float:
    """Bars that hold what the concrete sheds as it cracks (Tan, 2022, (9.1))."""
    return A_ct * max(k_c * f_ctm - fibres, 0) / f_yk


def A_s_min_plain(width: float, d: float, f_ctm: float, f_yk: float) -> float:
    """The minimum of any beam or slab (Tan, 2022, (9.3))."""
    return max(0.26 * f_ctm / f_yk, 0.0013) * width * d


def A_s_reinforced(width: float, depth: float, d: float, f_ctm: float, f_yk: float) -> float:
    """From where on the rules for reinforced members hold: (9.1) and (9.3), with no credit for the fibres.

    With that credit the minimum can be nothing, and any bar would do.
    """
    return max(
        A_s_min_ductility(width * depth / 2, 0.4, f_ctm, 0, f_yk), A_s_min_plain(width, d, f_ctm, f_yk)
    )


def as_one(layers: Sequence[Layer], width: float) -> Bar:
    area = sum(layer.area(width) for layer in layers)
    return Bar(area, sum(layer.area(width) * layer.depth_mm for layer in layers) / area)


@dataclass(frozen=True)
class Row:
    """The bars that lie side by side, however many layers the file lists them as."""

    layers: tuple[Layer, ...]
    width: float
    side: float
    """From a side to the axis of the first of a number of bars."""

    @property
    def whole(self) -> Bar:
        return as_one(self.layers, self.width)

    @property
    def main(self) -> Layer:
        return max(self.layers, key=lambda layer: layer.area(self.width))

    def pitch(self, count: float) -> float:
        """The distance between the axes of so many bars."""
        if not self.main.count:
            return self.width / count
        return (self.width - 2 * self.side) / (count - 1) if round(count, 6) >= 2 else self.width


def count_of(area: float, diameter: float) -> float:
    return area / (math.pi * diameter**2 / 4)


def rows_of(layers: Iterable[Layer], width: float, depth: float) -> list[Row]:
    """From the bottom up. Counted bars are taken to lie as far from the sides as the outermost do from a face."""
    ordered = sorted(layers, key=lambda layer: -layer.depth_mm)
    side = min([width / 4, *(min(layer.depth_mm, depth - layer.depth_mm) for layer in ordered)])
    rows: list[list[Layer]] = []
    for layer in ordered:
        if rows and gap_between(rows[-1][0], layer) <= 0:
            rows[-1].append(layer)
        else:
            rows.append([layer])
    return [Row(tuple(row), width, side) for row in rows]


def gap_between(lower: Layer, upper: Layer) -> float:
    return lower.depth_mm - upper.depth_mm - ((lower.diameter_mm or 0) + (upper.diameter_mm or 0)) / 2


def governing(rows: Sequence[Row], minimum: float) -> Row:
    """The outermost row, unless a row further in holds more of the outermost `minimum` of steel."""
    shares = []
    for row in rows:
        shares.append(min(row.whole.area, minimum))
        minimum -= shares[-1]
    return rows[shares.index(max(shares))]
