import pytest
from pytest import approx

from designing import check, codes, material, slab
from fibrelab.design import plot_calculation
from fibrelab.model.finding import FibrelabError

CLASS = "C30/37-R13/R32"


def test_guide_example_6_1():
    values = check("ss674", "bending", CLASS, slab(), tension_block="linear").values
    assert (values["x_mm"], values["M_Rd_kNm"]) == approx((31.8, 43.5), abs=0.05)
    assert (values["eps_s"], values["eps_bottom"]) == approx((0.0097, 0.0130), abs=0.00005)
    assert (values["F_s_kN"], values["F_f_kN"], values["F_c_kN"]) == approx(
        (341.3, 76.4 + 15.0, 432.7), abs=0.25
    )


def test_the_three_tension_blocks():
    """The constant one by hand: 13.6 x = 341.5 + 0.4933 (150 - x), so x = 29.48 mm and M = 41.59 kNm."""
    general, linear, constant = (
        check("ss674", "bending", CLASS, slab(), tension_block=block).values["M_Rd_kNm"]
        for block in ("general", "linear", "constant")
    )
    assert constant == approx(41.59, abs=0.01)
    assert general == approx(linear, abs=0.02), "the elastic tip lies too near the axis to count"


def test_guide_example_6_2():
    values = check(
        "ss674",
        "required-strength",
        {"concrete_class": "C30/37", "orientation": 1},
        slab(125),
        {"M_Ed_kNm": 37.6},
    ).values
    assert (values["x_mm"], values["f_R3k_required_MPa"]) == approx((27.5, 3.3), abs=0.05)
    assert (values["F_f_kN"], values["eps_bottom"]) == (approx(101, abs=0.5), approx(0.0156, abs=0.00005))


def test_guide_example_6_2_without_fibres():
    values = check(
        "ss674", "required-strength", {"concrete_class": "C30/37"}, slab(), {"M_Ed_kNm": 30}
    ).values
    assert values["f_R3k_required_MPa"] == 0
    assert (values["x_mm"], values["M_Rd_kNm"]) == approx((25.1, 37.6), abs=0.06)


@pytest.mark.parametrize(("typed", "enough"), [("C30/37 3d", False), ("C30/37 4c", True)])
def test_a_material_is_held_against_the_required_strength(typed, enough):
    """The guide rounds the 3.33 MPa to 3.3 and so admits class 3d."""
    assert check("ss674", "required-strength", typed, slab(125), {"M_Ed_kNm": 37.6}).passed is enough


def test_a_moment_that_no_fibres_carry_is_refused():
    with pytest.raises(FibrelabError, match="no f_R3k"):
        check("ss674", "required-strength", CLASS, slab(), {"M_Ed_kNm": 200})


def test_axial_force_without_bars():
    """By hand, at f_cd = 16 and f_ftd = 0.987 MPa: x = 648 / 13.787 = 47.0 mm."""
    values = check(
        "ss674", "bending", "C30/37-R14/R34", slab(0), {"N_Ed_kN": 500}, tension_block="constant"
    ).values
    assert (values["x_mm"], values["M_Rd_kNm"]) == approx((47.00, 601.6 * 0.0562 + 101.6 * 0.0235), abs=0.01)
    assert values["M_Ed_kNm"] == approx(10), "the minimum eccentricity is 20 mm"


def test_where_the_fibres_give_out_first_the_concrete_does_not_crush():
    result = check("ss674", "bending", CLASS, slab(0), tension_block="constant")
    assert result.values["eps_bottom"] == approx(result.values["eps_ftu"])
    assert result.values["M_Rd_kNm"] == approx(0.4933 * 139 * 0.0766, rel=0.005), "x is about 11 mm"
    assert "no-bars" in codes(result)


def test_accidental_situation():
    """By hand, at f_cd = 21.25, f_ftd = 0.617 and f_yd = 500 MPa: x = 27.54 mm."""
    values = check("ss674", "bending", CLASS, slab(), tension_block="constant", situation="accidental").values
    assert values["f_ftd_R3_MPa"] == approx(0.74 / 1.2)
    assert (values["x_mm"], values["M_Rd_kNm"]) == approx((27.54, 48.67), abs=0.01)


def test_strong_concrete_has_a_shallower_block():
    """C70/85 has lambda = 0.75 and eta = 0.9: 26.775 x = 341.5 + 0.74 (150 - x)."""
    member = slab() | {"f_yk_MPa": 500}
    values = check(
        "ss674", "bending", "C70/85-R13/R33", member, tension_block="constant", characteristic_length_mm=50
    ).values
    assert values["x_mm"] == approx(16.44, abs=0.01)


@pytest.mark.parametrize("actions", [{"M_Ed_kNm": 44}, {"N_Ed_kN": 5000}, {"N_Ed_kN": -500}])
def test_too_much_fails(actions):
    result = check("ss674", "bending", CLASS, slab(), actions)
    assert result.passed is False
    assert result.values["utilisation"] > 1


def test_a_central_pull_on_bars_at_one_side_fails():
    """Bars and fibres add up to 415 kN, but only with a moment that puts the force near the bars."""
    result = check("ss674", "bending", CLASS, slab(), {"N_Ed_kN": -380})
    assert [each.name for each in result.verifications if not each.met] == [
        "Minimum moment that unequal bars need"
    ]


def test_a_material_that_misses_the_conditions_fails_whatever_the_moment():
    result = check("ss674", "bending", material(f_R1=4.9, f_R3=2.1), slab(), {"M_Ed_kNm": 1})
    assert result.passed is False
    assert "condition-not-met" in codes(result)


def test_annex_l_rigid_plastic():
    """By hand: the parabola to 6 per mille fills 0.861 of its block, with its centre at 0.436 x."""
    values = check("annex-l-2018", "bending", CLASS, slab(60)).values
    assert values["x_mm"] == approx((569.1 + 74) / (0.8611 * 17 + 0.4933), abs=0.02)
    assert values["M_Rd_kNm"] == approx(569.1 * 0.10146 + 53.04 * 0.07771, abs=0.05)


def test_rilem_limits_the_strain_of_the_bars_and_the_crack():
    assert check("rilem", "bending", "C30/37-R13/R42", slab(200)).values["eps_s"] == approx(0.010)
    deep = {"width_mm": 1000, "depth_mm": 300}
    assert check("rilem", "bending", "C30/37-R13/R42", deep).values["w_uls_mm"] == approx(3.5)


def test_moment_curvature_starts_elastic_and_ends_at_the_resistance():
    result = check("annex-l", "moment-curvature", CLASS, slab(), law="uls")
    assert result.values["M_u_kNm"] == approx(check("annex-l", "bending", CLASS, slab()).values["M_Rd_kNm"])
    result = check("annex-l-2018", "moment-curvature", CLASS, slab(0))
    curve = result.tables["moment_curvature"]
    assert curve["M_kNm"][1] / curve["curvature_per_m"][1] == approx(32_837 * 150**3 / 12e6, rel=0.03)
    assert result.values["M_max_kNm"] > 2.9 * 150**2 / 6000 > result.values["M_u_kNm"]
    assert list(plot_calculation(result).axes[0].lines[0].get_ydata()) == list(curve["M_kNm"])


@pytest.mark.parametrize(
    ("steel", "fibres", "expected"),
    [(0.095, 0.025, (0.10, 0.26)), (0.095, 0, (0.087, 0.21)), (0.076, 0.82 / 30, (0.087, 0.23))],
)
def test_readings_of_chart_a_1_in_examples_6_1_and_6_2(steel, fibres, expected):
    values = check(
        "ss674", "design-chart", {}, {}, depth_ratio=0.8, steel_ratio=steel, fibre_ratio=fibres
    ).values
    assert (values["K"], values["x_over_d"]) == (
        approx(expected[0], abs=0.0015),
        approx(expected[1], abs=0.005),
    )


def test_the_charts_agree_with_the_section_solver():
    result = check("ss674", "design-chart", {}, {})
    rows = list(zip(*result.tables["design_chart"].values(), strict=True))
    assert {row[0] for row in rows} == {0.8, 0.85, 0.9, 0.95}
    _, _, _, steel, K, _ = [row for row in rows if row[:2] == (0.8, 0.05)][12]
    member = slab() | {"bars": [{"area_mm2": steel * 120_000 * 30 / (500 / 1.15), "depth_mm": 120}]}
    stated = {"concrete_class": "C30/37", "f_R3k_MPa": 1.5 * 1.5 / 0.37, "orientation": 1}
    solved = check("ss674", "bending", stated, member, tension_block="constant").values["M_Rd_kNm"]
    assert solved == approx(K * 120**2 * 30 / 1000, rel=1e-4)
    assert len(plot_calculation(result).axes) == 4


def test_a_point_beyond_the_charts_is_refused():
    with pytest.raises(FibrelabError, match="charts end"):
        check("ss674", "design-chart", {}, {}, depth_ratio=0.8, steel_ratio=0.01, fibre_ratio=0.05)


@pytest.mark.parametrize("name", ["bending", "required-strength"])
@pytest.mark.parametrize(
    ("typed", "actions", "reason"),
    [
        ("C30/37 4c", {"M_Ed_kNm": 10, "N_Ed_kN": -100}, "axial tension"),
        ("C30/37-R12/R33", {"M_Ed_kNm": 63, "N_Ed_kN": 500}, "crushes first"),
    ],
)
def test_outside_its_range_the_rigid_plastic_law_of_annex_l_gives_way(name, typed, actions, reason):
    with pytest.raises(FibrelabError, match=reason):
        check("annex-l-2018", name, typed, slab(), actions)
    assert check("annex-l-2018", name, typed, slab(), actions, tension_block="linear").values["M_Rd_kNm"] > 0


def test_the_rigid_plastic_law_serves_letter_e_at_the_ultimate_tensile_strain():
    result = check("annex-l-2018", "bending", "C30/37-R12/R33", slab(200))
    assert result.values["eps_bottom"] == approx(0.02)
    assert "block-limited" not in codes(result)
