"""How the bars lie in a section, and how many make it a reinforced one. Lengths are in mm, from the top."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from fibrelab.design.case import Layer
from fibrelab.design.section import Bar, joined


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
    return joined([Bar(layer.area(width), layer.depth_mm) for layer in layers])


def chord_share(depth: float, outer: float) -> float:
    """How much of a layer belongs to the tension chord: none at half the chord's depth, all from three quarters."""
    return min(max(4 * depth / outer - 2, 0), 1)


def chord(layers: Sequence[Layer], width: float, outer: float) -> Bar | None:
    parts = [Bar(each.area(width) * chord_share(each.depth_mm, outer), each.depth_mm) for each in layers]
    return joined(parts) if any(part.area for part in parts) else None


@dataclass(frozen=True)
class Row:
    """The bars that lie side by side, however many layers the file lists them as."""

    layers: tuple[Layer, ...]
    width: float
    side: float | None = None
    """From a side to the axis of the first bar; None where the bars run on at their spacing."""

    @property
    def whole(self) -> Bar:
        return as_one(self.layers, self.width)

    @property
    def main(self) -> Layer:
        return max(self.layers, key=lambda layer: layer.area(self.width))

    @property
    def radius(self) -> float:
        return (self.main.diameter_mm or 0) / 2

    def pitch(self, count: float) -> float:
        """The distance between the axes of so many bars."""
        if self.side is None:
            return self.width / count
        return (self.width - 2 * self.side) / max(count - 1, 1) if round(count, 1) > 1 else self.width


def count_of(area: float, diameter: float) -> float:
    return area / (math.pi * diameter**2 / 4)


def rows_of(layers: Iterable[Layer], width: float, depth: float, *, beam: bool) -> list[Row]:
    """From the bottom up. Counted bars, and a beam's, have the cover at the sides that their nearer face has."""
    groups: list[list[Layer]] = []
    for layer in sorted(layers, key=lambda layer: -layer.depth_mm):
        if groups and gap_between(groups[-1][0], layer) <= 0:
            groups[-1].append(layer)
        else:
            groups.append([layer])
    rows = [Row(tuple(group), width) for group in groups]

    def side(row: Row) -> float:
        face = depth if row.whole.depth >= depth / 2 else 0
        # A much lighter row outside this one tells nothing of its cover.
        peers = (each for each in rows if each.whole.area >= row.whole.area / 4)
        return min(row.radius + min(abs(face - each.whole.depth) - each.radius for each in peers), width / 3)

    return [
        replace(row, side=side(row)) if row.main.count or (beam and row.main.area_mm2) else row
        for row in rows
    ]


def gap_between(lower: Layer, upper: Layer) -> float:
    return lower.depth_mm - upper.depth_mm - ((lower.diameter_mm or 0) + (upper.diameter_mm or 0)) / 2


def governing(rows: Sequence[Row], minimum: float) -> Row:
    """The outermost row, unless a row further in holds more of the outermost `minimum` of steel."""
    shares = []
    for row in rows:
        shares.append(min(row.whole.area, minimum))
        minimum -= shares[-1]
    return rows[shares.index(max(shares))]
