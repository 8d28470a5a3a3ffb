"""What must hold for any member, in every check of every code. The members are drawn from a seed."""

import os
import random
from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx

from designing import material
from fibrelab.codes.parameters import CODES, design_parameters
from fibrelab.design import CHECKS, check_member
from fibrelab.model.finding import FibrelabError

PAIRS = int(os.environ.get("FIBRELAB_PAIRS", "8"))
"""Compared for each property, code and check."""
SLACK = 1e-3
"""A weaker material may gain this much, since the compression laws follow f_R1k and f_R3k / f_R1k."""
ALL = [(code, check) for code in CHECKS for check in CHECKS[code] if check != "design-chart"]
"""The charts have no member and no material."""
RESISTANCES = ("M_Rd_kNm", "M_max_kNm", "V_Rd_kN", "V_Rd_cf_kN", "V_Rd3_kN", "T_Rd_kNm", "P_meyerhof_kN")
DEMANDS = ("utilisation", "w_k_mm", "deflection_mm", "A_s_min_mm2")
LOADS = ("M_Ed_kNm", "V_Ed_kN", "T_Ed_kNm", "P_Ed_kN", "M_service_kNm", "imposed_strain")


@dataclass(frozen=True)
class Drawn:
    case: dict
    strengths: dict
    concrete: str

    def changed(self, table, **keys):
        return replace(self, case=self.case | {table: self.case[table] | keys})

    def calculated(self):
        try:
            return check_member(
                self.case, lookup=lambda _: material(concrete=self.concrete, **self.strengths)
            )
        except FibrelabError:
            return None


def strengths_of(draw):
    f_R1 = draw.uniform(1.5, 8)
    f_R3 = f_R1 * draw.uniform(0.5, 1.35)
    rest = {"f_R4": f_R3 * draw.uniform(0.7, 1.05), "f_eq2": f_R1, "f_eq3": (f_R1 + f_R3) / 2}
    return {"f_L": draw.uniform(3, 5), "f_R1": f_R1, "f_R3": f_R3, **rest}


def member_of(draw, code, check):
    h = draw.choice((150, 200, 275, 400, 600))
    b = draw.choice((300, 400) if check == "torsion" else (300, 1000, 1400, 6 * h))
    d = draw.choice((h - 40, h - 40, h - 60, draw.uniform(0.2, 0.7) * h))
    ratio = draw.choice((0.0005, 0.0012, 0.003, 0.006, 0.015))
    bars = [{"area_mm2": ratio * b * d, "diameter_mm": 12, "depth_mm": d}]
    for _ in range(draw.choice((0, 0, 1, 2))):
        depth = draw.choice((40, max(d - 45, 30), draw.uniform(30, h - 30)))
        bars.append(bars[0] | {"area_mm2": draw.choice((0.3, 1)) * ratio * b * d, "depth_mm": depth})
    member = {"width_mm": b, "depth_mm": h, "d_dg_mm": 32, "span_mm": 20 * h, "joint_spacing_mm": 6000}
    member |= {"column_diameter_mm": 300, "ground_supported": True, "torsion_bars_mm2": 600}
    member |= {"subgrade_N_mm3": 0.05, "contact_area_mm2": 10_000}
    if code not in ("mobasher", "ground-slab") and check != "restraint-cracking" and draw.random() < 0.7:
        member["bars"] = bars
        if check in ("shear", "torsion") and draw.random() < 0.6:
            member["links"] = {"diameter_mm": draw.choice((6, 10)), "spacing_mm": max(0.4 * d, 40)}
    return member


def drawn(draw, code, check):
    member = member_of(draw, code, check)
    b, h = member["width_mm"], member["depth_mm"]
    moment, force = draw.uniform(0.5, 8) * b * h**2 / 6e6, draw.uniform(0.2, 1.5) * b * h / 1e3
    axial = draw.choice((0, 0, 1, 4, 10)) * b * h / 1e3
    on_section = {} if code == "mobasher" else {"N_Ed_kN": axial}
    actions = {
        "bending": {"M_Ed_kNm": moment, **(on_section or {"M_service_kNm": moment / 1.5})},
        "required-strength": {"M_Ed_kNm": moment, **on_section},
        "moment-curvature": on_section,
        "shear": {"V_Ed_kN": force},
        "torsion": {"T_Ed_kNm": moment / 3},
        "punching": {"V_Ed_kN": force},
        "crack-width": {"M_service_kNm": moment + axial * h / 5e3, "N_service_kN": axial},
        "restraint-cracking": {"imposed_strain": draw.uniform(1e-4, 8e-4)},
        "deflection": {"M_service_kNm": moment},
        "minimum-reinforcement": {},
        "point-load": {"P_Ed_kN": force},
    }[check]
    creep = {"creep_coefficient": draw.choice((0, 2))}
    options = {
        "crack-width": {**creep, "w_max_mm": 0.2},
        "restraint-cracking": {**creep, "w_max_mm": 0.3, "restraint_factor": 0.7},
        "deflection": creep,
        "punching": {} if code == "ss674" else {"tau_Rd_c_MPa": 0.8},
    }.get(check, {})
    if check in ("bending", "shear", "torsion", "punching") and code != "mobasher" and draw.random() < 0.3:
        options["exposure"] = "XC3"
    if check in ("bending", "moment-curvature") and code not in ("rilem", "mobasher") and draw.random() < 0.6:
        options["tension_block"] = draw.choice(("linear", "constant"))
    if check in ("crack-width", "deflection") and code != "rilem" and draw.random() < 0.5:
        actions["M_characteristic_kNm"] = 1.5 * actions["M_service_kNm"]
        options |= {"exposure": "XD1"} | (
            {"working_life_years": 50}
            if "bars" not in member and (code, check) == ("ss674", "crack-width")
            else {}
        )
    if (code, check) == ("ss674", "bending"):
        options["restrained"] = draw.random() < 0.3
    mix = {"mix": "M", "basis": "measured", "orientation": 1 if code == "mc2010" else draw.choice((0.5, 1))}
    tables = {"material": mix, "member": member, "actions": actions, "options": options}
    concrete = draw.choice(("C25/30", "C40/50", "C50/60", "C70/85"))
    return Drawn({"code": code, "check": check, **tables}, strengths_of(draw), concrete)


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
