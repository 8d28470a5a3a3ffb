"""The one path that every typed table takes."""

import datetime
import subprocess
import sys

import pandera.pandas as pa
import pytest

from fibrelab import FibrelabError
from fibrelab.validation.schemas import FIBRE_SAMPLES, POUR_LOG, SPECIMEN_SHEET
from fibrelab.validation.typed import date, decimal, read_table, reason, text, yes_or_no


def rows_of(schema, *lines):
    return read_table("t.csv", "\n".join(lines).encode(), schema).rows


def statements(row):
    return [each.statement for each in row.faults]


@pytest.mark.parametrize(
    ("column", "cell", "value"),
    [
        (decimal(-5, 5, "kN"), "-0,25 kN", -0.25),
        (text(), "two   words", "two words"),
        (reason(), "Clip gauge slipped", "Clip gauge slipped"),
        (reason(), "no", None),
        (yes_or_no(), "Ja", True),
        (yes_or_no(), "0", False),
        (date(), "30.3.2026", datetime.date(2026, 3, 30)),
    ],
)
def test_one_line_declares_a_column(column, cell, value):
    filled, empty = rows_of(SPECIMEN_SHEET.add_columns({"new": column}), "specimen;New", f"B1;{cell}", "B2;")
    assert (filled.values, filled.faults) == ({"specimen": "B1", "new": value}, ())
    assert (empty.values, empty.faults) == ({"specimen": "B2"}, ())


def test_every_fault_is_listed_with_its_place_cause_and_cure():
    header = "specimen;hsp;width;crack outside notch;span"
    first, second, third = rows_of(SPECIMEN_SHEET, header, "B1;abc;15;maybe;500", "B2;125;150;no;500", "B3;5")
    assert [(each.code, each.statement, each.advice) for each in first.faults] == [
        ("sheet-invalid", 't.csv, line 2: hsp_mm "abc" is not a number.', "Give it as one number in mm."),
        (
            "sheet-invalid",
            't.csv, line 2: width_mm "15" lies outside 20 to 1000 mm.',
            "Give it as one number in mm.",
        ),
        (
            "sheet-invalid",
            't.csv, line 2: crack_outside_notch "maybe" is neither yes nor no.',
            "Write one of them.",
        ),
    ]
    assert first.values == {"specimen": "B1", "span_mm": 500}
    assert second.faults == ()
    assert statements(third) == ['t.csv, line 4: hsp_mm "5" lies outside 20 to 1000 mm.']


def test_a_long_table_loses_no_fault():
    rows = rows_of(POUR_LOG, "pour;volume", *(f"P{number};0" for number in range(500)))
    assert all(len(row.faults) == 1 for row in rows)


@pytest.mark.parametrize(
    ("cell", "sound"), [("19.99", False), ("20", True), ("1000", True), ("1000.1", False)]
)
def test_a_range_includes_its_ends(cell, sound):
    (row,) = rows_of(SPECIMEN_SHEET, "specimen;width", f"B1;{cell}")
    assert ("width_mm" in row.values, not row.faults) == (sound, sound)


def test_a_comma_before_three_digits():
    (beam,) = rows_of(SPECIMEN_SHEET, "specimen;f_R1_MPa", "B1;1,250")
    (pour,) = rows_of(POUR_LOG, "pour;volume", "P1;1,250")
    (sample,) = rows_of(FIBRE_SAMPLES, "sample;pour;mass_kg", "S1;P1;1,250")
    assert (beam.values["f_R1_MPa"], sample.values["mass_kg"]) == (1.25, 1.25)
    assert statements(pour) == ['t.csv, line 2: volume_m3 "1,250" could be 1.25 or 1250 m³.']


def test_a_cell_that_must_be_filled_has_one_fault():
    empty, wrong = rows_of(POUR_LOG, "pour;volume;mix", ";;C30", "Initial;much;C30")
    assert statements(empty) == ["t.csv, line 2: pour is empty.", "t.csv, line 2: volume_m3 is empty."]
    assert statements(wrong) == [
        't.csv, line 3: pour "Initial" stands for the initial testing.',
        't.csv, line 3: volume_m3 "much" is not a number.',
    ]


def test_a_shifted_row_has_that_fault_alone():
    (row,) = rows_of(POUR_LOG, "pour,volume", "P1,0,5")
    assert statements(row) == ["t.csv, line 2: 3 cells stand under 2 headings, so they may have shifted."]


def test_each_absent_column_is_named():
    with pytest.raises(FibrelabError, match=r"(?s)no column sample\..*no column pour\."):
        rows_of(FIBRE_SAMPLES, "truck,content", "a,40")


@pytest.mark.parametrize("schema", [SPECIMEN_SHEET, POUR_LOG, FIBRE_SAMPLES])
def test_headings_alone_are_a_table_without_rows(schema: pa.DataFrameSchema):
    assert rows_of(schema, ",".join(schema.columns)) == ()


@pytest.mark.parametrize(
    "work",
    [
        "main(['--help'])",
        "main('qa plan --class 3 --volume 250'.split())",
        "import fibrelab.evaluation.batch",
    ],
)
def test_pandera_is_imported_only_for_a_table(work):
    script = f"import sys; from fibrelab.cli import main; {work}; assert not {{'pandas', 'pandera'}} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
