"""A rectangle with layers of bars, solved by strain compatibility. N, mm and MPa.

Strain and stress are positive in tension. An axial force is positive in compression, as in EN 1992-1-1, and acts at
mid-depth. A positive moment compresses the top, from which depths are measured. Bars displace no concrete.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from fibrelab.model.parameters import Law

_GAUSS = np.array([[0.5 - 0.5 / math.sqrt(3)], [0.5 + 0.5 / math.sqrt(3)]])
_OUTERMOST_RATIO = 2e-4
"""Of the section: about a seventh of minimum reinforcement."""


@dataclass(frozen=True)
class Bar:
    area: float
    depth: float


def joined(bars: Sequence[Bar]) -> Bar:
    area = sum(bar.area for bar in bars)
    return Bar(area, sum(bar.area * bar.depth for bar in bars) / area)


def outer_depth(bars: Sequence[Bar], section_area: float) -> float:
    """Of the lowest bars. It is the centroid of a little steel, so that a token bar does not set it."""
    wanted, parts = _OUTERMOST_RATIO * section_area, []
    for bar in sorted(bars, key=lambda bar: -bar.depth):
        parts.append(Bar(min(bar.area, wanted), bar.depth))
        wanted -= parts[-1].area
    return joined(parts).depth


@dataclass(frozen=True)
class Plane:
    """A state of strain."""

    top: float
    curvature: float

    def strain(self, depth: float) -> float:
        return self.top + self.curvature * depth

    @property
    def neutral_axis(self) -> float:
        """Infinite under a uniform strain."""
        return -self.top / self.curvature if self.curvature else math.copysign(math.inf, -self.top)


@dataclass(frozen=True)
class Section:
    width: float
    depth: float
    law: Law
    bars: tuple[Bar, ...] = ()
    f_y: float = 500.0
    E_s: float = 200_000.0
    bar_strain_limit: float = math.inf
    opening_limit: float = math.inf
    """Of the strain at the bottom times the depth in tension, which stands for the width of a single crack."""
    face_layer: float = 0.0
    side_layer: float = 0.0
    """Within these of the top and the bottom, and of the sides, the concrete takes no tension."""
    bars_pull: bool = True
    """Otherwise they count only in compression."""

    @cached_property
    def _points(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return np.array(self.law.strain), np.array(self.law.stress_MPa)

    @cached_property
    def _peak_strain(self) -> float:
        """Where the concrete first reaches its compressive strength."""
        strain, stress = self._points
        return float(strain[stress == stress.min()].max())

    @cached_property
    def _outer_depth(self) -> float:
        return outer_depth(self.bars, self.width * self.depth)

    @property
    def _pulled_strain(self) -> float:
        """The limit under uniform tension."""
        return min(self.law.strain[-1], self.bar_strain_limit, self.opening_limit / self.depth)

    def upside_down(self) -> Self:
        return replace(self, bars=tuple(Bar(bar.area, self.depth - bar.depth) for bar in self.bars))

    def without_pull(self) -> Self:
        return replace(self, bars_pull=False, bar_strain_limit=math.inf)

    def bar_stress(self, plane: Plane, depth: float) -> float:
        return min(max(self.E_s * plane.strain(depth), -self.f_y), self.f_y if self.bars_pull else 0.0)

    def forces(self, plane: Plane) -> tuple[float, float]:
        """Axial force and moment. Two Gauss points between the law's corners make the sums exact."""
        strain, stress = self._points
        corners = np.clip((strain - plane.top) / plane.curvature, 0, self.depth) if plane.curvature else ()
        faces = (0.0, self.face_layer, self.depth - self.face_layer, self.depth)
        edges = np.sort(np.concatenate((faces, corners)))
        heights = np.diff(edges)
        depths = edges[:-1] + _GAUSS * heights
        stresses = np.interp(plane.top + plane.curvature * depths, strain, stress)
        sound = (abs(depths - self.depth / 2) <= faces[2] - self.depth / 2) * (
            self.width - 2 * self.side_layer
        )
        pulls = stresses * heights * np.where(stresses > 0, sound, self.width) / 2
        tension, moment = float(pulls.sum()), float((pulls * (depths - self.depth / 2)).sum())
        for bar in self.bars:
            pull = bar.area * self.bar_stress(plane, bar.depth)
            tension += pull
            moment += pull * (bar.depth - self.depth / 2)
        return -tension, moment

    def axial(self, plane: Plane) -> float:
        return self.forces(plane)[0]

    def moment(self, plane: Plane) -> float:
        return self.forces(plane)[1]

    def axial_limits(self) -> tuple[float, float]:
        """The forces under uniform tension and under uniform compression."""
        return self.axial(self._limit_plane(0)), self.axial(self._limit_plane(3))

    def ultimate(self, axial: float = 0.0) -> Plane | None:
        """The state at which a strain reaches its limit; None where the axial force alone is too much."""
        minimum, maximum = self.axial_limits()
        if not minimum <= axial <= maximum:
            return None

        def excess(t: float) -> float:
            return self.axial(self._limit_plane(t)) - axial

        # A softening law may hold the same tension in two states. The one with a compression zone comes first.
        top_unstrained = self._pulled_strain / (self._pulled_strain - self.law.strain[0])
        low, high = (top_unstrained, 3) if excess(top_unstrained) <= 0 else (0, top_unstrained)
        return self._limit_plane(brentq(excess, low, high, xtol=1e-13))

    def crushes(self, plane: Plane) -> bool:
        return math.isclose(plane.top, self.law.strain[0])

    def at_curvature(self, curvature: float, axial: float = 0.0) -> Plane | None:
        """None where no strain within the law balances the force."""

        def excess(top: float) -> float:
            return self.axial(Plane(top, curvature)) - axial

        # Past its peak a law may fall, so the rising branch is searched first.
        for lowest in (self._peak_strain, self.law.strain[0] * (1 + 1e-6)):
            if excess(lowest) >= 0 >= excess(self.law.strain[-1]):
                return Plane(brentq(excess, lowest, self.law.strain[-1], xtol=1e-15), curvature)
        return None

    def under(self, moment: float, axial: float = 0.0) -> Plane | None:
        """The state under a moment, for a law that does not soften; None where a strain would pass its limit."""
        limit = self.ultimate(axial)
        if limit is None or moment > self.moment(limit):
            return None

        def state(share: float) -> Plane:
            return self.at_curvature(share * limit.curvature, axial) or limit

        if moment <= self.moment(state(0)):
            return state(0)
        return state(brentq(lambda share: self.moment(state(share)) - moment, 0, 1, xtol=1e-12))

    def _limit_plane(self, t: float) -> Plane:
        """The limit states in order: pulled apart (0), both faces at their limits (1), bottom unstrained (2),
        squashed (3). From 2 on they turn about the peak strain, as in EN 1992-1-1:2004, Fig. 6.1."""
        crushing = self.law.strain[0]
        if t <= 1:
            top = self._pulled_strain + t * (crushing - self._pulled_strain)
            bottom = max(self._bottom_limit(top), top)
        elif t <= 2:
            top, bottom = crushing, (2 - t) * self._bottom_limit(crushing)
        else:
            top, bottom = crushing + (t - 2) * (self._peak_strain - crushing), (t - 2) * self._peak_strain
        return Plane(top, (bottom - top) / self.depth)

    def _bottom_limit(self, top: float) -> float:
        limits = [self.law.strain[-1]]
        if any(bar.area for bar in self.bars):
            limits.append(top + (self.bar_strain_limit - top) * self.depth / self._outer_depth)
        if math.isfinite(opening := self.opening_limit):
            root = math.sqrt(opening**2 - 4 * self.depth * opening * min(top, 0))
            limits.append((opening + root) / (2 * self.depth))
        return min(limits)
