import math

import numpy as np
from pytest import approx

from fibrelab.codes import laws


def test_chords_keep_the_area_under_a_parabola():
    strain, stress = zip((0, 0), *laws.parabola_rectangle(30, 0.002, 0.0035), strict=True)
    assert np.trapezoid(stress[:-1], strain[:-1]) == approx(2 / 3 * 30 * 0.002, rel=0.0005)
    assert (strain[-1], stress[-1]) == (0.0035, 30)


def test_a_parabola_without_a_rectangle_ends_once():
    strain = [each for each, _ in laws.parabola_rectangle(60, 0.0026, 0.0026, 1.4)]
    assert strain.count(0.0026) == 1


def test_in_service():
    law = laws.in_service(30, 30_000, 1.5, 0.02)
    assert law.strain == approx((-0.001, 0, 0, 0.02), abs=1e-6)
    assert law.stress_MPa == (-30, 0, 1.5, 1.5)


def test_the_elastic_line_runs_to_cracking_or_on_to_a_higher_residual_stress():
    assert laws.with_drop(2, 20_000, 1, 0.5, 0.02)[0] == approx((0.0001, 2))
    assert laws.with_drop(2, 20_000, 3, 0.5, 0.02)[0] == approx((0.00015, 3))


def test_a_compression_that_ends_without_stress_is_not_printed_as_minus_zero():
    assert math.copysign(1, laws.joined([(0.008, 0.0)], [(0.02, 1)]).stress_MPa[0]) == 1
