import pytest
from pytest import approx

from designing import check, codes, slab
from fibrelab.model.finding import FibrelabError

SLAB = {"width_mm": 1000, "depth_mm": 150, "span_mm": 3500}
LOADS = {"dead_kN_m2": 0.7, "live_kN_m2": 2, "live_point_kN": 4}


def test_slab_of_soranakom_and_mobasher():
    """The paper prints m_a = 1.67 from the wrong case of (20), and a tenth of the deflection."""
    values = check("mobasher", "bending", {"f_c_MPa": 45}, SLAB, LOADS).values
    assert (values["M_u_kNm"], values["M_s_kNm"], values["M_cr_kNm"]) == approx(
        (18.4, 13.15, 14.06), abs=0.03
    )
    assert (values["mu_required"], values["m_a"], values["deflection_mm"]) == approx(
        (0.66, 1.68, 1.88), abs=0.005
    )
    assert (values["m_s"], values["m_infinity"], values["sigma_p_required_MPa"]) == approx(
        (0.935, 1.86, 2.48), abs=0.01
    )


@pytest.mark.parametrize(
    ("sigma_cy", "sigma_cr", "sigma_p", "span", "load", "tested", "nominal"),
    [
        (30.2, 3.5, 1.1, 1.0, 26.7, 5.34, 4.25),
        (30.2, 3.5, 1.1, 2.0, 10.3, 4.64, 4.25),
        (26.6, 4.2, 2.0, 1.0, 27.1, 5.42, 7.44),
        (26.6, 4.2, 2.0, 2.0, 16.9, 7.61, 7.44),
        (52.9, 6.2, 3.1, 1.0, 63.4, 12.68, 11.71),
        (52.9, 6.2, 3.1, 2.0, 21.5, 9.68, 11.71),
    ],
)
def test_table_5(sigma_cy, sigma_cr, sigma_p, span, load, tested, nominal):
    assert load * (span - 0.2) / 4 == approx(tested, abs=0.0051)
    stated = {"f_c_MPa": sigma_cy / 0.85, "sigma_cr_MPa": sigma_cr, "sigma_p_MPa": sigma_p}
    values = check("mobasher", "bending", stated, {"width_mm": 200, "depth_mm": 200}).values
    assert values["M_n_kNm"] == approx(nominal, abs=0.005)
    assert values["M_Rd_kNm"] < tested


@pytest.mark.parametrize(("typed", "passed"), [("C45/55-R17/R46", True), ("C45/55-R16/R45", False)])
def test_a_class_is_held_against_the_slab(typed, passed):
    """The slab needs 2.49 MPa; at k_h = 0.968 these classes give 2.60 and 2.20 MPa."""
    result = check("mobasher", "bending", typed, SLAB, LOADS)
    assert result.passed is passed
    assert "rule-unconfirmed" in codes(result)


@pytest.mark.parametrize("moment", [40, 400])
def test_a_moment_beyond_any_softening_material_fails(moment):
    member = {"width_mm": 1000, "depth_mm": 150}
    assert check("mobasher", "bending", {"f_c_MPa": 45}, member, {"M_Ed_kNm": moment}).passed is False


def test_an_uncracked_cantilever_follows_beam_theory():
    member = SLAB | {"span_mm": 1000, "support": "cantilever"}
    values = check("mobasher", "bending", {"f_c_MPa": 45}, member, {"live_point_kN": 4}).values
    assert values["deflection_mm"] == approx((4000e9 / 3 + 3.6e12 / 8) / (31_750 * 281.25e6), rel=1e-4)


def test_moment_curvature_runs_from_cracking_towards_the_ultimate_moment():
    member = {"width_mm": 1000, "depth_mm": 150}
    result = check("mobasher", "moment-curvature", {"f_c_MPa": 45, "sigma_p_MPa": 2.48}, member)
    curve = result.tables["moment_curvature"]
    assert (curve["M_kNm"][1], curve["curvature_per_m"][1]) == approx((14.06, 2 * 118e-6 / 0.150), rel=0.003)
    assert (curve["eps_bottom"][-1], result.values["M_u_kNm"]) == approx((0.025, 26.12), rel=0.005)


@pytest.mark.parametrize(
    ("stated", "member", "reason"),
    [
        ({"f_c_MPa": 45}, slab(), "without bars"),
        ({"f_c_MPa": 80}, SLAB, "20 to 65"),
        ("C45/55-R16/R35", SLAB, "f_R4k"),
    ],
)
def test_cases_outside_the_model_are_refused(stated, member, reason):
    with pytest.raises(FibrelabError, match=reason):
        check("mobasher", "bending", stated, member, {"M_Ed_kNm": 10})
