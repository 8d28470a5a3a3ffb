import datetime
import shutil

import openpyxl
import pytest
from pytest import approx

from fibrelab import FibrelabError, qa
from projects import FAIL, FEW, PASS, PRODUCTION, Site, codes, verdicts


def test_initial_testing_rests_on_characteristic_values():
    # Six beams of 4 MPa and six of 5: s = 0.5222, and k = 1.71 for 12 (guide, Table 3.1).
    initial = Site().check().initial_testing
    assert [each.value_MPa for each in initial.requirements] == approx([4.5 - 1.71 * 0.5222] * 2, abs=1e-3)
    check = Site().change("project.toml", "R13/R33", "R14/R33").check()
    assert (check.initial_testing.verdict, verdicts(check), check.conforms) == (FAIL, [PASS, PASS], False)


@pytest.mark.parametrize(
    ("file", "old", "new", "missing"),
    [
        ("initial/specimens.csv", "I12,,4,4", "I12,,4,4,dropped", "Needs 1 more beam: has 11 of 12."),
        ("fibres.csv", "F1,initial,39\n", "", "Needs 1 more fibre sample: has 2 of 3."),
        ("initial/batch.toml", '"M"', '"trial"', "Needs 12 more beams: has 0 of 12."),
    ],
)
def test_initial_testing_needs_12_beams_and_3_samples_of_the_mix(file, old, new, missing):
    check = Site().change(file, old, new).check()
    assert (check.initial_testing.missing, check.conforms) == ((missing,), False)


def test_initial_testing_keeps_the_method_of_its_batches():
    site = Site().add("initial/batch.toml", "[evaluation]", 'method = "lognormal-75-capped"')
    initial = site.check().initial_testing
    assert (initial.verdict, initial.requirements[0].value_MPa) == (FAIL, approx(0.6 * 4.5))
    assert (
        "one method" in site.add_batch("a", "X,,4,4\n", '[mix]\nid = "M"').check().initial_testing.advice[0]
    )


def test_a_copy_of_half_the_initial_beams_does_not_make_twelve():
    rows = "".join(f"I{n},,4.{n},4.{n}\n" for n in range(6))
    site = Site().add_batch("initial", rows, '[mix]\nid = "M"').add_batch("copy", rows, '[mix]\nid = "M"')
    assert site.check().initial_testing.beams_counted == 6


@pytest.mark.parametrize(("execution_class", "verdict"), [(1, PASS), (2, FEW), (3, FEW)])
def test_a_pour_without_samples_passes_only_where_none_is_asked_for(execution_class, verdict):
    site = Site().change("project.toml", "class = 3", f"class = {execution_class}")
    assert verdicts(site.add("pours.csv", "P3,2026-04-08,10").check()) == [PASS, PASS, verdict]


def test_a_pour_just_over_100_m3_says_what_is_missing():
    pour = Site().change("pours.csv", ",100", ",100.5").check().pours[1]
    assert pour.missing == ("Needs 3 more fibre samples: has 3 of 6.", "Needs 2 more beams: has 2 of 4.")


@pytest.mark.parametrize("volume", ["", "0", "-80", "about 80", '"1,250"', "1,250", "80\np1,2026-04-06,80"])
def test_a_pour_of_unsure_volume_cannot_pass(volume):
    check = Site().change("pours.csv", "04-06,80", f"04-06,{volume}").check()
    assert (verdicts(check), check.pours[0].beams_required, check.complete) == ([FEW, PASS], None, False)
    assert "pours.csv, line" in check.pours[0].missing[0]


@pytest.mark.parametrize("name", ["", "Initial"])
def test_a_row_without_a_usable_name_stays_a_pour(name):
    check = Site().add("pours.csv", f"{name},2026-04-08,10").check()
    assert (check.pours[2].id, check.pours[2].verdict, check.pours[2].beams_counted) == ("line 4", FEW, 0)


def test_a_pour_of_another_mix_cannot_pass():
    site = Site().write("pours.csv", "pour,volume,mix\nP1,80,m\nP2,80,N\n")
    assert verdicts(site.check()) == [PASS, FEW]


def test_an_empty_log_does_not_conform():
    site = Site().write("pours.csv", "pour,volume_m3\n").write("fibres.csv", "sample,pour,content\n")
    shutil.rmtree(site.folder / "control")
    check = site.add("fibres.csv", "1,initial,40", "2,initial,41", "3,initial,42").check()
    assert (check.initial_testing.verdict, check.conforms, codes(check)) == (PASS, False, {"no-pours"})


def test_pours_go_by_date_unless_one_is_unsure():
    site = Site().change("pours.csv", "2026-04-06", "9.4.2026")
    assert [pour.id for pour in site.check().pours] == ["P2", "P1"]
    check = site.change("pours.csv", "9.4.2026", "9/4/2026").check()
    assert ([pour.id for pour in check.pours], codes(check)) == (["P1", "P2"], {"date-invalid"})


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        (("06/04/2026", "17/04/2026", "18/04/2026"), datetime.date(2026, 4, 6)),
        (("4/6/2026", "4/17/2026", "4/18/2026"), datetime.date(2026, 4, 6)),
        (("4/6/2026", "4/17/2026", "18/4/2026"), None),
    ],
)
def test_the_logs_other_dates_tell_the_day_from_the_month(dates, first):
    rows = "".join(f"P{n},{date},50\n" for n, date in enumerate(dates, 1))
    assert Site().write("pours.csv", f"pour,date,volume\n{rows}").check().pours[0].date == first


def test_a_batch_that_cannot_be_read_holds_the_pours_that_it_may_concern():
    site = Site().add_batch("more", "E,P2,2,2\n", "not toml")
    assert (verdicts(site.check()), site.check().complete) == ([PASS, FEW], False)
    assert verdicts(site.write("more/specimens.csv", "???").check()) == [FEW, FEW]


def test_a_second_batch_with_one_id_is_not_passed_over():
    check = Site().add_batch("more", "E,P2,2,2\n", f'id = "Control"\n{PRODUCTION}').check()
    assert (verdicts(check), codes(check)) == ([PASS, FEW], {"batch-id-taken"})


def test_what_is_not_read_is_named_and_a_batch_inside_another_counts():
    check = Site().write("fibres-may.csv", "x").add_batch("control/retest", "E,P2,2,2\n").check()
    assert "file-ignored" in codes(check)
    assert verdicts(check) == [PASS, FAIL]


def test_one_simulated_batch_marks_the_project():
    assert Site().write("control/batch.toml", f"simulated = true\n{PRODUCTION}").check().project.simulated


def test_a_log_in_a_workbook_is_read_but_not_one_spread_over_worksheets():
    site, book = Site(), openpyxl.Workbook()
    (site.folder / "pours.csv").unlink()
    for row in (
        ["Pour", "Date", "Volume (m³)"],
        ["P1", datetime.date(2026, 4, 6), 12.345],
        ["P2", None, 100],
    ):
        book.active.append(row)
    book.save(site.folder / "Pour log.xlsx")
    assert [(pour.volume_m3, pour.verdict) for pour in site.check().pours] == [(12.345, PASS), (100, PASS)]
    book.create_sheet("May").append(["Pour", "Date", "Volume (m³)"])
    book.save(site.folder / "Pour log.xlsx")
    with pytest.raises(FibrelabError, match='"May"'):
        site.check()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("class = 3", "class = 4", "execution_class"),
        ("class = 3", "class = true", "execution_class"),
        ("R13/R33", "strong", "not a class"),
        ("least_dosage", "least_dosge", "Did you mean least_dosage_kg_m3"),
        ("= 40", "= 0", "least_dosage_kg_m3"),
        ("= 40", "= 40\n[acceptance]\nsample_ratio = 80", "sample_ratio"),
    ],
)
def test_a_faulty_specification_is_refused(old, new, cause):
    with pytest.raises(FibrelabError, match=f"project.toml.*{cause}"):
        Site().change("project.toml", old, new).check()


def test_a_folder_that_is_no_project_is_refused():
    site = Site()
    with pytest.raises(FibrelabError, match=r"holds no project\.toml"):
        qa.check(site.folder / "control")
    with pytest.raises(FibrelabError, match="Keep the one"):
        site.write("pours.txt", "").check()
    with pytest.raises(FibrelabError, match="folder of its own"):
        site.write("specimens.csv", "").check()


def test_a_table_of_pours_that_was_not_read_keeps_the_project_from_conforming():
    check = Site().write("fibres-may.csv", "sample,pour,content_kg_m3\nS9,P1,10\n").check()
    assert (codes(check), check.conforms) == ({"file-ignored"}, False)


def test_typed_beams_beside_a_batch_sheet_hold_its_pours():
    check = Site().write("control/more.csv", "specimen,pour,f_R1_MPa\nE,P1,1\n").check()
    assert verdicts(check) == [FEW, FEW]


def test_a_pour_named_like_a_summary_is_still_a_pour():
    site = Site()
    log = (site.folder / "pours.csv").read_text(encoding="utf-8")
    extra = log.splitlines()[1].replace("P1", "Median barrier")
    assert FEW in verdicts(site.write("pours.csv", f"{log.rstrip()}\n{extra}\n").check())


def test_a_batch_whose_own_dosage_is_under_the_minimum():
    check = Site().write("control/batch.toml", f"{PRODUCTION}\nfibre_dosage_kg_m3 = 4\n").check()
    assert "mix-differs" in codes(check)
