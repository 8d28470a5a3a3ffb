"""The classes of Annex L as fields of the f_R1k, f_R3k plane, in the coordinates of an SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from fibrelab.codes.annex_l.classes import STRENGTH_CLASSES, letter_limits
from fibrelab.codes.letters import designation
from fibrelab.model.material import Material

WIDTH, HEIGHT = 900, 420
_MAXIMUM_NAMED, _LONGEST_NAME = 8, 26
_LETTER, _LINE, _DOT = 9, 16, 7
"""The room for a letter of a label, for its line, and around a point."""


@dataclass(frozen=True)
class Cell:
    name: str
    letter: str
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    """Of its middle."""
    width: float
    height: float

    def overlaps(self, other: "Box") -> bool:
        across, up = 2 * abs(self.x - other.x), 2 * abs(self.y - other.y)
        return across < self.width + other.width and up < self.height + other.height


@dataclass(frozen=True)
class Point:
    material: Material
    x: float
    y: float
    text: str
    label: Box | None
    """None in a crowd that leaves no room."""


@dataclass(frozen=True)
class Chart:
    cells: list[Cell]
    points: list[Point]
    x_ticks: dict[float, float]
    y_ticks: dict[float, float]


def class_chart(numbered: Mapping[int, Material]) -> Chart | None:
    """None where no material has both values."""
    places = {}
    for number, material in numbered.items():
        method = material.classes.annex_l.method or material.method
        first, third = (material.statistics[name].by_method.get(method) for name in ("f_R1", "f_R3"))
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
    dots = {number: Box(x(first), y(third), 2 * _DOT, 2 * _DOT) for number, (first, third) in places.items()}
    taken, points = list(dots.values()), []
    for number, dot in dots.items():
        text = _name(numbered[number]) if len(dots) <= _MAXIMUM_NAMED else str(number)
        if label := next(_free_places(dot, _LETTER * len(text), taken), None):
            taken.append(label)
        points.append(Point(numbered[number], dot.x, dot.y, text, label))
    return Chart(cells, points, {at: x(at) for at in range(right + 1)}, {at: y(at) for at in range(top + 1)})


def _name(material: Material) -> str:
    mix = material.mix.id
    return f"{mix if len(mix) <= _LONGEST_NAME else mix[:_LONGEST_NAME] + '…'}@{material.version}"


def _free_places(dot: Box, width: float, taken: Sequence[Box]) -> Iterator[Box]:
    """Within the chart and to either side of the point, the nearest first."""
    for lines in sorted(range(-8, 9), key=abs):
        for side in (1, -1):
            gap = _DOT + 3 + 6 * abs(lines)
            box = Box(dot.x + side * (gap + width / 2), round(dot.y + lines * (_LINE + 1), 1), width, _LINE)
            inside = width / 2 <= box.x <= WIDTH - width / 2 and 0 <= box.y <= HEIGHT
            if inside and not any(map(box.overlaps, taken)):
                yield box
