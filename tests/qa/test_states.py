"""P2 is cast on 7 April: its test day is 5 May, and its last day of grace 12 May."""

from datetime import date

import openpyxl
import pytest

from projects import FAIL, FEW, PRODUCTION, Site, codes, states, verdicts

SHEET, LATER = "control/specimens.csv", "2026-09-01"
CONCESSION = "P2,concession,Designer,2026-05-06,Lightly loaded"
LOST = "P2,concession,Designer,2026-06-01,The beams were lost"


def untested():
    return Site().change(SHEET, "C,P2,4.3,4.2\nD,P2,4.8,4.9\n", "")


def failing():
    return Site().change(SHEET, "4.3,4.2", "4.3,2.2")


def kinds(check):
    return [each.kind for each in check.attention]


@pytest.mark.parametrize(
    ("day", "state", "attention"),
    [
        ("2026-04-07", "pending", ["samples-due"]),
        ("2026-04-27", "pending", []),
        ("2026-04-28", "pending", ["beams-to-test"]),
        ("2026-05-12", "pending", ["beams-to-test"]),
        ("2026-05-13", "overdue", ["overdue"]),
    ],
)
def test_a_pour_waits_for_its_beams_until_its_last_day_of_grace(day, state, attention):
    check = untested().check(day)
    pour = check.pours[1]
    assert (pour.state, kinds(check), check.open) == (state, attention, state == "overdue")
    assert (pour.test_day, pour.last_day_of_grace) == (date(2026, 5, 5), date(2026, 5, 12))
    assert (pour.verdict, check.conforms, check.failed, str(check.as_of)) == (FEW, False, False, day)


def test_the_project_sets_the_test_age_and_the_grace():
    site = untested().add("project.toml", "[acceptance]", "test_age_days = 7", "grace_days = 0")
    assert [states(site.check(day))[1] for day in ("2026-04-14", "2026-04-15")] == ["pending", "overdue"]


def test_the_day_hides_no_result():
    check = failing().check("2026-01-01")
    assert (states(check), check.pours[0].verdict, check.open) == (
        ["pending", "nonconforming"],
        "conforms",
        True,
    )


def test_a_new_pour_says_what_to_sample():
    (item,) = Site().add("pours.csv", "P3,2026-04-20,250").check("2026-04-18").attention
    assert (item.pour, item.text) == ("P3", "To take at the pour: 9 fibre samples and 6 beams.")


@pytest.mark.parametrize(("cell", "state"), [("", "overdue"), ("soon", "overdue"), ("9999-12-31", "pending")])
def test_a_pour_cannot_wait_without_a_date(cell, state):
    assert states(untested().change("pours.csv", "2026-04-07", cell).check("2026-04-08")) == ["closed", state]


def test_a_doubt_needs_attention_before_it_is_overdue():
    (item,) = Site().add(SHEET, "E,P2,4.4,").check("2026-05-06").attention
    assert (item.kind, item.text.startswith("Beam E of batch control is in doubt.")) == ("in-doubt", True)


def test_initial_testing_is_open_only_if_it_fails_and_faulty_input_always():
    short = Site().change("initial/specimens.csv", "I12,,4,4\n", "").check(LATER)
    assert (kinds(short), short.open) == (["initial-testing"], False)
    weak = Site().change("project.toml", "R13/R33", "R14/R33").check(LATER)
    assert (kinds(weak), weak.open) == (["initial-testing"], True)
    stray = Site().add("fibres.csv", "X,Q7,40").check(LATER)
    assert (kinds(stray), stray.open) == (["input"], True)


@pytest.mark.parametrize("action", ["retest", "Concession", "REMOVED"])
def test_a_disposition_resolves_a_failure_from_its_day_and_leaves_it_in_view(action):
    site = failing().dispose(CONCESSION.replace("concession", action))
    before, after = site.check("2026-05-05"), site.check("2026-05-06")
    assert (states(before)[1], before.open, before.pours[1].dispositions[0].in_force) == (
        "nonconforming",
        True,
        False,
    )
    assert (states(after)[1], after.open, after.pours[1].dispositions[0].in_force) == (
        "resolved",
        False,
        True,
    )
    assert (verdicts(after)[1], after.failed, after.conforms, after.attention) == (FAIL, True, False, ())
    assert after.pours[1].failures == before.pours[1].failures


def test_a_disposition_resolves_what_is_overdue_and_leaves_other_pours_as_they_are():
    site = untested().dispose(CONCESSION, CONCESSION.replace("P2", "P1"))
    assert states(site.check("2026-05-06")) == ["closed", "pending"]
    check = site.check(LATER)
    assert (states(check), verdicts(check)[1]) == (["closed", "resolved"], FEW)
    assert [pour.dispositions[0].in_force for pour in check.pours] == [False, True]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("P2", "P9", "pour-unknown"),
        ("P2", "", "sheet-invalid"),
        ("concession", "ignored", "sheet-invalid"),
        ("concession", "", "sheet-invalid"),
        ("Designer", "", "sheet-invalid"),
        ("Lightly loaded", "?", "sheet-invalid"),
        ("Lightly loaded", "-", "sheet-invalid"),
        ("Lightly loaded", "Light, so, fine", "sheet-invalid"),
        ("2026-05-06", "", "sheet-invalid"),
        ("2026-05-06", "6/5/2026", "date-invalid"),
        ("2026-05-06", "2026-04-06", "disposition-before-pour"),
    ],
)
def test_a_faulty_disposition_resolves_nothing(old, new, code):
    check = failing().dispose(CONCESSION.replace(old, new)).check(LATER)
    assert (states(check)[1], codes(check), check.pours[1].dispositions) == ("nonconforming", {code}, ())
    assert check.findings[0].statement.startswith("dispositions.csv, line 2")


def test_a_sheet_of_dispositions_may_be_a_workbook_but_needs_its_columns():
    site, book = failing(), openpyxl.Workbook()
    book.active.append(["Pour", "Action", "By", "Date", "Reason"])
    book.active.append(["p2", "removed", "Site", date(2026, 5, 6), "Broken out"])
    book.save(site.folder / "dispositions.xlsx")
    assert states(site.check(LATER))[1] == "resolved"
    book.active.delete_cols(3)
    book.save(site.folder / "dispositions.xlsx")
    assert (states(site.check(LATER))[1], codes(site.check(LATER))) == ("nonconforming", {"sheet-invalid"})


@pytest.mark.parametrize(
    ("row", "tested", "state"),
    [
        ("4,2", "2026-05-06", "resolved"),
        ("4,2", "2026-05-07", "nonconforming"),
        ("4,4", "2026-05-07", "resolved"),
    ],
)
def test_a_beam_that_fails_later_opens_the_pour_again(row, tested, state):
    site = (
        failing()
        .dispose(CONCESSION)
        .add_batch("more", f"E,P2,{row}\n", f"{PRODUCTION}[test]\ntested = {tested}")
    )
    check = site.check(LATER)
    assert states(check)[1] == state
    assert ("was tested later, on 2026-05-07" in str(check.attention)) == (state == "nonconforming")


def test_a_beam_without_a_date_is_taken_as_tested_on_the_test_day():
    site = failing().dispose(CONCESSION.replace("05-06", "05-04"))
    assert "on the test day 2026-05-05" in site.check(LATER).pours[1].dispositions[0].remark
    assert (
        states(site.dispose(CONCESSION).change("pours.csv", "2026-04-07", "").check(LATER))[1]
        == "nonconforming"
    )


def test_a_fibre_sample_that_fails_later_opens_the_pour_again():
    site = failing().dispose(CONCESSION).change("fibres.csv", "exclude", "exclude,date")
    assert states(site.add("fibres.csv", "Core,P2,20,,,,,2026-06-01").check(LATER))[1] == "nonconforming"


def test_a_fingerprint_covers_the_failures_that_were_there_whatever_the_dates():
    site = failing()
    mark = site.check().pours[1].fingerprint
    # The first six bytes of the SHA-256 of "beam\ncontrol\nc\nf_r3\n2.20", each modulo 19. It must never change.
    assert (mark, site.check().pours[0].fingerprint) == ("zsxzkg", "none")
    site.dispose(f"{CONCESSION.replace('05-06', '04-20')},{mark}").add(SHEET, "E,P2,4.1,4.1")
    assert (site.check(LATER).pours[1].fingerprint, states(site.check(LATER))[1]) == (mark, "resolved")
    site.add(SHEET, "F,P2,4,2.5")
    assert "made without this failure: Beam F" in site.check(LATER).attention[0].text

    site.dispose(f"{CONCESSION},{site.check().pours[1].fingerprint}").change(SHEET, "4,2.5", "4,2.5,dropped")
    assert states(site.check(LATER))[1] == "resolved"
    assert states(site.change(SHEET, "4.3,2.2", "4.3,1.2").check(LATER))[1] == "nonconforming"


def test_a_passing_sample_leaves_the_fingerprint_of_a_low_mean():
    site = Site().change("fibres.csv", "F7,P2,39\nF8,P2,41\nF9,P2,43", "F7,P2,32\nF8,P2,33\nF9,P2,34")
    first = site.check().pours[1].fingerprint
    assert site.add("fibres.csv", "F10,P2,35").check().pours[1].fingerprint == first != "none"


def test_a_concession_for_lacking_results_does_not_cover_a_failure():
    assert states(failing().dispose(f"{CONCESSION},none").check(LATER))[1] == "nonconforming"


def test_a_disposition_for_a_failure_does_not_hide_overdue_results():
    site = untested().change("fibres.csv", "F7,P2,39", "F7,P2,30").dispose(CONCESSION)
    waiting, late = site.check("2026-05-06"), site.check(LATER)
    assert (states(waiting)[1], kinds(waiting)) == ("resolved", ["beams-to-test"])
    assert (states(late)[1], kinds(late), late.open) == ("overdue", ["overdue"], True)
    assert states(site.dispose(CONCESSION, CONCESSION).check(LATER))[1] == "overdue"
    assert states(site.dispose(CONCESSION, LOST).check(LATER))[1] == "resolved"
    removed = site.dispose(CONCESSION.replace("concession", "removed"))
    assert (states(removed.check(LATER))[1], kinds(removed.check("2026-05-06"))) == ("resolved", [])


@pytest.mark.parametrize(
    ("row", "action", "state"),
    [
        ("Small,P2,,,20,2", "concession", "overdue"),
        ("Small,P2,,,80,2", "concession", "resolved"),
        ("Small,P2,,,20,2", "removed", "resolved"),
    ],
)
def test_doing_without_results_does_not_excuse_a_lean_sample_in_doubt(row, action, state):
    site = untested().dispose(f"P2,{action},Designer,2026-06-01,The beams were lost").add("fibres.csv", row)
    pour = site.check(LATER).pours[1]
    assert (pour.state, pour.dispositions[0].in_force) == (state, state == "resolved")


def test_nor_a_weak_beam_in_doubt():
    site = untested().dispose(LOST)
    check = site.add_batch("found", "W,P2,1.0,1.1\n", PRODUCTION.replace('"M"', '"N"')).check(LATER)
    assert (states(check)[1], check.open) == ("overdue", True)


def lean():
    """It fails on a fibre sample, and lacks its beams."""
    return untested().change("fibres.csv", "F7,P2,39", "F7,P2,30")


def standing(site, day=LATER):
    pour = site.check(day).pours[1]
    return pour.state, [each.in_force for each in pour.dispositions]


def test_a_pour_with_all_its_results_closes_on_its_own_day():
    assert states(Site().check("2026-04-06")) == ["closed", "pending"]


def test_only_a_removal_ends_the_wait_for_results():
    assert standing(untested().dispose(CONCESSION), "2026-05-06") == ("pending", [False])
    removal = CONCESSION.replace("concession", "removed")
    assert standing(untested().dispose(removal), "2026-05-06") == ("resolved", [True])
    assert standing(Site().dispose(removal)) == ("closed", [False])


@pytest.mark.parametrize(("day", "state"), [("2026-05-12", "overdue"), ("2026-05-13", "resolved")])
def test_a_second_concession_does_without_results_only_once_they_are_overdue(day, state):
    assert standing(lean().dispose(CONCESSION, CONCESSION.replace("2026-05-06", day)))[0] == state


def test_the_results_of_a_pour_without_a_date_are_overdue_at_once():
    site = lean().change("pours.csv", "2026-04-07", "")
    assert standing(site.dispose(CONCESSION, LOST))[0] == "resolved"


def test_a_concession_for_lacking_results_holds_from_its_day_beside_one_for_a_failure():
    site = lean().dispose(CONCESSION, f"{LOST},none")
    assert standing(site, "2026-05-31") == ("overdue", [True, False])
    assert standing(site, "2026-06-01") == ("resolved", [True, True])
    assert standing(site.add("fibres.csv", "Small,P2,,,20,2"))[0] == "overdue"
    assert standing(lean().dispose(f"{LOST},none")) == ("nonconforming", [False])
    early = lean().dispose(CONCESSION, f"{CONCESSION},none")
    assert standing(early, "2026-05-06") == ("resolved", [True, False])


def test_a_result_in_doubt_leaves_a_failure_resolved_until_it_is_overdue():
    site = failing().dispose(CONCESSION).add("fibres.csv", "Small,P2,,,20,2")
    assert [standing(site, day)[0] for day in ("2026-05-06", LATER)] == ["resolved", "overdue"]


@pytest.mark.parametrize(("action", "state"), [("concession", "overdue"), ("removed", "resolved")])
def test_a_concession_for_a_failure_that_has_gone_does_not_do_without_results(action, state):
    site = untested().dispose(f"P2,{action},Designer,2026-06-01,One weak beam,zsxzkg")
    assert standing(site)[0] == state


def test_a_disposition_may_follow_its_result_at_once():
    assert standing(failing().dispose(CONCESSION.replace("05-06", "05-05")))[0] == "resolved"
    early = CONCESSION.replace("05-06", "04-14")
    assert standing(lean().dispose(early), "2026-04-14")[0] == "resolved"
    site = failing().add("control/batch.toml", "[test]", "tested = 2026-04-14")
    assert standing(site.dispose(early))[0] == "resolved"


@pytest.mark.parametrize(("row", "state"), [("4,4", "resolved"), ("4,2", "overdue")])
def test_a_beam_in_doubt_stops_a_concession_only_if_it_reads_under_a_limit(row, state):
    site = untested().dispose(LOST).add_batch("found", f"W,P2,{row}\n", PRODUCTION.replace('"M"', '"N"'))
    assert standing(site)[0] == state


def test_nor_does_a_low_result_that_is_set_aside_or_is_a_failure_already():
    assert standing(untested().dispose(LOST).add("fibres.csv", "X,P2,20,,,,spilt"))[0] == "resolved"
    assert standing(untested().dispose(CONCESSION, LOST).add(SHEET, "W,P2,2.5,"))[0] == "resolved"


def test_a_beams_own_date_of_test_goes_before_that_of_its_batch():
    header, settings = "specimen,pour,f_R1_MPa,f_R3_MPa,tested\n", f"{PRODUCTION}[test]\ntested = 2026-05-05"
    site = failing().dispose(CONCESSION).add_batch("more", "E,P2,4,2,2026-05-07\n", settings, header)
    assert standing(site)[0] == "nonconforming"
