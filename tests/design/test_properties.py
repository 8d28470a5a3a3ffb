"""What must hold for any member, in every check of every code. The members are drawn from a seed."""

import os
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from designing import material
from drawn_members import drawn, strengths_of
from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.design import CHECKS

PAIRS = int(os.environ.get("FIBRELAB_PAIRS", "8"))
"""Compared for each property, code and check."""
SLACK = 1e-3
"""A weaker material may gain this much, since the compression laws follow f_R1k and f_R3k / f_R1k."""
ALL = [(code, check) for code in CHECKS for check in CHECKS[code] if check != "design-chart"]
"""The charts have no member and no material."""
RESISTANCES = ("M_Rd_kNm", "M_max_kNm", "V_Rd_kN", "V_Rd_cf_kN", "V_Rd3_kN", "T_Rd_kNm", "P_meyerhof_kN")
DEMANDS = ("utilisation", "w_k_mm", "deflection_mm", "A_s_min_mm2")
LOADS = ("M_Ed_kNm", "V_Ed_kN", "T_Ed_kNm", "P_Ed_kN", "M_service_kNm", "imposed_strain")


def pairs(code, check, change):
    """Members before and after a change, as far as neither is refused."""
    draw, found = random.Random(f"{code} {check} {change.__name__}"), 0
    for _ in range(40 * PAIRS):
        before, after = change(draw, drawn(draw, code, check))
        if (first := before.calculated()) and (second := after.calculated()):
            yield first, second, (before, after)
            if (found := found + 1) == PAIRS:
                return
    assert found


def assert_no_better(before, after, members):
    assert not (after.passed and before.passed is False), members
    for key in before.values.keys() & after.values.keys():
        gain = (after.values[key] - before.values[key]) * ((key in RESISTANCES) - (key in DEMANDS))
        assert gain <= SLACK * abs(before.values[key]) + 1e-9, (
            key,
            before.values[key],
            after.values[key],
            members,
        )


def weaker(draw, member):
    """In all its residual strengths, or only at the wider openings."""
    share = draw.choice((0.98, 0.9, 0.6))
    keys = draw.choice((("f_R3", "f_R4", "f_eq3"), ("f_R1", "f_R3", "f_R4", "f_eq2", "f_eq3")))
    return member, replace(
        member, strengths=member.strengths | {k: share * member.strengths[k] for k in keys}
    )


def more_loaded(draw, member):
    share, actions = draw.choice((1.02, 1.1, 1.5)), member.case["actions"]
    return member, member.changed("actions", **{key: share * actions[key] for key in LOADS if key in actions})


def by_its_class(draw, member):
    if (member.case["code"], member.case["check"]) == ("ss674", "bending") and draw.random() < 0.5:
        member = member.changed("options", analysis="plastic")
    return member, member.changed("material", basis="class")


def with_a_token_bar(draw, member):
    h, bars = member.case["member"]["depth_mm"], member.case["member"].get("bars", [])
    token = {"area_mm2": 1e-4, "diameter_mm": 6, "depth_mm": draw.uniform(30, h - 30)}
    return member, member.changed("member", bars=[*bars, token])


@pytest.mark.parametrize(("code", "check"), ALL)
def test_a_weaker_material_is_no_better(code, check):
    for pair in pairs(code, check, weaker):
        assert_no_better(*pair)


@pytest.mark.parametrize(
    ("code", "check"), [each for each in ALL if each[1] not in ("moment-curvature", "minimum-reinforcement")]
)
def test_a_larger_action_is_no_better(code, check):
    for before, after, members in pairs(code, check, more_loaded):
        assert not (after.passed and before.passed is False), members
        for key in {*DEMANDS} & before.values.keys() & after.values.keys():
            assert after.values[key] >= before.values[key] - 1e-7, (key, members)
        stresses = {each.name: each.demand for each in after.limits}
        for each in before.limits:
            assert stresses.get(each.name, each.demand) >= each.demand - 1e-3, (each.name, members)


@pytest.mark.parametrize(("code", "check"), ALL)
def test_the_class_is_no_better_than_the_measured_values(code, check):
    for pair in pairs(code, check, by_its_class):
        assert_no_better(*pair)


@pytest.mark.parametrize(
    ("code", "check"),
    [each for each in ALL if each[0] not in ("mobasher", "ground-slab") and each[1] != "restraint-cracking"],
)
def test_a_bar_without_area_changes_nothing(code, check):
    """The checks left out refuse any bar."""
    for before, after, members in pairs(code, check, with_a_token_bar):
        assert not (after.passed and before.passed is False), members
        for key in {*RESISTANCES, "w_k_mm", "deflection_mm"} & before.values.keys():
            assert after.values[key] == approx(before.values[key], rel=1e-3, abs=1e-6), (key, members)


@pytest.mark.parametrize(
    ("code", "check"), [each for each in ALL if each[1] in ("shear", "torsion", "punching", "crack-width")]
)
def test_a_bar_without_area_lifts_no_refusal(code, check):
    draw = random.Random(f"{code} {check}")
    for _ in range(3 * PAIRS):
        bare, token = with_a_token_bar(draw, drawn(draw, code, check).changed("member", bars=[]))
        assert bare.calculated() or not token.calculated(), token


@pytest.mark.parametrize(
    ("code", "check"), [each for each in ALL if each[1] in ("crack-width", "deflection")]
)
def test_cracks_and_deflection_grow_over_the_whole_range_of_the_load(code, check):
    """In small steps, so that the first crack, and its reaching the bars, lie between two of them."""
    draw, key = random.Random(f"{code} {check}"), "w_k_mm" if check == "crack-width" else "deflection_mm"
    for _ in range(PAIRS // 2):
        member = drawn(draw, code, check)
        moments = member.case["actions"]["M_service_kNm"] * np.geomspace(0.3, 2, 25)
        results = (member.changed("actions", M_service_kNm=float(each)).calculated() for each in moments)
        values = [each.values[key] for each in results if each]
        assert min(np.diff(values), default=0) >= -1e-7, (values, member)


def with_one_layer(member, ratio, share):
    b, h = (member.case["member"][key] for key in ("width_mm", "depth_mm"))
    return member.changed(
        "member", bars=[{"area_mm2": ratio * b * h, "diameter_mm": 12, "depth_mm": share * h}]
    )


@pytest.mark.parametrize(
    ("code", "check"), [each for each in ALL if each[1] in ("crack-width", "deflection")]
)
def test_no_depth_of_a_mesh_makes_a_result_in_service_jump(code, check):
    """The step with the largest change is halved until only a jump could be left in it.

    A small one stays where a mesh above mid-depth ceases to be a chord, and the formula for bars gave the wider crack.
    """
    draw, key = (
        random.Random(f"{code} {check} depth"),
        "w_k_mm" if check == "crack-width" else "deflection_mm",
    )
    for _ in range(PAIRS // 2):
        member, ratio = drawn(draw, code, check), draw.choice((0.003, 0.008))
        shares = np.linspace(0.25, 0.7, 7)
        for _ in range(9):
            results = [with_one_layer(member, ratio, float(each)).calculated() for each in shares]
            values = [each.values[key] if each else np.nan for each in results]
            at = int(np.argmax(np.nan_to_num(abs(np.diff(values)))))
            shares, ends = np.linspace(shares[at], shares[at + 1], 3), values[at : at + 2]
        assert np.isnan(ends).any() or ends[0] == approx(ends[1], rel=0.1, abs=1e-3), (shares, ratio, member)


@pytest.mark.parametrize(
    ("code", "check"),
    [each for each in ALL if each[1] in ("bending", "shear", "punching") and each[0] != "mobasher"],
)
def test_less_steel_gives_no_more_resistance(code, check):
    draw = random.Random(f"{code} {check} steel")
    for _ in range(PAIRS // 2):
        member, share = drawn(draw, code, check).changed("member", links=None), draw.uniform(0.5, 0.8)
        results = [
            with_one_layer(member, float(each), share).calculated() for each in np.geomspace(2e-4, 3e-3, 16)
        ]
        for key in ("M_Rd_kNm", "V_Rd_kN", "V_Rd_cf_kN", "V_Rd3_kN"):
            values = np.array([each.values[key] for each in results if each and key in each.values])
            assert (np.diff(values) >= -0.01 * abs(values[1:])).all(), (key, values, share, member)


@pytest.mark.parametrize(("code", "check"), [each for each in ALL if each[1] in ("shear", "punching")])
def test_a_member_that_meets_the_minimum_of_its_code_is_checked(code, check):
    draw = random.Random(f"{code} {check} minimum")
    for _ in range(3 * PAIRS):
        member = drawn(draw, code, check).changed("member", kind="slab", ground_supported=False, links=None)
        member = with_one_layer(member, draw.uniform(6e-4, 1.8e-3), draw.uniform(0.5, 0.8))
        unloaded = member.case | {"check": "minimum-reinforcement", "actions": {}, "options": {}}
        minimum = replace(member, case=unloaded).calculated()
        if minimum and minimum.passed:
            result = member.calculated()
            assert result, member
            assert "bars-under-minimum" not in {each.code for each in (*result.findings, *minimum.findings)}


@pytest.mark.parametrize("code", CODES)
def test_no_value_and_no_law_of_a_class_exceeds_the_measured_one(code):
    draw = random.Random(code)
    for _ in range(10 * PAIRS):
        strengths = {key: draw.choice((0.4, 1, 1)) * value for key, value in strengths_of(draw).items()}
        mix, choices = (
            material(concrete=draw.choice(("C25/30", "C40/50", "C70/85")), **strengths),
            {"depth_mm": draw.choice((100, 275)), "bars": draw.random() < 0.5},
        )
        choices["tension_block"] = draw.choice((None, "linear", "constant"))
        by_class, measured = (
            design_parameters(mix, code, basis=each, **choices) for each in ("class", "measured")
        )
        for key, value in by_class.values.items():
            assert value <= measured.values[key] + 1e-9, (key, strengths)
        for name, law in by_class.laws.items():
            other, strains = measured.laws[name], np.geomspace(2e-5, law.strain[-1], 40)
            lower, upper = (np.interp(strains, each.strain, each.stress_MPa) for each in (law, other))
            assert (lower <= upper + 1e-9).all(), (name, strengths)
            strains = np.linspace(law.strain[0], 0, 40)
            lower, upper = (-np.interp(strains, each.strain, each.stress_MPa) for each in (law, other))
            assert (lower <= upper + 1e-9).all(), (name, strengths)
            assert min(law.stress_MPa) >= min(other.stress_MPa) - 1e-9
