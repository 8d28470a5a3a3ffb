"""What design parameters take from a registry material: its method, its basis, and what its class rests on."""

import pytest
from pytest import approx

from designing import TESTED, check, codes, material, slab
from fibrelab.codes.classification import classify
from fibrelab.codes.parameters import design_parameters
from fibrelab.design import check_member
from fibrelab.design.handover import plot_laws, to_csv
from fibrelab.model.finding import FibrelabError, warning
from fibrelab.model.settings import Options

SHARES = {"ss674": 1, "en1990-normal": 0.9, "lognormal-75-capped": 0.75}


def mix(**methods):
    """f_R1k / f_R3k are 4.4 / 4.2 MPa by ss674, 3.96 / 3.78 by en1990-normal and 3.3 / 3.15 capped."""
    plain = material(f_L=4.2, f_R1=4.4, f_R3=4.2, f_R4=3.6)
    statistics = {}
    for name, each in plain.statistics.items():
        by_method = {
            key: each.characteristic_MPa and share * each.characteristic_MPa for key, share in SHARES.items()
        }
        statistics[name] = each.model_copy(update={"by_method": by_method | {"en1990-known": None}})
    return plain.model_copy(
        update={"statistics": statistics, "classes": classify(statistics, Options(**methods), plain.mix)}
    )


def of_release_1_0_0():
    classes = {
        code: each.model_copy(update={"method": None, "under_capped_value": None})
        for code, each in mix().classes
    }
    return mix().model_copy(update={"classes": mix().classes.model_copy(update=classes)})


@pytest.mark.parametrize(
    ("code", "method", "named", "f_R1k"),
    [
        ("ss674", "ss674", "R14/R34", 4.4),
        ("rilem", "ss674", "R14/R34", 4.4),
        ("annex-l", "lognormal-75-capped", "3c", 3.3),
        ("annex-l-2018", "lognormal-75-capped", "3c", 3.3),
        ("mc2010", "en1990-normal", "3c", 3.96),
    ],
)
def test_each_code_takes_its_own_method(code, method, named, f_R1k):
    tested = mix(annex_l_method="lognormal-75-capped", mc2010_method="en1990-normal")
    parameters = design_parameters(tested, code, basis="measured")
    assert (parameters.method, parameters.designation) == (method, named)
    assert parameters.values["f_R1k_MPa"] == approx(f_R1k)


@pytest.mark.parametrize("tested", [mix(), of_release_1_0_0()])
def test_values_and_class_follow_the_method_asked_for(tested):
    assert design_parameters(tested, "annex-l").method == "ss674"
    parameters = design_parameters(tested, "annex-l", method="en1990-normal")
    assert (parameters.designation, parameters.values["f_R3k_MPa"]) == ("3.5c", 3.2)
    assert "method-changed" in codes(parameters)
    case = {"code": "ss674", "check": "bending", "material": {"mix": "M", "method": "en1990-normal"}}
    result = check_member(case | {"member": slab()}, lookup={"M": tested}.get)
    assert (result.inputs["method"], result.values["f_R1k_MPa"]) == ("en1990-normal", 3)


@pytest.mark.parametrize(
    ("subject", "method", "said"),
    [
        (mix(), "student", "is not known. Choose among ss674, en1990-normal and lognormal-75-capped"),
        (mix(), "en1990-known", "gives M@1 no f_R1k"),
        ("C30/37 4c", "ss674", "is a class"),
    ],
)
def test_a_method_that_gives_nothing_is_refused(subject, method, said):
    with pytest.raises(FibrelabError, match=said):
        design_parameters(subject, "ss674", method=method)


@pytest.mark.parametrize("tested", [mix(), of_release_1_0_0()])
def test_annex_l_names_the_class_under_the_capped_value(tested):
    for result in (design_parameters(tested, "annex-l"), check("annex-l-2018", "bending", tested, slab())):
        [line] = [each.message for each in result.findings if each.code == "class-if-capped"]
        assert line.endswith("(unconfirmed): 3c.")
    assert "class-if-capped" not in codes(design_parameters(tested, "ss674"))


@pytest.mark.parametrize(
    ("code", "key", "f_R3", "expected"),
    [
        ("ss674", "alpha_cc_f", 4.05, 0.3 + 0.5 * 4.05 / 4.95),
        ("ss674", "alpha_cc_f", 3.9, 0.3 + 0.5 * 3 / 4),
        ("annex-l", "f_Ft3_ef_MPa", 4.1, 0.5 * (0.57 * 4.1 - 0.26 * 4.95)),
        ("mc2010", "f_Ftu_linear_MPa", 2.48, 0.5 * 2 - 0.2 * 4),
    ],
)
def test_a_floored_f_r1k_raises_nothing(code, key, f_R3, expected):
    assert design_parameters(material(f_R1=4.95, f_R3=f_R3), code).values[key] == approx(expected)


def test_r3_alone_serves_only_where_f_r1k_is_not_known_to_be_low():
    assert "uls" in design_parameters("C12/15-R32", "ss674").laws
    assert "uls" in design_parameters(material(f_R1=0.7, f_R3=2, concrete="C12/15"), "ss674").missing


@pytest.mark.parametrize("action", ["excluded", "corrected", "accepted", "rejected"])
def test_what_a_class_rests_on_travels(action):
    finding = warning(f"beams-{action}", "B3, for a reason.")
    tested = material(**TESTED).model_copy(update={"findings": (finding,)})
    parameters = design_parameters(tested, "ss674")
    assert finding in parameters.findings
    assert finding.statement in to_csv(parameters)
    assert finding in check("mobasher", "bending", tested, slab(None)).findings


def test_a_provisional_material_is_marked():
    parameters = design_parameters(material(**TESTED).model_copy(update={"provisional": True}), "ss674")
    assert "material,provisional,True" in to_csv(parameters)
    assert (
        plot_laws(parameters).get_suptitle()
        == "M@1 (provisional) by ss674, class values, by the rule of SS 674"
    )
