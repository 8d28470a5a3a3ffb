"""Two loggers whose clocks differ a little. What that moves is doubtful, and the rest stays sound."""

import numpy as np
import pytest
from pytest import approx

from beams import codes, loads, message
from layouts import read
from loggers import TRUE_KN, cmod, is_right, load, of_cmod, of_load, text, ticks
from spoilers import cohesive_beams, doubts, sound_run

FAST, SLOW = ticks(0.2, start=-20), ticks(0.5, start=-20)
NAMES = ("f_L", "f_R1", "f_R2", "f_R3", "f_R4")


def toothed(time, at=843):
    """A drop of 9 %, 3 s and 0.01 mm after the point of F_R3."""
    return load(time) * (1 - 0.09 * (time > at) * np.exp(-abs(time - at) / 30))


def paired(force, gauge):
    return read(
        text(("Time (s)", force[0]), ("Load (kN)", force[1]), ("Time (s)", gauge[0]), ("CMOD (mm)", gauge[1]))
    )


def wrong(result, true=TRUE_KN):
    """Off by over 2 % and 0.05 MPa, which is 0.156 kN, without a doubt."""
    return [
        name
        for name, value, right in zip(NAMES, loads(result), true, strict=True)
        if name not in result.doubtful and abs(value - right) > max(0.02 * right, 0.156)
    ]


@pytest.mark.parametrize("cut", [False, True], ids=["stopped together", "cut to one length"])
@pytest.mark.parametrize("rate", [0.97, 1.03])
@pytest.mark.parametrize("of_gauge", [False, True])
def test_a_clock_that_runs_fast_or_slow_doubts_what_it_moves(of_gauge, rate, cut):
    """3 % is 0.11 mm and 0.23 kN at F_R4, and 0.04 mm and 0.08 kN at F_R2."""
    channels = [(FAST, load(FAST)), (SLOW, cmod(SLOW))]
    time, true = (SLOW, cmod) if of_gauge else (FAST, load)
    channels[of_gauge] = (time, true(time / rate)) if cut else (rate * time, true(time))
    result = paired(*channels)
    assert loads(result)[4] != approx(7, rel=0.02)
    assert not wrong(result) and not {"f_L", "f_R1", "f_R2"} & set(result.doubtful)
    assert "clocks of their own" in message(result, "pairing-doubtful")


@pytest.mark.parametrize("lag", [-1.5, 1.5])
def test_a_small_lag_doubts_only_a_value_at_a_drop(lag):
    result = paired((FAST, toothed(FAST, 841)), (SLOW, cmod(SLOW - lag)))
    assert not wrong(result) and set(result.doubtful) <= {"f_R3"}
    assert is_right(paired((FAST, load(FAST)), (SLOW, cmod(SLOW - lag))))


@pytest.mark.parametrize("time", [ticks(0.5), ticks(0.2)], ids=["its own times", "the load's times"])
def test_a_gauge_that_was_started_late_shows_by_the_change_of_rate(time):
    """It opens evenly from its first reading, so the start of the loading shows nothing."""
    result = paired((ticks(0.2), toothed(ticks(0.2), 838)), (time, cmod(time + 4)))
    true = [*TRUE_KN[:3], toothed(840, 838), 7]
    assert loads(result)[3] != approx(true[3], rel=0.02)
    assert not wrong(result, true) and "f_R2" not in result.doubtful


def test_the_same_times_twice_are_one_clock():
    assert is_right(paired((FAST, toothed(FAST, 841)), (FAST, cmod(FAST))))
    assert paired((FAST, toothed(FAST)), (FAST, cmod(FAST - 4))).doubtful == ("f_R3",)


def by_ram(time):
    """With no change of rate. F_R4 comes at 1,050 s."""
    return np.maximum(time, 0) / 300


def under_ram(time):
    return np.interp(by_ram(time), cmod(FAST), load(FAST))


LONGER = ticks(0.5, start=-20, end=1380)


def test_loggers_that_show_nothing_after_the_start_may_have_drifted():
    assert is_right(paired((FAST, under_ram(FAST)), (SLOW, by_ram(SLOW))))
    assert paired((FAST, under_ram(FAST)), (LONGER, by_ram(LONGER))).doubtful == ("f_R3", "f_R4")


def test_a_gauge_that_is_just_off_the_standard_s_rate_may_have_a_clock_that_is():
    result = paired((FAST, under_ram(FAST)), (SLOW, by_ram(SLOW / 1.03)))
    assert "f_R4" in result.doubtful and not wrong(result)


def test_the_change_of_rate_shows_that_clocks_keep_pace():
    assert is_right(read(text(*of_load(FAST), *of_cmod(LONGER))))


def test_a_final_unloading_shows_that_clocks_keep_pace():
    def kept(time):
        return np.interp(time, [1300, 1310], [1, 0])

    gauge = by_ram(np.minimum(LONGER, 1300)) - 0.1 * (1 - kept(LONGER))
    assert is_right(paired((FAST, under_ram(FAST) * kept(FAST)), (LONGER, gauge)))


def test_a_drop_with_a_leap_of_the_gauge_shows_that_clocks_keep_pace():
    force, gauge = under_ram(FAST) - 0.5 * (FAST > 1100), by_ram(LONGER) + 0.01 * (LONGER > 1100)
    assert is_right(paired((FAST, force), (LONGER, gauge)))


@pytest.mark.parametrize(("lag", "rate"), [(0, 1), (0, 0.97), (0, 1.03), (-2, 1), (4, 1)])
def test_simulated_beams_with_saw_tooth_drops(shared, lag, rate):
    beams, doubted = [each for each in cohesive_beams(shared) if each[2].geometry.width_mm == 150], 0
    for seed in range(8):
        random = np.random.default_rng(seed)
        run = sound_run(beams, random, rates=[10], teeth=True)
        one, other = (ticks(step, -20, run.time[-1]) for step in (0.2, 0.5))
        force = np.interp(one, run.time, run.load) + random.normal(0, run.noise[0], len(one))
        gauge = np.interp(other, run.time, run.opening) + random.normal(0, run.noise[1], len(other))
        result = paired((one, force), (rate * other + lag, gauge))
        assert not run.wrong(result), run.about
        doubted += bool(doubts(result)) and "pairing-doubtful" in codes(result)
    assert bool(doubted) == ((lag, rate) != (0, 1))


def test_a_gauge_that_sticks_at_first_casts_no_doubt_on_the_same_times():
    assert is_right(paired((FAST, under_ram(FAST)), (FAST, np.maximum(by_ram(FAST) - 0.001, 0) * (FAST > 3))))
