import io
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

from fibrelab.reporting.outputs import render
from reporting.made import ISSUE, SUPPLIED, beam, curve_of, evaluation


def sheets(made, issue=None):
    book = openpyxl.load_workbook(io.BytesIO(render(made, ["xlsx"], issue)["results.xlsx"]))
    tables = {sheet.title: list(sheet.values) for sheet in book}
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


@pytest.fixture(scope="module")
def book():
    return sheets(evaluation(**SUPPLIED), ISSUE)


def test_values_are_unrounded_numbers_under_their_units(book):
    assert list(book) == ["Summary", "Specimens", "Statistics", "Classes", "Findings", "Curves"]
    assert book["Specimens"][1]["F_R1_kN"] == approx(17.1875)
    assert book["Specimens"][1]["expanded_uncertainty_f_L_MPa"] == 0.061
    f_R1 = book["Statistics"][1]
    assert (f_R1["quantity"], f_R1["n"], f_R1["characteristic_MPa"]) == ("f_R1_MPa", 3, approx(4.555))
    first = book["Classes"][0]
    assert (first["class"], first["margin_MPa"], first["met"]) == ("R14/R33", approx(0.555), True)
    assert "few-specimens" in [row["code"] for row in book["Findings"]]


def test_the_summary_says_what_the_workbook_is(book):
    summary = {row["item"]: row["value"] for row in book["Summary"]}
    assert (summary["status"], summary["report"], summary["conforms"]) == ("Issued", "TR-2026-0007", False)
    assert summary["test.cast"] == datetime(2026, 3, 2)
    assert sheets(evaluation(simulated=True))["Summary"][1]["value"] == "Draft, Simulated data"


def test_the_grid_holds_the_points_read_and_leaves_out_what_was_not_measured():
    beams = [beam("B1", 5), beam("B2", 6), beam("B3", 1, status="excluded")]
    curves = {each.id: curve_of(each, end) for each, end in zip(beams, (4.2, 3.0, 4.2), strict=True)}
    rows = {row["cmod_mm"]: row for row in sheets(evaluation(beams, curves=curves))["Curves"]}
    assert (rows[0.5]["B2 load_kN"], rows[0.5]["mean_stress_MPa"]) == approx((18.75, 5.5))
    assert rows[0.5]["B3 (excluded) load_kN"] == approx(3.125)
    assert (rows[3.5]["B2 load_kN"], rows[3.5]["valid_beams"]) == (None, 1)
