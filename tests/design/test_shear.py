"""Shear, torsion and punching. Without a published example, the expected values are worked by hand."""

import pytest
from pytest import approx

from designing import beam, check, codes, slab
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R32"
LINKS = {"diameter_mm": 13, "spacing_mm": 150}
COLUMN = {"column_width_mm": 300, "column_depth_mm": 200}


def test_guide_example_6_3():
    values = check("ss674", "shear", CLASS, beam()).values
    assert values["V_Rd_cf_kN"] == approx(230.3, abs=0.15)
    assert values["v_min_MPa"] * 400 * 0.540 == approx(84.5, abs=0.1)


def test_guide_example_6_4():
    result = check("ss674", "shear", CLASS, beam(links=LINKS), {"V_Ed_kN": 500})
    assert result.values["V_Rd_max_kN"] == approx(1026, abs=0.5)
    assert result.values["A_sw_s_required_mm"] == approx(1.70, abs=0.005)
    assert result.passed
    assert not check("ss674", "shear", CLASS, beam(), {"V_Ed_kN": 500}).passed


def test_a_beam_needs_the_least_links_and_a_slab_does_not():
    result = check("ss674", "shear", CLASS, beam(), {"V_Ed_kN": 100})
    assert [each.met for each in result.verifications] == [True, False]
    assert "utilisation" not in result.values, "it would show 0.43 for a check that failed"
    assert check("ss674", "shear", CLASS, slab(), {"V_Ed_kN": 50}).passed


def test_struts_limit_the_links():
    heavy = beam(links={"diameter_mm": 20, "spacing_mm": 60, "legs": 4})
    assert check("ss674", "shear", CLASS, heavy, cot_theta=2).values["V_Rd_kN"] == approx(
        1026.4 * 0.8, abs=0.1
    )


@pytest.mark.parametrize(("axial", "gain"), [(480, 0.3), (2400, 0.51), (-240, -0.15)])
def test_axial_stress_counts_up_to_a_fifth_of_f_cd(axial, gain):
    values = check("ss674", "shear", CLASS, beam(), {"N_Ed_kN": axial}).values
    assert values["V_Rd_cf_kN"] == approx(230.4 + gain * 216, abs=0.05)


def test_annex_l_shear():
    values = check("annex-l-2018", "shear", CLASS, beam(d_dg_mm=36, links=LINKS)).values
    assert values["eta"] == approx(0.8458, abs=1e-4)
    assert values["tau_Rd_cF_MPa"] == approx(0.8458 * 0.4 * 1.4388 + 0.4933, abs=2e-4)
    assert values["tau_Rd_sF_MPa"] == approx(0.75 * 0.004424 * 434.8 + 0.4933, abs=5e-4)
    assert values["V_Rd_kN"] == approx(1.936 * 400 * 0.486, abs=0.1)
    assert values["A_sw_s_min_mm"] == 0, "0.74 MPa exceeds 0.08 √30"


def test_annex_l_shear_without_bars():
    assert check("annex-l-2018", "shear", CLASS, slab(0)).values["V_Rd_kN"] == approx(
        0.4933 * 101.25, abs=0.01
    )


def test_ss674_torsion():
    values = check("ss674", "torsion", CLASS, beam(), {"T_Ed_kNm": 20, "V_Ed_kN": 100}).values
    assert (values["t_ef_mm"], values["T_Rd_c_kNm"]) == approx((120, 2 * 280 * 480 * 120 * 2 / 1.5e6))
    assert values["utilisation"] == approx(20 / 43.008 + 100 / 230.4, abs=1e-3)


def test_annex_l_torsion():
    values = check("annex-l-2018", "torsion", CLASS, beam(links=LINKS, torsion_bars_mm2=600)).values
    assert (values["tau_Rd_sw_MPa"], values["tau_Rd_sl_MPa"]) == approx((3.206, 1.430), abs=0.001)
    assert values["tau_Rd_swF_MPa"] == values["tau_Rd_sw_MPa"], "fibres never lower the links' own strength"
    assert values["T_Rd_kNm"] == approx(32.256 * (0.75 * 1.4302 + 0.4933), abs=0.01)


@pytest.mark.parametrize(
    ("position", "perimeter", "beta"), [("interior", 2508, 1.15), ("edge", 1454, 1.4), ("corner", 877, 1.5)]
)
def test_ss674_punching(position, perimeter, beta):
    values = check("ss674", "punching", CLASS, slab(position=position, **COLUMN)).values
    assert values["v_Rd_cf_MPa"] == approx(0.24 * (0.6545 * 3.775 * 30) ** (1 / 3), abs=1e-4)
    assert values["V_Rd_cf_kN"] == approx(1.0081 * perimeter * 0.120 / beta, rel=2e-4)


@pytest.mark.parametrize(("depth", "k"), [(150, 2), (400, 1.8165)])
def test_punching_of_a_ground_slab_without_bars(depth, k):
    """k is 2 up to d = 200 mm, where the guide prints "equal to or greater than"."""
    member = {"depth_mm": depth, "ground_supported": True, "column_diameter_mm": 300}
    assert check("ss674", "punching", CLASS, member).values["v_Rd_cf_MPa"] == approx(k * 0.3, abs=1e-4)


def test_annex_l_punching():
    """The perimeter is 1000 + 120 pi = 1377 mm, so that 330.5 kN give 2 MPa."""
    member, actions = slab(**COLUMN), {"V_Ed_kN": 330.48}
    result = check("annex-l-2018", "punching", CLASS, member, actions, tau_Rd_c_MPa=1.2, beta=1)
    assert result.values["tau_Rd_cF_MPa"] == approx(0.6 * 1.2 + 0.4933, abs=1e-3)
    assert result.passed is False
    linked = check(
        "annex-l-2018", "punching", CLASS, member, actions, tau_Rd_c_MPa=1.2, beta=1, rho_w=0.004, eta_s=0.8
    )
    assert linked.values["tau_Rd_cs_MPa"] == approx(0.72 + 0.8 * 1.739 + 0.4933, abs=1e-3)
    assert "not-verified" in codes(linked)


@pytest.mark.parametrize(
    ("code", "name", "member", "actions", "reason"),
    [
        ("ss674", "shear", slab(0), {}, "tension bars"),
        ("ss674", "punching", slab(0, **COLUMN), {}, "only on the ground"),
        ("ss674", "punching", slab(column_diameter_mm=300, position="edge"), {}, "round column"),
        ("ss674", "torsion", beam(), {"T_Ed_kNm": 5, "N_Ed_kN": -10}, "axial tension"),
        ("annex-l-2018", "shear", beam(), {}, "d_dg_mm"),
        ("annex-l-2018", "shear", beam(d_dg_mm=32), {"N_Ed_kN": -100}, "N_Ed_kN"),
        ("annex-l-2018", "torsion", beam(links=LINKS), {"V_Ed_kN": 10}, "either torsion or shear"),
        ("annex-l-2018", "punching", slab(**COLUMN), {"sigma_cp_MPa": -1}, "axial tension"),
    ],
)
def test_cases_outside_a_rule_are_refused(code, name, member, actions, reason):
    with pytest.raises(FibrelabError, match=reason):
        check(code, name, CLASS, member, actions)
