"""A spreadsheet's error is never an empty cell, a reason or a name."""

import io

import pytest
import xlsxwriter
import xlwt

from books import ERROR, FORMATS, Formula, cells
from fibrelab.actions.revise import rows_of, with_sheet
from fibrelab.model.finding import FibrelabError
from fibrelab.qa.pour_log import read_pours
from fibrelab.validation.schemas import SPECIMEN_SHEET
from fibrelab.validation.sheet import read_specimen_sheet
from fibrelab.validation.typed import read_table
from layouts import xlsx

every_format = pytest.mark.parametrize("write", FORMATS)


def sheet(data):
    return read_table("specimens.x", data, SPECIMEN_SHEET)


@every_format
def test_errors_and_uncalculated_formulas_are_faults_and_empty_text_is_empty(write):
    rows = [
        ("specimen", "exclude"),
        ("B1", ERROR),
        ("B2", Formula(None)),
        ("B3", Formula("")),
        ("B4", Formula("wet")),
    ]
    one, two, three, four = sheet(write({"Beams": cells(rows)})).rows
    assert one.faults[0].message == (
        'specimens.x, sheet "Beams", cell B2: exclude holds the spreadsheet error #REF!. '
        "Correct the formula, or type in the value."
    )
    assert "cell B3: exclude holds a formula that was never calculated" in two.faults[0].statement
    assert [row.values.get("exclude") for row in (one, two, three, four)] == [None, None, None, "wet"]
    assert not three.faults and not four.faults


def by_xlsxwriter(rows):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        page = book.add_worksheet()
        for place, cell in cells(rows).items():
            page.write(*place, cell)
    return stream.getvalue()


def by_xlwt(rows):
    page = (book := xlwt.Workbook()).add_sheet("A")
    for place, cell in cells(rows).items():
        page.write(*place, xlwt.Formula(cell[1:]) if cell[0] == "=" else cell)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("write", [by_xlsxwriter, by_xlwt, lambda rows: xlsx(A=rows)])
def test_a_formula_from_a_library_stays_a_fault_when_the_sheet_is_written_anew(write):
    files = {"specimens.xlsx": write([("specimen", "exclude"), ("B1", '=IF(1=1,"wet","")')])}
    for each in (files, with_sheet(files, rows_of(files))):
        assert "never calculated" in read_specimen_sheet(each).rows[0].faults[0].statement


@every_format
def test_a_pour_of_errors_stays_and_cannot_pass(write):
    pours, _ = read_pours("pours.x", write({"Log": cells([("pour", "volume"), ("P1", 90), (ERROR, ERROR)])}))
    assert [(each.id, len(each.doubts)) for each in pours] == [("P1", 0), ("line 3", 2)]


@pytest.mark.parametrize("column", ["specimen", "pour", "exclude", "accept", "width_mm"])
@pytest.mark.parametrize(
    "text", ["#N/A", "#BEZUG!", "#NV", "Err:502", "#¡DIV/0!", "#ССЫЛКА!", "#NAME?", "#Н/Д"]
)
def test_in_csv_too_and_in_any_language(column, text):
    (row,) = sheet(f"file,{column}\nB1.csv,{text}\n".encode()).rows
    assert column not in row.values and f"line 2: {column} holds" in row.faults[0].statement


@pytest.mark.parametrize("name", ["#12", "#A1", "#3 north", "Error in casting"])
def test_a_name_with_a_hash_is_no_error(name):
    assert sheet(f"specimen,pour\nB1,{name}\n".encode()).rows[0].values["pour"] == name


def test_an_error_as_a_heading_is_refused_and_one_among_the_remarks_is_told():
    with pytest.raises(FibrelabError, match="line 1: a heading holds"):
        sheet(b"specimen,#REF!\nB1,wet\n")
    read = sheet(b"specimen,remarks\nB1,#REF!\n")
    assert not read.rows[0].faults and [each.code for each in read.findings] == ["cell-error"]


@every_format
def test_a_hidden_sheet_is_never_the_table(write):
    old, new = cells([("specimen", "pour", "exclude"), ("X", "P1", "wet")]), cells([("specimen",), ("B1",)])
    assert sheet(write({"Old": old, "New": new}, hidden=["Old"])).rows[0].values == {"specimen": "B1"}
    with pytest.raises(FibrelabError, match="visible"):
        sheet(write({"Old": old, "New": cells([("Title",)])}, hidden=["Old"]))
