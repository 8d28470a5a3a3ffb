"""Error cells, hidden sheets and far cells, in every format of workbook."""

import io
import re
import zipfile

import pytest
import xlsxwriter
from pytest import approx

import books
from beams import LOADS_KN, codes, loads, message
from books import ERROR, FORMATS, Formula, cells
from fibrelab.model.finding import FibrelabError
from fibrelab.reading.tables.formats import read_tables
from layouts import ROWS, read

NAMES = ("Time (s)", "Load (kN)", "CMOD (mm)")
BEAM = cells([NAMES, *ROWS])
every_format = pytest.mark.parametrize("write", FORMATS)


@every_format
def test_a_row_of_errors_is_dropped_as_in_csv_and_its_cell_is_named(write):
    result = read(write({"Data": BEAM | {(700, column): ERROR for column in range(3)}}))
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert "line 701." in message(result, "reading-dropped")
    assert 'sheet "Data", cell A701 holds the spreadsheet error #REF!, and 2 more' in message(
        result, "cell-error"
    )


@every_format
def test_calculated_formulas_are_readings(write):
    result = read(write({"Data": BEAM | {(row, 1): Formula(each[1]) for row, each in enumerate(ROWS, 1)}}))
    assert loads(result) == approx(LOADS_KN, abs=0.025)
    assert not codes(result, "warning")


@every_format
@pytest.mark.parametrize(("fault", "cause"), [(ERROR, "#REF!"), (Formula(None), "never calculated")])
def test_a_load_without_values_is_refused_and_its_beam_does_not_vanish(write, fault, cause):
    spoilt = BEAM | {(row + 1, 1): fault for row in range(len(ROWS))}
    reason = read(write({"Data": spoilt})).reason
    assert 'B1.csv, sheet "Data", cell B2' in reason and cause in reason
    sound, lost = read_tables("all", write({"A": BEAM, "B": spoilt}))
    assert (sound.findings, lost.name, codes(lost, "error")) == ((), "B", {"cell-error"})


@pytest.mark.parametrize("calculated", [True, False])
def test_the_zeros_that_xlsxwriter_stores_are_no_readings_unless_it_was_given_results(calculated):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, NAMES)
        for row, (time, load, cmod) in enumerate([(0, 0, 0), *ROWS[1:]], 1):
            sheet.write_row(row, 0, (time, load))
            sheet.write_formula(row, 2, f"={cmod}", value=cmod * calculated)
    result = read(stream.getvalue())
    assert codes(result) & {"cell-error"} == (set() if calculated else {"cell-error"})
    assert result.status == ("valid" if calculated else "failed")


@every_format
def test_a_hidden_sheet_is_marked_and_pushes_no_visible_one_out(write):
    short = cells([NAMES, *ROWS[600:1800:100]])
    tables = read_tables("all", write({"Old": BEAM, "New": short}, hidden=["Old"]))
    assert [(each.name, each.hidden) for each in tables] == [("Old", True), ("New", False)]


@pytest.mark.parametrize(
    ("write", "place", "name"),
    [(each, (1_048_575, 1023), "AMJ1048576") for each in (books.xlsx, books.xlsb, books.ods)]
    + [(books.xls, (65_535, 1023), "AMJ65536"), (books.xlsx, (3, 2000), "BXY4")],
)
def test_a_far_cell_is_named_before_it_fills_the_memory(write, place, name):
    assert f"cell {name}" in message(read(write({"Data": BEAM | {place: "x"}})), "input-too-large")


@every_format
def test_a_stray_cell_within_the_limits_is_harmless(write):
    assert loads(read(write({"Data": BEAM | {(60_000, 25): "x"}}))) == approx(LOADS_KN, abs=0.025)


def rewritten(data, pattern, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return books.zipped({name: re.sub(pattern, new, archive.read(name)) for name in archive.namelist()})


def test_repeated_rows_and_columns_are_counted():
    one = books.ods({"Data": {(0, 0): ERROR}})
    wide = rewritten(one, b"cell table:formula", b'cell table:number-columns-repeated="16384" table:formula')
    long = rewritten(wide, b"-row>(?=<table:table-cell )", b'-row table:number-rows-repeated="1000000">')
    with pytest.raises(FibrelabError, match="XFD1000000"):
        read_tables("B1", long)


def test_cells_without_an_address_are_counted():
    bare = rewritten(books.xlsx({"Data": BEAM | {(900, 1): ERROR}}), rb' r="\w+"', b"")
    assert "cell B901" in message(read(bare), "cell-error")
