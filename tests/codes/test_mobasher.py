"""The closed forms against the print of Soranakom and Mobasher (2010)."""

import math

import pytest
from pytest import approx

from fibrelab.codes import mobasher


@pytest.mark.parametrize(
    ("sigma_cy", "sigma_cr", "sigma_p", "omega", "mu", "m", "M_cr", "M_n"),
    [
        (30.2, 3.5, 1.1, 8.63, 0.31, 0.91, 4.67, 4.25),
        (26.6, 4.2, 2.0, 6.33, 0.48, 1.33, 5.60, 7.44),
        (52.9, 6.2, 3.1, 8.53, 0.50, 1.42, 8.27, 11.71),
    ],
)
def test_table_4(sigma_cy, sigma_cr, sigma_p, omega, mu, m, M_cr, M_n):
    """With the table's own inputs, f'c and sigma_2, where the text asks for 0.85 f'c and a mean."""
    ultimate = mobasher.m_infinity(sigma_p / sigma_cr, sigma_cy / sigma_cr)
    cracking = sigma_cr * 200**3 / 6 / 1e6
    computed = (sigma_cy / sigma_cr, sigma_p / sigma_cr, ultimate, cracking, ultimate * cracking)
    assert computed == approx((omega, mu, m, M_cr, M_n), abs=0.005)


@pytest.mark.parametrize("mu", [0.2, 0.66, 0.9])
def test_table_2_with_an_elastic_compression_zone(mu):
    root = math.sqrt(38 * mu + 1)
    assert mobasher.m_allowable(20, mu, 6) == approx(
        (76 * mu * root + 2 * root + 1197 * mu + 2) / (20 + root) ** 2
    )
    root = math.sqrt(118 * mu + 1)
    printed = (236 * mu * root + 2 * root + 10_797 * mu + 2) / (60 + root) ** 2
    assert mobasher.m_allowable(60, mu, 12) == approx(printed)


@pytest.mark.parametrize("mu", [0.95, 1.0])
def test_table_2_with_a_yielding_compression_zone(mu):
    assert mobasher.m_allowable(20, mu, 6) == approx(
        18 * (1444 * mu**2 + 12_388 * mu - 343) / (277 + 38 * mu) ** 2
    )
    assert mobasher.m_allowable(60, mu, 6) == approx(
        18 * (13_924 * mu**2 + 95_108 * mu - 343) / (757 + 118 * mu) ** 2
    )


def test_section_of_the_example_at_its_ultimate_strain():
    k, m, phi = mobasher.response(30, 0.66, 10.2)
    assert (k, m, phi) == (approx(0.0723, abs=5e-5), approx(1.858, abs=5e-4), approx(207.5, abs=0.1))


def test_bilinear_curvature_of_the_example():
    assert mobasher.bilinear_curvature(1.55, 0.66, 10.2) == 1.55
    assert mobasher.bilinear_curvature(mobasher.m_infinity(0.66, 10.2), 0.66, 10.2) == approx(207.5, abs=0.1)


def test_critical_strength():
    assert (mobasher.mu_crit(6), mobasher.mu_crit(12)) == approx((0.353, 0.343), abs=0.0005)
