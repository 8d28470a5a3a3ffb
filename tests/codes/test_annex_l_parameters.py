import pytest
from pytest import approx

from designing import codes, material, stress_at, uses
from fibrelab.codes.parameters import design_parameters


@pytest.mark.parametrize(
    ("code", "service", "ultimate"), [("annex-l-2018", 0.40, 0.37), ("annex-l", 0.37, 0.33)]
)
def test_annex_l_strengths(code, service, ultimate):
    parameters = design_parameters("C35/45 4.0 b", code, size_factor=1.2)
    values = parameters.values
    assert parameters.designation == "4b"
    assert values["f_Ftsd_MPa"] == approx(0.5 * service * 4)
    assert values["f_Ftud_MPa"] == approx(0.5 * 1.2 * ultimate * 2.8 / 1.5)
    assert values["f_Ftud_accidental_MPa"] == approx(0.5 * ultimate * 2.8)
    assert (values["f_Ft1d_MPa"], values["f_Ft3d_MPa"]) == approx((0.592, 0.2224))
    assert (parameters.laws["uls"].strain[0], parameters.laws["uls"].strain[-1]) == (-0.006, 0.02)


def test_annex_l_compression_curve():
    """By hand for f_cm = 43 and f_R1k = 4: E_cm = 33 282 MPa, k = 2.232 rising and 3.338 falling."""
    parameters = design_parameters("C35/45 4b", "annex-l")
    peak, law = parameters.values["eps_c1"], parameters.laws["analysis"]
    assert (peak, parameters.values["eps_cu1"]) == approx((0.002747, 0.009167), abs=1e-6)
    assert [stress_at(law, -eta * peak) for eta in (0.5, 1, 2)] == approx([-33.37, -43, -31.30], abs=0.03)
    assert (law.stress_MPa[0], max(law.stress_MPa)) == approx((0, 3.21), abs=0.005)


def test_annex_l_parent_concrete_above_50_mpa():
    values = design_parameters("C80/95 7d", "annex-l").values
    assert (values["f_ctm_MPa"], values["f_cd_MPa"]) == approx((4.740, 35.98), abs=0.005)


def test_last_point_of_the_bilinear_law_is_never_a_compression():
    assert design_parameters("C30/37-R15/R32", "annex-l").values["f_Ft3_ef_MPa"] == 0


def test_annex_l_uses():
    assert list(uses(design_parameters("C30/37 4c", "annex-l")).values()) == [True, None, True, True, True]
    # f_ctm,fl is 1.4 x 2.9 = 4.06 MPa at a depth of 200 mm, and 3.48 MPa at 400 mm.
    elevated = [design_parameters("C30/37 4c", "annex-l", depth_mm=depth).uses[1].met for depth in (200, 400)]
    assert elevated == [False, True]
    assert list(uses(design_parameters("C30/37 4b", "annex-l")).values()) == [False, False, True, True, False]
    assert "class-hard-to-reach" in codes(design_parameters("C30/37 4b", "annex-l"))
    assert "class-hard-to-reach" not in codes(design_parameters("C35/45 4b", "annex-l"))


def test_without_an_annex_l_class_the_best_lower_one_is_used():
    parameters = design_parameters(material(f_R1=5.2, f_R3=2.1), "annex-l")
    assert (parameters.designation, parameters.values["f_R1k_MPa"]) == ("4a", 4)
    assert "class-lowered" in codes(parameters)


@pytest.mark.parametrize(
    ("code", "concrete", "f_ctm", "f_ctk", "f_cd"),
    [
        ("annex-l", "C30/37", 2.896, 2.028, 17),
        ("annex-l", "C50/60", 4.072, 2.850, 26.302),
        ("annex-l", "C55/67", 4.183, 2.928, 28.028),
        ("annex-l-2018", "C55/67", 4.2, 3.0, 31.167),
    ],
)
def test_parent_concrete(code, concrete, f_ctm, f_ctk, f_cd):
    values = design_parameters(f"{concrete} 4c", code).values
    assert [values[f"{key}_MPa"] for key in ("f_ctm", "f_ctk", "f_cd")] == approx(
        [f_ctm, f_ctk, f_cd], abs=0.001
    )


@pytest.mark.parametrize(
    ("block", "ends", "eps_u", "figure"),
    [(None, (0.37 * 2.8, 0.37 * 2.8), 0.02, "C6.1"), ("linear", (1.48, 0.556), 0.01, "C6.2")],
)
def test_design_laws(block, ends, eps_u, figure):
    """The default factors, 0.5 and 1.5, leave a third of each strength."""
    options = {"tension_block": block, "characteristic_length_mm": 250}
    law = design_parameters("C30/37 4b", "annex-l-2018", **options).laws["uls"]
    assert [3 * each for each in law.stress_MPa[-2:]] == approx(ends)
    assert (law.strain[-1], stress_at(law, -0.00125)) == approx((eps_u, -0.75 * 17))
    assert figure in law.source


def test_strains_of_the_law_for_analysis():
    """f_ctm / E_cm is 2.9 / 32 837."""
    parameters = design_parameters("C30/37 4b", "annex-l-2018")
    assert parameters.laws["analysis"].strain[-3:] == approx((88.3e-6, 176.6e-6, 0.02), abs=0.1e-6)
    assert parameters.values["l_cs_mm"] == 125
    assert design_parameters("4b", "annex-l", characteristic_length_mm=50).values["eps_Ftu"] == 0.02


def test_the_falling_branch_is_followed_to_its_end():
    """By (3) with k = 3.338, the stress at 3.2 times the peak strain is 0.0837 f_cm."""
    parameters = design_parameters("C35/45 4b", "annex-l")
    assert stress_at(parameters.laws["analysis"], -3.2 * parameters.values["eps_c1"]) == approx(
        -3.60, abs=0.03
    )


@pytest.mark.parametrize(("f_R1k", "covered"), [(30, True), (31, False), (40, False)])
def test_the_falling_branch_is_not_carried_towards_its_pole(f_R1k, covered):
    assert ("analysis" in design_parameters(f"C90/105-R1{f_R1k}/R330", "annex-l").laws) is covered


@pytest.mark.parametrize(
    ("typed", "met"),
    [("C30/37 1a", True), ("C35/45 1a", False), ("C55/67 1.5a", True), ("C60/75 1.5a", False)],
)
def test_lowest_classes_of_the_guide_3_1(typed, met):
    assert ("condition-not-met" not in codes(design_parameters(typed, "annex-l"))) is met


@pytest.mark.parametrize(
    ("typed", "block", "limited"),
    [("4c", None, False), ("4d", None, True), ("4e", "constant", True), ("4d", "linear", False)],
)
def test_the_rigid_plastic_law_is_limited_for_the_letters_d_and_e(typed, block, limited):
    assert ("block-limited" in codes(design_parameters(typed, "annex-l", tension_block=block))) is limited
