"""The conditioning's rules where they only just apply, and with a gauge that does not start at zero."""

import numpy as np
import pytest
from pytest import approx

from beams import LOADS_KN, codes, evaluated, loads, message, polyline, readings
from fibrelab.curves.conditioning import condition
from fibrelab.model.record import Record

SLOPE = ((0, 0), (0.015, 15), (0.1, 10), (4.1, 6))


def conditioned(load, gauge):
    return condition(
        Record(1e3 * np.asarray(load, float), np.asarray(gauge, float), "cmod", np.arange(len(load)))
    )[0]


@pytest.mark.parametrize(("share", "dropped"), [(0.008, False), (0.012, True)])
def test_a_load_spike_under_one_percent_of_the_usual_load_is_let_be(share, dropped):
    time, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 10.1), (4.1, 9.9))
    load[2000] *= 1 + share
    assert ("reading-dropped" in codes(evaluated(time, load, cmod))) == dropped


@pytest.mark.parametrize("zero", [-3, 3])
def test_a_coarse_peak_and_a_trailer_on_a_gauge_that_starts_off_zero(zero):
    cmod = np.array([0, 0.02, *np.arange(1, 42) / 10])
    assert evaluated(None, [0, 15, *(2 - cmod[2:] / 100)], zero + cmod).F_L_kN == 15
    _, load, cmod = readings()
    assert len(conditioned([*load, 7], zero + np.append(cmod, 2.5)).load) == len(load)


def test_a_spike_on_a_dense_rise_is_dropped_whatever_the_gauge_zero():
    time, load, cmod = readings()
    load[1] = 25
    assert loads(evaluated(time, load, cmod + 2)) == approx(LOADS_KN, abs=0.03)


def test_a_preload_that_comes_in_one_step_is_no_false_reading():
    _, load, cmod = polyline(*SLOPE, step=0.0002)
    assert "reading-dropped" not in codes(evaluated(None, [0, *np.maximum(load, 3)], [0, *cmod]))


def test_a_broken_beam_is_judged_by_f_l_and_not_by_a_later_peak():
    # 0.4 kN is over 2 % of F_L, so the gauge's leap is read across and the curve goes on.
    _, load, cmod = polyline((0, 0), (0.015, 15), (0.1, 15), (1, 30), (2, 30))
    assert evaluated(None, [*load, 0.4, 0.4], [*cmod, 3, 4]).F_R4_kN == approx(0.4)


def test_a_gauge_that_falls_back_as_the_load_goes_is_an_unloading():
    _, load, cmod = polyline(*SLOPE[:3], (2, 8))
    result = evaluated(None, [*load, 0, 0], [*cmod, 1.7, 1.7])
    assert (result.F_R3_kN, codes(result, "warning")) == (None, {"record-short"})


def test_a_beam_that_fractures_only_after_its_last_value_is_still_said_to():
    assert "beam-broken" in codes(evaluated(*polyline(*SLOPE[:3], (3.6, 6), (3.9, 0))), "warning")
    assert "beam-broken" in codes(evaluated(*polyline(*SLOPE[:3], (3.4, 0.1), (4.1, 0.1))), "warning")
    assert "beam-broken" not in codes(evaluated(*polyline(*SLOPE[:3], (3.6, 6), (4.01, 0))))


def test_a_leap_after_the_end_of_the_test_does_not_matter():
    time, load, cmod = polyline(*SLOPE)
    cmod[4050:] += 0.5
    assert not codes(evaluated(time, load, cmod), "warning")


def test_a_value_read_on_a_reading_is_not_interpolated():
    sparse = evaluated(None, [0, 15, 14, 10, 9, 8, 7, 6], [0, 0.015, 0.05, 0.5, 1.5, 2.5, 3.5, 4])
    assert "cmod-jump" not in codes(sparse)
    assert "cmod-jump" not in codes(evaluated(*polyline((0, 0), (0.1, 15), (4.2, 6), step=0.1)))


def test_no_instability_without_a_load_at_0_5_mm():
    assert "instability" not in codes(evaluated(*polyline((0, 0), (0.015, 15), (0.4, -0.01), (4, -0.01))))


def test_time_that_runs_backwards_is_named_by_its_line():
    time, load, cmod = readings()
    time[700] = 3
    assert "line 701," in message(evaluated(time, load, cmod), "time-unusable")


def test_a_second_gauge_on_a_short_or_a_long_record():
    for end, source in ((2, "deflection"), (4, "cmod")):
        time, load, cmod = polyline(*SLOPE[:3], (end, 8))
        assert (
            evaluated(time, load, cmod, deflection_mm=np.minimum(0.86 * cmod, 2.9)).toughness_from == source
        )
    time, load, cmod = polyline(*SLOPE[:3], (9, 8))
    assert (
        evaluated(time, load, cmod, deflection_mm=np.minimum(0.86 * cmod, 4)).toughness_from == "deflection"
    )


def test_many_dropped_lines_are_counted():
    time, load, cmod = readings()
    load[900:915] = np.nan
    assert "912 and 3 more" in message(evaluated(time, load, cmod), "reading-dropped")


def test_a_false_first_gauge_reading_under_a_preload():
    time, load, cmod = (each[12:] for each in readings())
    cmod[0] = 0.4
    assert loads(evaluated(time, load, cmod)) == approx(LOADS_KN, abs=0.04)


def test_a_burst_of_the_second_gauge_is_bridged():
    time, load, cmod = readings()
    deflection = 0.86 * cmod
    clean = evaluated(time, load, cmod, deflection_mm=deflection.copy()).f_eq3_MPa
    deflection[700:708] += 2
    assert evaluated(time, load, cmod, deflection_mm=deflection).f_eq3_MPa == approx(clean, rel=1e-4)
