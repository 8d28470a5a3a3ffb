import pytest

from projects import FAIL, FEW, GEOMETRY, PASS, PRODUCTION, Site, codes, strong_record, verdicts

SHEET = "control/specimens.csv"
ALL_FIVE = "specimen,pour,f_L_MPa,f_R1_MPa,f_R2_MPa,f_R3_MPa,f_R4_MPa\n"


def test_the_unspoiled_project_conforms_without_a_finding():
    check = Site().check()
    assert (check.conforms, verdicts(check), check.findings) == (True, [PASS, PASS], ())


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        ("A,P1,3,3", PASS),
        ("A,P1,2.999,4", FAIL),
        ("A,P1,4,2.999", FAIL),
        ("A,P1,4,0", FAIL),
        ("A,P1,2.5,", FAIL),
        ("A,P1,2.5,45", FAIL),
        ("A,P1,4.4,", FEW),
        ("A,P1,4.4,4.6,dropped", FEW),
        ("A,P1,4.4,4.6,,yes", FEW),
        ("A,p 1,4.4,4.6", PASS),
    ],
)
def test_each_beam_must_reach_the_class_and_count(row, verdict):
    check = Site().change(SHEET, "A,P1,4.4,4.6", row).check()
    assert verdicts(check) == [verdict, PASS]
    assert check.conforms == (verdict == PASS)


def test_a_value_just_under_its_limit_is_not_printed_on_it():
    (failure,) = Site().change(SHEET, "4.4,4.6", "4.4,2.999").check().pours[0].failures
    assert failure == "Beam A of batch control has f_R3 = 2.99 MPa, under 3."


@pytest.mark.parametrize(
    "row", ["E,P1,4.4,", "E,P1,4.4,four", "E,P1,,", "E,P1,4.4,28", "A,P1,4.1,4.1", "E,P1,4,4,4,4,4,4"]
)
def test_a_beam_in_doubt_holds_a_pour_that_has_enough_others(row):
    check = Site().add(SHEET, row).check()
    assert verdicts(check) == [FEW, PASS]
    assert check.pours[0].beams_counted == 2
    assert "is in doubt" in check.pours[0].missing[0]


@pytest.mark.parametrize("row", ["E,P1,2,2,honeycomb", "E,P1,2,2,,yes"])
def test_a_weak_beam_that_is_set_aside_spares_its_pour_in_plain_sight(row):
    check = Site().add(SHEET, row).check()
    assert (check.conforms, codes(check) - {"crack-outside-notch"}) == (True, {"low-result-set-aside"})
    assert "under the limit" in check.pours[0].remarks[0]


def test_a_measured_beam_counts():
    check = Site().add_record("more", "E", "P1").check()
    assert (check.conforms, check.pours[0].beams_counted) == (True, 3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"settings": PRODUCTION}, "geometry was assumed"),
        ({"record": strong_record().replace(b" (kN)", b"")}, "unit was assumed"),
        ({"settings": PRODUCTION.replace('"M"', '"N"') + GEOMETRY}, "mix N"),
        ({"record": strong_record(end=2.0)}, "no f_R3"),
        ({"record": b"nothing"}, "could not be evaluated"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_unsure_record_holds_its_pour(options, cause):
    check = Site().add_record("more", "E", "P1", **options).check()
    assert verdicts(check) == [FEW, PASS]
    assert cause in check.pours[0].missing[0]


@pytest.mark.parametrize(("pour", "expected", "counted"), [("P1", [FEW, PASS], 3), ("P2", [FEW, FEW], 2)])
def test_one_record_in_two_batches(pour, expected, counted):
    check = Site().add_record("one", "E", "P1").add_record("two", "F", pour).check()
    assert (verdicts(check), check.pours[0].beams_counted) == (expected, counted)
    assert codes(check) == {"duplicate-record"}


@pytest.mark.parametrize("row", ["A,P1,4.4,4.6\n", "a,P1,4.9,4.1\n"])
def test_a_typed_beam_given_again_or_corrected_does_not_fill_a_gap(row):
    check = Site().change(SHEET, "B,P1,4.7,4.5\n", "").add_batch("more", row).check()
    assert (verdicts(check), check.pours[0].beams_counted) == ([FEW, PASS], 1)


def test_typed_results_copied_to_another_pour_under_another_name():
    rows = "E,P1,5.51,4.42,4.73,4.64,4.15\nF,P2,5.51,4.42,4.73,4.64,4.15\n"
    assert verdicts(Site().add_batch("more", rows, header=ALL_FIVE).check()) == [FEW, FEW]


def test_names_may_start_anew_and_two_beams_may_agree():
    site = Site().add_batch("control", "1,P1,4.4,4.6\n2,P1,4.4,4.6\n")
    assert site.add_batch("more", "1,P1,4.1,4.9\n2,P2,4.4,4.6\n3,P2,4.5,4.5\n").check().conforms


def test_an_export_left_out_of_the_sheet_holds_the_pours_of_its_batch():
    site = Site().add_record("more", "E", "P2").write("more/F.csv", strong_record(end=4.0))
    assert verdicts(site.check()) == [PASS, FEW]


@pytest.mark.parametrize(("name", "code"), [("P9", "pour-unknown"), ("", "pour-missing")])
@pytest.mark.parametrize(("strength", "verdict"), [(4, PASS), (2, FEW)])
def test_a_beam_without_a_known_pour_is_reported_and_if_weak_holds_its_batch(name, code, strength, verdict):
    check = Site().add(SHEET, f"E,{name},{strength},{strength}").check()
    assert (verdicts(check), codes(check), check.conforms) == ([verdict] * 2, {code}, False)
    assert [beam.id for beam in check.unassigned_beams] == ["E"]


def test_beams_that_name_pours_never_join_the_initial_testing():
    check = Site().change("control/batch.toml", 'purpose = "production"', "").add(SHEET, "E,,4,4").check()
    assert (check.initial_testing.beams_counted, codes(check)) == (12, {"purpose-mismatch", "pour-missing"})


def test_a_batch_cast_on_another_day_is_remarked_on():
    assert codes(Site().add("control/batch.toml", "[test]", "cast = 2026-05-06").check()) == {
        "cast-date-differs"
    }


def test_the_limit_follows_the_class_and_the_project():
    site = Site().change(SHEET, "4.4,4.6", "2.4,2.4").add("project.toml", "[acceptance]", "beam_ratio = 0.8")
    assert verdicts(site.check()) == [PASS, PASS]
    assert "f_R1 ≥ 2.4 MPa" in site.check().rules["beams"]
    assert verdicts(Site().change("project.toml", "R13/R33", "R13/R33/R42").check()) == [FEW, FEW]
    # Annex L, Table 2: 4d needs 4.4 MPa of f_R3, and beam C has 4.2.
    assert verdicts(Site().change("project.toml", "R13/R33", "4d").check()) == [PASS, FAIL]


def test_a_known_variation_that_is_plainly_too_low_holds_the_pours_of_its_batch():
    # 3.5, 4.5 and 5.5 MPa vary by 22 %.
    settings = f"{PRODUCTION}[evaluation]\nknown_cov = 0.05\n"
    site = Site().add_batch("more", "E,P1,3.5,3.5\nF,P1,4.5,4.5\nG,P1,5.5,5.5\n", settings)
    assert verdicts(site.check()) == [FEW, PASS]


@pytest.mark.parametrize(("value", "verdict"), [(9.9, PASS), (10.1, FEW)])
def test_a_beam_over_two_and_a_half_times_the_usual_does_not_count(value, verdict):
    """Most of the project's beams have 4 MPa."""
    usual = "".join(f"U{n},P2,4,{4 + n / 100}\n" for n in range(30))
    site = Site().change(SHEET, "A,P1,4.4,4.6", f"A,P1,{value},4.6").add_batch("more", usual)
    assert verdicts(site.check())[0] == verdict


@pytest.mark.parametrize(("again", "counted"), [(4.45, 1), (4.452, 2)])
def test_a_namesake_within_the_rounding_of_a_typed_value_is_a_copy(again, counted):
    site = Site().add_batch("control", "1,P1,4.4,4.6\n1b,P2,4.1,4.2\n")
    site.add_batch("more", f"1,P1,{again},4.6\n").add_batch("other", "1,P2,4.9,4.8\n")
    assert site.check().pours[0].beams_counted == counted


def test_four_equal_strengths_give_a_copy_away():
    rows = "E,P1,5.51,4.42,4.73,4.64,\nF,P2,5.51,4.42,4.73,4.64,\n"
    assert verdicts(Site().add_batch("more", rows, header=ALL_FIVE).check()) == [FEW, FEW]


@pytest.mark.parametrize(("reason", "verdict"), [("", FEW), ("The export is scaled", PASS)])
def test_only_a_doubt_that_is_open_asks_to_be_settled(reason, verdict):
    site = Site().add_record("more", "R", "P1", record=b"Load gain = 2\n" + strong_record())
    check = site.write("more/specimens.csv", f"specimen,pour,accept\nR,P1,{reason}\n").check()
    (told,) = (each for each in check.findings if each.code == "scale-unapplied")
    assert verdicts(check)[0] == verdict
    assert (bool(told.advice), told.message.endswith("accepted as read.")) == (not reason, bool(reason))
