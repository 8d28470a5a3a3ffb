import pytest

from projects import FAIL, FEW, PASS, Site, codes, verdicts

OF_P1 = "F4,P1,39\nF5,P1,41\nF6,P1,43\n"


def with_samples(*rows):
    return Site().change("fibres.csv", OF_P1, "".join(f"S{n},P1,{row}\n" for n, row in enumerate(rows)))


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (("32", "34", "36"), PASS),
        (("31.99", "45", "45"), FAIL),
        (("0", "60", "60"), FAIL),
        (("32", "34", "35.9"), FAIL),
        (("40", "40"), FEW),
        (("31",), FAIL),
        ((), FEW),
        (("33,a", "33,a", "33,a", "45,b", "45,b", "45,b"), FAIL),
        (("33,a", "33,b", "33,c"), FAIL),
        (("33,a", "33,b", "45,a", "33,c", "45,b", "45,c"), PASS),
        (("33", "33", "33", "45", "45", "45"), FEW),
        (("45", "33", "45", "33", "45", "33"), FEW),
        (("40", "40", "40", "20,,,,spilt"), PASS),
        (("40", "40", "40", "20,,,,nein"), FAIL),
        (("40", "40", "40,,,,spilt"), FEW),
    ],
)
def test_each_sample_has_0_80_and_a_mean_0_85_of_the_minimum_dosage(rows, verdict):
    assert verdicts(with_samples(*rows).check()) == [verdict, PASS]


def test_content_is_mass_over_volume():
    check = with_samples(",,320,8", ',,"120,3 g",3 l', "41,,406,10").check()
    assert check.pours[0].values("fibre_content") == pytest.approx([40, 40.1, 40.6])
    assert check.conforms


def test_a_mass_in_kilograms():
    site = Site().write("fibres.csv", "Sample;Pour;Mass (kg);Volume (l)\n1;P1;0,320;8,000\n")
    assert site.check().pours[0].values("fibre_content") == pytest.approx([40])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (',,"1,250",30', "1.25 or 1250"),
        (",,100,2.5", "3 l are needed"),
        (",,320,8000", "lies outside"),
        (",,320,0", "lies outside"),
        (",,320", "no result"),
        ("-40", "lies outside"),
        ("forty", "not a number"),
        ("310", "3 times"),
        ("40,,240,8", "mass over volume is 30.0"),
        ("40,1,2,3,4,5,6", "shifted"),
    ],
)
def test_a_sample_in_doubt_holds_a_pour_that_has_enough_others(row, cause):
    check = with_samples("40", "41", "42", row).check()
    assert verdicts(check) == [FEW, PASS]
    (missing,) = check.pours[0].missing
    assert cause in missing
    assert "fibres.csv, line 8" in missing


@pytest.mark.parametrize(
    ("row", "expected"), [("f5,P1,41", [FEW, PASS]), ("F5,P1,44", [FEW, PASS]), ("F9,P1,43", [FEW, FEW])]
)
def test_one_sample_never_counts_twice(row, expected):
    check = Site().change("fibres.csv", "F6,P1,43", row).check()
    assert (verdicts(check), check.pours[0].fibre_samples_counted) == (expected, 2)
    assert codes(check) == {"sample-repeated"}


def test_names_may_start_anew_in_each_pour_and_delivery():
    groups = (("initial", ""), ("P1", "a"), ("P1", "b"), ("P2", "a"))
    rows = "".join(f"{n},{pour},{truck},41\n" for pour, truck in groups for n in (1, 2, 3))
    assert Site().write("fibres.csv", f"sample,pour,truck,content\n{rows}").check().conforms


@pytest.mark.parametrize(
    ("row", "expected"), [("X,P-1,40", [PASS, PASS]), ("X,P-1,20", [FEW, FEW]), ("X,,20", [PASS, FEW])]
)
def test_a_sample_without_a_known_pour_is_reported_and_if_lean_holds_the_likely_ones(row, expected):
    check = Site().add("fibres.csv", row).check()
    assert (verdicts(check), check.conforms, check.complete) == (expected, False, False)
    assert "fibre sample X on line 11" in check.findings[0].message


def test_an_unreadable_sheet_holds_every_pour_even_in_class_1():
    site = (
        Site().change("project.toml", "class = 3", "class = 1").write("fibres.csv", "pour,content\nP1,20\n")
    )
    check = site.check()
    assert verdicts(check) == [FEW, FEW]
    assert "no column sample" in check.findings[0].message


def test_the_shares_are_the_projects():
    site = with_samples("36", "40", "44").add("project.toml", "[acceptance]", "sample_ratio = 0.95")
    assert verdicts(site.check()) == [FAIL, PASS]
    assert "38 kg/m³" in site.check().rules["fibre_content"]


def test_samples_that_are_given_again_with_their_delivery_count_once():
    rows = [f"F{n},{pour},4{n}" for pour in ("initial", "P1", "P2") for n in (1, 2, 3)]
    again = [f"F{n},P1,4{n},7" for n in (1, 2, 3)]
    check = (
        Site().write("fibres.csv", "\n".join(["sample,pour,content_kg_m3,delivery", *rows, *again])).check()
    )
    assert (check.pours[0].fibre_samples_counted, check.conforms) == (3, False)


@pytest.mark.parametrize(("typed", "verdict"), [(40.5, PASS), (40.52, FEW)])
def test_a_typed_content_may_be_half_a_kilogram_from_mass_over_volume(typed, verdict):
    rows = [
        f"F{n},{pour},{typed if n == 3 else 40},400,10" for n, pour in enumerate(["initial"] * 3 + ["P1"] * 3)
    ]
    site = Site().write("fibres.csv", "\n".join(["sample,pour,content,mass_g,volume_l", *rows, ""]))
    assert verdicts(site.check())[0] == verdict
