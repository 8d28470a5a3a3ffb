"""Channels with their own clocks or rows are paired by time, and never by position."""

import numpy as np
import pytest
from pytest import approx

from beams import codes, loads, message
from layouts import read
from loggers import TRUE_KN, cmod, is_right, load, of_cmod, of_load, text, ticks

FAST, SLOW = ticks(0.2), ticks(0.5)
LOAD, CMOD = of_load(FAST), of_cmod(SLOW)
ALTERNATE = np.where(np.arange(len(FAST)) % 2, np.nan, 1)

LAYOUTS = {
    "time first": (*LOAD, *CMOD),
    "gauge first": (*CMOD, *LOAD),
    "time last": (*LOAD[::-1], *CMOD[::-1]),
    "numbered rows": (("No", np.arange(len(FAST)) + 1), *LOAD, *CMOD),
    "times together": (CMOD[0], LOAD[0], LOAD[1], CMOD[1]),
    "times by name": (
        ("CMOD time (s)", ticks(0.25, end=1687.5)),
        ("Load time (s)", FAST),
        LOAD[1],
        ("CMOD (mm)", cmod(ticks(0.25, end=1687.5))),
    ),
    "a third channel": (("Time (s)", ticks(7)), ("Stroke (mm)", ticks(7) / 300), *LOAD, *CMOD),
    "one rate, two starts": (*of_load(FAST, 100), *of_cmod(FAST - 10, 100)),
    "minutes": (*LOAD, ("Time (min)", SLOW / 60), CMOD[1]),
    "whole seconds": (("Time (s)", np.floor(FAST)), LOAD[1], ("Time (s)", np.floor(SLOW)), CMOD[1]),
    "newest first": (*of_load(FAST[::-1]), *of_cmod(SLOW[::-1])),
    "padded with zeros": (*LOAD, *((name, np.pad(each, (0, len(FAST) - len(SLOW)))) for name, each in CMOD)),
    "alternate rows": (
        LOAD[0],
        ("Load (kN)", load(FAST) * ALTERNATE),
        ("CMOD (mm)", cmod(FAST) * ALTERNATE[np.r_[1, 0 : len(FAST) - 1]]),
    ),
    "a slow gauge": (*LOAD, *of_cmod(ticks(5))),
    "a slow gauge on the load's rows": (*LOAD, ("CMOD (mm)", np.where(FAST % 5, np.nan, cmod(FAST)))),
    "the time of a cycle": (*LOAD, ("Cycle time (s)", FAST % 100), ("CMOD (mm)", cmod(FAST))),
    "a test time that waits": (
        ("Total time (s)", FAST),
        ("Test time (s)", np.maximum(FAST - 10, 0)),
        ("Load (kN)", load(FAST - 10)),
        ("CMOD (mm)", cmod(FAST - 10)),
    ),
    "the time of day": (*of_load(FAST, 36_000), *of_cmod(FAST)),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_channel_is_read_at_its_own_times(name):
    result = read(text(*LAYOUTS[name]))
    assert is_right(result), (loads(result), result.findings)
    assert result.F_L_kN == approx(16)
    assert result.final_rate_mm_min == approx(0.2, rel=0.01)


def test_two_cells_and_two_gauges_each_with_a_clock():
    a, b, c, d = ticks(0.2), ticks(0.15), ticks(0.5), ticks(0.7)
    columns = [
        *(("Time (s)", a), ("Cell A (kN)", load(a) / 2), ("Time (s)", b), ("Cell B (N)", 500 * load(b))),
        *(("Time (s)", c), ("Left (mm)", cmod(c)), ("Time (s)", d), ("Right (mm)", 3 - cmod(d))),
    ]
    assert is_right(read(text(*columns), channels={"load": "Cell A,Cell B", "cmod": "Left, Right"}))


def test_a_deflection_gauge_with_its_own_clock_gives_the_same_energy():
    def energy(time):
        return read(text(*LOAD, *CMOD, ("Time (s)", time), ("Deflection (mm)", 0.9 * cmod(time)))).energy_J

    assert energy(ticks(0.9)) == approx(energy(FAST), rel=0.002)
    assert energy(FAST) != approx(read(text(*LOAD, *CMOD)).energy_J, rel=0.002)


def test_naming_one_time_does_not_pair_by_position():
    assert is_right(read(text(*LOAD, *CMOD), channels={"time": 1}))


def test_a_slow_load_does_not_pass_as_a_fast_one():
    assert "0.5 Hz" in message(read(text(*of_load(ticks(2)), *of_cmod(FAST))), "logging-rate")


@pytest.mark.parametrize("gappy", [of_load, of_cmod])
def test_a_gap_in_either_channel_casts_doubt(gappy):
    whole = of_cmod if gappy is of_load else of_load
    result = read(text(*whole(FAST), *gappy(SLOW[abs(SLOW - 540) > 60])))
    assert result.doubtful == ("f_R2",)
    assert "cmod-jump" in codes(result, "warning")


def test_a_peak_in_a_gap_of_the_gauge_is_not_lost_silently():
    assert "f_L" in read(text(*LOAD, *of_cmod(SLOW[abs(SLOW - 42) > 10]))).doubtful


def test_a_spike_of_a_slow_gauge_is_not_spread_over_the_rows_around_it():
    time = ticks(2)
    assert is_right(read(text(*LOAD, ("Time (s)", time), ("CMOD (mm)", cmod(time) + 2 * (time == 200)))))


@pytest.mark.parametrize("step", [0.2, 0.5])
@pytest.mark.parametrize("short", [of_load, of_cmod])
def test_nothing_is_read_beyond_the_shorter_channel(short, step):
    whole = of_cmod if short is of_load else of_load
    result = read(text(*whole(FAST), *short(ticks(step, end=900))))
    assert loads(result) == [*map(approx, TRUE_KN[:4]), None]


@pytest.mark.parametrize("lag", [-60, -8, 8, 60])
def test_clocks_that_each_count_from_their_own_start_are_doubted(lag):
    early, late = FAST - 70, SLOW - 70 - lag
    result = read(text(*of_load(early, 70), *of_cmod(late, 70 + lag)))
    assert "pairing-doubtful" in codes(result, "warning") and "f_L" in result.doubtful


FLAWS = {
    "noise": lambda time: cmod(time) + np.random.default_rng(0).normal(0, 0.001, len(time)),
    "steps of 5 um": lambda time: np.round(200 * cmod(time)) / 200,
    "a spike at rest": lambda time: cmod(time) + 0.05 * (time == -6),
    "a new zero at rest": lambda time: cmod(time) + 0.02 * (time < -40),
}


@pytest.mark.parametrize("lag", [-20, 0, 8, 20])
@pytest.mark.parametrize("flaw", FLAWS)
def test_a_flaw_of_the_gauge_neither_hides_nor_feigns_a_lag(flaw, lag):
    time = ticks(0.5, start=-70 - lag)
    gauge = ("Time (s)", time - time[0]), ("CMOD (mm)", FLAWS[flaw](time))
    assert ("pairing-doubtful" in codes(read(text(*of_load(FAST - 70, 70), *gauge)))) == bool(lag)


def test_a_short_gauge_column_counts_if_it_stopped_early_and_not_if_it_started_late():
    time = ticks(0.2, start=-30)
    assert is_right(read(text(*of_load(time), ("CMOD (mm)", cmod(time[time < 1200])))))
    assert "pairing-doubtful" in codes(read(text(*of_load(time), ("CMOD (mm)", cmod(time[140:])))))


def noisy(values):
    return values + np.random.default_rng(0).normal(0, 0.0003 * values.max(), len(values))


@pytest.mark.parametrize(
    ("force", "gauge"),
    [
        (np.pad(noisy(load(SLOW)), (0, len(FAST) - len(SLOW))), cmod(FAST)),
        (np.pad(noisy(load(SLOW)), (0, len(FAST) - len(SLOW)), "edge"), cmod(FAST)),
        (np.pad(noisy(load(SLOW)), (0, len(FAST) - len(SLOW)), constant_values=0.001), cmod(FAST)),
        (load(FAST), np.pad(noisy(cmod(SLOW)), (0, len(FAST) - len(SLOW)))),
        (noisy(load(FAST)) * (FAST < 900), cmod(FAST)),
    ],
    ids=[
        "slower load, zeros",
        "slower load, held",
        "slower load, a marker",
        "slower gauge",
        "the load stops",
    ],
)
def test_a_column_that_is_filled_up_to_the_others_length_is_doubted(force, gauge):
    result = read(text(LOAD[0], ("Load (kN)", force), ("CMOD (mm)", gauge)))
    assert "pairing-doubtful" in codes(result) and "f_R4" in result.doubtful


@pytest.mark.parametrize(
    ("force", "gauge"),
    [
        (noisy(load(FAST)) * (FAST < 900), np.where(FAST < 900, cmod(FAST), 6)),
        (np.maximum(noisy(load(FAST)) - np.maximum(FAST - 600, 0) / 30, 0), cmod(FAST)),
        (noisy(load(FAST)), (FAST < 1200) * (cmod(FAST) + noisy(cmod(FAST)) / 9 - cmod(FAST) / 9)),
    ],
    ids=["fracture", "the load fades", "the gauge is taken off"],
)
def test_a_machine_may_write_zeros_for_a_sensor_that_has_done_its_work(force, gauge):
    assert "pairing-doubtful" not in codes(read(text(LOAD[0], ("Load (kN)", force), ("CMOD (mm)", gauge))))


def test_an_unreadable_time_for_all_channels_casts_no_doubt():
    assert is_right(read(text(("Time", []), LOAD[1], ("Alarm", 0 * FAST), ("CMOD (mm)", cmod(FAST)))))


@pytest.mark.parametrize("second", ["", "F2 (kN)", "Cell B (kN)"])
def test_a_second_cell_without_the_name_of_a_load_is_asked_about(second):
    columns = ("Load (kN)", 0.52 * load(FAST)), (second, 0.48 * load(FAST)), *of_cmod(FAST)
    assert "columns 1 and 2 could each be the load" in read(text(*columns)).reason
    assert is_right(read(text(*columns), channels={"load": [1, 2], "load_unit": "kN"}))


@pytest.mark.parametrize(
    ("second", "factor"), [("", 0.32), ("", 1000), ("Clamp (kN)", 0), ("Target (kN)", 0.9)]
)
def test_a_stress_a_copy_or_another_force_beside_the_load_is_no_second_cell(second, factor):
    assert is_right(read(text(LOAD[1], (second, factor * load(FAST)), *of_cmod(FAST))))


def test_a_time_that_stands_by_no_channel_may_be_the_gauges():
    columns = ("t1 (s)", FAST + 20), ("t2 (s)", FAST), ("Load (kN)", load(FAST - 30))
    assert "pairing-doubtful" in codes(read(text(*columns, ("CMOD (mm)", cmod(FAST - 10)))))
    assert is_right(read(text(*columns, ("CMOD (mm)", cmod(FAST - 30)))))


def test_columns_without_times_that_end_far_apart_are_doubted():
    assert "pairing-doubtful" in codes(read(text(("Stroke (mm)", FAST / 300), LOAD[1], CMOD[1])), "warning")


def test_times_without_names_are_asked_for_and_an_empty_one_is_not_replaced():
    gauge, named = of_cmod(1.2 * FAST), {"load": 2, "load_unit": "kN", "cmod": 4, "cmod_unit": "mm"}
    bare = text(*LOAD, *gauge).split("\n", 1)[1]
    assert "column 1 and 3" in message(read(bare, channels=named), "pairing-doubtful")
    assert is_right(read(bare, channels=named | {"time": "1,3"}))
    assert "column 1" in message(read(text(("Time (s)", []), LOAD[1], *gauge)), "pairing-doubtful")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ((*of_load(FAST, 36_000), *CMOD), "no common origin"),
        ((*LOAD, ("Time", SLOW / 60), CMOD[1]), "no common origin or unit"),
        ((*LOAD, *of_cmod(SLOW[20:])), "already loaded"),
        ((*of_load(FAST[50:]), *CMOD), "already loaded"),
        ((*LOAD, ("Time (s)", SLOW % 700), CMOD[1]), "runs backwards"),
        (
            (("t1 (s)", FAST), ("t2 (s)", 1.2 * FAST), LOAD[1], ("CMOD (mm)", cmod(1.2 * FAST))),
            "whose each is",
        ),
        ((("No", FAST), *LAYOUTS["alternate rows"][1:]), "not both have times"),
    ],
)
def test_what_cannot_be_paired_is_refused_with_the_cause(columns, cause):
    assert cause in read(text(*columns)).reason


def test_a_heading_with_a_comma_is_one_column_even_in_a_list(cli):
    halves = ('"Load, kN"', load(FAST) / 2), ("Cell B (kN)", load(FAST) / 2)
    assert read(text(*halves, *of_cmod(FAST)), channels={"load": "Load, kN"}).F_L_kN == approx(8)
    for given in ("Load, kN,Cell B", "Cell B, Load, kN", "1,2", "1, Cell B"):
        assert cli("curve", "B1.csv", "--load", given, "--json").json["F_L_kN"] == approx(16)
    assert 'no column "Cell C"' in cli("curve", "B1.csv", "--load", "Cell B,Cell C", "--json").json["reason"]


@pytest.mark.parametrize("rate", [0.97, 1, 1.03])
def test_a_final_unloading_shows_a_clock_that_runs_fast_or_slow(rate):
    def kept(time):
        return np.interp(time, [1300, 1310], [1, 0])

    force = "Load (kN)", load(FAST) * kept(FAST)
    gauge = "CMOD (mm)", cmod(np.minimum(SLOW, 1300)) - 0.1 * (1 - kept(SLOW))
    result = read(text(LOAD[0], force, ("Time (s)", rate * SLOW), gauge))
    assert is_right(result) if rate == 1 else "final unloading" in message(result, "pairing-doubtful")
