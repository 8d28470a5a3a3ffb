"""The closed forms against the print of Soranakom and Mobasher (2010)."""

import math

import pytest
from pytest import approx

from designing import codes
from fibrelab.codes import mobasher
from fibrelab.codes.parameters import design_parameters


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


def test_mobasher_takes_its_post_crack_strength_from_the_rilem_law():
    values = design_parameters("C45/55-R16/R45", "mobasher", depth_mm=125).values
    assert values["sigma_p_MPa"] == approx((2.7 + 1.85) / 2)
    assert (values["sigma_cr_MPa"], values["mu"]) == approx((3.757, 0.606), abs=0.001)
    assert values["omega"] == approx(10.2, abs=0.05)
    assert (values["eps_cr"], values["beta_tu"], values["lambda_cu"]) == approx((118e-6, 212, 30), rel=0.015)
    assert "condition-not-met" in codes(design_parameters("C45/55-R12/R41", "mobasher", depth_mm=125))


def test_first_range_of_table_1_ends_at_cracking():
    """At lambda = 1.5 and mu = 0.5, k is 1.5 / 3.75."""
    assert mobasher.response(0.8, 0.5, 10) == (0.5, 0.8, 0.8)
    assert mobasher.response(1.5, 0.5, 10) == approx((0.4, 1.0556, 1.875), abs=0.0001)


def test_required_strength_of_the_example():
    assert mobasher.mu_required(18.4 / (0.7 * 14.06), 10.2) == approx(0.66, abs=0.005)


def test_knee_of_the_bilinear_curve():
    """For mu = 0.5 and omega = 10: m_cu = 1.42857, m_bcr = 1.23543 and phi_cu = 265."""
    assert mobasher.bilinear_curvature(1.3, 0.5, 10) == approx(89.42, abs=0.01)


def test_laws():
    """sigma_cy = 38.25, sigma_cr = 3.757 and sigma_p = 2.275 MPa; E = 31 750 MPa."""
    parameters = design_parameters("C45/55-R16/R45", "mobasher", depth_mm=125)
    for name, factor in {"uls": 0.7, "sls": 1, "analysis": 1}.items():
        law = parameters.laws[name]
        stresses = [factor * each for each in (-38.25, -38.25, 0, 3.757, 2.275, 2.275)]
        assert law.stress_MPa == approx(stresses, abs=0.001)
        assert law.strain == approx((-0.0035, -0.0012047, 0, 0.0001183, 0.0001183, 0.025), abs=2e-7)
    assert (parameters.values["phi_p"], parameters.values["m_infinity"]) == approx((0.7, 1.715), abs=0.001)
    assert "strength-capped" not in codes(parameters)


def test_a_hardening_material_counts_only_up_to_its_cracking_strength():
    parameters = design_parameters("C30/37-R19/R49", "mobasher", depth_mm=125)
    assert parameters.values["mu"] == 1
    assert "strength-capped" in codes(parameters)
