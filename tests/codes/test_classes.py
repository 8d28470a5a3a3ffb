import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fibrelab.codes.annex_l import classes as annex_l
from fibrelab.codes.concrete import mean_tensile_strength, parse_concrete
from fibrelab.codes.mc2010 import classes as mc2010
from fibrelab.codes.specified import conformity, parse_class
from fibrelab.codes.ss674 import classes as ss674
from fibrelab.model.finding import FibrelabError
from fibrelab.model.notation import rounded, rounded_down

UNDER = 1e-6
CYLINDERS = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
CUBES = (15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105)
GUIDE_TABLE_C3_1 = """
    1/1=1c 1/2=1e 2/1=2a 2/2=2c 2/3=2e 3/2=3a 3/3=3c 3/4=3e 4/2=4a 4/3=4b 4/4=4c 4/5=4d 4/6=4e
    5/3=5a 5/4=5b 5/5=5c 5/6=5d 6/3=6a 6/5=6b 6/6=6c
"""
RUIZ_TABLE_2 = """
      1   1.5 2   2.5 3   3.5 4   4.5 5   6   7   8
    a 0.5 0.8 1.0 1.3 1.5 1.8 2.0 2.3 2.5 3.0 3.5 4.0
    b 0.7 1.1 1.4 1.8 2.1 2.5 2.8 3.2 3.5 4.2 4.9 5.6
    c 0.9 1.4 1.8 2.3 2.7 3.2 3.6 4.1 4.5 5.4 6.3 7.2
    d 1.1 1.7 2.2 2.8 3.3 3.9 4.4 5.0 5.5 6.6 7.7 8.8
    e 1.3 2.0 2.6 3.3 3.9 4.6 5.2 5.9 6.5 7.8 9.1 10.4
"""
NUMBERS, *ROWS = (line.split() for line in RUIZ_TABLE_2.strip().splitlines())
CELLS = [
    (number, row[0], float(limit)) for row in ROWS for number, limit in zip(NUMBERS, row[1:], strict=True)
]


def letter_class(f_R1k, f_R3k, f_ctk=None):
    return annex_l.classify(f_R1k, f_R3k, f_ctk, indicative=False)


@pytest.mark.parametrize("cell", GUIDE_TABLE_C3_1.split())
def test_guide_table_c3_1_on_and_under_the_limit(cell):
    r1, r3 = int(cell[0]), int(cell[2])
    assert ss674.classify(r1, r3, None, None).designation == f"R1{r1}/R3{r3}"
    assert letter_class(r1, r3).designation == cell[4:]
    under = ss674.classify(r1 - UNDER, r3 - UNDER, None, None)
    assert (r1 - 1 or None, r3 - 1 or None) == (under.R1, under.R3)
    assert letter_class(r1 - UNDER, r3).designation != cell[4:]


@pytest.mark.parametrize(("number", "letter", "limit"), CELLS)
def test_ruiz_table_2_on_and_under_the_limit(number, letter, limit):
    assert letter_class(float(number), limit).designation == number + letter
    lower_letter = None if letter == "a" else number + chr(ord(letter) - 1)
    assert letter_class(float(number), limit - UNDER).designation == lower_letter
    column = NUMBERS.index(number)
    lower_number = float(NUMBERS[column - 1]) if column else None
    assert letter_class(float(number) - UNDER, limit).strength_class_MPa == lower_number


def test_a_miss_of_letter_a_names_the_best_lower_class():
    missed = letter_class(4.2, 1.6)
    assert (missed.designation, missed.best_lower_class) == (None, "3a")
    assert letter_class(4.2, 0.4).best_lower_class is None
    assert letter_class(4.2, 2.0).best_lower_class is None
    assert letter_class(None, 2.0).designation is letter_class(2.0, None).designation is None


def test_margins_are_to_the_class_reached_and_to_the_next():
    margins = {each.name: each.margin_MPa for each in ss674.classify(3.4, 0.7, 2.0, None).limits}
    assert margins == approx({"R13": 0.4, "R14": -0.6, "R31": -0.3, "R42": 0, "R43": -1})
    margins = {each.name: each.margin_MPa for each in letter_class(3.2, 2.5).limits}
    assert margins == approx(
        {"Strength class 3": 0.2, "Strength class 3.5": -0.3, "Letter b": 0.4, "Letter c": -0.2}
    )
    assert [each.name for each in letter_class(0.5, 2.5).limits] == ["Strength class 1"]


def test_conditions_of_the_guide_by_hand():
    # f_ctk,0.05 = 2.0: (3.2a) 1.0, (3.2b) half of 1.4, (5.1) 1.5, (5.2) 1.3.
    conditions = ss674.conditions(1.4, 1.3, 2.0)
    assert [each.limit_MPa for each in conditions] == approx([1.0, 0.7, 1.5, 1.3])
    assert [each.met for each in conditions] == [True, True, False, True]
    assert [each.met for each in ss674.conditions(1.4, 0.6, None)] == [None, False, None, None]
    assert [letter_class(f_R1k, 2, 3.0).conditions[0].met for f_R1k in (1.5, 1.49)] == [True, False]


@pytest.mark.parametrize("number", [1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8])
@pytest.mark.parametrize(("letter", "ratio"), list(zip("abcde", (0.5, 0.7, 0.9, 1.1, 1.3), strict=True)))
def test_model_code_letters_compare_with_f_r1k_itself(number, letter, ratio):
    f_R1k = number + 0.3
    assert mc2010.classify(None, f_R1k, ratio * f_R1k).designation == f"{number}{letter}"
    assert mc2010.classify(None, f_R1k, ratio * f_R1k - UNDER).letter != letter
    assert mc2010.classify(None, number, 20).strength_class_MPa == number
    assert mc2010.classify(None, number - UNDER, 20).strength_class_MPa != number


def test_model_code_conditions_for_replacing_bars_are_strict():
    assert [each.met for each in mc2010.classify(5, 2.0, 1.0).conditions] == [False, False]
    assert [each.met for each in mc2010.classify(5, 2.01, 1.01).conditions] == [True, True]
    assert mc2010.classify(5, None, 1).designation is mc2010.classify(5, 1, None).designation is None


strengths = st.floats(0, 12)
typed = st.sampled_from(
    [n + letter for n, letter, _ in CELLS] + [f"R1{a}/R3{b}" for a in range(1, 9) for b in range(1, 9)]
)


@given(strengths, strengths, strengths, strengths, typed)
def test_a_lower_value_never_meets_a_limit_that_a_higher_one_misses(a, b, c, d, text):
    (low_1, high_1), (low_3, high_3) = sorted((a, b)), sorted((c, d))
    low, high = (
        conformity(parse_class(text), {"f_R1": x, "f_R3": y}) for x, y in ((low_1, low_3), (high_1, high_3))
    )
    assert high.conforms or not low.conforms
    assert (ss674.r_class(low_1) or 0) <= (ss674.r_class(high_1) or 0)
    assert (letter_class(high_1, low_3).letter or "") <= (letter_class(high_1, high_3).letter or "")


@given(strengths)
def test_a_printed_value_never_crosses_a_limit(value):
    assert (ss674.r_class(float(rounded_down(value))) or 0) == (ss674.r_class(value) or 0)


def test_rounding():
    assert [rounded_down(2.999), rounded_down(0.1 + 0.2), rounded(2.25), rounded(None)] == [
        "2.99",
        "0.30",
        "2.3",
        "–",
    ]


@pytest.mark.parametrize(
    ("text", "spelled", "limits"),
    [
        ("C30/37-R13/R32", "C30/37-R13/R32", {"f_R1": 3, "f_R3": 2}),
        ("r₃2 / r₁3", "R13/R32", {"f_R1": 3, "f_R3": 2}),
        ("R110/R41", "R110/R41", {"f_R1": 10, "f_R4": 1}),
        ("C35/45 4.0 B", "C35/45 4b", {"f_R1": 4, "f_R3": 2.8}),
        ("2,5c", "2.5c", {"f_R1": 2.5, "f_R3": 2.3}),
    ],
)
def test_typed_classes(text, spelled, limits):
    assert (parse_class(text).text, parse_class(text).limits) == (spelled, limits)


@pytest.mark.parametrize("text", ["", "R23", "R13/R14", "9c", "4f", "R10", "C30/37", "C30/38-R13"])
def test_what_is_no_class_is_refused(text):
    with pytest.raises(FibrelabError, match="is not a"):
        parse_class(text)


def test_a_missing_value_never_conforms():
    specified = parse_class("R13/R32")
    verdicts = [
        conformity(specified, {"f_R1": a, "f_R3": b}).conforms for a, b in ((3, 2), (3, None), (2.9, None))
    ]
    assert verdicts == [True, None, False]


@pytest.mark.parametrize("name", [f"{f_ck}/{cube}" for f_ck, cube in zip(CYLINDERS, CUBES, strict=True)])
def test_table_3_1_of_en_1992_follows_its_own_formulas(name):
    concrete = parse_concrete(f"c {name}")
    f_ck = int(name[:2])
    f_ctm = 0.3 * f_ck ** (2 / 3) if f_ck <= 50 else 2.12 * math.log(1 + (f_ck + 8) / 10)
    with pytest.raises(FibrelabError):
        parse_concrete(f"C{f_ck}/{int(name[3:]) + 1}")
    assert (concrete.name, concrete.f_ck) == (f"C{name}", f_ck)
    assert (concrete.f_ctm, concrete.f_ctk) == approx((f_ctm, 0.7 * f_ctm), abs=0.053)


def test_the_power_law_for_tension_ends_at_50_mpa():
    assert [mean_tensile_strength(f_ck) for f_ck in (50, 51)] == approx([4.072, 4.095], abs=0.001)


def test_national_classes_follow_the_formulas():
    # 0.3 x 32^(2/3) = 3.02, and 2.12 ln(1 + 108 / 10) = 5.23.
    assert [(each.f_ctm, each.f_ctk) for each in map(parse_concrete, ("C32/40", "C100/115"))] == [
        (3.0, 2.1),
        (5.2, 3.7),
    ]
    assert parse_concrete("C13/16").f_ctm == 1.7
    for text in (
        "C101/116",
        "C32/42",
        "C30/36",
        "C12/14",
        "C90/104",
        "C40",
        "C32/60",
        "C32/33",
        "C8/10",
        "C110/130",
    ):
        with pytest.raises(FibrelabError, match="not a concrete class"):
            parse_concrete(text)


@pytest.mark.parametrize(
    ("specified", "of_mix", "missed"),
    [
        ("C20/25-R11/R31", None, []),
        ("C50/60-R11/R31", None, ["(3.2a)"]),
        ("C20/25-R11/R31", "C50/60", ["(3.2a)"]),
        ("R11/R31", None, []),
    ],
)
def test_ductility_is_held_against_the_concrete_of_the_mix_or_else_of_the_class(specified, of_mix, missed):
    # f_ctk,0.05 is 1.5 MPa for C20/25 and 2.9 MPa for C50/60. Both miss (5.1), which is not of ductility.
    verdict = conformity(parse_class(specified), {"f_R1": 1.1, "f_R3": 1.1}, of_mix)
    assert [each.clause.split()[-1] for each in verdict.missed_conditions] == missed
