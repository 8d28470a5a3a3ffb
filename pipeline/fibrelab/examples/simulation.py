"""Simulated beam tests with known loads, logged as EN 14651 asks."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from fibrelab.model.record import RESIDUAL_POINTS, Floats

LOAD_NOISE_N = 8.0
GAUGE_NOISE_MM = 0.15e-3


@dataclass(frozen=True)
class TrueBeam:
    """Loads in N and displacements in mm. The curve is straight to the first crack and a parabola to its peak."""

    first_crack: float
    peak: float
    residual: tuple[float, ...]
    slope: float = 1e6
    peak_at: float = 0.035
    seating: float = 0.0
    points: tuple[float, ...] = RESIDUAL_POINTS["cmod"]

    def load_at(self, displacement: Floats) -> Floats:
        """Seating is used up evenly over the first 15 % of the first-crack load."""
        cracks_at = self.seating + self.first_crack / self.slope
        seated = 0.15 * self.first_crack
        knots = (0, self.seating + seated / self.slope, cracks_at)
        elastic = np.interp(displacement, knots, (0, seated, self.first_crack))
        to_peak = ((self.peak_at - displacement) / (self.peak_at - cracks_at)) ** 2
        # The matrix lets go before the fibres take over, so the load dips first.
        early_peak = self.peak_at < 0.05
        dip = 0.93 * min(self.peak, self.residual[0]) if early_peak else (self.peak + self.residual[0]) / 2
        tail = max(self.residual[-1] + 0.8 * (self.residual[-1] - self.residual[-2]), 0.0)
        cracked = PchipInterpolator(
            (cracks_at, self.peak_at, self.peak_at + 0.15, *self.points, self.points[-1] + 1),
            (self.first_crack, self.peak, dip, *self.residual, tail),
        )
        parabola = self.peak - (self.peak - self.first_crack) * to_peak
        rising = np.where(displacement < cracks_at, elastic, parabola)
        return np.where(displacement < self.peak_at, rising, cracked(displacement))


@dataclass(frozen=True, eq=False)
class Readings:
    time: Floats
    load: Floats
    displacement: Floats


def simulate(beam: TrueBeam, seed: int, *, end: float = 4.1, rate_factor: int = 1) -> Readings:
    """0.05 mm/min at 5 Hz for two minutes, then 0.2 mm/min at 1 Hz: about 1,800 rows, times `rate_factor`."""
    random = np.random.default_rng(seed)
    slow = np.arange(600 * rate_factor) / 5
    fast = 120 * rate_factor + np.arange(round((end - 0.1) * 300) * rate_factor + 1)
    time: Floats = np.concatenate([slow, fast]).astype(float) / rate_factor
    true = np.where(time < 120, time / 1200, 0.1 + (time - 120) / 300)
    load = beam.load_at(true)
    # Fibres pull out one by one. The points that are read stay clear of it, so that their loads are known.
    distance = np.min([abs(true - point) for point in beam.points], axis=0)
    ripple = np.interp(true, np.linspace(0, end, 70), random.normal(0, 0.006, 70))
    load = load * (1 + ripple * np.clip((true - 0.15) / 0.2, 0, 1) * np.clip(distance / 0.05, 0, 1))
    calm = np.clip(distance / 0.004, 0, 1) * (time > 0)
    load += calm * random.normal(0, LOAD_NOISE_N, len(time))
    return Readings(time, load, true + calm * random.normal(0, GAUGE_NOISE_MM, len(time)))


def as_csv(readings: Readings, gauge: str = "CMOD") -> bytes:
    rows = np.column_stack([readings.time, readings.load / 1e3, readings.displacement]).tolist()
    lines = (f"{time:.3f},{load:.4f},{displacement:.5f}\n" for time, load, displacement in rows)
    return f"Simulated record; not a measurement\nTime (s),Load (kN),{gauge} (mm)\n{''.join(lines)}".encode()
