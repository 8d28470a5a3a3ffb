"""The running rule. The class is R13/R33, and the initial testing has six beams of 4 MPa and six of 5."""

from itertools import permutations

import pytest
from pytest import approx

from projects import FAIL, FEW, PASS, PRODUCTION, Site, states, verdicts

GOOD, LOW = (4.4, 4.6), (2.3, 2.3)


def running(*pours, days=None, settings=()):
    """Each pour is given by its beams' f_R3. Class 1 asks for no samples, so only the beams decide."""
    site = Site().change("project.toml", "class = 3", "class = 1")
    site.add("project.toml", "[acceptance]", 'rule = "running"', *settings)
    site.write("fibres.csv", "sample,pour,content\n1,initial,40\n2,initial,41\n3,initial,42\n")
    dates = [day and f"2026-04-{day:02}" for day in days or range(1, len(pours) + 1)]
    site.write(
        "pours.csv", "pour,date,volume\n" + "".join(f"P{n},{day},50\n" for n, day in enumerate(dates, 1))
    )
    rows = (f"B{n}-{k},P{n},4.5,{value}\n" for n, pour in enumerate(pours, 1) for k, value in enumerate(pour))
    return site.add_batch("control", "".join(rows))


@pytest.mark.parametrize(("value", "verdict"), [(2.25, PASS), (2.249, FAIL)])
def test_each_beam_reaches_three_quarters_of_the_class(value, verdict):
    check = running((4.5, value)).check()
    assert verdicts(check) == [verdict]
    assert (check.limits.beam_MPa["f_R3"], check.limits.class_MPa["f_R3"]) == (2.25, 3)
    assert "running rule" in check.rules["beams"]


def test_a_window_by_hand():
    window = running(LOW).check().pours[0].window
    # The 14 beams sum to 58.6 and their squares to 256.58: m = 4.1857, s = 0.9322.
    assert (window.pours, window.beams) == (("initial", "P1"), 14)
    assert (window.values[1].mean_MPa, window.values[1].value_MPa) == approx((4.1857, 3.2535), abs=1e-4)
    assert window.values[1].sd_MPa == approx(0.9322, abs=1e-4)


def test_the_window_is_made_up_to_whole_pours_and_keeps_those_that_failed():
    check = running(*[GOOD] * 5, (0.5, 0.5, 0.5), *[GOOD] * 6).check()
    assert (check.pours[5].window.pours[0], check.pours[5].window.beams) == ("P1", 13)
    assert verdicts(check) == [PASS] * 5 + [FAIL] * 6 + [PASS]
    assert check.pours[6].failures[0].startswith("The 13 beams of P2, P3, P4, P5, P6 and P7 give f_R3 = ")


def test_the_figures_are_settings():
    assert verdicts(running(LOW, LOW).check()) == [PASS, FAIL]
    assert verdicts(running(LOW, LOW, settings=["window_deviations = 0.5"]).check()) == [PASS, PASS]
    assert verdicts(running(LOW, settings=["beam_ratio = 0.8"]).check()) == [FAIL]
    assert verdicts(running(GOOD, settings=["window_beams = 15"]).check()) == [FEW]


def test_a_pour_without_beams_is_not_judged_by_those_of_others():
    check = running(LOW, LOW, ()).check()
    assert (verdicts(check)[2], check.pours[2].window) == (PASS, None)


def test_the_order_of_the_log_decides_nothing_on_one_day():
    site = running(LOW, LOW, GOOD, days=[1, 1, 1])
    header, *rows = (site.folder / "pours.csv").read_text().splitlines()
    found = set()
    for order in permutations(rows):
        pours = site.write("pours.csv", "\n".join([header, *order])).check().pours
        found.add(frozenset((pour.id, pour.verdict, pour.window) for pour in pours))
    assert len(found) == 1


def test_a_doubtful_beam_holds_every_window_that_it_may_enter():
    site = running(*[GOOD] * 7).add("control/specimens.csv", "B9,P1,4.5,")
    assert verdicts(site.check()) == [FEW] * 6 + [PASS]
    assert "beams of P1, which are in doubt" in site.check().pours[3].missing[0]
    assert (
        verdicts(site.change("control/specimens.csv", "B9,P1,4.5,", "B9,P1,4.5,,dropped").check())
        == [PASS] * 7
    )


@pytest.mark.parametrize(("pour", "expected"), [("P2", [PASS, FEW, FEW]), ("", [FEW, PASS, FEW])])
def test_so_does_an_unread_batch_even_of_a_pour_without_other_beams(pour, expected):
    assert (
        verdicts(running(GOOD, (), GOOD).add_batch("more", f"B9,{pour},4,4\n", "not toml").check())
        == expected
    )


def test_a_doubt_on_fibre_samples_holds_no_other_pour():
    assert verdicts(running(GOOD, GOOD).add("fibres.csv", "4,P1,many").check()) == [FEW, PASS]


def test_a_beam_without_its_pour_holds_its_batch_though_it_reaches_its_own_limit():
    assert verdicts(running(LOW).add("control/specimens.csv", "B9,,4.5,2.3").check()) == [FEW]


def test_a_pour_without_a_date_is_held_and_holds_those_that_it_could_fail():
    assert verdicts(running(LOW, GOOD, days=[2, ""]).check()) == [PASS, FEW]
    assert verdicts(running(LOW, LOW, days=[2, ""]).check()) == [FEW, FEW]
    assert verdicts(running(GOOD, (1, 1), days=[2, ""]).check()) == [FEW, FAIL]


def test_a_concession_for_a_low_window_outlasts_a_retest_that_passes():
    site = running(LOW, LOW, LOW)
    site.dispose(f"P3,retest,Designer,2026-05-02,Sawn beams,{site.check().pours[2].fingerprint}")
    settings = 'purpose = "production"\n[mix]\nid = "M"\n[test]\ntested = 2026-06-01'
    assert states(site.add_batch("retest", "R,P3,4,3.5\n", settings).check("2026-07-01"))[2] == "resolved"
    assert (
        states(site.add_batch("retest", "R,P3,4,2.5\n", settings).check("2026-07-01"))[2] == "nonconforming"
    )


def test_a_pour_whose_only_beam_is_in_doubt_is_not_failed_by_those_of_others():
    pour = running(LOW, LOW, ()).add("control/specimens.csv", "B9,P3,4.5,").check().pours[2]
    assert (pour.verdict, pour.window) == (FEW, None)


def test_a_low_window_has_one_mark_and_one_for_each_low_beam_of_the_pour_itself():
    assert len(running(LOW, LOW).check().pours[1].fingerprint.split("-")) == 1 + 2


@pytest.mark.parametrize(("row", "state"), [("P2,4,3.5", "resolved"), ("P1,4,2.5", "nonconforming")])
def test_a_later_beam_opens_a_low_window_again_only_if_it_is_low_whatever_its_pour(row, state):
    site = running(LOW, LOW).add("control/batch.toml", "[test]", "tested = 2026-04-30")
    site.dispose("P2,concession,Designer,2026-05-02,Lightly loaded")
    site.add_batch("added", f"R,{row}\n", f"{PRODUCTION}[test]\ntested = 2026-06-01")
    assert states(site.check("2026-07-01"))[1] == state


def test_a_beam_in_doubt_of_a_pour_without_a_date_holds_every_window():
    site = running(GOOD, (), days=[2, ""]).add("control/specimens.csv", "B9,P2,4.5,")
    assert verdicts(site.check()) == [FEW, FEW]
