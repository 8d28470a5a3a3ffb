"""One beam's readings, before and after conditioning."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from fibrelab.model.finding import Finding

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Axis = Literal["cmod", "deflection"]

LOP_RANGE = 0.05
"""F_L is the highest load within this CMOD or deflection (EN 14651, 9.2)."""

RESIDUAL_POINTS: dict[Axis, tuple[float, ...]] = {
    "cmod": (0.5, 1.5, 2.5, 3.5),
    "deflection": (0.47, 1.32, 2.17, 3.02),
}
"""Where F_R1 to F_R4 are read (EN 14651, 9.1 and 9.3)."""

END_OF_TEST: dict[Axis, float] = {"cmod": 4.0, "deflection": 3.44}
"""How far a test must run (EN 14651, 8.2 and 9.1)."""

AXIS_NAMES: dict[Axis, str] = {"cmod": "CMOD", "deflection": "deflection"}


@dataclass(frozen=True)
class Expectation:
    """What a test procedure expects of a record, by which its gauge is chosen and a missing unit is told."""

    axes: tuple[Axis, ...]
    """The preferred gauge first."""
    cracking_load_N: tuple[float, float] | None = None
    """With None, no unit of load is assumed."""
    cracks_within_mm: float = np.inf


@dataclass(frozen=True)
class Lag:
    """How many seconds later an event may come by the gauge's clock than by the load's, at two times of the load's."""

    times: tuple[float, float]
    low: tuple[float, float]
    high: tuple[float, float]


@dataclass(frozen=True, eq=False)
class _Readings:
    def take(self, rows: Mask | Indices | slice) -> Self:
        columns = {name: each[rows] for name, each in vars(self).items() if isinstance(each, np.ndarray)}
        return replace(self, **columns)


@dataclass(frozen=True, eq=False)
class Record(_Readings):
    """Readings in N, mm and s as the machine logged them: any sign, any zero, NaN where there is no number."""

    load: Floats
    displacement: Floats
    axis: Axis
    lines: NDArray[np.int64]
    """The line of the file that each reading stands on."""
    time: Floats | None = None
    deflection: Floats | None = None
    """Mid-span deflection, where it was logged beside CMOD."""
    findings: tuple[Finding, ...] = ()
    twins: Floats | None = None
    """Where the displacement is the mean of several gauges: a column for each, less that mean."""
    cells: Floats | None = None
    """Where the load is the sum of several load cells: a column for each."""
    files: tuple[str, ...] = ()
    parts: Indices | None = None
    """Where the beam has several files: which of `files` each reading's line is in."""
    lag: Lag | None = None
    """Where load and gauge have clocks of their own."""

    def place(self, row: int) -> str:
        """A reading's line, as "7", or as "7 of B1b.csv" where the beam has several files."""
        return f"{self.lines[row]}" + ("" if self.parts is None else f" of {self.files[self.parts[row]]}")


@dataclass(frozen=True, eq=False)
class Curve(_Readings):
    """Conditioned readings in time order: positive, zeroed where loading starts, free of false readings."""

    load: Floats
    displacement: Floats
    axis: Axis
    time: Floats | None = None
    deflection: Floats | None = None
    twins: Floats | None = None
    cells: Floats | None = None
    ticks: Floats | None = None
    """From zero and always rising: the time, or without one the line of the file."""
    fractured: bool = False
    """The beam carries nothing beyond the end."""

    @property
    def clock(self) -> Floats:
        return np.arange(len(self.load), dtype=float) if self.ticks is None else self.ticks
