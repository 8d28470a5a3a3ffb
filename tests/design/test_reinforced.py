"""Which bars make a member a reinforced one, and which of them control a crack."""

import pytest
from pytest import approx

from designing import TESTED, check, codes, material, slab
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R34"
SEGMENT = {"width_mm": 1400, "depth_mm": 275}
LIGHT = {"bars-under-minimum", "bars-near-minimum"}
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
        assert (result.values["l_cs_mm"], bool(LIGHT & codes(result))) == (l_cs, share < 1)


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


@pytest.mark.parametrize(
    ("code", "name", "minimum"), [("ss674", "shear", 181), ("ss674", "torsion", 181), ("rilem", "shear", 46)]
)
def test_a_rule_that_needs_bars_names_the_minimum(code, name, minimum):
    """These fibres bring RILEM's own minimum to nothing, which leaves a quarter of 181 mm²."""
    with pytest.raises(FibrelabError, match=rf"28 mm² are under the minimum .* Give {minimum} mm² or more"):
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
    """The mesh has next to no stress there, and the crack opens by (7.8)."""
    member = SEGMENT | {"bars": [layer(12, 10, 137.5)]}
    values = cracks(CLASS, member, {"M_service_kNm": 136, "N_service_kN": 1000}).values
    assert 0 < values["sigma_s_MPa"] < 20
    assert values["w_k_mm"] == approx(2 * values["curvature_per_m"] / 1000 * (275 - values["x_mm"]) ** 2)


@pytest.mark.parametrize("depth", [110, 137, 138, 160])
def test_a_central_mesh_leaves_the_crack_at_the_face_to_7_8(depth):
    """The state is held against equilibrium, with 0.9 MPa in the fibres, 1056 mm² and E_cm = 37 278 MPa."""
    member = SEGMENT | {"bars": [{"diameter_mm": 12, "spacing_mm": 150, "depth_mm": depth}]}
    result = cracks(
        {"class": "C50/60-R14/R34"}, member, {"M_service_kNm": 100, "N_service_kN": 500}, w_max_mm=0.2
    )
    x = result.values["x_mm"]
    pull = 0.9 * 1400 * (275 - x)
    curvature = (500e3 + pull) / (37_278 * 700 * x**2 - 2e5 * 1055.6 * (depth - x))
    steel = 2e5 * 1055.6 * curvature * (depth - x)
    moment = (500e3 + pull + steel) * (137.5 - x / 3) + pull * x / 2 + steel * (depth - 137.5)
    assert moment == approx(100e6, rel=1e-3)
    assert (result.values["w_k_mm"], result.passed) == (
        approx(2 * curvature * (275 - x) ** 2, rel=2e-3),
        False,
    )


def test_bars_outside_the_effective_area_enlarge_it_and_the_crack_widens_below_them():
    member = SEGMENT | {"bars": [layer(12, 14, 215)]}
    values = cracks({"class": "C50/60-R14/R34"}, member, {"M_service_kNm": 160, "N_service_kN": 1200}).values
    x, rho = values["x_mm"], 1583.4 / (1400 * 60)
    assert (275 - x) / 3 < 60
    assert values["rho_p_eff"] == approx(rho, rel=1e-4)
    at_bars = (3.4 * 54 + 0.17 * 12 / rho) * 0.6 * values["sigma_s_MPa"] / 2e5
    unbarred = 2 * values["eps_ft"] * (275 - x)
    assert (
        at_bars < values["w_k_mm"] == approx(min(at_bars * 2 / 3 * (275 - x) / (215 - x), unbarred), rel=1e-4)
    )


@pytest.mark.parametrize("code", ["ss674", "annex-l-2018", "rilem"])
@pytest.mark.parametrize("depth", [60, 99, 100, 160])
def test_a_light_mesh_takes_no_tension_in_service_at_any_depth(code, depth):
    mix, member = (
        material(f_L=4, f_R1=6.5, f_R3=6.5, f_R4=6, f_eq2=3, f_eq3=3),
        {"width_mm": 1000, "depth_mm": 200},
    )
    bare, meshed = (
        cracks(mix, member | {"bars": bars}, {"M_service_kNm": 22}, code).values
        for bars in ([], [layer(6, 2, depth)])
    )
    assert bare["x_mm"] < 60
    assert meshed["w_k_mm"] == approx(bare["w_k_mm"])


def test_a_token_bar_does_not_yield():
    bare, token = (
        check(
            "ss674",
            "deflection",
            "C30/37-R14/R34",
            slab(span_mm=3000, bars=bars),
            {"M_service_kNm": 18.3},
            creep_coefficient=2,
        )
        for bars in ([], [{"area_mm2": 1e-3, "depth_mm": 70}])
    )
    assert token.values["deflection_mm"] == approx(bare.values["deflection_mm"], rel=1e-4)


def test_the_deflection_does_not_fall_where_the_bars_miss_the_minimum():
    under, over = (
        check(
            "ss674",
            "deflection",
            "C30/37-R14/R34",
            slab(span_mm=5200, bars=[{"area_mm2": area, "depth_mm": 120}]),
            {"M_service_kNm": 16},
            creep_coefficient=2,
        )
        for area in (176, 183)
    )
    assert (under.passed, over.passed) == (False, False)
    assert 1 <= under.values["deflection_mm"] / over.values["deflection_mm"] < 1.05


@pytest.mark.parametrize("spacing", [250, 200])
def test_a_mesh_does_not_weaken_a_ground_slab_in_punching(spacing):
    """(6.5): 0.45 x 4 / 1.5 = 1.2 MPa on (800 + 600 π) x 150 mm, over β = 1.15."""
    member = {"width_mm": 1000, "depth_mm": 200, "ground_supported": True, "column_width_mm": 200}
    member |= {"column_depth_mm": 200, "bars": [{"diameter_mm": 8, "spacing_mm": spacing, "depth_mm": 160}]}
    assert check("ss674", "punching", "C30/37-R14/R34", member).values["V_Rd_cf_kN"] == approx(
        420.25, abs=0.01
    )


def test_axial_tension_keeps_a_reinforced_ground_slab_to_6_4():
    member = slab(ground_supported=True, column_diameter_mm=300)
    result = check("ss674", "punching", "C30/37-R16/R36", member, {"sigma_cp_MPa": -1})
    assert result.values["d_mm"] == approx(120)


@pytest.mark.parametrize("area", [60, 167, 175])
def test_rilem_strains_no_bar_that_counts_beyond_its_limit(area):
    member = slab(bars=[{"area_mm2": area, "depth_mm": 115}])
    values = check("rilem", "bending", "C30/37-R13/R34/R45", member).values
    assert values["eps_s"] <= 0.010 + 1e-9 or values["sigma_s_MPa"] == 0


def test_side_bars_do_not_lower_the_minimum():
    """(9.3) at d = 950 mm is 573 mm². The pair at 500 mm counts by 4 x 500 / 950 - 2."""
    member = DEEP | {"bars": [layer(12, 2, depth) for depth in (950, 750, 500)]}
    (minimum,) = check("ss674", "minimum-reinforcement", CLASS, member).verifications
    assert (minimum.demand, minimum.capacity) == approx((573.04, 226.2 * 2.105), abs=0.1)
    with pytest.raises(FibrelabError, match="Give 574 mm²"):
        check("ss674", "shear", CLASS, member)


def mesh(diameter, spacing, d, depth):
    bars = [{"diameter_mm": diameter, "spacing_mm": spacing, "depth_mm": d}]
    return {"kind": "slab", "width_mm": 1000, "depth_mm": depth, "bars": bars}


def test_a_slab_with_the_minimum_of_ss674_is_checked_in_shear():
    """257 mm² against 237 by (9.3): 0.24 (0.1974 (1 + 7.5 x 1.48 / 2.5) 40)^(1/3) x 130 = 109.3 kN."""
    member = mesh(7, 150, 130, 200)
    minimum = check("ss674", "minimum-reinforcement", "C40/50-R14/R34", member)
    assert (minimum.passed, LIGHT & codes(minimum)) == (True, set())
    result = check("ss674", "shear", "C40/50-R14/R34", member)
    assert (result.values["V_Rd_kN"], LIGHT & codes(result)) == (
        approx(109.3, abs=0.05),
        {"bars-near-minimum"},
    )


def test_a_slab_with_the_minimum_of_annex_l_takes_the_safer_rule_or_the_only_one():
    """f_Ftud = 0.37 x 3.6 / 1.5 = 0.888 MPa; (C6.8) puts it on 0.9 x 0.75 h."""
    member = mesh(8, 200, 210, 250) | {"d_dg_mm": 32, "column_diameter_mm": 400}
    assert check("annex-l-2018", "shear", "C35/45 4c", member).values["V_Rd_kN"] == approx(0.888 * 168.75)
    punched = check("annex-l-2018", "punching", "C35/45 4c", member, {"V_Ed_kN": 100}, tau_Rd_c_MPa=0.6)
    assert punched.values["tau_Rd_cF_MPa"] == approx(1.488)


def test_between_the_minima_a_load_that_needs_the_bars_fails_and_is_not_refused():
    """The fibres alone hold at most 1.6 x 1000 x 250² / 2 = 50 kNm."""
    result = cracks("C35/45 4c", mesh(8, 200, 210, 250), {"M_service_kNm": 55}, "annex-l-2018", w_max_mm=0.3)
    assert result.passed is False
    assert any("limit strain" in each.statement for each in result.findings)


def test_annex_l_gives_a_spacing_for_cracks_short_of_the_bars():
    values = cracks(CLASS, slab(), {"M_service_kNm": 30, "N_service_kN": 1000}, "annex-l-2018").values
    assert 120 < values["x_mm"] < 150
    assert values["s_r_max_mm"] == approx(2 * (150 - values["x_mm"]))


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
