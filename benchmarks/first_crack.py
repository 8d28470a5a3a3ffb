"""Prints how far the `r2` first crack moves with the instruments, on simulated records, and its measured values.

python benchmarks/first_crack.py [records per beam and condition]
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import fibrelab
from fibrelab.curves.first_crack import Cracking, find_first_crack
from fibrelab.examples.simulation import TrueBeam
from fibrelab.model.record import LOP_RANGE, Floats

SHARED = Path(__file__).resolve().parents[2] / "shared"
CMOD = np.linspace(0, 0.2, 8001)
"""In mm. A beam is its load in N at each of these."""
RATE_MM_S = 0.05 / 60
FRAME_COMPLIANCE_MM_N = 4e-6
DEFLECTION_COLUMNS = {"T1": (6, 7), "T3": (6, 7), "T9": (7, 8), "T12": (7, 8)}


@dataclass(frozen=True)
class Instruments:
    rate_Hz: float = 5
    load_noise_N: float = 8
    gauge_noise_mm: float = 0.15e-3
    gauge_step_mm: float = 0
    hum_N: float = 0
    ram_control: bool = False

    def read(self, beam: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Load and CMOD. Under ram control the frame's travel is steady too, and the beam may jump."""
        driven = CMOD
        if self.ram_control:
            driven = np.maximum.accumulate(CMOD + FRAME_COMPLIANCE_MM_N * beam) / 5
        time = np.arange(random.uniform(), driven[-1] / RATE_MM_S * self.rate_Hz) / self.rate_Hz
        cmod = np.interp(RATE_MM_S * time, driven, CMOD)
        load = np.interp(cmod, CMOD, beam) + random.normal(0, self.load_noise_N, len(time))
        load += self.hum_N * np.sin(2 * np.pi * (random.uniform(49.1, 49.7) * time + random.uniform()))
        cmod += random.normal(0, self.gauge_noise_mm, len(time))
        if self.gauge_step_mm:
            cmod = self.gauge_step_mm * np.round(cmod / self.gauge_step_mm + random.uniform())
        return load, cmod - cmod[0]


CONDITIONS = {
    f"{rate} Hz, {load} N, {gauge} µm": Instruments(rate, load, gauge / 1e3)
    for rate in (1, 5, 50)
    for load, gauge in ((0, 0), (8, 0.15), (25, 0.5))
} | {
    "1,000 Hz, 25 N, 0.5 µm": Instruments(1000, 25, 0.5e-3),
    "gauge in steps of 1 µm": Instruments(gauge_step_mm=1e-3),
    "200 N of mains hum": Instruments(hum_N=200),
    "ram control": Instruments(ram_control=True),
}


def cracking(load: Floats, cmod: Floats) -> Cracking:
    return find_first_crack(load, cmod, int(load[: np.argmax(cmod >= LOP_RANGE)].argmax()))


def cohesive_beams(shared: Path) -> dict[str, Floats]:
    files = sorted(set((shared / "cohesive").glob("*.csv")) - {shared / "cohesive" / "laws.csv"})
    tables = {file.name: np.loadtxt(file, delimiter=",", skiprows=1) for file in files}
    return {name: 1e3 * np.interp(CMOD, table[:, 2], table[:, 1]) for name, table in tables.items()}


def _parabola(crack: float, slope: float, random: np.random.Generator, *, hardens: bool) -> Floats:
    peak = crack * (random.uniform(1.5, 2.2) if hardens else random.uniform(1.1, 1.45))
    peak_at = random.uniform(0.07, 0.1) if hardens else random.uniform(0.032, 0.046)
    residual = (peak * (1.2 if hardens else 0.5),) * 4
    seating = random.choice([0, random.uniform(0.001, 0.005)])
    return TrueBeam(crack, peak, residual, slope, peak_at, seating).load_at(CMOD)


def _after_kink(rise: Callable[[Floats], Floats]) -> Callable[[float, float, np.random.Generator], Floats]:
    """`rise` starts at 0 with a slope of 1. The beam keeps 10 to 60 % of its stiffness, and softens from 0.04 mm."""

    def beam(crack: float, slope: float, random: np.random.Generator) -> Floats:
        elastic = slope * np.minimum(CMOD, 0.04) / crack
        cracked = 1 + random.uniform(0.1, 0.6) * rise(np.maximum(elastic - 1, 0))
        return crack * np.minimum(elastic, cracked) * np.exp(-4 * np.maximum(CMOD - 0.04, 0))

    return beam


KINKS: dict[str, Callable[[float, float, np.random.Generator], Floats]] = {
    "parabola, softening": lambda *beam: _parabola(*beam, hardens=False),
    "parabola, hardening": lambda *beam: _parabola(*beam, hardens=True),
    "second line": _after_kink(lambda beyond: beyond),
    "exponential": _after_kink(lambda beyond: -np.expm1(-beyond)),
    "square root": _after_kink(lambda beyond: np.sqrt(1 + 2 * beyond) - 1),
}


@dataclass(frozen=True, eq=False)
class Errors:
    """Of each record's `r2`, as shares of the true value. A record that gives none has an infinite error."""

    signed: Floats
    uncertainties: Floats

    @classmethod
    def of(
        cls, beams: Iterable[tuple[Floats, float]], instruments: Instruments, random: np.random.Generator
    ) -> "Errors":
        rows = []
        for beam, true in beams:
            r2 = cracking(*instruments.read(beam, random)).r2
            rows.append((r2.load / true - 1, (r2.uncertainty or 0) / true) if r2 else (np.inf, np.nan))
        return cls(*np.array(rows).T)

    @classmethod
    def pooled(cls, groups: Iterable["Errors"]) -> "Errors":
        return cls(*np.hstack([(each.signed, each.uncertainties) for each in groups]))

    @property
    def found(self) -> np.ndarray:
        return np.isfinite(self.signed)

    @property
    def shift(self) -> float:
        return float(abs(np.median(self.signed[self.found])))

    @property
    def covered(self) -> float:
        return float(np.mean((abs(self.signed) <= self.uncertainties)[self.found]))

    def within(self, share: float) -> float:
        return float(np.quantile(abs(self.signed), share, method="higher"))


def smooth_errors(beam: Floats, instruments: Instruments, count: int, seed: int) -> Errors:
    """Against the value without noise, as a curve with no kink has no other truth."""
    noise_free = cracking(beam, CMOD).r2
    assert noise_free
    return Errors.of([(beam, noise_free.load)] * count, instruments, np.random.default_rng(seed))


def kink_errors(shape: str, instruments: Instruments, count: int, seed: int) -> Errors:
    random = np.random.default_rng(seed)
    beams = [
        (KINKS[shape](crack, random.uniform(0.85e6, 1.25e6), random), crack)
        for crack in random.uniform(10e3, 15e3, count)
    ]
    return Errors.of(beams, instruments, random)


def measured_beam(shared: Path, name: str) -> fibrelab.SpecimenResult:
    channels = {"load": [2], "deflection": DEFLECTION_COLUMNS[name]}
    return fibrelab.evaluate_file(
        shared / "records" / "bmcs" / f"{name}.csv", kind="other", channels=channels
    )


def _print_row(condition: str, pooled: Errors, *figures: float) -> None:
    cells = (*figures, np.nanmedian(pooled.uncertainties), pooled.covered, 1 - pooled.found.mean())
    print(f"| {condition} | {' | '.join(f'{100 * each:.1f}' for each in cells)} |")


def main(count: int = 500) -> None:
    rest = "median uncertainty | covered | null |"
    print(
        f"Simulated, with a kink, in %\n| instruments | median error | 95 % within | the same, worst shape | {rest}"
    )
    for condition, instruments in CONDITIONS.items():
        groups = [kink_errors(shape, instruments, count, seed) for seed, shape in enumerate(KINKS)]
        pooled, worst = Errors.pooled(groups), max(each.within(0.95) for each in groups)
        _print_row(condition, pooled, pooled.within(0.5), pooled.within(0.95), worst)
    if not (SHARED / "cohesive").is_dir():
        sys.exit(f"The cohesive and the measured beams are not in {SHARED}.")
    beams = cohesive_beams(SHARED)
    print(f"\nSimulated, with no kink, in %\n| instruments | worst shift of the median | worst 90 % | {rest}")
    for condition, instruments in CONDITIONS.items():
        groups = [smooth_errors(beam, instruments, count, seed) for seed, beam in enumerate(beams.values())]
        worst = max(each.shift for each in groups), max(each.within(0.9) for each in groups)
        _print_row(condition, Errors.pooled(groups), *worst)
    print("\nMeasured, in kN\n| beam | r2 | uncertainty | peak |")
    (notched,) = fibrelab.run(SHARED / "records" / "ks75")
    for result in (*(measured_beam(SHARED, name) for name in DEFLECTION_COLUMNS), *notched.results.specimens):
        r2, peak = result.first_crack.r2, result.first_crack.peak
        print(f"| {result.id} | {r2.load_kN:.2f} | {r2.uncertainty_kN:.2f} | {peak.load_kN:.2f} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
