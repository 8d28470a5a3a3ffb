"""The three definitions, on simulated curves whose first crack is known."""

import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import codes, evaluated, message, polyline, readings
from fibrelab.curves.first_crack import find_first_crack, first_corner

KINKED = ((0, 0), (0.012, 12), (0.04, 16), (0.6, 9))
UNNOTCHED = ((0, 0), (0.17, 17), (0.29, 20), (1, 10))


def cracking(*corners, step=0.0002, lop_index=None):
    _, load, displacement = polyline(*corners, step=step)
    return find_first_crack(1e3 * load, displacement, lop_index)


def noisy(load_kN, cmod, seed=0):
    random = np.random.default_rng(seed)
    return 1e3 * load_kN + random.normal(0, 8, len(cmod)), cmod + random.normal(0, 0.15e-3, len(cmod))


def test_r2_finds_a_kink_between_two_readings():
    crack = evaluated(*polyline((0, 0), (0.01225, 12.25), *KINKED[2:], step=0.0005)).first_crack.r2
    assert (crack.load_kN, crack.cmod_mm, crack.stress_MPa) == approx((12.25, 0.01225, 3.92), rel=0.002)


def test_r2_without_a_kink_is_8_percent_beyond_the_line():
    # With f the share of the peak load, the opening is f + f³. Its least-squares line from 0.15 to 0.5 is
    # 1.33525 f - 0.06468, and f + f³ + 0.06468 = 1.08 x 1.33525 f at f = 0.5739.
    share = np.linspace(0, 1, 500)
    found = find_first_crack(20e3 * np.append(share, 0.5), 0.02 * np.append(share + share**3, 9))
    assert found.r2.load == approx(0.5739 * 20e3, rel=0.01)


@pytest.mark.parametrize("kept", [0, 0.1, 0.3, 0.5, 0.7, 0.8])
def test_r2_finds_a_kink_whatever_stiffness_it_keeps(kept):
    top = 12 + kept * 28
    assert cracking((0, 0), (0.012, 12), (0.04, top), (0.6, top / 2)).r2.load == approx(12e3, rel=0.005)


def test_a_brittle_beam_cracks_at_its_peak():
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 4), (4, 2), step=0.0002)
    for seed in range(20):
        found = find_first_crack(*noisy(load, cmod, seed))
        assert (found.r2.load, found.peak.load) == approx((15e3, 15e3), rel=0.025)


def test_a_record_that_ends_on_its_line_has_no_first_crack():
    found = cracking((0, 0), (0.012, 12))
    assert (found.r2, found.slope, found.peak, found.line.slope) == (None, None, None, approx(1e6))


def test_r2_of_a_beam_that_climbs_to_five_times_its_cracking_load():
    assert cracking((0, 0), (0.012, 12), (1, 60), (2, 50)).r2.load == approx(12e3, rel=0.002)


@pytest.mark.parametrize("kind", ["other", "notched"])
def test_a_slab_as_in_appendix_c_of_the_thesis(kind):
    """Seating, a straight part that ends at 202 kN, and a long hardening branch."""
    _, load, deflection = polyline((0, 0), (1.5, 20), (4.5, 202), (15, 400), (20, 380), step=0.02)
    load += np.random.default_rng(1).normal(0, 0.8, len(load))
    crack = fibrelab.evaluate_curve(load_kN=load, deflection_mm=deflection, kind=kind).first_crack.r2
    assert (crack.load_kN, crack.deflection_mm) == approx((202, 4.5), rel=0.015)
    assert (crack.stress_MPa is None) == (kind == "other")


@pytest.mark.parametrize("seated_kN", [1, 2, 5, 7])
def test_seating_is_measured_and_moves_neither_the_crack_nor_the_slope(seated_kN):
    found = cracking((0, 0), (0.004 + seated_kN / 1e3, seated_kN), (0.016, 12), (0.04, 16), (0.6, 9))
    assert (found.r2.load, found.line.slope, found.line.origin) == approx((12e3, 1e6, 0.004), rel=0.002)


PRELUDES = {
    "a long wait": [(0, 0), (0, 0)],
    "a drifting gauge": [(0, 0), (0.004, 0), (0.004, 0)],
    "cycles to 6 kN": [(0, 0), *[(0.006, 6), (0.0005, 0.5)] * 3],
    "cycles that stay high": [(0, 0), *[(0.009, 9), (0.004, 4)] * 3],
    "a cycle that leaves a set": [(0, 0), (0.009, 6), (0.0035, 0.5)],
    "a held preload that relaxes": [(0, 0), (0.001, 1), (0.002, 0.8)],
    "a held load": [(0, 0), (0.005, 5), (0.005, 5), (0.005, 5)],
    "a slip of the supports": [(0, 0), (0.0015, 1.5), (0.005, 1)],
    "a starting load": [(0, 3)],
}


@pytest.mark.parametrize("prelude", PRELUDES.values(), ids=PRELUDES)
def test_what_precedes_the_test_is_no_first_crack(prelude):
    before = np.linspace(0, len(prelude) - 1, 300 * len(prelude) - 299)
    cmod, load = (np.interp(before, range(len(prelude)), each) for each in zip(*prelude, strict=True))
    _, test_load, test_cmod = polyline(*KINKED, step=0.0002)
    start = np.argmax(test_load >= load[-1])
    origin = cmod[-1] - load[-1] / 1e3
    found = find_first_crack(
        *noisy(np.append(load, test_load[start:]), np.append(cmod, origin + test_cmod[start:]))
    )
    assert (found.r2.load, found.peak.load) == approx((12e3, 16e3), rel=0.02)
    assert (found.line.slope, found.line.origin) == (approx(1e6, rel=0.03), approx(origin, abs=3e-4))


def test_a_record_of_1_8_million_rows():
    _, load, cmod = polyline(*KINKED, step=0.6 / 1.8e6)
    found = find_first_crack(*noisy(load, cmod))
    assert (found.r2.load, found.peak.load) == approx((12e3, 16e3), rel=0.005)


@pytest.mark.parametrize("jitter", [0, 1e-4])
@pytest.mark.parametrize("zero", [0, 0.3, 0.6])
def test_a_gauge_in_steps_of_0_01_mm_gives_neither_r2_nor_a_line(zero, jitter):
    _, load, cmod = readings()
    stair = 0.01 * np.round(cmod / 0.01 + zero) + np.random.default_rng(0).normal(0, jitter, len(cmod))
    found = find_first_crack(1e3 * load, stair)
    assert (found.r2, found.line, found.peak.load) == (None, None, approx(16e3, rel=0.002))


def test_a_gauge_that_shows_only_noise_gives_no_r2():
    _, load, _ = readings()
    for seed in range(20):
        assert find_first_crack(1e3 * load, np.random.default_rng(seed).normal(0, 0.01, len(load))).r2 is None


def test_too_few_readings_give_null_and_say_so():
    result = evaluated(None, [0, 8, 15, 12, 10, 8], [0, 0.008, 0.02, 0.1, 1, 4])
    assert (result.first_crack.r2, result.first_crack.slope) == (None, None)
    assert result.first_crack.peak.load_kN == 15
    assert "by the R² definition, as the readings are too few" in message(result, "first-crack-missing")


def test_only_r2_has_an_uncertainty():
    crack = evaluated(*readings()).first_crack
    assert abs(crack.r2.load_kN - 12) < crack.r2.uncertainty_kN < 0.4
    assert crack.peak.uncertainty_kN is None


def test_any_readings_give_a_possible_result_or_none():
    random = np.random.default_rng(0)
    for _ in range(1000):
        count = random.choice([3, 6, 15, 100])
        walk = random.normal(0.5, 1, count).cumsum()
        channels = [walk, walk.round(), np.zeros(count), np.arange(1.0 * count), random.normal(size=count)]
        load, displacement = random.choice(channels, 2)
        found = find_first_crack(load, displacement, random.choice([None, random.integers(count)]))
        assert found.r2 is None or (0 < found.r2.load <= load.max() and found.line.slope > 0)


@pytest.mark.parametrize("highest", [16, 25, 150])
def test_peak_is_the_first_maximum_however_high_the_load_climbs_later(highest):
    peak = cracking((0, 0), (0.015, 15), (0.1, 14), (2, highest), (4, 10)).peak
    assert (peak.load, peak.displacement) == approx((15e3, 0.015))


@pytest.mark.parametrize(("dip", "expected"), [(0.015, 20e3), (0.025, 10e3)])
def test_the_load_falls_from_a_peak_by_2_percent(dip, expected):
    assert cracking((0, 0), (0.01, 10), (0.05, 10 * (1 - dip)), (0.5, 20), (1, 10)).peak.load == approx(
        expected
    )


@pytest.mark.parametrize("period", [3.3, 7, 20])
def test_a_ripple_is_no_peak(period):
    _, load, cmod = polyline(*KINKED, step=0.00002)
    load += 0.3 * np.sin(2 * np.pi * np.arange(len(load)) / period)
    assert find_first_crack(1e3 * load, cmod).peak.load == approx(16.3e3, rel=0.002)


@pytest.mark.parametrize(("springs_back_to", "is_peak"), [(0.015, True), (0.001, False)])
def test_a_beam_that_snaps_has_a_peak_and_one_that_is_unloaded_has_none(springs_back_to, is_peak):
    _, load, cmod = polyline((0, 0), (0.015, 15), step=0.0002)
    found = find_first_crack(np.append(1e3 * load, 0), np.append(cmod, springs_back_to))
    assert (found.peak is not None, found.r2 is not None) == (is_peak, is_peak)


def test_a_curve_that_only_rises_has_no_peak():
    result = evaluated(*polyline((0, 0), (0.012, 12), (0.1, 20), (4, 30), step=0.0002))
    assert (result.first_crack.peak, result.first_crack.r2.load_kN) == (None, approx(12, rel=0.002))
    assert "first-crack-missing" in codes(result, "info")


@pytest.mark.parametrize("lop_index", [None, 50])
def test_slope_starts_where_20_readings_are_5_percent_flatter(lop_index):
    # Readings lie 0.001 mm apart, and the slope falls to a quarter after reading 170. A line through 20 readings
    # of which the last k lie past the kink is flatter by 0.75 x sum(j (9.5 - k + j)) / 665: 3.0 % for 2, 6.0 % for 3.
    # The load at 0.05 mm is a quarter of the peak, so it cannot stand in for it.
    assert cracking(*UNNOTCHED, step=0.001, lop_index=lop_index).slope.load == approx(15.4e3)


def test_slope_spans_0_01_mm_however_close_the_readings_are():
    # Over a window w with the last share s past the kink, the slope falls by 0.75 (3 s² - 2 s³): 5 % at s = 0.158.
    assert cracking(*UNNOTCHED, step=0.00002).slope.displacement == approx(0.17 - 0.00842, abs=0.00005)


def test_slope_compares_with_the_stretch_from_45_to_70_percent_only():
    seated = ((0, 0), (0.4, 8.8), (0.482, 17), (0.602, 20), (1, 10))
    assert cracking(*seated, step=0.001).slope.load == approx(15.4e3)


def test_slope_takes_f_l_where_the_curve_hardens():
    hardening = ((0, 0), (0.17, 17), (0.29, 20), (1, 37.75), (2, 30))
    assert cracking(*hardening, step=0.001, lop_index=290).slope.load == approx(15.4e3)


def test_slope_is_null_where_it_would_only_return_70_percent_and_that_is_no_finding():
    result = evaluated(*readings())
    assert result.first_crack.slope is None
    assert "first-crack-missing" not in codes(result)


def test_the_first_corner_of_a_typed_curve_that_starts_under_load():
    corner, line = first_corner(np.array([2.0, 6, 10, 11, 5]), np.array([1.0, 3, 5, 7, 9]))
    assert (corner.load, corner.displacement, line.slope, line.origin) == (10, 5, 2, 0)
    corner, line = first_corner(np.array([2.0, 6, 10, 11, 5]), np.array([4.0, 6, 8, 10, 12]))
    assert (corner.load, line.origin) == (10, 3)
    assert first_corner(np.array([2.0, 2, 10]), np.array([0.0, 1, 2])) is None


def test_a_typed_line_may_be_rounded():
    corner, _ = first_corner(np.array([0.0, 3333, 6667, 10000, 10000]), np.array([0.0, 1, 2, 3, 4]))
    assert corner.load == 10000
