"""Padding, and channels that do not fill every row."""

import numpy as np
import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads, message
from fibrelab.reading.tables.formats import read_tables
from layouts import HEADER, OTHER_ROWS, ROWS, body, read

STOPPED = [row for row in ROWS if row[2] < 2]
TWO_CLOCKS = "Time (s),Load (kN),Time (s),CMOD (mm)\n"


def table_of(text):
    (table,) = read_tables("B1.csv", text.encode())
    return table


def padding(count, running):
    return body(rows=[((2000 + index) * running, 0, 0) for index in range(count)])


@pytest.mark.parametrize("running", [False, True])
@pytest.mark.parametrize("count", [1, 7, 5000])
@pytest.mark.parametrize("zero", [0, 2.274, -6])
def test_padding_changes_nothing_of_a_whole_test_or_of_one_that_stops_under_load(zero, count, running):
    for rows in (ROWS, STOPPED):
        text = HEADER + body(rows=[(t, f, c + zero) for t, f, c in rows])
        plain, padded = read(text), read(text + padding(count, running))
        assert loads(padded) == loads(plain)
        assert codes(padded) == codes(plain) | {"trailer-dropped"}
        assert f"{len(rows) + 1 + count}." in message(padded, "trailer-dropped")
    assert loads(padded)[3:] == [None, None]


@pytest.mark.parametrize("count", [0, 50])
def test_a_fracture_keeps_its_zero_loads(count):
    time, _, cmod = STOPPED[-1]
    broken = [(time + step, 0, cmod + 0.02 * step) for step in range(1, 40)]
    result = read(HEADER + body(rows=STOPPED + broken) + padding(count, running=False))
    assert loads(result) == approx([*LOADS_KN[:3], 0, 0], abs=0.025)


def test_the_start_of_a_test_written_backwards_is_no_padding():
    table = table_of(HEADER + body(rows=[*ROWS[:0:-1], (0, 0, 0)]))
    assert len(table.lines) == len(ROWS) and not table.findings


def test_the_shorter_of_two_beams_side_by_side_loses_its_padding():
    left, right = body(rows=OTHER_ROWS).splitlines() + ["0,0,0"] * 21, body().splitlines()
    text = HEADER.strip() + "," + HEADER + "".join(f"{a},{b}\n" for a, b in zip(left, right, strict=True))
    assert [len(each.lines) for each in read_tables("B1.csv", text.encode())] == [len(OTHER_ROWS), len(ROWS)]


@pytest.mark.parametrize("empty", [",", "0,0", None])
@pytest.mark.parametrize("counts", [(1801, 100), (100, 1801), (1795, 1801), (1801, 1795)])
def test_channels_of_unequal_length_keep_every_reading(counts, empty):
    """With None, a row ends after its last number."""
    sides = [
        body(template, ROWS[:count]).splitlines() + [empty or ","] * (1801 - count)
        for template, count in zip(("{t},{f}", "{t},{c}"), counts, strict=True)
    ]
    rows = (f"{a},{b}".rstrip("" if empty else ",") for a, b in zip(*sides, strict=True))
    table = table_of(TWO_CLOCKS + "\n".join(rows))
    assert [each.role for each in table.channels] == ["time", "load", "time", "cmod"]
    assert np.isfinite(table.values).sum(axis=0).tolist() == np.repeat(counts, 2).tolist()


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (HEADER + body("{t},{f},\n{t},,{c}"), [3602, 1801, 1801]),
        (HEADER + body("{t},{f}\n{t},,{c}"), [3602, 1801, 1801]),
        (HEADER + body("{t},{f},") + body("{t},,{c}"), [3602, 1801, 1801]),
        (TWO_CLOCKS + body("{t},{f},,\n,,{t},{c}"), [1801] * 4),
        ("Load (kN),CMOD (mm)\n" + body("{f},{c}", ROWS[:900]) + body("{f},", ROWS[900:]), [1801, 900]),
        ("Load,CMOD\n" + body("{f} kN,{c} mm", ROWS[:900]) + body("{f} kN,", ROWS[900:]), [1801, 900]),
    ],
    ids=["in turn", "short rows", "one after the other", "two clocks", "no clock", "units"],
)
def test_rows_that_hold_only_some_channels_are_kept(text, counts):
    assert np.isfinite(table_of(text).values).sum(axis=0).tolist() == counts


@pytest.mark.parametrize(
    "names",
    [
        "Time Load,Load,Time CMOD,CMOD",
        "t_load,load,t_cmod,cmod",
        "load_s,load_kN,cmod_s,cmod_mm",
        "Time,Load,Time.1,CMOD",
    ],
)
def test_each_channel_s_clock_is_a_time(names):
    table = table_of(f"{names}\n" + body("{t},{f},{t},{c}"))
    assert [each.role for each in table.channels] == ["time", "load", "time", "cmod"]
