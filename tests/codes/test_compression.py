"""Tables 3 and 4 of Ruiz et al. (2023), by letter and strength class."""

import pytest
from pytest import approx

from fibrelab.codes.annex_l import compression
from fibrelab.codes.parameters import design_parameters

STRENGTH_CLASSES = (1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8)
F_CM = {
    "a": "22 25 28 30 32 35 36 37 40 43 46 48",
    "b": "31 34 36 38 40 42 43 45 46 49 51 53",
    "c": "40 42 44 46 47 49 50 51 53 55 56 58",
    "d": "49 51 52 53 55 56 57 58 59 60 62 63",
    "e": "58 59 60 61 62 63 64 64 65 66 67 68",
}
SIGMA_R = {
    "a": "4 5 6 7 8 9 10 11 12 13 15 17",
    "b": "6 7 8 9 10 11 12 13 14 15 17 19",
    "c": "8 9 10 11 12 13 14 15 16 17 19 21",
    "d": "10 11 12 13 14 15 15 16 17 19 21 23",
    "e": "12 13 14 15 15 16 17 18 19 21 23 25",
}
EPS_F2 = {
    "a": "2.0 2.1 2.3 2.4 2.4 2.5 2.6 2.7 2.8 2.9 3.0 3.2",
    "b": "2.3 2.4 2.5 2.5 2.6 2.7 2.8 2.8 2.9 3.0 3.1 3.3",
    "c": "2.5 2.5 2.6 2.7 2.8 2.8 2.9 3.0 3.0 3.1 3.2 3.4",
    "d": "2.6 2.7 2.8 2.8 2.9 3.0 3.0 3.1 3.1 3.2 3.3 3.5",
    "e": "2.8 2.8 2.9 3.0 3.0 3.1 3.1 3.2 3.2 3.3 3.4 3.5",
}
EPS_FU = {
    "a": "5.0 5.3 5.6 5.9 6.1 6.3 6.6 6.8 7.0 7.4 7.7 8.1",
    "b": "5.6 5.9 6.1 6.3 6.5 6.7 6.9 7.1 7.3 7.7 8.0 8.4",
    "c": "6.1 6.3 6.5 6.7 6.9 7.1 7.3 7.4 7.6 8.0 8.3 8.6",
    "d": "6.5 6.7 6.9 7.1 7.2 7.4 7.6 7.7 7.9 8.2 8.6 8.9",
    "e": "6.9 7.0 7.2 7.4 7.5 7.7 7.9 8.0 8.2 8.5 8.8 9.1",
}
EPS_FU1 = {
    "a": "6.6 7.0 7.4 7.7 8.1 8.4 8.7 9.0 9.3 9.9 10.4 11.0",
    "b": "7.4 7.7 8.0 8.3 8.6 8.9 9.2 9.5 9.8 10.3 10.8 11.4",
    "c": "8.0 8.3 8.6 8.9 9.1 9.4 9.7 9.9 10.2 10.7 11.2 11.7",
    "d": "8.5 8.8 9.1 9.3 9.6 9.8 10.1 10.3 10.6 11.1 11.6 12.1",
    "e": "9.0 9.3 9.5 9.7 10.0 10.2 10.4 10.7 10.9 11.4 11.9 12.4",
}


def computed(key, letter, scale=1):
    return [
        scale * design_parameters(f"{number}{letter}", "annex-l").values[key] for number in STRENGTH_CLASSES
    ]


def printed(table, letter):
    return [float(cell) for cell in table[letter].split()]


@pytest.mark.parametrize("letter", "abcde")
def test_table_3(letter):
    """Row a prints f_cm up to 1.6 MPa under formula (21), and sigma_R up to 0.6 MPa under (20)."""
    assert computed("f_cm_class_MPa", letter) == approx(
        printed(F_CM, letter), abs=1.65 if letter == "a" else 0.55
    )
    assert computed("sigma_R_class_MPa", letter) == approx(
        printed(SIGMA_R, letter), abs=0.65 if letter == "a" else 0.55
    )


@pytest.mark.parametrize("letter", "abcde")
@pytest.mark.parametrize(("key", "table"), [("eps_f2", EPS_F2), ("eps_fu", EPS_FU), ("eps_fu1", EPS_FU1)])
def test_table_4(letter, key, table):
    assert computed(key, letter, 1000) == approx(printed(table, letter), abs=0.1)


def test_formula_23_more_closely_than_the_table_prints_it():
    """For f_R1k = 8, k = 3.4922 and sigma_R / f_cm = 0.36014."""
    assert compression.eps_fu(1, 8) == approx(2.5728, abs=0.0001)
