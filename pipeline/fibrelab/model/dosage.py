"""The strengths of a mix family against its fibre dosage."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fibrelab.model.finding import Finding
from fibrelab.model.frozen import Frozen

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Trial(Frozen):
    """One strength of one batch or material."""

    source: str
    dosage_kg_m3: float
    n: int
    mean_MPa: float
    sd_MPa: float
    characteristic_MPa: float


class Fit(Frozen):
    """One strength. The lists run over `Dosage.dosages_kg_m3`."""

    trials: tuple[Trial, ...]
    intercept_MPa: float
    slope_MPa_per_kg_m3: float
    cov: float
    """Of the beams about the mean of their own trial."""
    mean_MPa: tuple[float, ...]
    lower_MPa: tuple[float, ...]
    """This and the next bound the mean with 90 % confidence."""
    upper_MPa: tuple[float, ...]
    safe_MPa: tuple[float, ...]
    """What is held against the limit: the characteristic value, or for EN 14889 the mean, on the safe side."""
    limit_MPa: float | None = None


class Dosage(Frozen):
    target: str | None
    """A class, or "EN 14889"."""
    required_kg_m3: float | None
    """Null without a target, and where the dosages tested do not show it to be met."""
    statement: str
    of_means: bool
    """Whether the limits are for mean strengths, as those of EN 14889 are."""
    simulated: bool
    dosages_kg_m3: tuple[float, ...]
    """From the lowest tested to the highest."""
    fits: dict[str, Fit]
    findings: tuple[Finding, ...]

    def plot(self, ax: Axes | None = None, strength: str = "f_R3") -> Axes:
        """One strength against dosage, on these axes or on new ones."""
        from fibrelab.actions.notebook import plot_dosage

        return plot_dosage(self, ax, strength)

    def _repr_html_(self) -> str:
        from fibrelab.actions.notebook import dosage_html

        return dosage_html(self)
