"""Several checks in one file."""

import itertools

import pytest

from designing import TESTED, material, slab
from fibrelab.design import check_all, check_member
from fibrelab.model.finding import FibrelabError

SHARED = {"code": "ss674", "material": {"class": "C30/37-R13/R32", "orientation": 1}, "member": slab()}
# The slab of the guide's Example 6.1 resists 43.5 kNm.
WORST_FIRST = {
    "failed": {"check": "bending", "actions": {"M_Ed_kNm": 50}},
    "refused": {"check": "bending", "actions": {"M_Ed_kN": 30}},
    "withheld": {"check": "bending", "actions": {"M_Ed_kNm": 30}, "material": {"class": "C30/37-R130/R330"}},
    "calculated": {"check": "bending"},
    "passed": {"check": "bending", "actions": {"M_Ed_kNm": 30}},
}


@pytest.mark.parametrize("pair", list(itertools.combinations_with_replacement(WORST_FIRST, 2)), ids=str)
def test_the_verdict_is_that_of_the_worst_check_in_either_order(pair):
    for order in (pair, pair[::-1]):
        member = check_all(SHARED | {"checks": [WORST_FIRST[each] for each in order]})
        assert tuple(each.verdict for each in member.checks) == order
        assert member.verdict == pair[0]
        assert member.passed is {"failed": False, "passed": True}.get(pair[0])
        assert member.in_words.startswith("Passed") == (pair[0] == "passed")


def test_a_check_gives_what_its_own_file_gives_and_changes_no_other():
    thicker = {"check": "shear", "code": "annex-l-2018", "member": {"depth_mm": 160, "d_dg_mm": 32}}
    first, second = check_all(SHARED | {"checks": [thicker, {"check": "bending"}]}).checks
    assert first.calculation == check_member(SHARED | thicker | {"member": slab(depth_mm=160, d_dg_mm=32)})
    assert second.calculation == check_member(SHARED | {"check": "bending"})


def test_a_shared_action_that_a_check_cannot_take_refuses_that_check():
    checks = [{"check": "bending"}, {"check": "shear"}]
    member = check_all(SHARED | {"actions": {"M_Ed_kNm": 30}, "checks": checks})
    assert [each.verdict for each in member.checks] == ["passed", "refused"]
    assert member.checks[1].findings[0].message.startswith("The member, check 2: in this case, shear")


def test_a_mix_is_looked_up_once_and_a_fault_in_that_stops_only_its_checks():
    asked = []

    def lookup(name):
        asked.append(name)
        return {"M": material(**TESTED)}[name]

    checks = [WORST_FIRST["passed"] | {"material": {"mix": name}} for name in "MXM"]
    member = check_all(SHARED | {"material": {}, "checks": checks}, lookup=lookup)
    assert [each.verdict for each in member.checks] == ["passed", "refused", "passed"]
    assert asked == ["M", "X"]


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"checks": []}, "not a list of checks"),
        ({"checks": ["bending"]}, "not a list of checks"),
        ({"checks": {"check": "bending"}}, r"\[\[checks\]\]"),
        ({"checks": [{"check": "shear"}], "check": "bending"}, "a check at the top"),
        ({"checks": [{"check": "shear"}], "title": 5}, "not text"),
        ({"check": [{"check": "shear"}]}, r"\[\[checks\]\]"),
    ],
)
def test_a_file_that_is_no_list_of_checks_is_refused(more, said):
    with pytest.raises(FibrelabError, match=said):
        check_all(SHARED | more)


def test_check_member_does_not_take_one_check_for_all():
    with pytest.raises(FibrelabError, match="check_all"):
        check_member(SHARED | {"checks": list(WORST_FIRST.values())})
