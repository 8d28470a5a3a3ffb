"""Which bars make a member a reinforced one, and which of them control a crack."""

import pytest
from pytest import approx

from designing import TESTED, check, codes, material, slab
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R34"
SEGMENT = {"width_mm": 1400, "depth_mm": 275}
DEEP = {"width_mm": 400, "depth_mm": 1000}


def layer(diameter, count, depth):
    return {"diameter_mm": diameter, "count": count, "depth_mm": depth}


def cracks(typed, member, actions, code="ss674", **options):
    return check(code, "crack-width", typed, member, actions, creep_coefficient=0, **options)


@pytest.mark.parametrize(
    ("d", "minimum"), [(120, 0.26 * 2.9 / 500 * 120_000), (80, 75_000 * 0.4 * 2.9 / 500)]
)
def test_the_minimum_is_the_larger_of_9_1_without_fibres_and_9_3(d, minimum):
    for share, l_cs in ((1.001, 120), (0.999, 150)):
        member = slab(bars=[{"area_mm2": share * minimum, "depth_mm": d}])
        result = check("ss674", "bending", CLASS, member)
        assert (result.values["l_cs_mm"], "bars-under-minimum" in codes(result)) == (l_cs, share < 1)


def test_one_bar_does_not_raise_the_compressive_strength_of_a_segment():
    """At 0.6 f_ck / 1.5 = 20 MPa, 6000 kN take a block of 214 mm, whose centre lies 30.4 mm above the middle."""
    member = SEGMENT | {"bars": [layer(6, 1, 230)]}
    result = check(
        "ss674", "bending", {"class": "C50/60-R14/R32"}, member, {"N_Ed_kN": 6000, "M_Ed_kNm": 300}
    )
    assert (result.values["M_Rd_kNm"], result.passed) == (approx(6000 * 0.0304, rel=0.005), False)


def test_one_bar_does_not_close_the_crack_of_a_segment():
    """The state is held against equilibrium, with 0.9 MPa in the fibres and E_cm = 37 278 MPa."""
    member, actions = SEGMENT | {"bars": [layer(6, 1, 140)]}, {"M_service_kNm": 100, "N_service_kN": 500}
    result = cracks({"class": "C50/60-R14/R34"}, member, actions, w_max_mm=0.2)
    x = result.values["x_mm"]
    pull = 0.9 * 1400 * (275 - x)
    assert (500e3 + pull) * (137.5 - x / 3) + pull * x / 2 == approx(100e6, rel=1e-3)
    curvature = 2 * (500e3 + pull) / (1400 * x**2 * 37_278)
    assert result.values["w_k_mm"] == approx(2 * curvature * (275 - x) ** 2, rel=1e-3)
    assert (result.values["w_k_mm"], result.passed) == (approx(0.92, abs=0.005), False)


@pytest.mark.parametrize(("code", "name"), [("ss674", "shear"), ("ss674", "torsion"), ("rilem", "shear")])
def test_a_rule_that_needs_bars_names_the_minimum(code, name):
    with pytest.raises(FibrelabError, match=r"28 mm² are under the minimum .* Give 181 mm² or more"):
        check(code, name, material(**TESTED), slab(bars=[layer(6, 1, 120)]))


def test_side_bars_do_not_hide_the_outer_layer():
    """With 4 H25 in 2.5 x 60 mm: ρ = 0.0327 and s_r = 3.4 x 47.5 + 0.17 x 25 / ρ = 291.4 mm."""
    member = DEEP | {"bars": [layer(25, 4, 940), layer(16, 2, 700), layer(16, 2, 500)]}
    values = cracks({"class": "C30/37-R13/R33"}, member, {"M_service_kNm": 600}).values
    assert (values["d_crack_mm"], values["s_r_max_mm"]) == approx((940, 291.4), abs=0.05)
    assert values["sigma_s_MPa"] == approx(200 * values["curvature_per_m"] * (940 - values["x_mm"]))
    assert values["w_k_mm"] == approx(0.27, abs=0.005)


@pytest.mark.parametrize("code", ["ss674", "annex-l-2018", "rilem"])
def test_a_second_layer_counts_only_within_the_effective_area(code):
    for depth, area in ((880, 3927), (700, 1963.5)):
        member = DEEP | {"bars": [layer(25, 4, depth), layer(25, 4, 940)]}
        values = cracks(material(**TESTED), member, {"M_service_kNm": 600}, code).values
        assert (values["d_crack_mm"], values["A_s_eff_mm2"]) == approx((940, area), abs=0.05)


def test_a_row_may_be_listed_in_parts():
    whole, parts = (
        cracks(CLASS, DEEP | {"bars": bars}, {"M_service_kNm": 600}).values["w_k_mm"]
        for bars in ([layer(25, 4, 940)], [layer(25, 2, 940)] * 2)
    )
    assert parts == approx(whole)


def test_a_crack_that_just_reaches_a_central_mesh_stays_open():
    """The mesh has next to no stress there, and the 137.5 mm below it open by (7.8)."""
    member = SEGMENT | {"bars": [layer(12, 10, 137.5)]}
    values = cracks(CLASS, member, {"M_service_kNm": 136, "N_service_kN": 1000}).values
    assert 0 < values["sigma_s_MPa"] < 20
    assert values["w_k_mm"] == approx(2 * values["curvature_per_m"] / 1000 * 137.5**2)


def test_cracking_does_not_stiffen_a_slab():
    """With α_e = 18.27, the 251 mm² give I = 290.3e6 mm⁴, and 5 M L² / (48 E I) = 8.13 mm."""
    member = slab(span_mm=4000, bars=[{"diameter_mm": 8, "spacing_mm": 200, "depth_mm": 120}])
    result = check(
        "ss674", "deflection", "C30/37-R18/R38", member, {"M_service_kNm": 15.5}, creep_coefficient=2
    )
    assert result.values["M_cr_kNm"] < 15.5
    assert result.values["deflection_mm"] == approx(8.13, abs=0.005)


def test_links_that_a_slab_relies_on_must_reach_the_minimum():
    """0.08 √30 / 500 x 1000 = 0.876 mm²/mm, against 2 x 12.6 / 90."""
    member = slab(links={"diameter_mm": 4, "spacing_mm": 90})
    assert check("ss674", "shear", "C30/37-R13/R32", member, {"V_Ed_kN": 120}).passed
    result = check("ss674", "shear", "C30/37-R13/R32", member, {"V_Ed_kN": 125})
    assert [(each.name, each.met) for each in result.verifications] == [
        ("Shear", True),
        ("Minimum links", False),
    ]
