"""A member's bars and links, and whether they make it a reinforced one. Each fact enters the sheet when first used."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from fibrelab.design.bars import A_s_reinforced, Row, chord, chord_share, rows_of
from fibrelab.design.case import Layer, Links
from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.section import Bar, Section, outer_depth
from fibrelab.model.classes import reaches
from fibrelab.model.parameters import Law

if TYPE_CHECKING:
    from fibrelab.design.sheet import Sheet


class Reinforcement:
    def __init__(self, sheet: "Sheet", *, reinforced: bool, own_minimum: float) -> None:
        self._sheet = sheet
        self._reinforced = reinforced
        """Whether the rules for members with bars apply, or those for members without."""
        self._own_minimum = own_minimum
        """The area of tension bars from which the member's code takes it as reinforced."""

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        sheet = self._sheet
        sheet.read("bars")
        layers = sheet.case.member.bars or ()
        if any(layer.depth_mm + (layer.diameter_mm or 0) / 2 >= sheet.depth for layer in layers):
            advice = "Measure depth_mm from the compressed face."
            raise out_of_range("a layer of bars lies outside the section.", advice)
        if layers and sum(layer.area(sheet.width) for layer in layers) > 0.1 * sheet.width * sheet.depth:
            raise out_of_range(
                "the bars fill more than a tenth of the section.", "Check their size and count."
            )
        return layers

    @cached_property
    def _bars(self) -> tuple[Bar, ...]:
        return tuple(Bar(layer.area(self._sheet.width), layer.depth_mm) for layer in self.layers)

    @cached_property
    def outer_depth(self) -> float:
        return outer_depth(self._bars, self._sheet.width * self._sheet.depth) if self.layers else 0.0

    @cached_property
    def _chord_depth(self) -> float:
        """Bars in the top third have no lever arm to speak of, even if no others lie below them."""
        return max(self.outer_depth, 2 * self._sheet.depth / 3)

    @cached_property
    def tension_layers(self) -> tuple[Layer, ...]:
        return tuple(layer for layer in self.layers if chord_share(layer.depth_mm, self._chord_depth))

    @cached_property
    def in_tension(self) -> Bar | None:
        """The tension chord, for the rules that know no state of strain."""
        sheet = self._sheet
        if not self.layers or (bars := chord(self.layers, sheet.width, self._chord_depth)) is None:
            return None
        layer, *others = self.tension_layers
        if not others and layer.diameter_mm and not layer.area_mm2 and bars.area == layer.area(sheet.width):
            area = "A_s = n π dia² / 4" if layer.count else "A_s = (b / s) π dia² / 4"
            sheet.formula(area, n=layer.count or 0, s=layer.spacing_mm or 0, dia=layer.diameter_mm)
        sheet.step("A_s_mm2", bars.area)
        sheet.step("d_mm", bars.depth)
        return bars

    @cached_property
    def minimum_area(self) -> float:
        sheet = self._sheet
        f_ctm = sheet.subject.concrete.f_ctm if sheet.subject.concrete else 0.0
        minimum = A_s_reinforced(sheet.width, sheet.depth, self.outer_depth, f_ctm, self.f_yk)
        sheet.formula(
            "A_s_reinforced = b max(0.2 h f_ctm / f_yk, 0.26 d f_ctm / f_yk, 0.0013 d)",
            d=self.outer_depth,
            f_ctm=f_ctm,
        )
        return sheet.step("A_s_reinforced_mm2", minimum, f"{GUIDE}, 9.2")

    @cached_property
    def ample(self) -> bool:
        return self.in_tension is not None and reaches(self.in_tension.area, self.minimum_area)

    @cached_property
    def meet_minimum(self) -> bool:
        bars = self.in_tension
        return self.ample or (bars is not None and reaches(bars.area, self._own_minimum))

    @cached_property
    def reinforcement(self) -> Bar | None:
        """The tension bars, under the rules for reinforced members."""
        return self.in_tension if self.meet_minimum and self._reinforced else None

    @cached_property
    def pull_in_service(self) -> bool:
        """Bars under the minimum yield as the section cracks, and narrow the crack only close to themselves."""
        lowest = chord(self.layers, self._sheet.width, self.outer_depth) if self.layers else None
        return bool(self.reinforcement or (lowest and reaches(lowest.area, self.minimum_area)))

    def rows(self, layers: Sequence[Layer]) -> list[Row]:
        sheet = self._sheet
        beam = any(layer.area_mm2 and layer.diameter_mm for layer in layers) and sheet.is_beam
        return rows_of(layers, sheet.width, sheet.depth, beam=beam)

    def needed(self, why: str) -> Bar:
        if self.reinforcement:
            return self.reinforcement
        if bars := self.in_tension:
            minimum = math.ceil(min(self.minimum_area, self._own_minimum))
            statement = f"{why}, and {bars.area:.0f} mm² are under the minimum ({GUIDE}, 9.2)."
            raise out_of_range(statement, f"Give {minimum} mm² or more.")
        raise out_of_range(f"{why}.", "Give bars under [member], near the face in tension.")

    @cached_property
    def links(self) -> Links | None:
        self._sheet.read("links")
        return self._sheet.case.member.links

    @cached_property
    def f_yk(self) -> float:
        return self._sheet.number("f_yk_MPa", 500)

    @cached_property
    def f_yd(self) -> float:
        sheet = self._sheet
        gamma_s = 1.0 if sheet.accidental else 1.15
        sheet.formula("f_yd = f_yk / gamma_s", gamma_s=gamma_s)
        return sheet.step("f_yd_MPa", self.f_yk / gamma_s, f"{EC2}, 2.4.2.4")

    def section(self, law: Law, *, factored: bool) -> Section:
        sheet = self._sheet
        if not (bars := self._bars):
            return Section(sheet.width, sheet.depth, law)
        f_y = self.f_yd if factored else self.f_yk
        return Section(sheet.width, sheet.depth, law, bars, f_y, sheet.number("E_s_MPa", 200_000))
