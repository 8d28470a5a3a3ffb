"""One beam has one first crack, whatever reads it. The simulated instruments are the benchmark's."""

import csv
import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import fibrelab

benchmark = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "first_crack.py"))
)
USUAL, NOISY = "5 Hz, 8 N, 0.15 µm", "5 Hz, 25 N, 0.5 µm"
COUNTS = {1: 60, 5: 60, 50: 15, 1000: 2}
"""Records of each beam, by logging rate: the faster the logger, the less they scatter."""


def rows(file):
    with file.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module")
def cohesive(shared):
    return benchmark.cohesive_beams(shared)


@pytest.mark.parametrize("condition", benchmark.CONDITIONS)
def test_r2_without_a_kink_does_not_measure_the_instruments(cohesive, condition):
    instruments = benchmark.CONDITIONS[condition]
    count = COUNTS[instruments.rate_Hz]
    beams = [
        benchmark.smooth_errors(beam, instruments, count, seed) for seed, beam in enumerate(cohesive.values())
    ]
    assert max(each.shift for each in beams) < 0.05
    assert np.mean([each.found for each in beams]) > 0.97
    assert np.mean([each.covered for each in beams]) > 0.9
    if instruments.rate_Hz >= 5:
        assert max(each.within(0.9) for each in beams) < 0.12


@pytest.mark.parametrize(
    "condition", ["1 Hz, 8 N, 0.15 µm", USUAL, "gauge in steps of 1 µm", "200 N of mains hum", "ram control"]
)
@pytest.mark.parametrize("shape", benchmark.KINKS)
def test_r2_finds_a_kink(shape, condition):
    errors = benchmark.kink_errors(shape, benchmark.CONDITIONS[condition], 120, seed=1)
    assert errors.within(0.5) < 0.025
    assert errors.within(0.95) < 0.05


def test_r2_finds_a_kink_through_heavy_noise_and_its_uncertainty_covers_95_percent():
    shapes = [
        benchmark.kink_errors(shape, benchmark.CONDITIONS[NOISY], 200, seed)
        for seed, shape in enumerate(benchmark.KINKS)
    ]
    errors = benchmark.Errors.pooled(shapes)
    assert errors.within(0.5) < 0.025
    assert errors.within(0.95) < 0.05
    assert 0.93 < errors.covered < 0.99


def test_the_line_gives_the_modulus_of_the_cohesive_beams(shared, cohesive):
    moduli = {
        row["file"]: float(row["E_MPa"])
        for row in rows(shared / "cohesive" / "laws.csv")
        if row["depth_mm"] == "150"
    }
    random = np.random.default_rng(0)
    for name, modulus in moduli.items():
        records = (benchmark.CONDITIONS[USUAL].read(cohesive[name], random) for _ in range(30))
        slopes = [benchmark.cracking(*record).line.slope for record in records]
        assert 0.0315 * np.median(slopes) == approx(modulus, rel=0.03)
        exact = benchmark.cracking(cohesive[name], benchmark.CMOD).line
        assert (0.0315 * exact.slope, exact.origin) == (approx(modulus, rel=0.015), approx(0, abs=1e-4))


def test_preload_cycles_and_a_coarse_gauge(shared):
    cycled, coarse = (
        fibrelab.evaluate_file(shared / "faults" / "records" / f"first-crack-{name}.csv").first_crack.r2
        for name in ("preload-cycles", "coarse-gauge")
    )
    assert (cycled.load_kN, coarse) == (approx(12.5, rel=0.02), None)


def test_the_first_crack_of_each_spoiled_curve(shared):
    for row in rows(shared / "curves" / "expected.csv"):
        if row["first_crack_kN"]:
            r2 = fibrelab.evaluate_file(shared / "curves" / row["file"]).first_crack.r2
            assert r2.load_kN == approx(float(row["first_crack_kN"]), rel=0.02), row["file"]


@pytest.mark.parametrize(("name", "peak"), [("T1", 7.32), ("T3", 6.74), ("T9", 7.27)])
def test_measured_beams_against_their_model_labelled_first_peak(shared, name, peak):
    crack = benchmark.measured_beam(shared, name).first_crack
    assert crack.peak.load_kN == approx(peak, abs=0.005)
    assert 0.7 * peak < crack.r2.load_kN < peak


def test_a_measured_beam_against_its_model_labelled_knee(shared):
    assert 0.7 * 6 < benchmark.measured_beam(shared, "T12").first_crack.r2.load_kN < 6


def test_measured_notched_beams_peak_at_their_published_f_l_and_bend_well_before(shared):
    (outcome,) = fibrelab.run(shared / "records" / "ks75")
    for beam, published in zip(outcome.results.specimens, (14.289, 13.689), strict=True):
        assert beam.first_crack.peak.load_kN == approx(published, abs=0.001)
        assert 0.45 * published < beam.first_crack.r2.load_kN < 0.85 * published
