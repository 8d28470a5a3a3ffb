import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fibrelab
from beams import LOADS_KN, NOMINAL, codes, evaluated, loads, message, polyline, readings
from fibrelab.model.geometry import Geometry
from fibrelab.model.record import Curve
from fibrelab.model.settings import Uncertainty
from fibrelab.procedures.en14651.loads import expanded_uncertainties, flexural_stress, read_loads

RISE = ((0, 0), (0.015, 15))


def test_stress_by_hand():
    assert flexural_stress(10e3, Geometry()) == approx(3.2)
    assert flexural_stress(6e3, Geometry(width_mm=100, hsp_mm=80, span_mm=400)) == approx(5.625)


def test_an_orderly_test_gives_its_loads_and_no_warning():
    result = evaluated(*readings())
    assert loads(result) == approx(LOADS_KN, abs=0.03)
    assert result.f_R3_MPa == approx(9 * 0.32)
    assert not result.findings


def test_loads_are_interpolated_between_sparse_readings():
    result = evaluated(None, [0, 15, 14, 10, 12, 8, 4], [0, 0.02, 0.06, 1, 2, 3, 4])
    assert loads(result) == approx([15, 14 - 4 * 0.44 / 0.94, 11, 10, 6])
    assert result.lop_at_mm == 0.02


def test_a_hardening_beam_has_its_lop_interpolated_at_0_05_mm():
    result = evaluated(None, [0, 12, 16, 20, 30, 30], [0, 0.012, 0.04, 0.06, 0.5, 4])
    assert (result.F_L_kN, result.lop_at_mm) == approx((18, 0.05))


def test_deflection_is_read_at_the_points_of_clause_9_1():
    _, load, deflection = polyline(*RISE, (0.1, 10), (4.1, 6))
    result = fibrelab.evaluate_curve(load_kN=load, deflection_mm=deflection, **NOMINAL)
    assert loads(result) == approx([15, 10.1 - 0.47, 10.1 - 1.32, 10.1 - 2.17, 10.1 - 3.02])
    assert "cmod-from-deflection" in codes(result)


@pytest.mark.parametrize(("depth", "scale"), [(None, 155 / 150), (160, 165 / 160)])
def test_a_gauge_below_the_beam_is_corrected_by_clause_9_1(depth, scale):
    result = evaluated(*polyline(*RISE, (0.1, 10), (4.5, 5.6)), gauge_offset_mm=5, depth_mm=depth)
    assert result.F_R3_kN == approx(10.1 - 2.5 * scale)


def test_a_record_that_ends_under_load_has_no_value_beyond_its_end():
    result = evaluated(*polyline(*RISE, (3.499, 8)))
    assert (result.F_R4_kN, result.f_R4_MPa) == (None, None)
    assert "no value of F_R4" in message(result, "record-short")
    assert evaluated(*polyline(*RISE, (3.5, 8))).F_R4_kN == 8
    unfinished = evaluated(*polyline(*RISE, (0.04, 16)))
    assert (unfinished.status, codes(unfinished, "error")) == ("failed", {"record-short"})


@pytest.mark.parametrize(("end", "short"), [(3.97, True), (3.99, False)])
def test_a_test_must_run_to_4_mm(end, short):
    assert ("record-short" in codes(evaluated(*polyline(*RISE, (end, 8))))) == short


@pytest.mark.parametrize(
    ("last_load", "expected", "code"), [(0.29, 0, "beam-broken"), (0.31, None, "record-short")]
)
def test_a_beam_has_fractured_under_2_percent_of_f_l(last_load, expected, code):
    result = evaluated(*polyline(*RISE, (0.5, 4), (2, last_load)))
    assert loads(result)[3:] == [expected, expected]
    assert codes(result, "warning") == {code}


def test_a_beam_that_snaps_at_its_peak_has_a_lop_and_zero_residual_strengths():
    time, load, cmod = polyline(*RISE, (0.03, 16), step=0.0002)
    assert loads(evaluated(time, np.append(load, 0), np.append(cmod, 0.9))) == [16, 0, 0, 0, 0]


def test_unloading_a_short_record_does_not_make_it_a_broken_beam():
    time, load, cmod = polyline(*RISE, (3, 8))
    result = evaluated(
        time, np.append(load, np.linspace(7.8, 0, 40)), np.append(cmod, np.linspace(2.99, 2.7, 40))
    )
    assert result.F_R4_kN is None
    assert codes(result, "warning") == {"record-short"}


def test_noise_about_zero_gives_no_negative_strength():
    assert evaluated(*polyline(*RISE, (1, -0.01), (4, -0.01))).F_R2_kN == 0


@settings(max_examples=25)
@given(st.sampled_from([1, -1]), st.sampled_from([1, -1]), st.floats(-50, 50), st.integers(0, 1000))
def test_results_do_not_depend_on_sign_or_gauge_zero(load_sign, gauge_sign, zero, seed):
    time, load, cmod = readings(seed=seed)
    plain, turned = evaluated(time, load, cmod), evaluated(time, load_sign * load, zero + gauge_sign * cmod)
    assert loads(turned) == approx(loads(plain), rel=1e-6)
    assert turned.first_crack.r2.load_kN == approx(plain.first_crack.r2.load_kN, rel=1e-4)
    assert not codes(turned, "warning")


def test_expanded_uncertainty_by_hand():
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 10), (3.55, 3.1))
    instruments = Uncertainty(load_percent=0.5, dimension_mm=0.3, span_mm=1, cmod_mm=0.02)
    curve = Curve(load * 1e3, cmod, "cmod")
    expanded = expanded_uncertainties(curve, read_loads(curve), Geometry(), instruments)
    relative = (0.005**2 + 0.002**2 + 0.002**2 + 0.0048**2) ** 0.5
    # The load falls by 2 kN/mm, so the gauge adds 0.04 kN, except at the peak.
    by_hand = [
        2 * 0.32 * np.hypot(relative * each, gauge)
        for each, gauge in ((15, 0), (9.2, 0.04), (7.2, 0.04), (5.2, 0.04), (3.2, 0.04))
    ]
    assert expanded == approx(by_hand)


def test_the_gauge_counts_for_a_lop_on_a_rising_curve():
    _, load, cmod = polyline((0, 0), (0.01, 10), (0.11, 20), (1, 20))
    only_gauge = Uncertainty(load_percent=0, dimension_mm=0, span_mm=0, cmod_mm=0.001)
    curve = Curve(load * 1e3, cmod, "cmod")
    expanded = expanded_uncertainties(curve, read_loads(curve), Geometry(), only_gauge)
    assert expanded == [approx(2 * 0.32 * 0.1), 0, None, None, None]


@pytest.mark.parametrize(
    "arrays",
    [
        {"load_kN": [1, 2, 3], "cmod_mm": [1, 2]},
        {"load_kN": [1, 2, 3]},
        {"load_kN": [], "cmod_mm": []},
        {"load_kN": ["a"], "cmod_mm": [1]},
        {"load_kN": [1, 2, 3], "cmod_mm": [1, 2, 3], "width_mm": 0.15},
        {"load_kN": [1, 2, 3], "cmod_mm": [1, 2, 3], "widht_mm": 150},
    ],
)
def test_faulty_arrays_are_refused(arrays):
    with pytest.raises(fibrelab.FibrelabError):
        fibrelab.evaluate_curve(**arrays)
