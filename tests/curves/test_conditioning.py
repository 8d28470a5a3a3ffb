"""Line numbers of arrays count from 1."""

import numpy as np
import pytest
from pytest import approx

from beams import LOADS_KN, codes, evaluated, loads, message, polyline, readings

RISE = ((0, 0), (0.015, 15))


@pytest.mark.parametrize(
    ("channel", "rows", "value"),
    [
        ("load", [30], 25.0),
        ("load", [210], 16.4),
        ("load", [720], 0.0),
        ("load", [200, 201, 202], 19.0),
        ("load", [1319, 1320], 0.0),
        ("load", range(200, 210), 24.0),
        ("load", [0], 40.0),
        ("load", [1799], 30.0),
        ("load", range(300, 320), -9999.0),
        ("load", range(100, 110), 32767.0),
        ("load", [720], -1000000.0),
        ("load", [720, 721], np.nan),
        ("cmod", [30], 0.06),
        ("cmod", [30, 31], 2.0),
        ("cmod", range(30, 36), 4.0),
        ("cmod", [700], -0.3),
        ("cmod", [0], 0.4),
        ("cmod", [1], 0.4),
        ("cmod", range(40, 60), 9999.0),
        ("cmod", [1020], np.inf),
    ],
)
def test_false_readings_are_dropped_and_their_lines_named(channel, rows, value):
    time, load, cmod = readings()
    {"load": load, "cmod": cmod}[channel][list(rows)] = value
    result = evaluated(time, load, cmod)
    assert loads(result) == approx(LOADS_KN, abs=0.04)
    assert codes(result, "warning") == {"reading-dropped"}
    assert f"line {rows[0] + 1}" in message(result, "reading-dropped")
    assert message(result, "reading-dropped").count(",") == min(len(rows), 12) - 1


def test_a_sharp_peak_and_a_drop_that_stays_are_the_beam():
    time, load, cmod = polyline((0, 0), (0.03, 18), (0.031, 6), (4, 6))
    result = evaluated(time, load, cmod)
    assert loads(result) == approx([18, 6, 6, 6, 6])
    assert "reading-dropped" not in codes(result)


def test_heavy_noise_is_not_taken_for_spikes():
    time, load, cmod = readings()
    noisy = evaluated(time, load + np.random.default_rng(0).normal(0, 0.2, len(load)), cmod)
    assert "reading-dropped" not in codes(noisy)


def test_a_long_wait_before_the_test_changes_nothing():
    _, load, cmod = readings()
    random = np.random.default_rng(0)
    load, cmod = (
        np.append(random.normal(0, 0.008, 5000), -load),
        np.append(random.normal(0, 1.5e-4, 5000), -cmod),
    )
    result = evaluated(None, load, cmod)
    assert loads(result) == approx(LOADS_KN, abs=0.04)
    assert result.first_crack.r2.load_kN == approx(12, rel=0.03)
    assert not codes(result, "warning")


@pytest.mark.parametrize("summary", [[(16, 3.0)], [(9, 1.4)], [(16, 3.0), (0, 0), (9, 1.4)]])
def test_rows_of_maxima_or_means_at_the_end_are_information(summary):
    _, load, cmod = readings(end=3.0)
    result = evaluated(
        None, np.append(load, [row[0] for row in summary]), np.append(cmod, [row[1] for row in summary])
    )
    assert result.F_R4_kN is None
    assert f"line {len(load) + 1}" in message(result, "trailer-dropped")
    assert codes(result, "warning") == {"record-short"}


@pytest.mark.parametrize("order", [lambda load: np.arange(len(load))[::-1], np.argsort])
def test_rows_that_someone_sorted_are_put_back_in_time_order(order):
    time, load, cmod = readings()
    rows = order(load)
    result = evaluated(time[rows], load[rows], cmod[rows])
    assert loads(result) == approx(LOADS_KN, abs=0.03)
    assert codes(result) == {"rows-reordered"}


def test_time_that_starts_again_does_not_shuffle_the_rows():
    time, load, cmod = readings()
    result = evaluated(np.where(time < 120, time, time - 119.9), load, cmod)
    assert loads(result) == approx(LOADS_KN, abs=0.03)
    assert codes(result) == {"time-unusable"}


@pytest.mark.parametrize(("dip", "warned"), [(2.9, True), (3.1, False)])
def test_instability_is_a_dip_under_30_percent_of_f_r1(dip, warned):
    result = evaluated(*polyline(*RISE, (0.2, dip), (0.5, 10), (4, 1)))
    assert ("instability" in codes(result, "warning")) == warned
    assert result.status == "valid"


def test_too_few_readings_fail_the_beam():
    result = evaluated(None, [1, np.nan, 3], [0, 1, 2])
    assert (result.status, codes(result, "error")) == ("failed", {"too-few-readings"})
