"""Ways to write numbers, units and names."""

import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads, message
from fibrelab.reading.tables.cells import clock, number
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reading.units import split_heading
from layouts import HEADER, ROWS, body, read, xlsx

WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
TONNES = [(t, f / 9.80665, c) for t, f, c in ROWS]
IN_CELLS = "{f:.4f} kN,{c:.5f} mm"


def ranging(small, large):
    """As an indicator that changes its range at 10 kN."""
    return "".join(body(small if row[1] < 10 else large, [row]) for row in ROWS)


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1.640000E+0001", ".", 16.4),
        ("0.164D+02", ".", 16.4),
        ("1,64d-01", ",", 0.164),
        ("１６．４", ".", 16.4),
        ("-  16.4", ".", -16.4),
    ],
)
def test_numbers(cell, mark, value):
    assert number(cell, mark) == value


@pytest.mark.parametrize("date", ["2026-03-30", "30 Mar 2026", "30-Mar-26", "March 30, 2026"])
def test_a_date_before_a_time_is_passed_over(date):
    assert clock(f"{date} 10:00:01.5") == 36_001.5


def test_a_name_like_1d2_is_no_number():
    assert str(number("1D2", ".")) == "nan"


SOUND = {
    "Fortran": lambda: HEADER + body("{t:.5E},{f:.5E},{c:.5E}").replace("E", "D"),
    "long exponents": lambda: (
        HEADER + body("{t:.5E};{f:.5E};{c:.5E}").replace("E+", "E+00").replace(".", ",")
    ),
    "full width": lambda: (HEADER + body()).translate(WIDE),
    "full-width units in a row": lambda: "Time,Load,CMOD\n（ｓ）,【kN】,［㎜］\n" + body(),
    "tf": lambda: "Carga (tf),CMOD (mm)\n" + body("{f},{c}", TONNES),
    "tonf": lambda: "load_tonf,cmod_mm\n" + body("{f},{c}", TONNES),
    "units in cells": lambda: "Width,150 mm,Depth,150 mm\nLoad,CMOD\n" + body(IN_CELLS) + "Max,16 kN,4 mm\n",
    "and in the heading": lambda: HEADER + body("{t:.1f}s,{f:.4f}kN,{c:.5f}mm"),
    "with decimal commas": lambda: (
        "Zeit;Kraft;CMOD\n" + body("{t:.1f};{n:.1f} N;{um:.2f} µm").replace(".", ",")
    ),
    "between spaces": lambda: "Load CMOD\n" + body("{f:.4f} kN {c:.5f} mm"),
    "in a workbook": lambda: xlsx(
        B1=[("Load", "CMOD"), *(row.split(",") for row in body(IN_CELLS).splitlines())]
    ),
    "without names": lambda: "Ch1,CMOD\n" + body(IN_CELLS),
    "N and kN": lambda: "Load,CMOD\n" + ranging("{n:.1f} N,{c:.5f} mm", "{f:.4f} kN,{um:.2f} um"),
    "beside plain numbers": lambda: (
        "No,Time,Load,CMOD\n" + ranging("{i},{t},{n} N,{c} mm", "{i},{t},{f} kN,{c} mm")
    ),
    "in cells of their own": lambda: "Load,Unit,CMOD,Unit\n" + ranging("{n},N,{c},mm", "{f},kN,{c},mm"),
    "block by block": lambda: (
        "Load,CMOD\n" + body("{n} N,{c} mm", ROWS[:500]) + "Load,CMOD\n" + body(IN_CELLS, ROWS[500:])
    ),
    "N for no": lambda: "Load (kN),Valid,CMOD (mm)\n" + ranging("{f},N,{c}", "{f},Y,{c}"),
    "units in remarks": lambda: "Load (kN),CMOD (mm),Remark\n" + ranging("{f},{c},5 kN", "{f},{c},2 mm"),
    "minima and maxima": lambda: "time_s,load_min,load_max,load_kN,cmod_mm\n" + body("{t},{n},{n},{f},{c}"),
    "a smoothed load": lambda: "load_s,load_kN,cmod_h,cmod_mm\n" + body("{n},{f},{um},{c}"),
    "only a minimum": lambda: "time_s,load_kN_min,cmod_mm\n" + body(),
}


@pytest.mark.parametrize("notation", SOUND)
def test_the_loads_come_out_with_no_assumed_unit(notation):
    result = read(SOUND[notation]())
    assert loads(result) == approx(LOADS_KN, abs=0.025), result.reason
    assert not codes(result, "warning")


@pytest.mark.parametrize(
    ("names", "small", "cause"),
    [
        ("Load (kN),CMOD", "{n} N,{c} mm", "Load (kN) has a cell in N at line 2, against its heading"),
        ("Load,CMOD", "{f} MPa,{c} mm", "cannot be converted"),
        ("Load,CMOD", "{f} t,{c} mm", "cannot be converted"),
    ],
)
def test_cells_whose_units_conflict_are_refused(names, small, cause):
    assert cause in message(read(f"{names}\n" + ranging(small, IN_CELLS)), "unit-conflict")


def test_a_bare_number_among_cells_in_two_units_is_refused():
    lines = ("Load,CMOD\n" + ranging("{n} N,{c} mm", IN_CELLS)).splitlines()
    lines[800] = "11.2,0.8 mm"
    assert "without a unit at line 801" in message(read("\n".join(lines)), "unit-conflict")


def test_a_gap_among_the_first_rows_with_units_loses_no_reading():
    (table,) = read_tables(
        "B1.csv", ("Load,CMOD\n" + body(IN_CELLS, ROWS[:8]) + "NAN,NAN\n" + body(IN_CELLS, ROWS[8:])).encode()
    )
    assert len(table.lines) == len(ROWS) + 1


@pytest.mark.parametrize(
    "names",
    [
        "Load (tons),CMOD (mm)",
        "Load (US ton),CMOD (mm)",
        "load_short_tons,cmod_mm",
        "Load,CMOD\nt,mm",
        "Load (tonf),CMOD (in)",
    ],
)
def test_tons_of_unknown_size_are_asked_about(names):
    """At 16 tons the readings would pass for kN."""
    assert codes(read(f"{names}\n" + body("{f},{c}"))) == {"unit-unknown"}


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        *(
            (each, None)
            for each in ("load_min", "Load s", "load_m", "load_in", "CMOD_N", "cmod_min", "time_m")
        ),
        *(
            ("time_min", "min"),
            ("load_time_s", "s"),
            ("CMOD_in", "in"),
            ("Ch0_s", "s"),
            ("Load point_mm", "mm"),
        ),
    ],
)
def test_a_suffix_is_a_unit_only_of_the_quantity_named(heading, unit):
    assert split_heading(heading)[1] == unit


def test_a_peak_that_the_machine_holds_is_never_the_load():
    held = [(t, max(f for _, f, _ in ROWS[: index + 1]), c) for index, (t, _, c) in enumerate(ROWS)]
    assert codes(read("time_s,load_max (kN),cmod_mm\n" + body(rows=held))) == {"no-load-channel"}


def test_milliseconds_may_follow_a_colon():
    assert clock("03/30/2026 10:15:02:250") == 36_902.25


@pytest.mark.parametrize(
    "header",
    [
        *(f"Load (kN),{each}" for each in ("CMOD (Volts)", "CMOD_V", "CMOD %", "CMOD [microstrain]")),
        *(f"{each},CMOD (mm)" for each in ("Load (%FS)", "Load (percent)", "Load %")),
        "Load,CMOD\nkN,Volts",
    ],
)
def test_no_unit_is_assumed_for_a_sensors_signal(header):
    content = header + "\n" + body("{f:.4f},{c:.5f}", [(t, 2 * f, 2 * c) for t, f, c in ROWS])
    assert codes(read(content)) in ({"unit-unknown"}, {"unit-missing"})


def test_a_heading_and_a_row_of_units_that_differ_are_asked_about():
    content = HEADER + "s,kip,mm\n" + body()
    assert "kN or kip" in read(content).reason
    assert loads(read(content, channels={"load_unit": "kN"})) == approx(LOADS_KN, rel=0.005)


def test_units_that_change_in_the_middle_of_a_test_are_not_passed_over():
    start, kips = "Time,Load,CMOD\ns,kN,mm\n" + body(rows=ROWS[:900]), [(t, f / 4.448, c) for t, f, c in ROWS]
    assert read(start + "s,kip,mm\n" + body(rows=kips[900:])).status == "failed"
    assert loads(read(start + "s,kN,mm\n" + body(rows=ROWS[900:]))) == approx(LOADS_KN, rel=0.005)


def test_a_set_point_is_known_by_the_row_above_its_name():
    header = "Time,Feedback,Command,Feedback\nt (s),Load (kN),CMOD (mm),"
    readings = body("{t:.1f},{f:.4f},{t:.3f},{c:.5f}")
    assert codes(read(header + "LVDT (mm)\n" + readings)) == {"no-cmod-channel"}
    assert loads(read(header + "CMOD (mm)\n" + readings)) == approx(LOADS_KN, rel=0.005)
