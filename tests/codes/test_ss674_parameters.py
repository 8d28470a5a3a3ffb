import pytest
from pytest import approx

from designing import codes, stress_at, uses
from fibrelab.codes.parameters import design_parameters


def test_material_of_guide_example_6_1():
    values = design_parameters("C30/37-R13/R32", "ss674", orientation=1, depth_mm=150).values
    assert values["f_ctk_MPa"] == 2.0
    assert values["E_cm_MPa"] == approx(32_800, abs=50)
    assert values["f_ctd_MPa"] == approx(1.33, abs=0.005)
    assert values["f_cd_MPa"] == approx(17)
    assert (values["f_ft_R1_MPa"], values["f_ft_R3_MPa"]) == approx((1.35, 0.74))
    assert (values["f_ftd_R1_MPa"], values["f_ftd_R3_MPa"]) == approx((0.9, 0.493), abs=0.0005)
    assert values["eps_ftu"] == approx(0.0209, abs=0.00005)


def test_material_of_guide_example_7_1():
    values = design_parameters("C30/37-R13/R34", "ss674", orientation=1).values
    assert (values["f_ctm_MPa"], values["f_ftd_R1_service_MPa"]) == approx((2.9, 1.35))
    assert values["k_f"] == approx(0.466, abs=0.0005)


@pytest.mark.parametrize(
    ("letter", "alpha"), [("a", 0.60), ("b", 0.65), ("c", 0.75), ("d", 0.85), ("e", 0.85)]
)
def test_guide_table_c3_3(letter, alpha):
    """The table prints 0.80 for d, against its formula and its text."""
    values = design_parameters(f"C30/37 4{letter}", "ss674").values
    assert values["alpha_cc_f"] == approx(alpha)
    assert values["f_cd_no_bars_MPa"] == approx(alpha * 20)


def test_ss674_factors_and_situations():
    default = design_parameters("C30/37-R13/R32", "ss674").values
    assert default["f_ftd_R3_MPa"] == approx(0.5 * 0.74 / 1.5)
    values = design_parameters("C30/37-R13/R32", "ss674", orientation=0.8, redundancy=1.2).values
    assert values["f_ftd_R1_accidental_MPa"] == approx(0.8 * 1.2 * 1.35 / 1.2)
    assert values["f_ftd_R1_service_MPa"] == approx(0.8 * 1.35), "redundancy has no part in service"


@pytest.mark.parametrize(
    ("block", "near_axis", "halfway"),
    [("general", 0.657, 0.697), ("linear", 0.9, 0.697), ("constant", 0.493, 0.493)],
)
def test_ss674_tension_blocks(block, near_axis, halfway):
    law = design_parameters("C30/37-R13/R32", "ss674", orientation=1, tension_block=block).laws["uls"]
    assert (stress_at(law, 2e-5), stress_at(law, 0.01)) == approx((near_axis, halfway), abs=0.002)
    assert (law.strain[0], law.stress_MPa[0], stress_at(law, -0.001)) == approx((-0.0035, -17, -12.75))


def test_ss674_without_bars_lowers_the_compressive_strength_and_lengthens_l_cs():
    parameters = design_parameters("C30/37-R14/R34", "ss674", bars=False, depth_mm=250)
    assert min(parameters.laws["uls"].stress_MPa) == approx(-0.8 * 20)
    assert parameters.laws["uls"].strain[-1] == approx(0.01004, abs=1e-5)


def test_class_r3_alone_is_enough_for_the_ultimate_law():
    parameters = design_parameters("C30/37-R32", "ss674", orientation=1)
    assert stress_at(parameters.laws["uls"], 0.001) == approx(0.493, abs=0.0005)
    assert "f_R1k" in parameters.missing["sls"][0]


def test_ss674_conditions_and_uses():
    assert "condition-not-met" in codes(design_parameters("C50/60-R11/R31", "ss674"))
    assert "condition-not-met" in codes(design_parameters("C30/37-R15/R32", "ss674"))
    assert list(uses(design_parameters("C30/37-R12/R31", "ss674")).values()) == [
        True,
        False,
        True,
        False,
        False,
    ]
    thick = design_parameters("C30/37-R14/R34", "ss674", depth_mm=401)
    assert "plastic-analysis-not-covered" in codes(thick)
    assert not any("Plastic" in name for name in uses(thick))


def test_a_given_characteristic_length_overrides_the_depth():
    parameters = design_parameters("C30/37-R13/R32", "ss674", depth_mm=500, characteristic_length_mm=100)
    assert (parameters.values["l_cs_mm"], parameters.values["eps_ftu"]) == approx((100, 0.02504), abs=1e-5)
    assert "strain-simplified" not in codes(parameters)
    assert "strain-simplified" in codes(design_parameters("C30/37-R13/R32", "ss674"))


def test_a_law_that_would_end_before_it_cracks_is_left_out():
    parameters = design_parameters(
        "C30/37-R130/R330", "ss674", orientation=1, characteristic_length_mm=10_000
    )
    assert "analysis" not in parameters.laws
    assert "shorter l_cs" in parameters.missing["analysis"][0]


def test_law_for_analysis_has_characteristic_strengths():
    for typed, first in (("C30/37-R13/R32", 0.675), ("C30/37-R32", 0.37)):
        law = design_parameters(typed, "ss674").laws["analysis"]
        assert (law.stress_MPa[0], *law.stress_MPa[-3:]) == approx((-30, 2.0, first, 0.37))


def test_k_f_is_at_most_1():
    assert design_parameters("C30/37-R18/R38", "ss674", orientation=1).values["k_f"] == 1


@pytest.mark.parametrize(("level", "count"), [(1, 1), (2, 2), (3, 2), (4, 3)])
def test_least_classes_by_use(level, count):
    parameters = design_parameters(f"C30/37-R1{level}/R3{level}", "ss674")
    assert [use.met for use in parameters.uses[-3:]] == [index < count for index in range(3)]


def test_plastic_rotation_holds_up_to_400_mm():
    assert design_parameters("C30/37-R14/R34", "ss674", depth_mm=400).values["theta_pl_d_rad"] == 0.010


def test_values_and_laws_name_the_clauses_of_the_guide():
    parameters = design_parameters("C30/37-R13/R32", "ss674", depth_mm=150, redundancy=1.2)
    clauses = {"f_ft_R1": "(3.3)", "f_ft_R3": "(3.4)", "f_ftd_R1": "(3.5)", "f_ftd_R3": "(3.6)"}
    assert all(parameters.sources[f"{symbol}_MPa"].endswith(clause) for symbol, clause in clauses.items())
    assert parameters.sources["l_cs_mm"].endswith("0.8 h")
    assert [parameters.sources[key].startswith("given") for key in ("eta_f", "eta_det")] == [False, True]
    assert parameters.laws["uls"].source.endswith("Fig. 6.1a; with bars")
    on_R3 = design_parameters("C30/37-R32", "ss674", bars=False)
    assert on_R3.laws["uls"].source.endswith("Fig. 3.2; without bars")
