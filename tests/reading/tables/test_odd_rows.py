"""Rows and headers that do not line up cell by cell."""

from datetime import datetime, timedelta

import pytest
from pytest import approx

from beams import LOADS_KN, codes, loads
from layouts import HEADER, ROWS, body, read


def stamped(template):
    start = datetime(2026, 3, 30, 10)
    return "".join(
        template.format(at=start + timedelta(seconds=t), ms=round(t % 1 * 1000), f=f, c=c, i=i) + "\n"
        for i, (t, f, c) in enumerate(ROWS, 1)
    )


GRAPHTEC = """Vendor,GRAPHTEC Corporation
AMP Settings
CH,Signal name,Input,Range,Filter,Span
CH1, "Load",DC,10V,Off,50.000000,0.000000,kN
CH2, "CMOD",DC,10V,Off,5.000000,0.000000,mm
Logic/Pulse,Off
Data
Number,Date&Time,ms,CH1,CH2,Alarm1-10,AlarmOut
NO.,Time,ms,kN,mm,A1234567890,A1234
""" + stamped("{i},{at:%Y/%m/%d %H:%M:%S},{ms},{f:+.3f},{c:+.5f},LLLLLLLLLL,LLLL")

FILES = {
    "formulas": HEADER + body('="{t:.1f}",="{f:.4f}",="{c:.5f}"'),
    "quoted formulas": HEADER + body('"=""{t:.1f}""","=""{f:.4f}""","=""{c:.5f}"""'),
    "formulas with commas": '="Time (s)";="Load (kN)";="CMOD (mm)"\n'
    + body('="{t:.1f}";="{f:.4f}";="{c:.5f}"').replace(".", ","),
    "date and time under one name": "Time Load(kN) CMOD(mm)\n" + stamped("{at:%Y-%m-%d %H:%M:%S.%f} {f} {c}"),
    "date and time under two": "Date Time Load(kN) CMOD(mm)\n" + stamped("{at:%d.%m.%Y %H:%M:%S.%f} {f} {c}"),
    "a delimiter first": HEADER + body(",{t},{f},{c}"),
    "a delimiter first, and last in the names": HEADER.replace("\n", ",\n") + body(",{t},{f},{c}"),
    "a delimiter at both ends": HEADER + body(",{t},{f},{c},"),
    "Graphtec": GRAPHTEC,
}


@pytest.mark.parametrize("name", FILES)
def test_each_gives_the_loads_and_the_time(name):
    result = read(FILES[name])
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert result.final_rate_mm_min == approx(0.2, rel=0.01)
    assert not result.findings


def test_an_empty_first_column_does_not_shift_the_names():
    result = read(HEADER.replace("\n", ",\n") + body(",{f},{c},{i}"))
    assert loads(result) == approx(LOADS_KN, abs=0.025)


def test_graphtec_channels_in_volts_are_no_load():
    assert codes(read(GRAPHTEC.replace("ms,kN", "ms,V"))) == {"no-load-channel"}
