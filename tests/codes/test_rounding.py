import pytest

from designing import material
from fibrelab.codes.parameters import design_parameters
from fibrelab.codes.rounding import demand_and_capacity, utilisation, value_and_limit
from fibrelab.model.classes import reaches, requirement

GAPS = [sign * gap for sign in (1, -1) for gap in (0, 1e-13, 9e-10, 2e-9, 1e-6, 4e-4, 3e-3, 0.02)]


@pytest.mark.parametrize("limit", [0.2, 1.005, 1.004, 43.485, 999.95, 1234.5, 12_345_678.0])
def test_printed_numbers_never_contradict_their_verdict(limit):
    for gap in GAPS:
        met = reaches(limit, limit + gap)
        demand, capacity = map(float, demand_and_capacity(limit + gap, limit, met))
        assert (demand <= capacity) == met
        assert (float(utilisation((limit + gap) / limit, met)) <= 1) == met
        condition = requirement("", "", limit + gap, limit, "")
        value, minimum = map(float, value_and_limit(condition))
        assert (value >= minimum) == condition.met


def test_figures_are_added_only_where_they_decide():
    assert demand_and_capacity(37.6, 43.4812, True) == ("37.6", "43.48")
    assert demand_and_capacity(43.483, 43.4812, False) == ("43.483", "43.481")
    assert (utilisation(0.861, True), utilisation(0.0, True)) == ("0.87", "0.00")
    assert value_and_limit(requirement("", "", 1.001, 1.004, "")) == ("1.001", "1.004")


def test_a_missed_condition_does_not_name_one_number_twice():
    found = design_parameters(material(f_R1=4.008, f_R3=2.001), "ss674").findings
    assert any("2.001 MPa misses the limit of 2.004 MPa" in each.statement for each in found)


def test_a_value_on_its_limit_meets_it_whatever_binary_arithmetic_leaves():
    on_it = requirement("", "", 0.3, 0.1 + 0.2, "")
    assert (on_it.met, on_it.margin_MPa, value_and_limit(on_it)) == (True, 0, ("0.30", "0.30"))
    assert requirement("", "", 0.1 + 0.2, 0.3, "", strict=True).met is False
    assert value_and_limit(requirement("", "", 4.0, 3.0, "")) == ("4.00", "3.00")
