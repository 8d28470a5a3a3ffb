import pytest
from pytest import approx

from designing import codes, material
from fibrelab.codes.parameters import design_parameters
from fibrelab.model.finding import FibrelabError


def test_mc2010():
    values = design_parameters("C30/37 3c", "mc2010").values
    assert (values["f_Ftu_MPa"], values["f_Fts_MPa"], values["f_Ftu_linear_MPa"]) == approx((0.9, 1.35, 0.75))
    assert values["f_Ftud_MPa"] == approx(0.6)
    assert design_parameters("C30/37 3c", "mc2010", orientation=1.5).values["f_Ftud_MPa"] == approx(0.4)
    short = design_parameters("C30/37 3c", "mc2010", characteristic_length_mm=50).values
    assert (short["w_u_mm"], short["f_Ftu_linear_MPa"]) == approx((1.0, 1.11))
    assert design_parameters("C30/37 1.5b", "mc2010").values["f_R3k_MPa"] == approx(1.05)


def test_the_cautious_factor_of_the_other_codes_is_refused():
    with pytest.raises(FibrelabError, match="would raise the strengths"):
        design_parameters("C30/37 3c", "mc2010", orientation=0.5)


def test_modulus():
    assert design_parameters("C30/37 3c", "mc2010").values["E_ci_MPa"] == approx(33_550, abs=1)


@pytest.mark.parametrize(
    ("block", "ends", "name"), [(None, (0.6, 0.6), "rigid-plastic"), ("linear", (0.9, 0.5), "linear")]
)
def test_design_laws(block, ends, name):
    law = design_parameters("C30/37 3c", "mc2010", tension_block=block).laws["uls"]
    assert (law.stress_MPa[0], *law.stress_MPa[-2:]) == approx((-20, *ends))
    assert law.source.endswith(name)


def test_without_bars_one_crack_spans_the_depth():
    values = design_parameters("C30/37 3c", "mc2010", bars=False, depth_mm=250).values
    assert (values["l_cs_mm"], values["eps_Fu"]) == approx((250, 0.01))
    assert design_parameters("C30/37 3c", "mc2010", depth_mm=250).values["eps_Fu"] == 0.02


@pytest.mark.parametrize(
    ("subject", "designation"),
    [("R13/R33", "3c"), ("4.5b", "4.5b"), (material(f_R1=4.9, f_R3=3.2, concrete=None), "4a")],
)
def test_designation(subject, designation):
    assert design_parameters(subject, "mc2010").designation == designation


def test_the_lowest_class_meets_the_conditions():
    assert "condition-not-met" not in codes(design_parameters("1b", "mc2010"))
