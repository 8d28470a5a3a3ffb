import pytest
from pytest import approx

from beams import codes, message
from fibrelab.codes.specified import parse_class
from fibrelab.evaluation.series import summarise
from fibrelab.model.results import SpecimenResult
from fibrelab.model.settings import Mix, Options


def summary(f_R1, f_R3=None, f_R4=None, concrete="C30/37", fibre=None, **options):
    rows = zip(f_R1, f_R3 or f_R1, f_R4 or [None] * len(f_R1), strict=True)
    beams = [
        SpecimenResult(id=f"B{n}", f_R1_MPa=a, f_R3_MPa=b, f_R4_MPa=c) for n, (a, b, c) in enumerate(rows, 1)
    ]
    return summarise(
        beams,
        Mix(id="M", concrete_class=concrete, fibre_type=fibre),
        Options(**options),
        "notched",
    )


def test_mean_deviation_and_variation_by_hand():
    statistics = summary([3, 4, 5]).statistics["f_R1"]
    assert (statistics.n, statistics.mean_MPa, statistics.sd_MPa, statistics.cov) == (3, 4, 1, 0.25)
    assert statistics.characteristic_MPa == approx(4 - 1.89)
    assert "en1990-known" not in statistics.by_method


def test_the_batch_method_gives_the_classes_and_lower_ones_are_named():
    # ss674: 4 - 1.89 x 0.5 = 3.055. en1990-normal: 4 - 3.372 x 0.5 = 2.314.
    series = [3.5, 4, 4.5]
    default, cautious = summary(series), summary(series, method="en1990-normal")
    assert (default.classes.ss674.designation, cautious.classes.ss674.designation) == ("R13/R33", "R12/R32")
    assert default.classes.ss674.lower_by_method["en1990-normal"] == "R12/R32"
    assert default.classes.annex_l.lower_by_method["en1990-normal"] == "2d"
    assert "the normal rule of EN 1990" in message(default, "method-sensitive")
    assert "ss674" not in cautious.classes.ss674.lower_by_method
    assert "second hand" in message(cautious, "rule-unconfirmed")


def test_a_lower_class_in_one_strength_alone_is_named():
    steady, scattered = [3.55, 3.56, 3.57], [3.5, 4, 4.5]
    assert summary(steady, scattered).classes.annex_l.lower_by_method["en1990-normal"] is not None
    assert summary(steady, steady, scattered).classes.ss674.lower_by_method["en1990-normal"] == "R13/R33/R42"
    assert (
        summary(steady, steady, [1.2, 1.5, 1.6]).classes.ss674.lower_by_method["en1990-normal"]
        == "R13/R33, no R4"
    )
    assert "en1990-normal" not in summary(steady).classes.annex_l.lower_by_method


@pytest.mark.parametrize("scattered", ["f_R1", "f_R3"])
def test_losing_the_lowest_class_is_a_lower_class(scattered):
    # ss674 gives 1.04, and en1990-normal 0.73.
    classes = summary(**({"f_R1": [1.2] * 3, "f_R3": [1.2] * 3} | {scattered: [1.2, 1.5, 1.6]})).classes
    assert {"en1990-normal"} <= set(classes.ss674.lower_by_method) & set(classes.annex_l.lower_by_method)


def test_a_method_without_a_value_gives_no_lower_class():
    assert "en1990-lognormal" not in summary([4] * 12, [0] + [4] * 11).classes.ss674.lower_by_method


def test_counts_of_beams():
    assert summary([4, 5]).statistics["f_R1"].characteristic_MPa is None
    assert [("few-specimens" in codes(summary([4] * n))) for n in (2, 11, 12)] == [True, True, False]


def test_an_outlier_is_flagged_and_still_counts():
    flagged = summary([4.6, 4.8, 5.0, 5.2, 5.0, 8.0])
    assert list(flagged.outliers) == ["B6"]
    assert flagged.statistics["f_R1"].n == 6


def test_a_value_below_zero_is_zero_with_a_finding():
    wide = summary([0.2, 1, 4])
    assert wide.statistics["f_R1"].characteristic_MPa == 0
    assert {"characteristic-zero", "no-class"} <= codes(wide, "warning")


def test_what_the_classes_do_not_promise_is_said():
    assert "(3.2b)" in message(summary([4] * 3, [1.6] * 3), "ductility-not-met")
    assert "3a" in message(summary([4] * 3, [1.6] * 3), "no-class")
    assert "(3.2a)" in message(summary([1.2] * 3, concrete="C50/60"), "ductility-not-met")
    assert "conditions-unchecked" in codes(summary([4] * 3, concrete=None))
    assert "class-indicative" in codes(summary([4] * 3, fibre="polymer"))
    assert not {"ductility-not-met", "no-class", "conditions-unchecked", "class-indicative"} & codes(
        summary([4] * 3)
    )


def test_a_beam_that_does_not_count_is_only_in_the_class_of_all_beams():
    beams = [SpecimenResult(id=f"B{n}", f_R1_MPa=4, f_R3_MPa=4) for n in range(3)]
    mix, options = Mix(id="M"), Options()
    assert summarise(beams, mix, options, "notched").classes_of_all_beams is None
    beams.append(SpecimenResult(id="Weak", f_R1_MPa=0.1, status="excluded"))
    found = summarise(beams, mix, options, "notched")
    # With it, f_R1k = 3.025 - 1.83 x 1.95 is under zero.
    assert (found.classes.ss674.designation, found.classes_of_all_beams["annex_l"]) == ("R14/R34", None)


@pytest.mark.parametrize(("specified", "warned"), [("R13/R33", True), ("R11/R31", False), ("R14/R34", False)])
def test_another_method_is_warned_of_only_if_it_would_miss_a_class_that_is_met(specified, warned):
    # ss674 gives 3.055, and en1990-normal 2.314.
    beams = [SpecimenResult(id=f"B{each}", f_R1_MPa=each, f_R3_MPa=each) for each in (3.5, 4, 4.5)]
    found = summarise(beams, Mix(id="M"), Options(), "notched", parse_class(specified))
    assert ("method-sensitive" in codes(found, "warning")) == warned


def test_a_known_variation_gives_its_value_beside_the_others():
    known = summary([3, 4, 5], known_cov=0.25).statistics["f_R1"].by_method["en1990-known"]
    assert known == approx(4 * (1 - 1.645 * (4 / 3) ** 0.5 * 0.25), abs=0.001)


def test_beams_that_all_have_no_strength_have_no_variation_and_no_log_normal_value():
    found = summary([4] * 3, [0] * 3, method="en1990-lognormal")
    assert (found.statistics["f_R3"].cov, found.statistics["f_R3"].characteristic_MPa) == (None, None)
    assert "lognormal-undefined" in codes(found, "warning")
    assert "lognormal-undefined" in codes(summary([4] * 3, [0, 4, 4]), "info")
    assert "lognormal-undefined" not in codes(summary([4] * 3))


def test_a_strength_that_only_some_beams_have_is_warned_of():
    found = [summary([4] * 3, f_R4=f_R4) for f_R4 in ([3, 3, 3], [3, 3, None], None)]
    assert ["values-missing" in codes(each, "warning") for each in found] == [False, True, False]


def test_one_beam_gives_a_mean_and_two_a_deviation():
    one, two = (summary(series).statistics["f_R1"] for series in ([4], [4, 5]))
    assert (one.mean_MPa, one.sd_MPa, two.mean_MPa, two.sd_MPa) == (4, None, 4.5, approx(0.5**0.5))


def test_strengths_under_1_mpa_are_treated_as_any_others():
    # 0.8 - 1.89 x 0.1 = 0.611, and the widest factor, 3.37, still leaves 0.46.
    low = summary([0.7, 0.8, 0.9])
    assert (low.statistics["f_R1"].characteristic_MPa, low.statistics["f_R1"].cov) == approx((0.611, 0.125))
    assert not {"lognormal-undefined", "characteristic-zero"} & set(codes(low))


def test_a_strength_that_one_beam_alone_has_is_named():
    assert "f_R4 rests on 1" in message(summary([3, 4, 5], f_R4=[3, None, None]), "values-missing")
