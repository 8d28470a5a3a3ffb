import itertools

import pytest
from pytest import approx

from designing import TESTED, codes, material
from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.model.finding import FibrelabError, info, warning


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
    assert design_parameters("4c", "annex-l", concrete_class="C40/50").combined_class == "C40/50 4c"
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
        {"depth_mm": 15},
        {"depth_mm": 600, "effective_depth_mm": 54},
        {"depth_mm": 150, "effective_depth_mm": 200},
        {"basis": "measured"},
        {"basis": "mean"},
        {"tension_block": "curved"},
    ],
)
def test_options_out_of_range_are_refused(options):
    with pytest.raises(FibrelabError) as refusal:
        design_parameters("C30/37-R13/R32", "ss674", **options)
    assert codes(refusal.value) == {"value-invalid"}


@pytest.mark.parametrize(
    ("code", "option", "least", "most"),
    [
        ("ss674", "orientation", 0.1, 1),
        ("ss674", "redundancy", 1, 1.4),
        ("annex-l", "orientation", 0.1, 1),
        ("annex-l", "size_factor", 1, 1.5),
        ("mc2010", "orientation", 1, 5),
        ("ss674", "characteristic_length_mm", 40, 10_000),
    ],
)
def test_a_range_includes_its_ends_and_nothing_beyond(code, option, least, most):
    for inside, outside in ((least, 0.99 * least), (most, 1.01 * most)):
        parameters = design_parameters("C30/37 4c", code, **{option: inside})
        assert "option-unused" not in codes(parameters)
        with pytest.raises(FibrelabError, match=f"{least} to {most}"):
            design_parameters("C30/37 4c", code, **{option: outside})


def test_the_effective_depth_may_be_the_whole_depth():
    assert design_parameters("R13", "rilem", depth_mm=150, effective_depth_mm=150).values["depth_mm"] == 150


@pytest.mark.parametrize(
    ("code", "symbol"),
    [("ss674", "gamma_f"), ("annex-l", "gamma_SF"), ("mc2010", "gamma_F"), ("rilem", "gamma_c")],
)
def test_partial_factors(code, symbol):
    values = design_parameters("4c", code).values
    assert [values[symbol + mark] for mark in ("", "_accidental", "_service")] == [1.5, 1.2, 1.0]


@pytest.mark.parametrize(
    ("code", "inside", "outside"),
    [
        ("ss674", ("C12/15", "C90/105"), ("C95/110",)),
        ("rilem", ("C20/25", "C50/60"), ("C16/20", "C55/67")),
        ("mobasher", ("C20/25", "C65/80"), ("C16/20", "C70/85")),
    ],
)
def test_range_of_the_concrete(code, inside, outside):
    for concrete in (*inside, *outside):
        said = "concrete-not-covered" in codes(design_parameters(f"{concrete} 4c", code))
        assert said is (concrete in outside)


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("ss674", set()),
        ("annex-l", {"rule-second-hand", "fibre-unknown"}),
        ("annex-l-2018", {"code-draft", "fibre-unknown"}),
        ("mc2010", {"rule-second-hand", "conditions-unchecked"}),
    ],
)
def test_each_code_says_how_sure_it_is(code, said):
    assert codes(design_parameters("C50/60 4c", code, depth_mm=200)) == said


def test_a_missing_input_is_a_warning_only_where_it_costs_a_law():
    def said(typed, code):
        findings = design_parameters(typed, code).findings
        return [(each.severity, each.message) for each in findings if each.code == "input-missing"]

    assert [severity for severity, _ in said("C30/37 4c", "annex-l")] == ["info"]
    [(severity, message)] = said("C30/37-R32", "ss674")
    assert severity == "warning"
    assert "name R1 in the class" in message


def test_warnings_of_the_material_and_the_standing_of_its_method_carry_over():
    findings = (
        warning("few-specimens", "Six."),
        info("unloading", "Yes."),
        warning("material-draft", "Too."),
    )
    tested = material(**TESTED, status="draft", method="lognormal-75").model_copy(
        update={"findings": findings}
    )
    said = design_parameters(tested, "ss674", depth_mm=200).findings
    assert [each.code for each in said] == ["material-draft", "few-specimens", "rule-second-hand"]
    assert said[0].message.startswith("M@1 is a draft.")


def test_only_a_material_or_a_class_is_taken():
    with pytest.raises(TypeError, match="not dict"):
        design_parameters({"f_R1": 3}, "ss674")


@pytest.mark.parametrize(
    ("code", "named"),
    [("ss674", "R13/R32"), ("rilem", "R13/R32"), ("mobasher", "R13/R32"), ("annex-l", "3.5b")],
)
def test_the_designation_is_that_of_the_results(code, named):
    assert design_parameters(material(f_R1=3.8, f_R3=2.9, f_R4=2.4), code).designation == named


def test_a_letter_class_is_named_by_its_r_class_under_ss674():
    assert design_parameters("C30/37 4c", "ss674").combined_class == "C30/37-R14/R33"


@pytest.mark.parametrize("name", ["C80-SF60", "C30/37-SF40", "C30/38-A"])
def test_the_name_of_a_mix_points_to_the_registry(name):
    with pytest.raises(FibrelabError, match=f'Registry.material."{name}"'):
        design_parameters(name, "ss674")


@pytest.mark.parametrize("code", CODES)
def test_only_the_advice_names_an_option(code):
    findings = design_parameters("R13/R32", code).findings
    assert any("--concrete-class" in each.advice for each in findings)
    assert not [each.statement for each in findings if "--" in each.statement]
