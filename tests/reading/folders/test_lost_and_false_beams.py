"""No beam is lost, and nothing else is counted as one, without the user being told."""

import io

import openpyxl
import pytest
from pytest import approx

import fibrelab
from beams import GEOMETRY, LOADS_KN, codes, export, loads, message, write_batch
from layouts import HEADER, OTHER_ROWS, ROWS, body, read, xlsx

NAMES = ("Time (s)", "Load (kN)", "CMOD (mm)")
TYPED = "specimen,f_R1_MPa\nB1,3\nB2,4\nB3,5\n"


@pytest.fixture
def batch(tmp_path):
    return lambda files, beams=0, **options: fibrelab.evaluate(
        write_batch(tmp_path / "a", files, beams=beams, **options)
    )


def ids(results):
    return [each.id for each in results.specimens if each.status == "valid"]


@pytest.mark.parametrize("sheet", [{}, {"specimens.csv": "specimen\nB1\n"}])
def test_a_record_in_a_subfolder_is_reported(batch, sheet):
    results = batch({"day2/B4.csv": export(4)} | sheet, beams=1)
    assert ids(results) == ["B1"]
    assert "day2/B4.csv" in message(results, "record-unlisted")


def test_raw_data_in_a_subfolder_beside_a_table_of_results(batch):
    results = batch(
        {
            "Test.csv": "Specimen,Maximum Load\nA,16\n",
            "Test_RawData/A.csv": export(),
            "Test_RawData/B.csv": export(2),
        }
    )
    assert (ids(results), results.complete) == (["A", "B"], True)
    assert "subfolders-merged" in codes(batch({"other/C.csv": export(3)}))


def test_a_batch_inside_another_is_one_of_its_own(tmp_path):
    write_batch(write_batch(tmp_path / "a") / "retest", beams=2)
    assert [len(each.results.specimens) for each in fibrelab.run("a", formats=["json"], store=False)] == [
        3,
        2,
    ]


@pytest.mark.parametrize("between", ["", "Beam 2\n"])
def test_beams_one_after_the_other_without_time(batch, between):
    text = "Load (kN),CMOD (mm)\n" + body("{f},{c}", OTHER_ROWS) + between + body("{f},{c}")
    assert [each.F_R3_kN for each in batch({"all.csv": text}).specimens] == approx([4.5, 9])


@pytest.mark.parametrize(
    "label", ["Mean (MPa)", "Mean of 3", "Std deviation", "Char. value", "Desviación típica", "Ø", "fRk"]
)
def test_a_summary_row_never_counts(batch, label):
    results = batch({"specimens.csv": f"{TYPED}{label},1\n"})
    assert ids(results) == ["B1", "B2", "B3"]
    assert codes(results) & {"row-ignored", "incomplete"}


@pytest.mark.parametrize("row", ["SD-A,,1,", "Median barrier,,1,", "Max,P1,1,", "B9,,1,below minimum"])
def test_a_beam_is_not_taken_for_a_summary(batch, row):
    assert len(ids(batch({"specimens.csv": f"specimen,pour,f_R1_MPa,notes\n{row}\n"}))) == 1


def test_typed_results_beside_the_sheet_are_reported(batch):
    results = batch(
        {"specimens.csv": TYPED, "more.csv": "specimen,f_R1_MPa\nB4,1\n", "cubes.csv": "cube,f_c\nC1,40\n"}
    )
    assert message(results, "record-unlisted").startswith("more.csv")
    assert "cubes.csv" not in message(results, "record-unlisted")


def test_a_worksheet_of_means_and_a_table_of_results_are_no_beams(batch):
    assert ids(batch({"all.xlsx": xlsx(A=[NAMES, *ROWS], Average=[NAMES, *OTHER_ROWS])})) == ["A"]
    results = body(rows=[ROWS[each] for each in (210, 720, 1020, 1320, 1620)])
    assert loads(read(HEADER + body() + "\nResults\n" + HEADER + results)) == approx(LOADS_KN, abs=0.025)


@pytest.mark.parametrize("rows", [slice(None, None, 2), slice(7, None)])
def test_a_thinned_or_trimmed_copy_is_a_duplicate(batch, rows):
    results = batch({"copy.csv": HEADER + body(rows=ROWS[rows])}, beams=3)
    assert [each.id for each in results.specimens if "duplicate-record" in codes(each)] == ["B1", "copy"]


def test_a_sheet_on_two_worksheets_is_refused_unless_one_is_hidden(batch):
    content = xlsx(
        Template=[("specimen", "f_R1_MPa"), ("X1", 9)], Beams=[("specimen", "f_R1_MPa"), ("B1", 3)]
    )
    with pytest.raises(fibrelab.FibrelabError, match='"Template" and "Beams"'):
        batch({"specimens.xlsx": content})
    book = openpyxl.load_workbook(io.BytesIO(content))
    book["Template"].sheet_state = "hidden"
    book.save(stream := io.BytesIO())
    assert ids(batch({"specimens.xlsx": stream.getvalue()})) == ["B1"]


def test_a_sheet_finds_a_beam_by_its_worksheet(batch):
    results = batch(
        {"all.xlsx": xlsx(A=[NAMES, *OTHER_ROWS], B=[NAMES, *ROWS]), "specimens.csv": "specimen\nB\nA\n"}
    )
    assert [each.F_R3_kN for each in results.specimens] == approx([9, 4.5])


def test_settings_or_a_sheet_under_a_wrong_name_are_not_passed_over(batch):
    assert "name it specimens.csv" in message(
        batch({"specimen.csv": TYPED}, beams=1, settings=""), "file-ignored"
    )
    with pytest.raises(fibrelab.FibrelabError, match="Rename it to batch"):
        batch({"batch.toml.txt": GEOMETRY}, settings="")


@pytest.mark.parametrize("given", ["2026_041", "2026.10", "007"])
def test_an_id_without_quotes_stays_as_typed(batch, given):
    assert batch({}, beams=1, settings=f"id = {given}").batch.id == given


def test_headings_of_the_sheet(batch):
    with pytest.raises(fibrelab.FibrelabError, match="not in cm"):
        batch({"specimens.csv": "specimen,gauge offset\n,cm\nB1,0.5\n"})
    with pytest.raises(fibrelab.FibrelabError, match="Did you mean f_R1_MPa"):
        batch({"specimens.csv": "specimen,f_R1\nB1,3\n"})
    assert ids(batch({"specimens.csv": "specimen,notch_depth_mm,exclude\nB1,25,OK\n"}, beams=1)) == ["B1"]


@pytest.mark.parametrize(
    "text",
    [
        "\tLoad (kN)\tCMOD (mm)\tStroke (mm)\n" + body("{f}\t{c}\t{t}"),
        "Load (kN)\t\tCMOD (mm)\n" + body("{f}\t{c}"),
        '"Load (kN)","CMOD (mm)"\n' + body('"{i}",{f},{c}'),
        "#\tLoad (kN)\tCMOD (mm)\n" + body("{i}\t{f}\t{c}"),
        "#\tLoad (kN)\tCMOD (mm)\n" + body("{f}\t{c}"),
        HEADER + "1,2,3\n" + body(),
        "Mode,Phase,Load (kN),CMOD (mm)\n" + body("CMOD,Loading,{f},{c}"),
        '"Load (kN);CMOD (mm)"\n' + body('"{f};{c}"'),
        "Load (kN),Flexure load (kN),C.M.O.D. (mm)\n" + "".join(f"{-f},{f},{c}\n" for _, f, c in ROWS),
        "Load (kN),CMOD (mm),,Point,Load (kN)\n"
        + body("{f},{c},,F1,8", ROWS[:4])
        + body("{f},{c},,,", ROWS[4:]),
    ],
    ids=range(10),
)
def test_headings_that_do_not_stand_plainly_over_their_columns(text):
    assert loads(read(text)) == approx(LOADS_KN, abs=0.025)


@pytest.mark.parametrize(
    "text",
    [
        "Load (kN),Disp. 1, left (mm),CMOD (mm),Stroke (mm)\n" + body("{f},{c},{c},{t}"),
        "Load\tCrosshead\nof cell\tdeflection\nkN\tmm\n" + body("{f}\t{c}"),
        "Load (kN),Deflection under CMOD control (mm)\n" + body("{f},{c}"),
    ],
    ids=range(3),
)
def test_columns_that_may_be_other_than_they_seem_are_refused(text):
    assert read(text).status == "failed"
