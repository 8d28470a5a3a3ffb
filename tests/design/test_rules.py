"""The rules around a check: factors, use, durability, ductility, stresses and detailing. Worked by hand."""

import pytest
from pytest import approx

from designing import TESTED, beam, check, codes, material, slab
from fibrelab.design import check_member
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R32"
MOMENT = {"M_Ed_kNm": 1}


def limits(result):
    return {each.name: (each.demand, each.capacity) for each in result.limits}


def missed(result):
    return [each.name for each in (*result.limits, *result.conditions) if each.met is False]


@pytest.mark.parametrize(
    ("member", "kappa_G", "eta_det"),
    [(slab(), 1.5, 1.4), (beam(), 1, 1.2), (slab(kind="beam"), 1, 1.2), (slab(support="simple"), 1, 1)],
)
def test_factors_for_redundancy_hold_only_where_their_clauses_do(member, kappa_G, eta_det):
    by_annex = check("annex-l", "bending", {"class": CLASS, "size_factor": 1.5}, member)
    by_ss674 = check("ss674", "bending", {"class": CLASS, "redundancy": 1.4}, member)
    assert (by_annex.values["kappa_G"], by_ss674.values["eta_det"]) == (kappa_G, eta_det)
    assert "factor-limited" in codes(by_annex)


def test_a_beam_in_shear_has_no_size_factor():
    """η = 0.507, τ_Rd,c = 0.4 (0.698 x 40 x 32 / 450)^(1/3) = 0.503 MPa and f_Ftud = 0.888 MPa, on 300 x 405 mm."""
    member = {"width_mm": 300, "depth_mm": 500, "d_dg_mm": 32}
    member["bars"] = [{"diameter_mm": 20, "count": 3, "depth_mm": 450}]
    result = check(
        "annex-l-2018", "shear", {"class": "C40/50 4c", "orientation": 1, "size_factor": 1.5}, member
    )
    assert result.values["V_Rd_kN"] == approx((0.507 * 0.503 + 0.888) * 121.5, abs=0.1)


def test_annex_l_shear_takes_no_more_than_stronger_fibres_would_give():
    """τ_Rd,c = 0.857 MPa. At f_Ftuk = 0.74 (C6.4) gives 0.97 MPa, and at 1.55, where η ends at 0.4, only 0.86."""
    values = check("annex-l-2018", "shear", {"class": CLASS}, slab(60, d_dg_mm=36)).values
    plain = 0.4 * (1.0908 * 30 * 36 / 120) ** (1 / 3)
    assert values["tau_Rd_cF_MPa"] == approx(0.4 * plain + 1.5502 / 3, abs=1e-3)


@pytest.mark.parametrize(
    ("stated", "marked", "passed"),
    [
        ({"class": "C30/37-R16/R36"}, False, True),
        ({"class": "C30/37-R16/R37"}, True, True),
        ({"class": "C30/37 8e"}, True, True),
        ({"class": "C30/37-R130/R330"}, True, None),
        ({"concrete_class": "C30/37", "f_R3k_MPa": 20}, True, None),
        (material(f_R1=12, f_R3=12), False, True),
    ],
)
def test_a_strength_over_6_mpa_needs_tests(stated, marked, passed):
    result = check("ss674", "bending", stated, slab(), MOMENT)
    assert ("class-needs-tests" in codes(result), result.passed) == (marked, passed)


@pytest.mark.parametrize(
    ("code", "use", "enough", "short"),
    [
        ("ss674", "piles", "R12/R32", "R12/R31"),
        ("ss674", "segment", "R14/R34", "4c"),
        ("annex-l", "ground", "1b", "1a"),
        ("annex-l-2018", "piles", "2c", "2b"),
        ("mc2010", "segment", "4c", "3e"),
    ],
)
def test_a_use_has_its_minimum_class(code, use, enough, short):
    for typed, passed in ((enough, True), (short, False)):
        assert check(code, "bending", f"C25/30 {typed}", slab(0, use=use), MOMENT).passed is passed
    assert check(code, "bending", f"C25/30 {short}", slab(0), MOMENT).passed


def test_a_segment_with_bars_needs_no_class_and_one_with_a_token_bar_does():
    assert check("ss674", "bending", CLASS, slab(use="segment"), MOMENT).passed
    assert check("ss674", "bending", CLASS, slab(1000, use="segment"), MOMENT).passed is False


def test_a_use_that_cannot_be_checked_gives_no_pass():
    result = check("ss674", "bending", "C30/37-R34", slab(0, use="segment"), MOMENT)
    assert (result.passed, "verdict-withheld" in codes(result)) == (None, True)


def test_a_slab_on_piles_is_not_on_the_ground():
    with pytest.raises(FibrelabError, match="rests on the ground"):
        check("ss674", "punching", CLASS, slab(0, use="piles", ground_supported=True))


@pytest.mark.parametrize(
    ("options", "layer"),
    [
        ({"exposure": "XC1"}, 0),
        ({"exposure": "XC2"}, 10),
        ({"exposure": "XS3", "w_k_mm": 0.1, "w_max_mm": 0.2}, 10),
        ({"exposure": "XD1", "w_k_mm": 0.3, "w_max_mm": 0.2}, 15),
        ({"exposure": "XS3", "fibres_protected": True}, 0),
    ],
)
def test_fibres_at_an_exposed_face_do_not_count(options, layer):
    """13.6 x = 341.5 + 0.4933 (150 - c - x), and the fibres pull halfway between x and 150 - c."""
    x = (341.48 + 0.4933 * (150 - layer)) / 14.0933
    moment = 341.48 * (120 - 0.4 * x) + 0.4933 * (150 - layer - x) * ((150 - layer + x) / 2 - 0.4 * x)
    result = check("ss674", "bending", CLASS, slab(), tension_block="constant", **options)
    assert result.values["M_Rd_kNm"] == approx(moment / 1000, abs=0.005)


def test_a_beam_loses_its_sides_too_and_polymer_fibres_lose_nothing():
    member = {"width_mm": 200, "depth_mm": 400}
    pulled = check(
        "ss674", "bending", CLASS, member, {"N_Ed_kN": -1}, tension_block="constant", exposure="XC4"
    )
    assert pulled.values["N_Rd_kN"] == approx(-0.4933 * 0.180 * 380, abs=0.01)
    shear = check("annex-l-2018", "shear", CLASS, member, exposure="XC4")
    assert shear.values["tau_Rd_cF_MPa"] == approx(0.4933 * 0.9 * 0.95, abs=1e-4)
    polymer = material(fibre="polymer", **TESTED)
    assert "c_f_dur_mm" not in check("ss674", "bending", polymer, member, exposure="XS3").values


def test_the_tube_in_torsion_loses_its_surface():
    values = check("ss674", "torsion", CLASS, beam(), {"T_Ed_kNm": 20}, exposure="XC4").values
    assert values["T_Rd_c_kNm"] == approx(2 * 270 * 470 * 110 * 2 / 1.5e6)


def test_what_an_absent_input_leaves_open_is_said():
    said = [
        each.advice.split()[1]
        for each in check("ss674", "bending", CLASS, slab(1000)).findings
        if each.code == "not-checked"
    ]
    assert said == ["restrained", "exposure", "analysis", "use", "fibre_length_mm"]


@pytest.mark.parametrize(("options", "layer"), [({}, 15), ({"w_k_mm": 0.21}, 15), ({"w_k_mm": 0.2}, 0)])
def test_the_surface_layer_of_rilem(options, layer):
    result = check("rilem", "bending", material(**TESTED), slab(), exposure="XC3", **options)
    assert result.values["c_f_dur_mm"] == layer


def test_table_3_of_rilem_and_its_special_provisions():
    mix, actions = material(**TESTED), {"M_service_kNm": 30}
    for given, limit in (({}, 0.3), ({"w_max_mm": 0.5}, 0.3), ({"w_max_mm": 0.1}, 0.1)):
        result = check(
            "rilem", "crack-width", mix, slab(), actions, creep_coefficient=0, exposure="XC4", **given
        )
        assert result.verifications[0].capacity == limit
    with pytest.raises(FibrelabError, match="Give w_max_mm"):
        check("rilem", "crack-width", mix, slab(), actions, creep_coefficient=0, exposure="XS1")
    with pytest.raises(FibrelabError, match="special provisions"):
        check("rilem", "bending", mix, slab(), exposure="XD1")


def test_inclined_links():
    """At 45 degrees (20) and (33) gain √2 on the upright links, and (21) doubles."""
    member = beam(links={"diameter_mm": 8, "spacing_mm": 200, "angle_deg": 45})
    values = check("rilem", "shear", material(f_eq3=2.5), member).values
    assert values["V_wd_kN"] == approx(0.50265 * 486 * 0.43478 * 2**0.5, abs=0.01)
    assert values["V_Rd2_kN"] == approx(0.55 * 20 * 400 * 0.486)
    assert values["tau_MPa"] == approx(0.375 + 0.4917 * 2**0.5, abs=1e-3)
    with pytest.raises(FibrelabError, match="inclined links"):
        check("ss674", "shear", CLASS, member)


@pytest.mark.parametrize(
    ("typed", "spacing", "limit", "passed"),
    [(CLASS, 100, 0.25, False), (CLASS, 125, 0.25, True), ("C55/67-R13/R32", 100, 0.15, False)],
)
def test_the_neutral_axis_in_a_plastic_analysis(typed, spacing, limit, passed):
    """Example 6.1 has x / d = 31.8 / 120 = 0.265."""
    result = check("ss674", "bending", typed, slab(spacing), MOMENT, analysis="plastic")
    assert (result.limits[0].capacity, result.passed) == (limit, passed)
    assert check("ss674", "bending", typed, slab(spacing), MOMENT, analysis="elastic").passed


def test_the_neutral_axis_lies_where_the_measured_fibres_put_it():
    """13.6 x = 341.5 + 0.37 x 0.5 x 2.9 / 1.5 (150 - x), where class R32 would give 27.3 mm."""
    values = check("ss674", "bending", material(**TESTED), slab(), tension_block="constant").values
    assert values["x_u_over_d"] == approx(28.31 / 120, abs=1e-4)


@pytest.mark.parametrize(
    ("typed", "restrained", "formulas"),
    [
        ("R11/R31/R41", False, ["f_R1k ≥ 0.75"]),
        ("R12/R31/R41", False, []),
        ("R12/R31/R41", True, ["f_R3k ≥ 0.65"]),
    ],
)
def test_plastic_analysis_without_bars(typed, restrained, formulas):
    result = check("ss674", "bending", f"C30/37-{typed}", slab(0), analysis="plastic", restrained=restrained)
    assert [name.split(": ")[1].removesuffix(" f_ctk,0.05") for name in missed(result)] == formulas
    with pytest.raises(FibrelabError, match="400 mm"):
        check("ss674", "bending", CLASS, slab(0, depth_mm=450), analysis="plastic")


@pytest.mark.parametrize(
    ("typed", "member", "f_R1", "f_R3", "alpha"),
    [
        ("R14/R33/R42", slab(0), 3, 2, 0.3 + 0.5 * 2 / 3),
        ("R15/R33/R43", slab(0), 3, 3, 0.6),
        ("R13/R34/R45", slab(0), 3, 4, 0.85),
        ("R14/R33/R42", slab(), 4, 3, 0.85),
    ],
)
def test_restraint_takes_the_next_opening_and_gains_nothing_by_it(typed, member, f_R1, f_R3, alpha):
    values = check("ss674", "bending", f"C30/37-{typed}", member, restrained=True).values
    assert (values["f_ftd_R1_MPa"], values["f_ftd_R3_MPa"]) == approx((0.3 * f_R1, 0.37 * f_R3 / 1.5))
    assert values.get("f_cd_no_bars_MPa", values.get("f_cd_MPa")) == approx(20 * alpha)


def test_restraint_in_punching_needs_f_r4():
    member = {"depth_mm": 150, "ground_supported": True, "column_diameter_mm": 300}
    values = check("ss674", "punching", f"{CLASS}/R41", member, restrained=True).values
    assert values["v_Rd_cf_MPa"] == approx(0.3)
    with pytest.raises(FibrelabError, match="Name R4 in the class"):
        check("ss674", "punching", CLASS, member, restrained=True)


def service(moment, creep=0, spacing=125, characteristic=None, **options):
    actions = {"M_service_kNm": moment, "M_characteristic_kNm": characteristic}
    return check(
        "ss674",
        "crack-width",
        "C30/37-R13/R34",
        slab(spacing),
        actions,
        creep_coefficient=creep,
        w_max_mm=1,
        **options,
    )


def test_the_stresses_of_examples_7_1_to_7_3_are_held_against_their_limits():
    """Example 7.1 has 14.6 MPa before any creep, which is what the concrete must bear."""
    held = limits(service(25.5, 1.8, characteristic=25.5, exposure="XD1"))
    assert held["Concrete stress, with chlorides"] == approx((14.6, 18), abs=0.05)
    assert held["Concrete stress, for linear creep"] == approx((14.6, 13.5), abs=0.05)
    assert limits(service(19.5, 1.8))["Stress of the bars"] == approx((140, 400), abs=0.5)


@pytest.mark.parametrize("lasting", [5, 19.5, 25.5])
def test_the_lasting_moment_does_not_relieve_the_concrete(lasting):
    held = limits(service(lasting, 1.8, characteristic=25.5, exposure="XS1"))
    assert held["Concrete stress, with chlorides"][0] == approx(14.6, abs=0.05)


def test_without_an_exposure_the_concrete_stress_is_said_to_be_unchecked():
    assert any(each.code == "not-checked" and "0.6 f_ck" in each.statement for each in service(33).findings)


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ({"moment": 33}, []),
        ({"moment": 33, "exposure": "XD1"}, ["Concrete stress, with chlorides"]),
        ({"moment": 33, "exposure": "XC3"}, []),
        ({"moment": 43, "exposure": "XC3"}, ["Stress of the bars"]),
        ({"moment": 38, "creep": 1, "spacing": 100}, ["Concrete stress, for linear creep"]),
    ],
)
def test_a_stress_over_its_limit_fails_the_member(arguments, names):
    result = service(**arguments)
    assert (missed(result), result.passed, result.values["utilisation"] > 1) == (
        names,
        not names,
        bool(names),
    )


@pytest.mark.parametrize(("depth", "passed"), [(125, True), (126, False)])
def test_the_cover_is_20_mm_or_more(depth, passed):
    member = slab(bars=[{"diameter_mm": 10, "spacing_mm": 100, "depth_mm": depth}])
    assert check("ss674", "bending", CLASS, member, MOMENT).passed is passed


@pytest.mark.parametrize(("code", "minimum"), [("ss674", 90), ("annex-l", 120)])
@pytest.mark.parametrize(
    ("member", "gap"),
    [
        (slab(), 90),
        (slab(bars=slab(200)["bars"] * 2), 90),
        (beam(), 280 / 3 - 32),
        (beam(bars=[*beam()["bars"], {"diameter_mm": 10, "count": 2, "depth_mm": 35}]), 280 / 3 - 32),
        (beam(bars=[{"area_mm2": 3216.99, "diameter_mm": 32, "depth_mm": 540}]), 280 / 3 - 32),
        (slab(bars=[*slab(200)["bars"], {"diameter_mm": 10, "spacing_mm": 200, "depth_mm": 80}]), 30),
        (slab(200, links={"diameter_mm": 4, "spacing_mm": 60}), 56),
    ],
)
def test_fibres_need_room_between_the_bars(code, minimum, member, gap):
    for mix in (material(fibre_length_mm=60, **TESTED), {"class": CLASS, "fibre_length_mm": 60}):
        result = check(code, "bending", mix, member, MOMENT)
        assert limits(result)["Clear distance, for fibres of 60 mm"] == approx((minimum, gap), abs=1e-3)
        assert result.passed is (gap >= minimum)


def test_the_sides_need_their_cover_too():
    """Four bars of 25 mm, 25 mm apart, leave 12.5 mm at each side, and the links take 10."""
    member = beam(width_mm=200, bars=[{"diameter_mm": 25, "count": 4, "depth_mm": 550}])
    result = check("ss674", "shear", CLASS, member | {"links": {"diameter_mm": 10, "spacing_mm": 200}})
    assert (limits(result)["Minimum cover"], result.passed) == ((20, 2.5), False)


def test_links_that_punching_leaves_out_are_named():
    member = slab(column_diameter_mm=300, links={"diameter_mm": 4, "spacing_mm": 80})
    said = [
        each.statement
        for each in check("ss674", "punching", CLASS, member).findings
        if each.code == "input-unused"
    ]
    assert "links" in said[0]


@pytest.mark.parametrize(
    ("name", "actions", "options"),
    [
        ("bending", MOMENT, {}),
        ("crack-width", {"M_service_kNm": 5}, {"creep_coefficient": 0, "working_life_years": 50}),
    ],
)
def test_in_the_harshest_exposure_only_a_suspended_member_needs_bars(name, actions, options):
    def checked(member):
        return check("ss674", name, "C30/37-R14/R34", member, actions, exposure="XD3", **options)

    for borne in ({"use": "ground"}, {"use": "segment"}, {"ground_supported": True}):
        assert checked(slab(0, **borne)).passed
    for member in (slab(0), slab(0, use="piles"), slab(1000, use="piles")):
        with pytest.raises(FibrelabError, match="a suspended member needs bars"):
            checked(member)


@pytest.mark.parametrize(
    ("f_R3k", "area", "depth", "axial", "passed"),
    [
        (1.1, 50, 120, 0, True),
        (1.1, 50, 120, 700, False),
        (1.4, 50, 120, 700, True),
        (1.1, 50, 30, 700, False),
        (1.4, 170, 120, 700, False),
        (4.0, 1131, 74, 0, False),
        (4.0, 1131, 48, 0, False),
    ],
)
def test_plastic_analysis_with_few_or_high_bars(f_R3k, area, depth, axial, passed):
    """(5.2) asks 1.3 MPa. 700 kN take x > 50 mm. Bars that do over half the work need x_u / d ≤ 0.25 in any case."""
    stated = {"concrete_class": "C30/37", "f_R1k_MPa": 2, "f_R3k_MPa": f_R3k, "orientation": 1}
    member = slab(bars=[{"area_mm2": area, "depth_mm": depth}])
    assert (
        check("ss674", "bending", stated, member, MOMENT | {"N_Ed_kN": axial}, analysis="plastic").passed
        is passed
    )


@pytest.mark.parametrize(
    ("code", "name", "stated", "member", "actions"),
    [
        ("rilem", "shear", {"concrete_class": "C30/37", "f_eq3k_MPa": 24}, beam(), {"V_Ed_kN": 100}),
        ("mobasher", "bending", {"f_c_MPa": 60, "sigma_p_MPa": 11}, slab(None), MOMENT),
        (
            "ground-slab",
            "point-load",
            {"concrete_class": "C30/37", "f_cr_MPa": 5, "f_e3_MPa": 12},
            {"depth_mm": 150, "subgrade_N_mm3": 0.05, "contact_area_mm2": 10_000},
            {"P_Ed_kN": 20},
        ),
    ],
)
def test_any_typed_residual_strength_can_need_tests(code, name, stated, member, actions):
    result = check(code, name, stated, member, actions)
    assert ("class-needs-tests" in codes(result), result.passed) == (True, None)


def test_a_member_file_is_not_told_of_another_command_s_option():
    with pytest.raises(FibrelabError, match="concrete_class") as refusal:
        check("ss674", "bending", "R13/R32", slab())
    assert "--" not in str(refusal.value)


def test_the_fibres_that_replace_bars_by_formula_25():
    """a = 125 000 / 38 250 = 3.27 mm, so 0.9 M_n = 13.32 kNm, which is 1.350 times 0.7 x 14.09 kNm."""
    member = {"width_mm": 1000, "depth_mm": 150, "replaced_bars": [{"area_mm2": 250, "depth_mm": 120}]}
    values = check("mobasher", "bending", {"f_c_MPa": 45}, member).values
    assert values["M_Rd_bars_kNm"] == approx(0.9 * 125 * (0.120 - 0.00327 / 2), abs=0.001)
    assert values["mu_required"] == approx(10.18 * 1.350 / (3 * 10.18 - 1.350), abs=0.001)
    assert check("mobasher", "bending", {"f_c_MPa": 45, "sigma_p_MPa": 1.7}, member).passed is False


def test_a_section_that_cannot_hold_its_service_moment_fails():
    """At β = 3 the allowable moment lies on the peak, above the 1.04 M_cr that μ = 0.36 ends at."""
    stated, member = {"f_c_MPa": 45, "sigma_p_MPa": 1.35}, slab(None, span_mm=3000)
    result = check("mobasher", "bending", stated, member, {"M_service_kNm": 14.9}, beta_a=3)
    assert (missed(result), result.passed) == (["Service moment over M_cr"], False)


@pytest.mark.parametrize(("moment", "passed"), [(10, None), (100, False)])
def test_no_member_passes_on_a_provisional_material(moment, passed):
    mix = material(**TESTED).model_copy(update={"provisional": True})
    result = check("ss674", "bending", mix, slab(), {"M_Ed_kNm": moment})
    assert (result.passed, "verdict-withheld" in codes(result)) == (passed, passed is None)


def test_nor_does_a_ground_slab():
    mix = material(**TESTED).model_copy(update={"provisional": True})
    member = {"depth_mm": 150, "subgrade_N_mm3": 0.05, "contact_area_mm2": 10_000}
    assert check("ground-slab", "point-load", mix, member, {"P_Ed_kN": 20}).passed is None


def test_a_method_needs_a_mix():
    for stated in ({"class": CLASS}, {"concrete_class": "C30/37", "f_R3k_MPa": 2}):
        with pytest.raises(FibrelabError, match="method"):
            check_member({"code": "ss674", "check": "bending", "material": stated | {"method": "ss674"}})


def test_a_fibre_concrete_that_is_only_assumed_gives_no_pass():
    result = check("mobasher", "bending", {"f_c_MPa": 45}, slab(None), {"M_Ed_kNm": 10})
    assert ([each.met for each in result.verifications], result.passed) == ([True], None)


def test_the_utilisation_leaves_out_the_limits_that_are_met():
    result = check("ss674", "bending", CLASS, slab(use="segment"), MOMENT)
    assert max(each.utilisation for each in result.limits) > result.values["utilisation"]
    assert result.values["utilisation"] == approx(1 / result.values["M_Rd_kNm"])


def test_one_typed_strength_beyond_every_class_is_enough_to_withhold_a_pass():
    stated = {"concrete_class": "C30/37", "f_R1k_MPa": 7, "f_R3k_MPa": 11}
    assert check("ss674", "bending", stated, slab(), MOMENT).passed is None
    assert check("ss674", "bending", stated | {"f_R3k_MPa": 10}, slab(), MOMENT).passed
