"""Crack width, deflection and minimum reinforcement. Without a published example, values are worked by hand."""

import pytest
from pytest import approx

from designing import beam, check, codes, slab
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R34"


def cracks(moment, creep=0, *, code="ss674", member=None, axial=0, **options):
    actions = {"M_service_kNm": moment, "N_service_kN": axial}
    return check(code, "crack-width", CLASS, member or slab(125), actions, creep_coefficient=creep, **options)


def test_guide_example_7_1_a():
    values = cracks(25.5).values
    assert (values["x_mm"], values["sigma_c_MPa"], values["h_c_eff_mm"]) == approx(
        (37.6, 14.6, 37.5), abs=0.05
    )
    assert (values["sigma_s_MPa"], values["s_r_max_mm"]) == approx((195, 186), abs=0.5)
    assert values["curvature_per_m"] == approx(0.0118, abs=5e-5)
    assert values["eps_sm_less_eps_cm"] == approx(585e-6, abs=1e-6)
    assert values["w_k_mm"] == approx(0.11, abs=0.005)


def test_guide_example_7_1_with_the_spacing_of_its_formula():
    values = cracks(25.5, reduce_crack_spacing=True).values
    assert (values["s_r_max_mm"], values["w_k_mm"]) == (approx(139, abs=0.5), approx(0.081, abs=0.001))


def test_guide_example_7_1_b():
    values = cracks(25.5, steel_stress="fictitious").values
    assert values["sigma_s_fict_MPa"] == approx(366, abs=1)
    assert values["eps_sm_less_eps_cm"] == approx(673e-6, abs=3e-6)
    assert values["w_k_mm"] == approx(186 * 673e-6, abs=0.0005), "printed as 0.13"


def test_guide_example_7_2_a():
    values = cracks(19.5, 1.8).values
    assert (values["x_mm"], values["h_c_eff_mm"]) == approx((57.1, 31.0), abs=0.05)
    assert (values["sigma_s_MPa"], values["s_r_max_mm"]) == approx((140, 169), abs=0.5)
    assert values["w_k_mm"] == approx(0.07, abs=0.005)


def test_guide_example_7_2_b_and_c():
    result = cracks(19.5, 1.8, steel_stress="fictitious", w_max_mm=0.2)
    values = result.values
    assert (values["sigma_s_fict_MPa"], values["eps_sm_less_eps_cm"]) == (
        approx(292, abs=0.5),
        approx(574e-6, abs=2e-6),
    )
    assert values["w_k_mm"] == approx(0.10, abs=0.005)
    assert (values["phi_s_star_mm"], values["phi_s_f_mm"]) == approx((7.4, 13.7), abs=0.06)
    assert result.passed


def test_guide_example_7_3():
    actions = {"M_service_kNm": 19.5, "M_characteristic_kNm": 25.5}
    result = check("ss674", "deflection", CLASS, slab(125, span_mm=4000), actions, creep_coefficient=1.8)
    values = result.values
    assert (values["x_u_mm"], values["I_u_mm4"] / 1e6, values["M_cr_kNm"]) == approx(
        (78.0, 301.5, 15.8), abs=0.06
    )
    assert (values["zeta"], values["curvature_effective_per_m"]) == approx((0.671, 0.00931), rel=0.002)
    assert (values["deflection_mm"], values["span_over_d_limit"]) == approx((15.5, 19.8), abs=0.05)
    assert (values["sigma_s_characteristic_MPa"], values["span_over_d_limit_modified"]) == approx(
        (218, 28.1), rel=0.01
    )
    assert result.passed


def test_bars_far_apart_take_the_spacing_of_7_7():
    values = cracks(18, member=slab(200)).values
    assert values["s_r_max_mm"] == approx(1.3 * (150 - values["x_mm"]))


def test_annex_l_crack_spacing():
    values = cracks(25.5, code="annex-l-2018").values
    assert values["s_r_max_mm"] == approx((50 + 2.8 / values["rho_p_eff"]) * (1 - 1.2 / 2.9))
    assert values["w_k_mm"] == approx(values["s_r_max_mm"] * 0.6 * values["sigma_s_MPa"] / 200_000)


def test_without_bars():
    """With T = 1.35 (150 - x) at a lever arm of 75 + x / 6, x = 30 mm goes with 12.96 kNm and 10.8 MPa."""
    result = cracks(12.96, member=slab(0), exposure="XC4", working_life_years=100)
    assert (result.values["x_mm"], result.values["sigma_c_MPa"]) == approx((30, 10.8), abs=0.03)
    assert result.values["w_k_mm"] == approx(4 * 10.8 / 32_837 * 240, rel=0.005)
    assert (result.values["w_max_mm"], result.passed) == (0.3, False)


def test_a_section_wholly_in_compression_has_no_crack():
    assert cracks(5, axial=1000).values["w_k_mm"] == 0
    assert cracks(0).values["w_k_mm"] == approx(0, abs=1e-5)


def test_a_high_concrete_stress_is_flagged():
    assert "stress-not-linear" in codes(cracks(30))


def test_restraint():
    member, actions = {"depth_mm": 150, "joint_spacing_mm": 6000}, {"imposed_strain": 0.0005}
    result = check(
        "ss674", "restraint-cracking", CLASS, member, actions, restraint_factor=0.5, creep_coefficient=2
    )
    assert result.values["w_k_mm"] == approx((0.00025 - 3 * 1.35 / 32_837) * 3000, abs=1e-4)


@pytest.mark.parametrize(("support", "factor"), [("simple", 5 / 48), ("cantilever", 1 / 4)])
def test_deflection_of_an_uncracked_member_is_elastic(support, factor):
    member = slab(0, span_mm=3000, support=support)
    values = check("ss674", "deflection", CLASS, member, {"M_service_kNm": 10}, creep_coefficient=0).values
    assert values["deflection_mm"] == approx(factor * 10e6 * 3000**2 / (32_837 * 281.25e6), rel=1e-4)


def test_deflection_of_a_cracked_member_without_bars():
    """At 2.25 MPa, x = 30 mm goes with 21.6 kNm and 18 MPa; the crack turns over l_cs = h."""
    actions = {"M_service_kNm": 21.6}
    values = check(
        "ss674", "deflection", "C30/37-R15/R35", slab(0, span_mm=3000), actions, creep_coefficient=0
    ).values
    cracked, uncracked = 18 / 32_837 / 30, 21.6e6 / (32_837 * 281.25e6)
    assert values["deflection_mm"] == approx(
        5 / 48 * uncracked * 9e6 + (cracked - uncracked) * 150 * 750, rel=0.003
    )


def test_ss674_least_bars():
    result = check("ss674", "minimum-reinforcement", "C30/37-R13/R32", slab(), sigma_s_MPa=250)
    values = result.values
    assert values["A_s_min_ductility_mm2"] == approx(75_000 * (1.16 - 0.74) / 500)
    assert values["A_s_min_cracking_mm2"] == approx(0.4 * (2.9 - 1.35) * 75_000 / 250)
    assert values["A_s_min_plain_mm2"] == approx(0.26 * 2.9 / 500 * 120_000)
    assert (values["A_s_min_mm2"], result.passed) == (approx(186), True)


@pytest.mark.parametrize(("typed", "passed"), [("C30/37-R13/R33", False), (CLASS, True)])
def test_only_a_hardening_material_does_without_bars(typed, passed):
    assert check("ss674", "minimum-reinforcement", typed, slab(0)).passed is passed


def test_annex_l_least_bars():
    """M_cr = 10.875 kNm; over a lever arm of about 116 mm that takes 187 mm² at 500 MPa."""
    values = check("annex-l-2018", "minimum-reinforcement", CLASS, slab()).values
    assert (values["M_cr_kNm"], values["A_s_min_plain_mm2"]) == approx((10.875, 187), rel=0.01)
    assert (values["A_s_min_fibres_mm2"], values["A_s_min_mm2"]) == (0, values["A_s_min_plain_mm2"] / 2)
    values = check("annex-l-2018", "minimum-reinforcement", CLASS, beam()).values
    assert values["A_s_min_mm2"] == values["A_s_min_plain_mm2"]
    pulled = check("annex-l-2018", "minimum-reinforcement", CLASS, slab(), stress_state="tension")
    assert pulled.values["A_s_min_mm2"] == approx(150_000 * (2.9 - 1.48) / 500)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"moment": 60}, "not elastic"),
        ({"moment": 16, "member": slab(0)}, "not elastic"),
        ({"moment": 2, "axial": -300}, "no compression zone"),
        ({"moment": 10, "member": slab(0), "exposure": "XS3"}, "needs bars"),
        ({"moment": 20, "exposure": "XC3"}, "w_max_mm"),
        ({"moment": 20, "member": slab() | {"bars": [{"area_mm2": 600, "depth_mm": 120}]}}, "diameter_mm"),
    ],
)
def test_cases_outside_a_rule_are_refused(arguments, reason):
    with pytest.raises(FibrelabError, match=reason):
        cracks(**arguments)


def test_a_crack_spacing_of_nothing_is_refused():
    options = {"creep_coefficient": 0, "reduce_crack_spacing": True}
    with pytest.raises(FibrelabError, match=r"\(7\.7\)"):
        check("ss674", "crack-width", "C30/37-R17/R37", slab(200), {"M_service_kNm": 35}, **options)
