import pytest
from pytest import approx

from designing import TESTED, codes, material, stress_at
from fibrelab.codes.parameters import design_parameters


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


def test_parent_concrete():
    parameters = design_parameters("C30/37-R13/R42", "rilem", depth_mm=200)
    values, law = parameters.values, parameters.laws["uls"]
    assert values["f_fctk_ax_MPa"] == approx(2.028, abs=0.001)
    assert (law.strain[0], law.stress_MPa[0], stress_at(law, -0.001)) == approx((-0.0035, -17, -12.75))
    assert values["eps_2"] == approx(0.7 * 4.827 * 1.4 / 32_000 + 0.0001, abs=1e-7)


@pytest.mark.parametrize(
    ("concrete", "modulus"), [("C16/20", 27_403), ("C47/57", 36_400), ("C60/75", 38_776)]
)
def test_modulus_between_and_beyond_the_rows_of_table_1(concrete, modulus):
    assert design_parameters(f"{concrete}-R13", "rilem").values["E_fcm_MPa"] == approx(modulus, abs=1)


@pytest.mark.parametrize(("depth", "factor"), [(50, 1), (125, 1), (600, 0.4)])
def test_size_factor(depth, factor):
    assert design_parameters("R13", "rilem", depth_mm=depth).values["kappa_h"] == approx(factor)


def test_each_unconfirmed_rule_is_named_where_it_is_used():
    def named(subject, **options):
        findings = design_parameters(subject, "rilem", **options).findings
        return [each.message.split()[0] for each in findings if each.code == "rule-unconfirmed"]

    assert named(material(f_R1=3)) == []
    assert named(material(**TESTED)) == ["f_eq,2"]
    assert named("C30/37-R32", depth_mm=200) == ["sigma_1"]
