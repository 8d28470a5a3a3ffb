import numpy as np
from pytest import approx

from fibrelab.curves.path import median, noise, resolution, sudden_steps, value_at
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Curve
from fibrelab.procedures.en14651.stiffness import implied_modulus, secant_slope


def test_values_at_the_ends_and_between_the_first_two_readings():
    values, displacement = np.array([2.0, 6, 10]), np.array([0.0, 1, 2])
    assert [value_at(values, displacement, point) for point in (0, 0.25, 2, 2.001)] == [2, 3, 10, None]


def test_noise_is_that_which_was_added_to_a_slope():
    assert noise(np.arange(1e5) + np.random.default_rng(0).normal(0, 3, 100_000)) == approx(3, rel=0.02)
    assert noise(np.array([0.0, 9, 1, 7])) == 0
    assert median(np.array([5.0, 1, 9, 3, 7])) == 5


def test_resolution_is_one_count_where_readings_repeat():
    ramp = np.arange(300) / 100
    assert (resolution(ramp.round(1)), resolution(ramp), resolution(ramp.round())) == approx((0.1, 0, 0))


def test_a_sudden_step_is_ten_times_those_before():
    steps = [np.cumsum([0.02] * 20 + [size] + [0.02] * 5) for size in (0.19, 0.21, -0.21)]
    assert [sudden_steps(each, 0.1) for each in steps] == [[], [19], [19]]


def test_secant_slope_by_hand():
    # 20 % of 10 kN is reached at 0.002 mm, and 60 % at 0.008 mm.
    curve = Curve(np.array([0, 4e3, 10e3]), np.array([0, 0.004, 0.016]), "cmod")
    assert secant_slope(curve, 10e3) == approx(4e3 / 0.006)
    assert secant_slope(curve, 20e3) is None


def test_modulus_of_a_beam_notched_to_half_its_depth_by_hand():
    # The shape factor is 0.76 - 1.14 + 0.9675 - 0.255 + 2.64 = 2.9725.
    beam = Geometry(width_mm=100, hsp_mm=50, depth_mm=100, span_mm=400)
    assert implied_modulus(1e5, Curve(None, None, "cmod"), beam) == approx(1e5 * 6 * 400 * 0.5 * 2.9725 / 1e4)
