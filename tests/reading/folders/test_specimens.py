import pytest
from pytest import approx

import fibrelab
from beams import codes, export, message, write_batch
from fibrelab.reading.folders.source import find_batches
from layouts import HEADER, OTHER_ROWS, ROWS, body, xlsx

COLUMNS = "specimen,file,width_mm,hsp_mm,span_mm\n"


@pytest.fixture
def batch(tmp_path):
    return lambda files=(), **options: fibrelab.evaluate(write_batch(tmp_path / "batch", files, **options))


def statuses(results):
    return {each.id: each.status for each in results.specimens}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("specimens.csv", COLUMNS + "007,B1.csv,151.5,124,500\n"),
        (
            "Specimens.CSV",
            "Prüfung\r\n\r\nSPECIMEN;File;Width (mm);HSP;Span [mm];Notes\r\n;;;;;\r\n007;b1;151,5;124;500;x".encode(
                "cp1252"
            ),
        ),
        ("specimens.txt", (COLUMNS + " 007 ,B1.csv,151.5 mm,124,500").replace(",", "\t").encode("utf-16")),
        (
            "specimens.xlsx",
            xlsx(
                Cover=[["Batch"]],
                Beams=[["Title"], COLUMNS.strip().split(","), ["007", "B1.csv", 151.5, 124, 500]],
            ),
        ),
    ],
)
def test_sheets_as_people_save_them(batch, name, content):
    results = batch({name: content}, beams=1, settings="")
    (beam,) = results.specimens
    assert (beam.id, beam.f_R3_MPa) == ("007", approx(1.5 * 9000 * 500 / (151.5 * 124**2)))
    assert codes(results, "warning") == {"few-specimens"}


def test_every_fault_of_the_sheet_is_listed_and_fails_its_own_beam(batch):
    rows = "B1,B1.csv,15,abc,500\nB2,B2.csv,150,125,500\nB2,B3.csv,150,125,500\n"
    rows += "B4,B4.csv,150,2,125,500\nB5,B9.csv,150,125,500\n"
    results = batch({"specimens.csv": COLUMNS + rows}, beams=4)
    assert list(statuses(results).values()) == ["failed", "valid", "failed", "failed", "failed"]
    first = message(results.specimens[0], "sheet-invalid")
    assert (
        'specimens.csv, line 2: width_mm "15" lies outside' in first
        and 'hsp_mm "abc" is not a number' in first
    )
    assert "earlier row" in results.specimens[2].reason
    assert "6 cells stand under 5 headings" in results.specimens[3].reason
    assert "B9.csv" in results.specimens[4].reason
    assert not results.complete


def test_a_misspelt_column_is_refused_and_a_foreign_one_reported(batch):
    with pytest.raises(fibrelab.FibrelabError, match="Did you mean exclude"):
        batch({"specimens.csv": "specimen,exlude\nB1,Dropped\n"})
    assert '"mass_kg"' in message(batch({"specimens.csv": "specimen,mass_kg\nB1,30\n"}), "column-ignored")


def test_rejected_and_excluded_beams_stay_with_their_reason(batch):
    sheet = "specimen,crack_outside_notch,exclude\nB1,no,no\nB2,Yes,\nB3,,Honeycombing\nB4,,Dropped\nB5,perhaps,\n"
    results = batch({"specimens.csv": sheet, "B5.csv": export(5)})
    assert list(statuses(results).values()) == ["valid", "rejected", "excluded", "excluded", "failed"]
    assert (results.specimens[2].reason, results.specimens[2].F_R3_kN) == ("Honeycombing", approx(9))
    assert "crack-outside-notch" in codes(results.specimens[1])
    assert results.statistics["f_R3"].n == 1


def test_typed_results_need_no_curves_and_no_geometry(batch):
    sheet = "specimen;f_R1_MPa;f_R3_MPa\n" + "".join(
        f"{n};{a};{b}\n" for n, (a, b) in enumerate([("3,0", 2), ("4", 3), ("5.0", 4)])
    )
    results = batch({"specimens.csv": sheet}, beams=0, settings="")
    assert results.statistics["f_R1"].characteristic_MPa == approx(2.11)
    assert "geometry-assumed" not in codes(results)


def test_rows_of_units_and_of_means_are_no_beams(batch):
    sheet = "specimen,f_R1_MPa\n,(MPa)\nA,3\nB,4\nC,5\nMean value,4\nStd. dev.,1\n"
    results = batch({"specimens.csv": sheet}, beams=0)
    assert list(statuses(results)) == ["A", "B", "C"]
    assert 'line 6: "Mean value"' in message(results, "row-ignored")


def test_a_row_may_not_give_both_a_file_and_strengths(batch):
    assert (
        "both a file and strengths"
        in batch({"specimens.csv": "file,f_R1_MPa\nB1.csv,3\n"}).specimens[0].reason
    )


def test_the_sheet_names_tables_and_subfolders_and_what_it_leaves_out_is_reported(batch):
    two = HEADER + body(rows=OTHER_ROWS) + HEADER + body(rows=ROWS)
    files = {
        "specimens.csv": "specimen,file,table\nA,all.csv,2\nB,raw\\B7.csv,\n",
        "all.csv": two,
        "raw/B7.csv": export(7),
    }
    results = batch(files, beams=1)
    assert [each.F_R3_kN for each in results.specimens] == approx([9, 9])
    assert 'Part of all.csv (table "1")' in message(results, "record-unlisted")
    assert "B1.csv is not in" in message(results, "record-unlisted")


def test_a_sheet_cannot_reach_outside_its_folder(batch, tmp_path):
    (tmp_path / "other.csv").write_bytes(export())
    assert "file-missing" in codes(batch({"specimens.csv": "file\n../other.csv\n"}).specimens[0])


def test_stray_files_do_no_harm(batch):
    strays = {
        "photo.JPG": b"\xff\xd8",
        "~$specimens.xlsx": b"\x00",
        "._B1.csv": b"\x00\x05",
        "report.pdf": b"%PDF",
        "results.xlsx": xlsx(Curves=[(1, 2)] * 30),
        "notes.csv": "The saw was blunt",
        "B1.zs2": bytes(range(32)) * 9,
    }
    results = batch(strays)
    assert statuses(results) == {"B1": "valid", "B2": "valid", "B3": "valid"}
    assert codes(results, "warning") <= {"few-specimens", "method-sensitive"}


def test_a_damaged_record_fails_alone_and_a_foreign_file_is_reported(batch):
    results = batch({"B10.csv": b"", "mix.xlsx": xlsx(Mix=[["Cement", 350]])})
    assert statuses(results) == {"B1": "valid", "B2": "valid", "B3": "valid", "B10": "failed"}
    assert "mix.xlsx" in message(results, "file-ignored")
    assert "B10" in message(results, "incomplete")


def test_the_same_record_twice_even_in_another_unit(batch):
    copy = "Kraft [N];CMOD [um]\n" + body("{n:.1f};{um:.2f}")
    results = batch({"B1.txt": copy})
    assert [each.id for each in results.specimens if "duplicate-record" in codes(each)] == [
        "B1.csv",
        "B1.txt",
    ]
    assert "duplicate-record" in codes(results)
    assert "duplicate-record" not in codes(
        batch({"specimens.csv": "specimen,file,exclude\nA,B1.csv,\nB,B1.txt,Copy\n"})
    )


def test_results_do_not_depend_on_the_order_of_the_beams(batch):
    rows = ["B1,B1.csv,150,125,500\n", "B2,B2.csv,152,124,500\n", "B3,B3.csv,149,126,501\n"]
    forward, backward = (batch({"specimens.csv": COLUMNS + "".join(each)}) for each in (rows, rows[::-1]))
    assert (forward.statistics, forward.classes) == (backward.statistics, backward.classes)


def test_batches_are_found_at_any_depth_and_once(tmp_path):
    marked, bare = write_batch(tmp_path / "2026" / "a"), write_batch(tmp_path / "2026" / "b", settings="")
    write_batch(
        tmp_path,
        {"pours.csv": "pour,volume_m3\nP1,90\n", "reports/a/results.xlsx": "x"},
        beams=0,
        settings="",
    )
    assert find_batches([tmp_path, marked / "batch.toml"]) == [marked, bare]
    (tmp_path / "2026" / "loose.csv").write_bytes(export())
    assert find_batches([tmp_path]) == [tmp_path / "2026", marked, bare]
