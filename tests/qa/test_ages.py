"""P2 is cast on 7 April, so its beams are 28 days old on 5 May and 35 on 12 May. The class asks for 3 MPa."""

import pytest

from projects import BEAM_HEADER, FAIL, FEW, PASS, PRODUCTION, Site, codes, states, verdicts

GOOD, LATER = "C,P2,4.3,4.2\nD,P2,4.8,4.9\n", "2026-09-01"


def with_beams(day, rows=GOOD, *settings):
    site = Site().change("control/specimens.csv", GOOD, "").add("project.toml", "[acceptance]", *settings)
    return site.add_batch("late", rows, f"{PRODUCTION}[test]\ntested = {day}\n")


@pytest.mark.parametrize(
    ("day", "settings", "verdict", "told"),
    [
        ("2026-04-14", "", PASS, "7 days, not 28. They count."),
        ("2026-04-28", "", PASS, None),
        ("2026-05-12", "", PASS, None),
        ("2026-05-13", "", FEW, "36 days, not 28. They can fail the pour, and cannot pass it."),
        ("2026-07-06", "grace_days = 90", FEW, "90 days, not 28. They can fail the pour, and cannot pass it."),
        ("2026-07-06", "test_age_days = 90", PASS, None),
        ("2026-04-15", "test_age_days = 7", PASS, None),
        ("2026-04-21", "test_age_days = 7", FEW, "14 days, not 7. They can fail the pour, and cannot pass it."),
    ],
)  # fmt: skip
def test_beams_pass_a_pour_up_to_a_quarter_past_the_test_age(day, settings, verdict, told):
    check = with_beams(day, GOOD, settings).check(LATER)
    found = [each.statement for each in check.findings if each.code == "test-age-differs"]
    assert verdicts(check) == [PASS, verdict]
    assert found == [f"Beams of pour P2 were tested at an age of {told}"] * bool(told)


def test_old_beams_stay_in_view_and_leave_the_pour_to_a_disposition():
    site = with_beams("2026-07-06")
    pour = site.check(LATER).pours[1]
    assert (pour.state, pour.missing) == ("overdue", ("Needs 2 more beams: has 0 of 2.",))
    assert pour.remarks[0] == "Beam C of batch late is set aside (tested at 90 days, not 28)."
    check = site.dispose("P2,concession,Designer,2026-07-10,Well over the class").check(LATER)
    assert (verdicts(check)[1], states(check)[1]) == (FEW, "resolved")


def test_an_old_beam_that_is_weak_fails_its_pour():
    assert verdicts(with_beams("2026-07-06", GOOD.replace("4.2", "2.9")).check(LATER)) == [PASS, FAIL]


def test_an_old_beam_takes_nothing_from_a_pour_that_has_enough_others():
    site = Site().add_batch("spare", "E,P2,5.1,5.2\n", f"{PRODUCTION}[test]\ntested = 2026-07-06\n")
    assert site.check(LATER).conforms


@pytest.mark.parametrize(("day", "verdict"), [("2026-05-05", PASS), ("2026-07-06", FEW)])
def test_an_old_beam_under_the_class_does_not_pass_by_the_running_rule(day, verdict):
    site = with_beams(day, "C,P2,4.3,2.9\nD,P2,4.8,2.95\n", 'rule = "running"')
    assert verdicts(site.check(LATER)) == [PASS, verdict]


def test_old_beams_do_not_lift_the_window_of_a_later_pour():
    site = Site().add("project.toml", "[acceptance]", 'rule = "running"')
    site.add_batch("spare", "E,P1,5.1,5.2\n", f"{PRODUCTION}[test]\ntested = 2026-07-06\n")
    assert site.check(LATER).pours[1].window.beams == 12 + 4


def test_each_beam_has_its_own_age_and_its_own_casting_serves_where_the_pour_has_no_date():
    rows = "C,P2,4.3,4.2,,,2026-05-05\nD,P2,4.8,4.9,,,2026-07-06\n"
    site = with_beams("2026-05-05").change("pours.csv", "2026-04-07", "")
    site.add_batch("late", rows, f"{PRODUCTION}[test]\ncast = 2026-04-07\n", BEAM_HEADER[:-1] + ",tested\n")
    assert [each.standing for each in site.check(LATER).pours[1].beams] == ["counted", "set-aside"]


@pytest.mark.parametrize(
    ("day", "specified", "verdict"),
    [("2026-02-05", "R13/R33", PASS), ("2026-04-01", "R13/R33", FEW), ("2026-04-01", "R14/R34", FAIL)],
)
def test_old_beams_can_fail_the_initial_testing_and_cannot_pass_it(day, specified, verdict):
    site = Site().add("initial/batch.toml", "[test]", "cast = 2026-01-01", f"tested = {day}")
    check = site.change("project.toml", "R13/R33", specified).check(LATER)
    assert (check.initial_testing.verdict, "test-age" in codes(check)) == (verdict, True)


def test_old_beams_just_over_the_class_still_pull_a_window_down():
    """By hand, the twelve of the initial testing and these twelve at 3 MPa give 3.75 - 1.0 x 0.85, under 3."""
    rows = "".join(f"E{n},P2,4.5,{3 + n / 1000}\n" for n in range(12))
    for day in ("2026-05-05", "2026-07-06"):
        check = with_beams(day, rows, 'rule = "running"', "window_beams = 24").check(LATER)
        assert verdicts(check)[1] == FAIL


def test_old_beams_under_the_projects_mean_do_not_pass_a_later_pour():
    """By hand, P2 and the ten earlier beams give 3.17 - 0.19, under 3. With six at 3.6, it is 3.35 - 0.31."""
    site = Site().add("project.toml", "[acceptance]", 'rule = "running"')
    site.change("pours.csv", "P2,2026-04-07,100", "P2,2026-04-09,100\nPa,2026-04-07,100\nP0,2026-04-05,100")
    rows = [f"A{n},{'P0' if n < 6 else 'P1'},4.4,{3.2 + n % 2 / 10}\n" for n in range(10)]
    site.write("control/specimens.csv", BEAM_HEADER + "".join(rows) + "C1,P2,4.4,2.75\nC2,P2,4.4,2.8\n")
    rows = "".join(f"E{n},Pa,4.4,3.6\n" for n in range(6))
    for day, verdict in (("2026-05-05", PASS), ("2026-07-06", FAIL)):
        site.add_batch("late", rows, f"{PRODUCTION}[test]\ntested = {day}\n")
        pours = {each.id: each for each in site.check(LATER).pours}
        assert (pours["Pa"].beams_counted, pours["P2"].verdict) == (6, verdict)
