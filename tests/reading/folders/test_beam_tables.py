"""A hidden sheet is a beam only where it is asked for."""

from dataclasses import replace

import pytest
from pytest import approx

import fibrelab
from beams import codes, message, write_batch
from fibrelab.reading.tables import formats
from layouts import OTHER_ROWS, ROWS, read, xlsx

NAMES = ("Time (s)", "Load (kN)", "CMOD (mm)")
BOOK = xlsx(Old=[NAMES, *OTHER_ROWS], New=[NAMES, *ROWS])


@pytest.fixture(autouse=True)
def _old_is_hidden(monkeypatch):
    named = formats._named
    monkeypatch.setattr(
        formats, "_named", lambda tables: (replace(each, hidden=each.name == "Old") for each in named(tables))
    )


@pytest.mark.parametrize("sheet", [{}, {"specimens.csv": "specimen\nB1\n"}])
def test_a_hidden_sheet_is_left_out_and_said_to_be(tmp_path, sheet):
    results = fibrelab.evaluate(write_batch(tmp_path / "a", {"B1.xlsx": BOOK} | sheet, beams=0))
    assert [(each.id, each.F_R3_kN) for each in results.specimens] == [("B1", approx(9))]
    assert '"Old" is hidden' in message(results, "file-ignored")
    assert "record-unlisted" not in codes(results)


@pytest.mark.parametrize(
    "sheet", ["specimen,file,table\nA,B1.xlsx,Old\nB,B1.xlsx,\n", "specimen\nOld\nNew\n"]
)
def test_the_specimen_sheet_may_name_it(tmp_path, sheet):
    results = fibrelab.evaluate(
        write_batch(tmp_path / "a", {"B1.xlsx": BOOK, "specimens.csv": sheet}, beams=0)
    )
    assert [each.F_R3_kN for each in results.specimens] == approx([4.5, 9])
    assert "file-ignored" not in codes(results)


def test_one_file_gives_its_visible_sheet_unless_the_other_is_named():
    result = read(BOOK, "Old.xlsx")
    assert (result.F_R3_kN, result.doubtful) == (approx(9), ())
    assert "--table" in message(result, "file-ignored")
    assert read(BOOK, table="Old").F_R3_kN == approx(4.5)
    assert '"Old" (hidden)' in read(xlsx(Old=[NAMES, *ROWS])).reason
