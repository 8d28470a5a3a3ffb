"""The public names are promises: one may be added here, and none taken away."""

import pytest

import fibrelab
from fibrelab import design, qa

PROMISED = {
    fibrelab: """
        FibrelabError Finding Material Outcome Parameters Registry Results SpecimenResult __version__
        design_parameters evaluate evaluate_curve evaluate_file issue_report plot_laws run to_structuralcodes
        fit_dosage
    """,
    design: "CHECKS Calculation MemberChecks check_all check_member plot_calculation",
    qa: "Check Plan check execution_class plan",
}


@pytest.mark.parametrize("package", PROMISED, ids=lambda package: package.__name__)
def test_the_public_names_are_those_promised(package):
    assert sorted(package.__all__) == sorted(PROMISED[package].split())
    assert all(getattr(package, name) for name in package.__all__)
