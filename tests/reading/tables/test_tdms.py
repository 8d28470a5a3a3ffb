"""The times, scales and length that a TDMS file states."""

import numpy as np
import pytest
from nptdms import GroupObject

from beams import codes
from layouts import read
from loggers import cmod, is_right, load, tdms, ticks

START = np.datetime64("2026-03-30T10:00:00", "us")
FAST, SLOW = ticks(0.2), ticks(0.5, start=-10)
TIMED = {"wf_increment": 0.2, "wf_start_time": START}
EARLIER = {"wf_increment": 0.5, "wf_start_time": START - np.timedelta64(10, "s")}


def force(properties=(), group="B1", values=None):
    return group, "Load (kN)", load(FAST) if values is None else values, dict(properties)


def gauge(properties=(), group="B1", time=SLOW):
    return group, "CMOD (mm)", cmod(time), dict(properties)


def stamps(group, time):
    return group, "Stamp", START + (1e6 * time).astype("timedelta64[us]"), {}


FILES = {
    "start times": (force(TIMED), gauge(EARLIER)),
    "start offsets": (force(TIMED), gauge(TIMED | {"wf_increment": 0.5, "wf_start_offset": -10.0})),
    "increments alone": (force({"wf_increment": 0.2}), gauge({"wf_increment": 0.5}, time=ticks(0.5))),
    "two groups": (gauge(EARLIER, "Gauges"), force(TIMED, "Machine")),
    "time stamps": (stamps("A", FAST), force(group="A"), stamps("B", SLOW), gauge(group="B")),
    "stamps and a waveform": (force(TIMED, "A"), stamps("B", SLOW), gauge(group="B")),
    "two times in a group": (("B1", "t1 (s)", FAST, {}), ("B1", "t2 (s)", SLOW, {}), force(), gauge()),
    "one increment for both": (force(TIMED), gauge(time=FAST)),
    "an increment as text": (force({"wf_increment": "0,2"}), gauge({"wf_increment": "0,5"}, time=ticks(0.5))),
    "stamped in turn": (force(TIMED), gauge({"wf_start_time": START + np.timedelta64(3, "ms")}, time=FAST)),
    "a slow thermometer": (force(), gauge(time=FAST), ("B1", "Air", np.ones(9), {"wf_increment": 60.0})),
}


@pytest.mark.parametrize("name", FILES)
def test_channels_are_paired_by_the_times_that_the_file_states(name):
    result = read(tdms(*FILES[name]))
    assert is_right(result), result.findings


@pytest.mark.parametrize(
    "channels",
    [
        (force(), gauge()),
        (force(TIMED), gauge()),
        (("B1", "Time (s)", FAST, {}), force(), gauge()),
        (force(group="A"), gauge(group="B", time=FAST)),
        (force(TIMED), gauge(EARLIER | {"wf_start_time": START + np.timedelta64(1, "h")})),
        (force({"wf_start_time": START}), gauge({"wf_start_time": EARLIER["wf_start_time"]}, time=FAST - 10)),
        (force(TIMED), gauge({"wf_start_time": EARLIER["wf_start_time"]}, time=FAST - 10)),
    ],
    ids=range(7),
)
def test_channels_without_a_common_time_are_refused(channels):
    assert codes(read(tdms(*channels))) == {"channels-unpaired"}


@pytest.mark.parametrize("key", ["unit_string", "NI_UnitDescription"])
def test_a_stated_unit_counts_and_must_fit_the_name(key):
    newtons = "B1", "Load", 1e3 * load(FAST), {key: "N"}
    result = read(tdms(newtons, gauge(time=FAST)))
    assert is_right(result) and "unit-assumed" not in codes(result)
    for unit in ("kip", "Volts"):
        assert codes(read(tdms(force({key: unit}), gauge(time=FAST)))) == {"unit-unknown"}


def linear(index, slope, **more):
    keys = {"Scale_Type": "Linear", "Linear_Slope": slope, "Linear_Y_Intercept": 0.0} | more
    return {f"NI_Scale[{index}]_{key}": value for key, value in keys.items()}


BRIDGE = {"NI_Scale[0]_Scale_Type": "Bridge"}


def scaled(of_channel, of_group=None):
    channels = force(of_channel, values=load(FAST) / 2), gauge(time=FAST)
    return read(tdms(*channels, others=[GroupObject("B1", of_group)]))


def test_a_scale_that_is_applied_counts():
    assert is_right(scaled(linear(0, 2.0)))
    assert is_right(scaled(linear(0, 4.0) | linear(1, 0.5, Linear_Input_Source=0)))
    assert is_right(read(tdms(force(BRIDGE | {"NI_Scaling_Status": "scaled"}), gauge(time=FAST))))
    assert is_right(read(tdms(force(), gauge(time=FAST), ("B1", "Strain", FAST, BRIDGE))))


@pytest.mark.parametrize(
    "properties",
    [
        (BRIDGE,),
        ({}, BRIDGE),
        (BRIDGE, linear(0, 1.0)),
        ({"NI_Scale[0]_Scale_Type": "AdvancedAPI"},),
        ({"NI_Scale[0]_Scale_Type": "Linear"},),
        ({"NI_Scale[0]_Linear_Slope": 2.0},),
        ({"NI_Scaling_Status": "unscaled"},),
        ({"NI_Number_Of_Scales": 1},),
        (linear(0, 2.0) | {"NI_Number_Of_Scales": 0},),
        (linear(0, 2.0) | linear(1, 1.0),),
        ({"NI_Scaling_Status": "scaled"}, linear(0, 2.0)),
    ],
    ids=range(11),
)
def test_a_scale_that_is_not_applied_is_refused(properties):
    assert codes(scaled(*properties)) == {"scale-unapplied"}


WHOLE = tdms(force(TIMED), gauge(TIMED, time=FAST))


@pytest.mark.parametrize(
    "content", [WHOLE[:-8], WHOLE[:-30_000], WHOLE + WHOLE[:10], WHOLE + WHOLE[:60]], ids=range(4)
)
def test_a_file_that_is_cut_short_is_refused(content):
    assert "cut short" in read(content).reason


def test_a_file_that_the_logger_never_closed_is_in_doubt():
    result = read(WHOLE[:12] + b"\xff" * 8 + WHOLE[20:])
    assert "file-unfinished" in codes(result, "warning") and len(result.doubtful) == 5
