import itertools

import pytest
from pytest import approx

from designing import codes, material
from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.model.finding import FibrelabError

TESTED = {"f_L": 4.2, "f_R1": 3.8, "f_R3": 2.9, "f_R4": 2.4, "f_eq2": 3.5, "f_eq3": 3.0}


def uses(parameters):
    return {use.name: use.met for use in parameters.uses}


def stress_at(law, strain):
    for (x0, y0), (x1, y1) in itertools.pairwise(zip(law.strain, law.stress_MPa, strict=True)):
        if x0 <= strain <= x1:
            return y0 + (y1 - y0) * (strain - x0) / (x1 - x0)
    raise AssertionError(f"{strain} lies outside the law")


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


@pytest.mark.parametrize(
    ("code", "service", "ultimate"), [("annex-l-2018", 0.40, 0.37), ("annex-l", 0.37, 0.33)]
)
def test_annex_l_strengths(code, service, ultimate):
    parameters = design_parameters("C35/45 4.0 b", code, size_factor=1.2)
    values = parameters.values
    assert parameters.designation == "C35/45 4b"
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


def test_mc2010():
    values = design_parameters("C30/37 3c", "mc2010").values
    assert (values["f_Ftu_MPa"], values["f_Fts_MPa"], values["f_Ftu_linear_MPa"]) == approx((0.9, 1.35, 0.75))
    assert values["f_Ftud_MPa"] == approx(0.6)
    assert design_parameters("C30/37 3c", "mc2010", orientation=1.5).values["f_Ftud_MPa"] == approx(0.4)
    short = design_parameters("C30/37 3c", "mc2010", characteristic_length_mm=50).values
    assert (short["w_u_mm"], short["f_Ftu_linear_MPa"]) == approx((1.0, 1.11))
    assert design_parameters("C30/37 1.5b", "mc2010").values["f_R3k_MPa"] == approx(1.05)


def test_mc2010_warns_that_a_small_k_raises_the_strength():
    assert "orientation-favourable" in codes(design_parameters("C30/37 3c", "mc2010", orientation=0.5))


@pytest.mark.parametrize(
    ("concrete", "mean", "modulus"),
    [
        ("C20/25", 3.7, 29),
        ("C25/30", 4.3, 30.5),
        ("C30/37", 4.8, 32),
        ("C35/45", 5.3, 33.5),
        ("C40/50", 5.8, 35),
        ("C45/55", 6.3, 36),
        ("C50/60", 6.8, 37),
    ],
)
def test_rilem_table_1(concrete, mean, modulus):
    """The table's characteristic row, 2.9 to 5.5, contradicts formula (4)."""
    values = design_parameters(f"{concrete}-R13", "rilem").values
    assert values["f_fctm_fl_MPa"] == approx(mean, abs=0.05)
    assert values["f_fctk_fl_MPa"] == approx(0.7 * mean, abs=0.04)
    assert values["E_fcm_MPa"] == 1000 * modulus


def test_rilem_law():
    """At 362.5 mm, halfway along its range, the size factor is 0.7."""
    parameters = design_parameters(material(**TESTED), "rilem", depth_mm=362.5, effective_depth_mm=300)
    values, law = parameters.values, parameters.laws["analysis"]
    assert law.stress_MPa[-3:] == approx((0.7 * 4.827 * 1.3, 0.45 * 3 * 0.7, 0.37 * 2 * 0.7), abs=0.001)
    assert law.strain[-3:] == approx((0.0001373, 0.0002373, 0.025), abs=1e-7)
    assert parameters.laws["uls"].stress_MPa[-1] == approx(0.518 / 1.5)
    assert (values["sigma_service_MPa"], values["tau_fd_MPa"]) == approx((0.45 * 3.5, 0.36))
    assert "rule-unconfirmed" in codes(parameters)


def test_rilem_has_no_law_for_a_member_deeper_than_its_size_factor():
    parameters = design_parameters("C30/37-R13/R42", "rilem", depth_mm=700)
    assert not parameters.laws
    assert "600 mm" in parameters.missing["uls"][0]


def test_mobasher_takes_its_post_crack_strength_from_the_rilem_law():
    values = design_parameters("C45/55-R16/R45", "mobasher", depth_mm=125).values
    assert values["sigma_p_MPa"] == approx((2.7 + 1.85) / 2)
    assert (values["sigma_cr_MPa"], values["mu"]) == approx((3.757, 0.606), abs=0.001)
    assert values["omega"] == approx(10.2, abs=0.05)
    assert (values["eps_cr"], values["beta_tu"], values["lambda_cu"]) == approx((118e-6, 212, 30), rel=0.015)
    assert "condition-not-met" in codes(design_parameters("C45/55-R12/R41", "mobasher", depth_mm=125))


@pytest.mark.parametrize("code", CODES)
def test_every_law_covers_both_signs_with_rising_strains_and_every_value_has_a_source(code):
    parameters = design_parameters(material(**TESTED), code, depth_mm=200)
    assert not parameters.missing
    assert {"uls", "sls", "analysis"} <= parameters.laws.keys()
    assert parameters.sources.keys() == parameters.values.keys()
    assert all(parameters.sources.values())
    for law in parameters.laws.values():
        assert all(before < after for before, after in itertools.pairwise(law.strain))
        assert min(law.stress_MPa) < 0 < max(law.stress_MPa)
        assert all(strain * stress >= 0 for strain, stress in zip(law.strain, law.stress_MPa, strict=True))


@pytest.mark.parametrize(
    ("code", "by_class"), [("ss674", (3, 2)), ("annex-l", (3.5, 2.5)), ("mc2010", (3, 2.1))]
)
def test_basis(code, by_class):
    for basis, expected in (("class", by_class), ("measured", (3.8, 2.9))):
        values = design_parameters(material(**TESTED), code, basis=basis).values
        assert (values["f_R1k_MPa"], values["f_R3k_MPa"]) == approx(expected)


def test_conditions_are_held_against_the_measured_values_not_the_class():
    """R14/R32 would meet (3.2b); 2.1 over 4.9 does not."""
    assert "condition-not-met" in codes(design_parameters(material(f_R1=4.9, f_R3=2.1), "ss674"))


def test_without_an_annex_l_class_the_best_lower_one_is_used():
    parameters = design_parameters(material(f_R1=5.2, f_R3=2.1), "annex-l")
    assert (parameters.designation, parameters.values["f_R1k_MPa"]) == ("C30/37 4a", 4)
    assert "class-lowered" in codes(parameters)


@pytest.mark.parametrize(
    ("subject", "code", "key", "named"),
    [
        ("R13/R32", "ss674", "f_cd_MPa", "concrete class"),
        ("C30/37-R13", "annex-l", "f_Ftud_MPa", "f_R3k"),
        ("C30/37-R13/R32/R42", "rilem", "uls", "depth"),
        ("C30/37-R13/R32", "mobasher", "mu", "f_R4k"),
        ("C30/37-R13/R32", "rilem", "tau_fd_MPa", "f_eq"),
        (material(f_R1=3, f_R3=2), "rilem", "tau_fd_MPa", "f_eq3k"),
        (material(f_R1=1.5, f_R3=0.9), "ss674", "f_ftd_R3_MPa", "measured"),
    ],
)
def test_a_missing_input_is_named_and_never_invented(subject, code, key, named):
    parameters = design_parameters(subject, code)
    assert key not in parameters.values | parameters.laws
    assert named in " ".join(parameters.missing[key])
    assert any(named in each.message for each in parameters.findings if each.code == "input-missing")


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("basis", ["class", "measured"])
def test_a_material_without_strength_is_reported_as_such(code, basis):
    parameters = design_parameters(material(**dict.fromkeys(TESTED, 0.0)), code, basis=basis, depth_mm=150)
    assert all(value >= 0 for value in parameters.values.values())
    assert code == "rilem" or codes(parameters) & {"condition-not-met", "input-missing"}


def test_a_concrete_class_fills_a_gap_but_replaces_nothing():
    assert design_parameters("4c", "annex-l", concrete_class="C40/50").designation == "C40/50 4c"
    with pytest.raises(FibrelabError, match="of its own"):
        design_parameters("C30/37 4c", "annex-l", concrete_class="C40/50")


@pytest.mark.parametrize(
    ("changes", "code", "finding"),
    [
        ({"fibre": "polymer"}, "annex-l", "fibre-not-covered"),
        ({"fibre": "polymer"}, "rilem", "fibre-not-covered"),
        ({"fibre": "polymer"}, "ss674", "creep-tests-needed"),
        ({"concrete": "C80/95"}, "rilem", "concrete-not-covered"),
        ({"status": "draft"}, "ss674", "material-draft"),
        ({"status": "superseded"}, "mc2010", "material-superseded"),
        ({"status": "withdrawn"}, "mobasher", "material-withdrawn"),
        ({"simulated": True}, "ss674", "material-simulated"),
    ],
)
def test_what_speaks_against_a_material_is_said(changes, code, finding):
    assert finding in codes(design_parameters(material(**TESTED, **changes), code))
    assert finding not in codes(design_parameters(material(**TESTED), code))


def test_a_factor_that_the_code_lacks_is_not_dropped_in_silence():
    assert "option-unused" in codes(design_parameters("C30/37-R13/R32", "ss674", size_factor=1.2))


@pytest.mark.parametrize(
    "options",
    [
        {"orientation": 1.5},
        {"orientation": float("nan")},
        {"orientation": 0},
        {"redundancy": 2},
        {"depth_mm": 0.15},
        {"depth_mm": 150, "effective_depth_mm": 200},
        {"basis": "measured"},
        {"basis": "mean"},
        {"tension_block": "curved"},
    ],
)
def test_options_out_of_range_are_refused(options):
    with pytest.raises(FibrelabError) as refusal:
        design_parameters("C30/37-R13/R32", "ss674", **options)
    assert codes(refusal.value) == {"option-invalid"}
