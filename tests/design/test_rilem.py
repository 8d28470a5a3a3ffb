"""RILEM (2000) prints no example, so the expected values are worked by hand."""

import pytest
from pytest import approx

from designing import beam, check, material, slab
from fibrelab.design.rilem import k_c
from fibrelab.model.finding import FibrelabError

MIX = material(f_R1=3.2, f_R3=2.6, f_R4=2.2, f_eq2=3.0, f_eq3=2.5)


def test_shear():
    member = beam(links={"diameter_mm": 8, "spacing_mm": 200}, flange_width_mm=1200, flange_depth_mm=120)
    result = check("rilem", "shear", MIX, member, {"V_Ed_kN": 300})
    values = result.values
    assert values["V_cd_kN"] == approx(147.9, abs=0.1), "the guide's Example 6.3 has this without fibres"
    assert (values["k_f"], values["k_1"]) == approx((1.2, 1.06))
    assert values["V_fd_kN"] == approx(1.2 * 1.06 * 0.3 * 216)
    assert values["V_wd_kN"] == approx(0.50265 * 486 * 0.43478, abs=0.01)
    assert values["V_Rd2_kN"] == approx(0.5 * 0.55 * 20 * 400 * 0.486)
    assert values["tau_MPa"] == approx(0.45 + 0.4917, abs=1e-4)
    assert result.passed


def test_a_class_needs_the_equivalent_strength_stated():
    with pytest.raises(FibrelabError, match="f_eq3k_MPa"):
        check("rilem", "shear", "C30/37-R13/R32", beam())
    stated = {"concrete_class": "C30/37", "f_eq3k_MPa": 2.5}
    assert check("rilem", "shear", stated, beam()).values["V_fd_kN"] == approx(1.06 * 0.3 * 216)


def test_k_c_falls_from_tension_to_bending():
    values = [k_c(eccentricity, 100) for eccentricity in (0, 20, 39.9, 40, 100, 1e9)]
    assert values == sorted(values, reverse=True)
    assert (values[0], values[3], values[-1]) == approx((1, 0.565, 0.4), abs=0.001)


def test_least_bars():
    assert check("rilem", "minimum-reinforcement", MIX, slab(0)).passed, "0.96 MPa is below 0.45 x 3.75"
    pulled = check("rilem", "minimum-reinforcement", MIX, slab(), {"N_service_kN": -100}).values
    assert pulled["A_s_min_mm2"] == approx((2.4 - 1.6875) * 150_000 / 500)
    assert pulled["A_sr_mm2"] == approx((2.4 * 1.4 - 1.6875) * 150_000 / 500)
    prestressed = check("rilem", "minimum-reinforcement", MIX, slab(), {"prestress_kN": 90}).values
    assert prestressed["k_p"] == approx(1 - 1.5 * 0.2), "formula (28)"


def test_crack_width():
    """0.45 f_eq,2 is the 1.35 MPa of the guide's Example 7.1, so the stress in the bars is its 195 MPa."""
    values = check(
        "rilem", "crack-width", MIX, slab(125), {"M_service_kNm": 25.5}, creep_coefficient=0
    ).values
    assert values["sigma_s_MPa"] == approx(195, abs=1)
    assert values["s_rm_mm"] == approx(50 + 75_000 / 628.3, abs=0.01)
    assert 0 < values["sigma_sr_MPa"] < 30, "at the cracking moment of 11 kNm the fibres hold nearly all"
    assert values["w_k_mm"] == approx(1.7 * 169.4 * 195 / 200_000, rel=0.02)


def test_crack_width_without_bars():
    values = check("rilem", "crack-width", MIX, slab(0), {"M_service_kNm": 12.96}, creep_coefficient=0).values
    assert values["w_k_mm"] == approx(4 * 10.8 / 32_000 * 120, rel=0.005)


@pytest.mark.parametrize(
    ("mix", "member", "reason"),
    [
        (material(f_eq3=2, concrete="C60/75"), beam(), "not C60/75"),
        (material(f_eq3=2, fibre="polymer"), beam(), "not polymer"),
        (MIX, slab(0), "without tension bars"),
    ],
)
def test_cases_outside_the_method_are_refused(mix, member, reason):
    with pytest.raises(FibrelabError, match=reason):
        check("rilem", "shear", mix, member)
