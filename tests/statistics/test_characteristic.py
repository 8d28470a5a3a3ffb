import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fibrelab.statistics.characteristic import characteristic, k_n, k_tolerance, k_unknown_variation, t_10
from fibrelab.statistics.outliers import grubbs_limit, outliers

STEEL_R1 = [8.5, 9.6, 10.0, 9.8, 8.3, 7.9, 8.9, 10.9, 9.2, 8.2, 9.9, 6.8]
STEEL_R3 = [11.0, 9.5, 9.3, 10.8, 10.3, 8.9, 11.3, 9.8, 10.2, 9.7, 10.2, 9.4]
POLYMER_R1 = [1.50, 1.42, 2.15, 1.98, 1.87]
POLYMER_R3 = [1.60, 1.47, 2.89, 2.49, 2.21]
METHODS = ("ss674", "en1990-normal", "en1990-lognormal", "rilem-2000")


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        (STEEL_R1, (7.078, 6.899, 7.023, 6.617)),
        (STEEL_R3, (8.778, 8.661, 8.736, 8.502)),  # The guide prints 8.7, from a rounded mean.
        (POLYMER_R1, (1.220, 1.052, 1.158, 0.991)),
        (POLYMER_R3, (1.056, 0.736, 1.052, 0.549)),
    ],
)
def test_series_of_guide_examples_3_1_and_3_2(series, expected):
    assert [characteristic(series, method) for method in METHODS] == approx(expected, abs=0.0006)


def test_guide_table_3_1_takes_the_next_lower_count_between_rows():
    counts = (3, 4, 5, 6, 8, 9, 10, 12, 15, 20, 30, 100)
    factors = (1.89, 1.83, 1.80, 1.77, 1.74, 1.73, 1.72, 1.71, 1.70, 1.68, 1.67, 1.64)
    assert tuple(map(k_n, counts)) == factors
    assert [k_n(n) for n in (7, 11, 14, 19, 29, 99, 500)] == [1.77, 1.72, 1.71, 1.70, 1.68, 1.67, 1.64]


def test_en_1990_table_d1_with_unknown_variation():
    assert [k_unknown_variation(n) for n in (3, 4, 5, 6, 8, 10)] == approx(
        [3.37, 2.63, 2.33, 2.18, 2.00, 1.92], abs=0.01
    )


def test_rilem_table_2():
    printed = [1.89, 1.64, 1.53, 1.48, 1.42, 1.38, 1.36, 1.34]
    assert [t_10(n) for n in (3, 4, 5, 6, 8, 10, 12, 15)] == approx(printed, abs=0.006)


def test_known_variation_by_hand():
    assert characteristic([3, 4, 5], "en1990-known", 0.1) == approx(4 * (1 - 1.645 * 1.1547005 * 0.1))
    assert characteristic([3, 4, 5], "en1990-known") is None


def test_tolerance_limit_and_its_cap_by_hand():
    assert k_tolerance(6) == approx(2.336, abs=0.0005)
    # Logarithms of 1 ± 0.1 have the deviation 0.1 sqrt(6 / 5), and the mean of the values is 2.7319.
    narrow = [math.exp(1.1), math.exp(0.9)] * 3
    assert characteristic(narrow, "lognormal-75") == approx(math.exp(1 - 2.336 * 0.109545), abs=0.001)
    assert characteristic(narrow, "lognormal-75-capped") == approx(0.6 * 2.7319, abs=0.0001)
    wide = [math.exp(0.5), math.exp(-0.5)] * 3
    assert characteristic(wide, "lognormal-75-capped") == approx(math.exp(-2.336 * 0.547723), abs=0.001)


@pytest.mark.parametrize("method", METHODS)
def test_two_beams_give_no_value_and_three_equal_ones_give_theirs(method):
    assert characteristic([4, 5], method) is None
    assert characteristic([0.5] * 3, method) == approx(0.5)


def test_a_broken_beam_leaves_the_lognormal_methods_undefined():
    assert [characteristic([0, 2, 3], each) for each in ("en1990-lognormal", "lognormal-75-capped")] == [
        None,
        None,
    ]
    assert characteristic([0, 0, 0], "rilem-2000") == 0


@given(st.permutations(STEEL_R1), st.sampled_from(METHODS))
def test_the_order_of_the_beams_does_not_matter(series, method):
    assert characteristic(series, method) == characteristic(STEEL_R1, method)


def test_grubbs_two_sided_critical_values_at_5_percent():
    assert [grubbs_limit(n) for n in (3, 6, 10, 12, 20)] == approx(
        [1.154, 1.887, 2.290, 2.412, 2.708], abs=0.001
    )


def test_grubbs_flags_either_end_and_nothing_in_the_guide():
    # With 7.0, G = 1.95 against 1.887; with 5.7, G = 1.66.
    rest = [4.6, 4.8, 5.0, 5.2, 5.0]
    assert (outliers([*rest, 7.0]), outliers([3.0, *rest]), outliers([*rest, 5.7])) == ([5], [0], [])
    assert outliers(STEEL_R1) == outliers([4, 4, 4]) == outliers([1, 9]) == []
    assert outliers([4, 4, 9]) == [2]
    assert outliers([0.1 + 0.2, 0.3, 0.3, 0.3, 0.3, 0.3]) == []
