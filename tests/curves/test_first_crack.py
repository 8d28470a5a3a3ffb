import numpy as np
import pytest
from pytest import approx

import fibrelab
from beams import BEAM, codes, evaluated, polyline, readings
from fibrelab.curves.first_crack import find_first_crack, first_corner
from fibrelab.examples.simulation import TrueBeam, simulate


def random_beam(random, hardening):
    crack = random.uniform(10e3, 15e3)
    peak = crack * (random.uniform(1.5, 2.2) if hardening else random.uniform(1.1, 1.45))
    level = peak * (random.uniform(1.1, 1.3) if hardening else random.uniform(0.3, 0.8))
    return TrueBeam(
        crack,
        peak,
        (level, level, 0.9 * level, 0.8 * level),
        slope=random.uniform(0.85e6, 1.25e6),
        peak_at=random.uniform(0.07, 0.1) if hardening else random.uniform(0.032, 0.046),
        seating=random.choice([0, random.uniform(0.001, 0.005)]),
    )


def r2_errors(count, seed=2026):
    random = np.random.default_rng(seed)
    errors = []
    for number in range(count):
        beam = random_beam(random, hardening=number % 2)
        record = simulate(beam, number)
        errors.append(abs(find_first_crack(record.load, record.displacement).r2.load / beam.first_crack - 1))
    return np.array(errors)


def test_r2_on_100_simulated_beams_is_as_the_manual_states():
    errors = r2_errors(100)
    print(
        f"median {np.median(errors):.2%}, 95 % within {np.percentile(errors, 95):.2%}, worst {errors.max():.2%}"
    )
    assert np.median(errors) <= 0.01
    assert np.percentile(errors, 95) <= 0.025


def test_r2_falls_between_readings_where_there_is_no_noise():
    cmod = np.arange(0, 0.6, 0.0005)
    crack = evaluated(None, np.interp(cmod, (0, 0.01225, 0.04, 0.6), (0, 12.25, 16, 9)), cmod).first_crack.r2
    assert (crack.load_kN, crack.cmod_mm, crack.stress_MPa) == approx((12.25, 0.01225, 3.92), rel=0.002)


def test_seating_does_not_move_the_first_crack_and_is_measured():
    _, load, cmod = polyline((0, 0), (0.006, 2), (0.016, 12), (0.04, 16), (0.6, 9), step=0.0002)
    found = find_first_crack(load * 1e3, cmod)
    assert (found.r2.load, found.line.slope, found.line.origin) == approx((12e3, 1e6, 0.004), rel=0.002)


def test_a_brittle_beam_cracks_at_its_peak():
    crack = evaluated(*polyline((0, 0), (0.015, 15), (0.1, 4), (4, 2), step=0.0002)).first_crack
    assert (crack.r2.load_kN, crack.peak.load_kN) == approx((15, 15), rel=0.002)


def test_fast_logging_gives_the_same_first_crack():
    assert evaluated(*readings(rate_factor=40)).first_crack.r2.load_kN == approx(
        BEAM.first_crack / 1e3, rel=0.01
    )


def test_a_preloading_cycle_is_no_first_crack():
    _, load, cmod = readings()
    cycle = [*range(30), *range(30, 3, -1), *range(3, len(load))]
    crack = evaluated(None, load[cycle], cmod[cycle]).first_crack
    assert (crack.r2.load_kN, crack.peak.load_kN) == approx((12, 16), rel=0.02)


def test_peak_is_the_first_maximum_and_not_the_highest():
    peak = evaluated(*polyline((0, 0), (0.015, 15), (0.1, 14), (1, 25), (4, 20))).first_crack.peak
    assert (peak.load_kN, peak.cmod_mm) == approx((15, 0.015))


def test_a_curve_that_only_rises_has_no_peak():
    result = evaluated(*polyline((0, 0), (0.012, 12), (0.1, 20), (4, 30), step=0.0002))
    assert result.first_crack.peak is None
    assert result.first_crack.r2.load_kN == approx(12, rel=0.002)
    assert "first-crack-missing" in codes(result, "info")


def test_slope_starts_where_20_readings_are_5_percent_flatter():
    # Readings lie 0.001 mm apart, and the slope falls to a quarter after reading 160. A line through 20 readings
    # of which the last k lie past the kink is flatter by 0.75 x sum(j (9.5 - k + j)) / 665: 3.0 % for 2, 6.0 % for 3.
    _, load, deflection = polyline((0, 0), (0.16, 16), (0.32, 20), (1, 10))
    assert find_first_crack(load * 1e3, deflection).slope.load == approx(14.4e3)


def test_slope_spans_0_01_mm_however_close_the_readings_are():
    # Over a window w with the last share s past the kink, the slope falls by 0.75 (3 s² - 2 s³): 5 % at s = 0.158.
    _, load, deflection = polyline((0, 0), (0.16, 16), (0.32, 20), (0.4, 10), step=0.00002)
    assert find_first_crack(load * 1e3, deflection).slope.displacement == approx(0.16 - 0.00842, abs=0.00005)


def test_slope_takes_f_l_where_the_curve_hardens():
    result = evaluated(*polyline((0, 0), (0.012, 12), (0.05, 14), (2, 28), (4, 20), step=0.0002))
    assert result.first_crack.slope.load_kN == approx(0.7 * 14, abs=0.25)


def test_too_few_readings_give_null_and_say_so():
    result = evaluated(None, [0, 8, 15, 12, 10, 8], [0, 0.008, 0.02, 0.1, 1, 4])
    assert (result.first_crack.r2, result.first_crack.slope) == (None, None)
    assert result.first_crack.peak.load_kN == 15


@pytest.mark.parametrize("kind", ["other", "notched"])
def test_a_slab_as_in_appendix_c_of_the_thesis(kind):
    """Seating, a straight part that ends at 202 kN, and a long hardening branch."""
    _, load, deflection = polyline((0, 0), (1.5, 20), (4.5, 202), (15, 400), (20, 380), step=0.02)
    noisy = load + np.random.default_rng(1).normal(0, 0.8, len(load))
    crack = fibrelab.evaluate_curve(load_kN=noisy, deflection_mm=deflection, kind=kind).first_crack.r2
    assert (crack.load_kN, crack.deflection_mm) == approx((202, 4.5), rel=0.015)
    assert (crack.stress_MPa is None) == (kind == "other")


def test_slope_compares_with_the_stretch_from_45_to_70_percent_only():
    # As above, but with soft seating up to 44 % of the peak, which must not lower the reference.
    _, load, deflection = polyline((0, 0), (0.4, 8.8), (0.472, 16), (0.632, 20), (1, 10))
    assert find_first_crack(load * 1e3, deflection).slope.load == approx(14.4e3)


def test_slope_takes_the_peak_where_f_l_is_no_cracking_load():
    _, load, deflection = polyline((0, 0), (0.16, 16), (0.32, 20), (1, 10))
    assert find_first_crack(load * 1e3, deflection, lop_index=50).slope.load == approx(14.4e3)


@pytest.mark.parametrize(
    ("bump", "fall", "expected"), [(3.9, 1, 20), (4.1, 1, 4.1), (10, 0.045, 20), (10, 0.055, 10)]
)
def test_a_first_maximum_is_a_fifth_of_the_highest_load_and_falls_by_half_a_percent(bump, fall, expected):
    _, load, deflection = polyline((0, 0), (0.1, bump), (0.2, bump - fall), (0.5, 20), (1, 10))
    assert find_first_crack(load * 1e3, deflection).peak.load == approx(expected * 1e3)


def test_the_straight_part_leaves_out_long_seating_and_the_readings_past_the_crack():
    _, load, cmod = polyline((0, 0), (0.01, 5), (0.01805, 13.05), (0.04, 16), (0.6, 9), step=0.0002)
    noisy = cmod + np.random.default_rng(0).normal(0, 2e-5, len(cmod))
    found = find_first_crack(load * 1e3, noisy)
    assert (found.r2.load, found.line.slope, found.line.origin) == approx((13.05e3, 1e6, 0.005), rel=0.006)


def test_noise_that_turns_r2_down_early_is_passed_over():
    errors = []
    for seed in range(150):
        _, load, cmod = readings(seed=seed)
        crack = find_first_crack(1e3 * load[:600:2], cmod[:600:2]).r2
        errors.append(crack.load / BEAM.first_crack - 1 if crack else 1)
    assert np.percentile(np.abs(errors), 95) < 0.025


def test_a_gauge_that_shows_only_noise_gives_no_straight_part():
    _, load, _ = readings()
    assert find_first_crack(1e3 * load, np.random.default_rng(0).normal(0, 0.01, len(load))).r2 is None


def test_the_first_corner_of_a_typed_curve_that_starts_under_load():
    corner, line = first_corner(np.array([2.0, 6, 10, 11, 5]), np.array([1.0, 3, 5, 7, 9]))
    assert (corner.load, corner.displacement, line.slope, line.origin) == (10, 5, 2, 0)
    corner, line = first_corner(np.array([2.0, 6, 10, 11, 5]), np.array([4.0, 6, 8, 10, 12]))
    assert (corner.load, line.origin) == (10, 3)
    assert first_corner(np.array([2.0, 2, 10]), np.array([0.0, 1, 2])) is None


@pytest.mark.parametrize("seating", [0, 0.03])
def test_r2_is_exact_where_a_parabola_follows_the_line(seating):
    cmod = np.arange(0, 0.3, 0.0002)
    load = TrueBeam(12.1e3, 18e3, BEAM.residual).load_at(cmod)
    crack = find_first_crack(load, cmod + seating).r2
    assert (crack.load, crack.displacement) == approx((12.1e3, 0.0121 + seating), rel=0.001)


def test_slope_does_not_take_a_low_f_l_for_the_peak():
    # The line is stiffer between 45 % and 70 % of the load at reading 70, which is 35 % of the peak.
    _, load, deflection = polyline((0, 0), (0.02, 1), (0.05, 6), (0.07, 7), (0.16, 16), (0.32, 20), (1, 10))
    assert find_first_crack(load * 1e3, deflection, lop_index=70).slope.load == approx(14.4e3)


def test_a_typed_line_may_be_rounded():
    corner, _ = first_corner(np.array([0.0, 3333, 6667, 10000, 10000]), np.array([0.0, 1, 2, 3, 4]))
    assert corner.load == 10000


def test_a_long_wait_does_not_thin_out_the_straight_part():
    _, load, cmod = readings()
    idle = np.zeros(100_000)
    assert find_first_crack(np.append(idle, 1e3 * load), np.append(idle, cmod)).r2.load == approx(
        12e3, rel=0.01
    )
