"""Each threshold from both sides. The course is a ramp of 1 a reading, unless another is given."""

import numpy as np
import pytest

from fibrelab.curves.false_readings import false_start, overflow, spikes, trailer_start

STILL = np.zeros(100)


def ramp(rows=(), by=0.0):
    values = np.arange(100.0)
    values[list(rows)] += by
    return values


def marked(mask):
    return np.flatnonzero(mask).tolist()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("gap", "expected"), [(4.9, []), (5.1, [99])])
def test_an_overflow_lies_five_ranges_from_the_rest(sign, gap, expected):
    values = sign * np.append(500 + np.arange(99.0), 598 + 98 * gap)
    assert marked(overflow(values, gauge=False)) == expected


@pytest.mark.parametrize(("value", "expected"), [(190, []), (210, [99])])
def test_a_gauge_overflows_only_beyond_200_mm(value, expected):
    assert marked(overflow(np.append(np.arange(99) / 100, value), gauge=True)) == expected


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("height", "expected"), [(6.9, []), (7.1, [50])])
def test_a_spike_stands_six_steps_beyond_both_neighbours(sign, height, expected):
    assert marked(spikes(ramp([50], sign * height), 0, STILL, 1)) == expected


@pytest.mark.parametrize(("least", "expected"), [(18, [50]), (20, [])])
def test_a_spike_is_higher_than_the_least_asked(least, expected):
    assert marked(spikes(ramp([50], 20), least, STILL, 1)) == expected


@pytest.mark.parametrize(
    ("length", "other", "found"),
    [(3, ramp(), True), (4, ramp(), False), (50, STILL, True), (51, STILL, False)],
)
def test_a_spike_is_long_only_while_the_other_channel_stands(length, other, found):
    rows = range(20, 20 + length)
    assert marked(spikes(ramp(rows, 900), 0, other, 1)) == (list(rows) if found else [])


def test_what_does_not_come_back_or_is_not_one_level_is_no_spike():
    stays, stairs, uneven = ramp([50], 70), ramp(range(50, 100), 50), ramp(range(50, 60), 20)
    stays[51:] += 30
    stairs[51:] += 50
    uneven[50:60] += np.linspace(0, 40, 10)
    assert [marked(spikes(each, 0, STILL, 1)) for each in (stays, stairs, uneven)] == [[], [], []]


def test_a_rough_stretch_of_a_calm_record_has_no_spikes():
    assert not spikes(ramp(range(40, 60, 2), 30), 0, ramp(), 1).any()


def test_under_30_readings_nothing_is_judged():
    assert [bool(spikes(ramp([9], 99)[:count], 0, STILL, 1).any()) for count in (29, 30)] == [False, True]


@pytest.mark.parametrize(
    ("off", "least", "expected"), [(-18.5, 0, False), (-19.5, 0, True), (-30, 40, False)]
)
def test_a_false_start_is_twenty_steps_off(off, least, expected):
    assert false_start(ramp([0], off), least) == expected


@pytest.mark.parametrize(
    ("load", "gauge", "cut"),
    [(15, 99, False), (17, 99, True), (17, 100, False), (6, 76, False), (6, 72, True), (0.5, 60, False)],
)
def test_a_trailer_leaps_up_by_a_tenth_of_the_peak_or_back_by_a_quarter_under_load(load, gauge, cut):
    loads = np.append(np.append(100, np.full(99, 6.0)), load) * (1 if load > 6 or gauge < 70 else 2)
    loads[0] = 100
    assert trailer_start(loads, np.append(ramp(), gauge)) == (100 if cut else 101)


def test_a_marker_near_zero_among_readings_far_from_it():
    assert marked(overflow(np.append(10_000 + np.arange(99.0), 9000), gauge=False)) == [99]


def test_a_short_spike_need_not_be_one_level():
    values = ramp([50, 51], 20)
    values[51] += 500
    assert marked(spikes(values, 0, ramp(), 1)) == [50, 51]
