"""The classes of Annex L as fields of the f_R1k, f_R3k plane, in the coordinates of an SVG."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from fibrelab.codes.annex_l.classes import STRENGTH_CLASSES, letter_limits
from fibrelab.codes.letters import designation
from fibrelab.model.material import Material

WIDTH, HEIGHT = 900, 420


@dataclass(frozen=True)
class Cell:
    name: str
    letter: str
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Chart:
    cells: list[Cell]
    points: list[tuple[int, Material, float, float]]
    x_ticks: dict[float, float]
    y_ticks: dict[float, float]


def class_chart(numbered: Mapping[int, Material]) -> Chart | None:
    """None where no material has both values."""
    places = {}
    for number, material in numbered.items():
        first, third = (material.statistics[name].characteristic_MPa for name in ("f_R1", "f_R3"))
        if first is not None and third is not None:
            places[number] = max(first, 0), max(third, 0)
    if not places:
        return None
    right, top = (max(5, math.ceil(1.1 * max(values))) for values in zip(*places.values(), strict=True))

    def x(f_R1k: float) -> float:
        return round(WIDTH * min(f_R1k / right, 1), 1)

    def y(f_R3k: float) -> float:
        return round(HEIGHT * (1 - min(f_R3k / top, 1)), 1)

    cells = []
    for start, end in pairwise((*STRENGTH_CLASSES, right)):
        limits = letter_limits(start)
        for (letter, least), most in zip(limits.items(), (*list(limits.values())[1:], top), strict=True):
            if start < right and least < top:
                size = x(end) - x(start), y(least) - y(most)
                cells.append(Cell(designation(start, letter), letter, x(start), y(most), *size))
    points = [(number, numbered[number], x(first), y(third)) for number, (first, third) in places.items()]
    return Chart(cells, points, {at: x(at) for at in range(right + 1)}, {at: y(at) for at in range(top + 1)})
