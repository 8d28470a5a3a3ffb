"""Imitations of LabVIEW's measurement files and of Campbell's TOA5."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads
from fibrelab.reading.tables.formats import read_tables
from layouts import ROWS, body, read, xlsx

START = datetime(2026, 3, 30, 23, 50)
STEP = 0.2
TIMES = np.arange(0, ROWS[-1][0], STEP)
EVEN = np.column_stack(
    [TIMES, *(np.interp(TIMES, np.array(ROWS)[:, 0], each) for each in np.array(ROWS).T[1:])]
)
FILE_HEADER = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDecimal_Separator\t.\n***End_of_Header***\t\n"
)


def header(
    samples, x="One", *, at=(0, 0), x0=(0, 0), steps=(STEP, STEP), names=("Load", "CMOD"), units=("kN", "mm")
):
    tags = {
        "Samples": samples,
        "Date": ["2026/03/30"] * 2,
        "Time": [(START + timedelta(seconds=each)).strftime("%H:%M:%S.%f") for each in at],
        "Y_Unit_Label": units,
        "X_Dimension": ["Time"] * 2,
        "X0": [f"{each:.16E}" for each in x0],
        "Delta_X": [f"{each:.6f}" for each in steps],
    }
    gap, between = ("\t\t", "\tX_Value\t") if x == "Multi" else ("\t", "\t")
    rows = "".join(f"{tag}\t{gap.join(map(str, cells))}\t\n" for tag, cells in tags.items())
    return f"\t\nChannels\t2\t\t\n{rows}***End_of_Header***\t\t\t\nX_Value\t{between.join(names)}\tComment\n"


def lvm(x="One", size=500, *, headers=True, restarts=False, rows=EVEN, **said):
    template = {
        "One": "{t:.6f}\t{f:.6f}\t{c:.6f}",
        "No": "\t{f:.6f}\t{c:.6f}",
        "Multi": "{t:.6f}\t{f:.6f}\t{t:.6f}\t{c:.6f}",
    }[x]
    text = [FILE_HEADER]
    for start in range(0, len(rows), size):
        part, at = rows[start : start + size], float(rows[start, 0])
        if headers or not start:
            text.append(header([len(part)] * 2, x, at=(at, at), x0=(0, 0) if restarts else (at, at), **said))
        text.append(body(template, part - [at * restarts, 0, 0]))
    return "".join(text)


def table_of(text):
    (table,) = read_tables("B1.lvm", text.encode())
    return table


@pytest.mark.parametrize("restarts", [False, True])
@pytest.mark.parametrize(("size", "headers"), [(500, True), (3, True), (1, True), (100, False)])
@pytest.mark.parametrize("x", ["One", "No", "Multi"])
def test_an_lvm_file_gives_its_names_its_units_and_one_running_time(x, size, headers, restarts):
    rows = EVEN[: 200 * size]
    table = table_of(lvm(x, size, headers=headers, restarts=restarts, rows=rows))
    time, load, cmod = ("s", "time"), ("kN", "load"), ("mm", "cmod")
    assert [(each.unit, each.role) for each in table.channels] == [time, load, *[time] * (x == "Multi"), cmod]
    np.testing.assert_allclose(table.values, rows[:, [0, 1, 0, 2] if x == "Multi" else [0, 1, 2]], atol=1e-6)


def commented(text):
    lines = text.splitlines()
    for index, comment in ((16, "Start"), (300, "First crack"), (400, 'Marked "A", 5 cm')):
        lines[index] += f"\t{comment}"
    return "\n".join(lines)


def as_workbook(text):
    return xlsx(B1=[line.split("\t") for line in text.splitlines()])


@pytest.mark.parametrize("x", ["One", "No", "Multi"])
@pytest.mark.parametrize(
    "saved",
    [str, commented, as_workbook, lambda text: text.replace(".", ","), lambda text: text.replace("\t", ",")],
)
def test_an_lvm_file_gives_its_loads_however_it_is_saved(x, saved):
    result = read(saved(lvm(x)), "B1.lvm")
    assert loads(result) == approx(LOADS_KN, abs=0.05), result.reason
    assert not codes(result, "warning")


@pytest.mark.parametrize("names", [("Load", "CMOD"), ("Untitled", "Untitled 1")])
def test_a_beam_appended_to_an_lvm_file_is_a_table_of_its_own(names):
    text = lvm(names=names) + lvm(names=names).removeprefix(FILE_HEADER)
    assert [len(table.lines) for table in read_tables("B1.lvm", text.encode())] == [len(EVEN)] * 2


@pytest.mark.parametrize(("count", "step"), [(4, 2), (8, 1), (1, 1)])
@pytest.mark.parametrize("x", ["No", "One"])
def test_a_slower_channel_gets_its_own_time(x, count, step):
    """Each packet lasts 8 s. The readings are made equal to their true times."""
    text = FILE_HEADER + header((40, count), x, steps=(0.2, step))
    for packet in range(3):
        for row in range(40):
            load, cmod = f"{8 * packet + 0.2 * row:.1f}", f"{8 * packet + step * row:.1f}" * (row < count)
            text += f"{load * (x == 'One')}\t{load}\t{cmod}\n"
    table = table_of(text)
    assert [each.role for each in table.channels] == ["time", "load", "time", "cmod"]
    assert np.isfinite(table.values).sum(axis=0).tolist() == [120, 120, 3 * count, 3 * count]
    np.testing.assert_allclose(table.values[:, [0, 2]], table.values[:, [1, 3]])


@pytest.mark.parametrize(
    ("x", "said"), [("No", {"x0": (0, 10)}), ("One", {"at": (0, 10)}), ("Multi", {"at": (0, 10)})]
)
def test_a_channel_that_starts_later_keeps_its_start(x, said):
    rows = lvm(x, len(EVEN)).partition("Comment\n")[2]
    table = table_of(FILE_HEADER + header([len(EVEN)] * 2, x, **said) + rows)
    np.testing.assert_allclose(table.values[:, 2] - table.values[:, 0], 10)


def test_a_channel_without_a_clock_beside_one_with_a_clock_is_refused():
    assert "CMOD (mm) has a Delta_X of 1 s" in read(lvm(steps=(STEP, 1))).reason


def test_the_step_that_labview_writes_for_no_clock_makes_no_time():
    assert not table_of(lvm("No", 1, headers=False, steps=(1, 1))).columns("time")


def test_a_label_that_is_no_force_or_contradicts_the_name_is_asked_about():
    assert codes(read(lvm(units=("Volts", "mm")))) == {"unit-unknown"}
    assert codes(read(lvm(names=("Load (N)", "CMOD")))) == {"unit-unknown"}
    scaled = read(lvm(names=("Load (kN)", "CMOD_mm"), units=("Volts", "Volts")))
    assert loads(scaled) == approx(LOADS_KN, abs=0.05)


def toa5(*columns, stamps=True):
    """Each column is its name, its unit, its processing and a template for its cells."""
    columns = (*[("TIMESTAMP", "TS", "", '"{stamp}"'), ("RECORD", "RN", "", "{i}")] * stamps, *columns)
    *lines, cells = zip(*columns, strict=True)
    text = '"TOA5","4711","CR1000X","4711","CR1000X.Std.05","CPU:beam.CR1X","50269","Fast"\n'
    text += "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines)
    return text + "".join(
        ",".join(cells).format(stamp=START + timedelta(seconds=t), i=i, f=f"{f:.4f}", c=f"{c:.5f}") + "\n"
        for i, (t, f, c) in enumerate(ROWS)
    )


LOAD, CMOD = ("Load", "kN", "Smp", "{f}"), ("CMOD", "mm", "Smp", "{c}")
OTHERS = [
    ("BattV", "Volts", "Smp", "12.6"),
    ("PTemp", "Deg C", "Smp", "21.5"),
    ("Spare(1)", "", "Smp", '"NAN"'),
]
EXTREMES = [
    ("Load_Max", "kN", "Max", "17"),
    ("Load_TMx", "TS", "TMx", '"{stamp}"'),
    ("Load_Std", "kN", "Std", "0.01"),
]


@pytest.mark.parametrize("stamps", [True, False])
@pytest.mark.parametrize(
    "columns",
    [
        [LOAD, CMOD],
        [*OTHERS, *OTHERS, LOAD, CMOD],
        [("Load_Avg", "kN", "Avg", "{f}"), *EXTREMES, ("CMOD_Avg", "mm", "Avg", "{c}")],
        [("Load_kN_Avg", "", "Avg", "{f}"), ("CMOD_mm", "", "Smp", "{c}")],
        [("Ch(1)", "kN", "Smp", "{f}"), ("Ch_Tot(1)", "kN", "Tot", "99"), CMOD],
    ],
)
def test_toa5_gives_its_names_and_units(columns, stamps):
    text = toa5(*columns, stamps=stamps)
    result = read(text, "B1.dat")
    assert loads(result) == approx(LOADS_KN, abs=0.025), result.reason
    assert not codes(result, "warning")
    assert table_of(text).columns("time") == [0] * stamps


def test_nan_in_toa5_is_a_missing_reading():
    lines = toa5(LOAD, CMOD).splitlines()
    lines[700] = lines[700].rpartition(",")[0] + ',"NAN"'
    result = read("\n".join(lines))
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert codes(result, "warning") == {"reading-dropped"}
