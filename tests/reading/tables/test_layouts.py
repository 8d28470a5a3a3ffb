"""Imitations of makers' layouts, workbooks and TDMS."""

import io
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt
from nptdms import ChannelObject, TdmsWriter
from pytest import approx

import fibrelab
from beams import LOADS_KN, codes, loads, write_batch
from layouts import HEADER, OTHER_ROWS, ROWS, body, read, xlsx

NAMES = ("Time (s)", "Load (kN)", "CMOD (mm)")
HALF = [each / 2 for each in LOADS_KN]
MTS = "\nData Acquisition\t\t\tTime:\t12.5\tSec\t3/30/2026 10:49:14 AM\nTime\tAxial Force\tCOD\nSec\tN\tmm\n"
TABS = "{t:.1f}\t{n:.1f}\t{c:.5f}"


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("B1")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(line, column, cell)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(rows):
    pd.DataFrame(rows).to_excel(stream := io.BytesIO(), engine="odf", header=False, index=False)
    return stream.getvalue()


def html(rows):
    return (
        "<html><table>"
        + "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) for row in rows)
        + "</table>"
    )


def tdms(rows):
    _, load, cmod = np.array(rows).T
    with TdmsWriter(stream := io.BytesIO()) as writer:
        writer.write_segment(
            [ChannelObject("B1", "Load", load, {"unit_string": "kN"}), ChannelObject("B1", "CMOD [mm]", cmod)]
        )
        return stream.getvalue()


LAYOUTS = {
    "WaveMatrix": lambda: (
        '"Total Time (s)","Cycle Elapsed Time (s)","Step","Position(8800 (0,1):Position) (mm)",'
        '"Load(8800 (0,1):Load) (kN)","CMOD(8800 (0,1):Strain 1) (mm)"\n' + body("{t},0.0,1,{t},{f},{c},")
    ),
    "Walter+Bai": lambda: (
        "S/No;System Date;C_1_Temps[s];C_1_Force[kN];C_1_Déplacement[mm];C_1_CMOD[mm]\n"
        + body("{i};30.03.2026 10:00:00;{t};{f};{t};{c}")
    ),
    "Matest": lambda: (
        "[TEST]\nWidth\t150\t150\n[GRAPH]\nTime (s)\tLoad (N)\tCMOD (mm)\n"
        + body(TABS)
        + "[CHECKSUM]\n4187\t12\n"
    ).encode("utf-16"),
    "Bluehill": lambda: (
        'Results Table 1\n,Maximum Load,CMOD at Maximum Load\n,(kN),(mm)\n"1","16.0","0.035"\n\n'
        "1,Time,Extension,Load,CMOD\n,(s),(mm),(kN),(mm)\n" + body('"","{t}","{t}","{f}","{c}"')
    ),
    "catman": lambda: (
        "Zeit CH=1\tKraft CH=2\tCMOD CH=3\ns\tN\tmm\n"
        + "Sensor: Kraft\tSensor: Weg\tSensor: Clip\n" * 60
        + "0\t0\t0\nTara\tTara\tTara\n"
        + body(TABS)
    ),
    "MTS in blocks": lambda: "".join(
        MTS + body(TABS, ROWS[start : start + 97]) for start in range(0, 1801, 97)
    ),
    "MTS with a time for each step": lambda: (
        MTS + body(TABS, ROWS[:600]) + MTS + body(TABS, [(t - 120, f, c) for t, f, c in ROWS[600:]])
    ),
    "xlsx": lambda: xlsx(Results=[("Fmax", "b"), (16, 150)], Values=[("B1",) * 3, NAMES, *ROWS]),
    "xlsx with numbers as text": lambda: xlsx(
        B1=[NAMES, *([str(each).replace(".", ",") for each in row] for row in ROWS)]
    ),
    "xlsx in one column": lambda: xlsx(B1=[[line] for line in (HEADER + body()).splitlines()]),
    "xls": lambda: xls([NAMES, *ROWS]),
    "ods": lambda: ods([NAMES, *ROWS]),
    "text named xls": lambda: HEADER + body(),
    "HTML named xls": lambda: html([NAMES, *ROWS]),
    "TDMS": lambda: tdms(ROWS),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_beam(layout):
    result = read(LAYOUTS[layout](), "B1.xls")
    assert loads(result) == approx(LOADS_KN, abs=0.025), result.reason
    assert not codes(result, "warning")


def side_by_side():
    left, right = body(rows=OTHER_ROWS).splitlines(), body().splitlines()
    rows = (f"{one},{other}\n" for one, other in zip([*left, *[",,"] * 21], right, strict=True))
    return '"A",,,"B",,\nTime,Force,CMOD,Time,Force,CMOD\nsec,kN,mm,sec,kN,mm\n' + "".join(rows)


LATER = [(t + 2000, f, c) for t, f, c in ROWS]
SEVERAL = {
    "Shimadzu": (side_by_side, ["A", "B"]),
    "a sheet each": (lambda: xlsx(A=[NAMES, *OTHER_ROWS], B=[NAMES, *ROWS]), ["A", "B"]),
    "time starts again": (lambda: HEADER + body(rows=OTHER_ROWS) + HEADER + body(), ["all-1", "all-2"]),
    "time runs on": (lambda: HEADER + body(rows=OTHER_ROWS) + HEADER + body(rows=LATER), ["all-1", "all-2"]),
    "no second header": (lambda: HEADER + body(rows=OTHER_ROWS) + body(), ["all-1", "all-2"]),
    "no time": (
        lambda: "".join("Load (kN),CMOD (mm)\n" + body("{f},{c}", each) for each in (OTHER_ROWS, ROWS)),
        ["all-1", "all-2"],
    ),
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_beams_in_one_file(tmp_path, layout):
    content, ids = SEVERAL[layout]
    first, second = fibrelab.evaluate(write_batch(tmp_path, {"all.csv": content()}, beams=0)).specimens
    assert [first.id, second.id] == ids
    assert loads(first) + loads(second) == approx(HALF + LOADS_KN, abs=0.025)
    assert not codes(first, "warning") | codes(second, "warning")


def test_one_record_is_chosen_by_its_table():
    assert codes(read(side_by_side())) == {"table-ambiguous"}
    assert (
        loads(read(side_by_side(), table="b"))
        == loads(read(side_by_side(), table="2"))
        == approx(LOADS_KN, abs=0.025)
    )


@pytest.mark.parametrize("cut", [lambda data: data[:2000], lambda data: data[:4] + b"rubbish" * 99])
@pytest.mark.parametrize("layout", ["xlsx", "xls"])
def test_a_damaged_workbook_is_refused_by_name(layout, cut):
    assert read(cut(LAYOUTS[layout]()), "B1.xlsx").reason.startswith("B1.xlsx: the workbook is damaged")


def test_a_page_without_a_table_is_refused_as_such():
    assert "HTML" in read("<!DOCTYPE html><p>Sign in</p>", "B1.xlsx").reason


def test_a_workbook_is_bounded_before_it_is_unpacked(monkeypatch):
    original = zipfile.ZipFile(io.BytesIO(xlsx(B1=[(1, 2), (3, 4)])))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as far:
        for name in original.namelist():
            far.writestr(name, original.read(name).replace(b'r="B2"', b'r="XFD1048576"'))
    assert codes(read(stream.getvalue())) == {"input-too-large"}
    monkeypatch.setattr("fibrelab.reading.limits.UNPACKED_BYTES", 100_000)
    assert codes(read(LAYOUTS["xlsx"]())) == {"input-too-large"}


def test_tdms_without_its_extra_says_how_to_install_it(monkeypatch):
    content = tdms(ROWS)
    monkeypatch.setitem(sys.modules, "nptdms", None)
    assert 'pip install ".[tdms]"' in read(content).reason
