"""The formulas on a calculation sheet are those that gave its values."""

import math
import os
import random
import re
from pathlib import Path

import pytest
from pytest import approx

import fibrelab.design
from designing import TESTED, beam, material, slab
from drawn_members import drawn
from fibrelab.codes.parameters import formula_of
from fibrelab.codes.symbols import name_of
from fibrelab.design import CHECKS
from fibrelab.design.checks import sheet_of
from fibrelab.design.formulas import Quantity, written_out
from fibrelab.design.quantities import meaning_of
from fibrelab.design.working import working_of
from fibrelab.model.finding import FibrelabError

MEMBERS = 2 * int(os.environ.get("FIBRELAB_PAIRS", "8"))
TO_N_AND_MM = {"kN": 1e3, "kNm": 1e6, "kNm_m": 1e3, "per_m": 1e-3}
WORDS = r"(?!Its |Their |That |The )[A-Z][a-z]+[A-Za-z0-9 ,.'-]*"
"""A label holds no formula, and does not lean on the row above."""
WITHOUT_FORMULA = {
    "looked up or given": "eps_ftu eps_cu gamma_c k_t k_c k w_max_mm phi_s_star_mm c_f_dur_mm f_cr_MPa f_e3_MPa "
    "E_MPa f_t_MPa f_plastic_MPa sigma_p_MPa sigma_cr_MPa mu R3_required s_r_max_mm A_sw_s_required_mm K_f_over_K",
    "of the bars' layout": "A_s_mm2 d_mm d_crack_mm A_s_eff_mm2",
    "by strain compatibility": "x_mm eps_top eps_bottom eps_s sigma_s_MPa F_f_kN z_c_mm z_f_mm N_Rd_kN "
    "curvature_per_m sigma_s_fict_MPa sigma_sr_MPa sigma_s_characteristic_MPa M_R_kNm A_s_min_plain_mm2 "
    "A_s_min_fibres_mm2 f_R3k_required_MPa M_max_kNm curvature_at_M_max_per_m M_u_kNm curvature_u_per_m",
}
OTHER_CHOICES = (
    ("options", {"situation": "accidental"}),
    ("options", {"steel_stress": "fictitious", "reduce_crack_spacing": True}),
    ("options", {"exposure": "XC4", "w_k_mm": 0.4, "w_max_mm": 0.3}),
    ("options", {"rho_w": 0.004, "eta_s": 0.6}),
    ("options", {"stress_state": "tension"}),
    ("options", {"cot_theta": 2.0}),
    ("options", {"beta_a": 200.0}),
    ("material", {"basis": "class"}),
    ("member", {"support": "cantilever"}),
    ("member", {"flange_width_mm": 4000, "flange_depth_mm": 60}),
    ("member", {"replaced_bars": [{"area_mm2": 200, "depth_mm": 140}]}),
    ("member", {"bars": [{"diameter_mm": 16, "spacing_mm": 100, "depth_mm": 120}]}),
    ("member", {"bars": [{"diameter_mm": 20, "count": 3, "depth_mm": 120}]}),
    *(
        (
            "member",
            {"position": at, "column_diameter_mm": None, "column_width_mm": 300, "column_depth_mm": 250},
        )
        for at in ("interior", "edge", "corner")
    ),
    ("actions", {"N_Ed_kN": 200}),
    ("actions", {"N_Ed_kN": -20}),
    ("actions", {"N_service_kN": -100, "M_service_kNm": 9}),
    ("actions", {"prestress_kN": 100, "prestress_eccentricity_mm": 20}),
    ("actions", {"M_Ed_kNm": None, "M_service_kNm": None, "live_kN_m2": 1.5, "live_point_kN": 1}),
)


def by_hand(numbers):
    for sign, python in {"×": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "⁴": "**4"}.items():
        numbers = numbers.replace(sign, python)
    return eval(numbers.replace("√", "sqrt").replace("∛", "cbrt"), {**vars(math), "π": math.pi})


def assert_shown_truly(sheet):
    working, named = working_of(sheet), " ".join(WITHOUT_FORMULA.values()).split()
    for line in working.member:
        key = line.quantity.key
        assert line.formula or (key in named and name_of(key) not in sheet.formulas), (key, sheet.case)
    for line in working.material:
        own = formula_of(sheet.case.code, name_of(line.quantity.key.replace("_accidental", "")))
        assert line.formula or not own, (line, sheet.case)
    for line in (*working.material, *working.member):
        assert re.fullmatch(WORDS, line.description), line
        if line.formula:
            key, value = line.quantity
            scale = next((each for ending, each in TO_N_AND_MM.items() if key.endswith(f"_{ending}")), 1)
            assert by_hand(line.formula[1]) == approx(value * scale, rel=1.001e-3, abs=1e-9), line
    shown = {
        re.sub("_accidental", "", it.quantity.key): it.quantity.value
        for it in (*working.material, *working.member)
    }
    assert {key: step.value for key, step in sheet.steps.items()}.items() <= shown.items()


@pytest.mark.parametrize(
    ("code", "check"), [(code, check) for code in CHECKS for check in CHECKS[code] if check != "design-chart"]
)
def test_the_printed_numbers_give_each_value_of_any_member(code, check):
    draw, calculated = random.Random(f"{code} {check}"), 0
    for table, keys in (("options", {}),) * MEMBERS + OTHER_CHOICES * (MEMBERS // 8):
        member = drawn(draw, code, check).changed(table, **keys)
        mix = material(concrete=member.concrete, **member.strengths)
        try:
            sheet = sheet_of(member.case, {"M": mix}.get)
        except FibrelabError:
            continue
        assert_shown_truly(sheet)
        calculated += 1
    assert calculated


def test_a_point_read_off_the_charts():
    options = {"depth_ratio": 0.8, "steel_ratio": 0.1, "fibre_ratio": 0.02}
    assert_shown_truly(sheet_of({"code": "ss674", "check": "design-chart", "options": options}, None))


def formulas(case, lookup=None):
    working = working_of(sheet_of(case, lookup))
    return {line.quantity.key: line.formula for line in (*working.material, *working.member)}


def test_the_shear_of_guide_example_6_3_is_written_as_there():
    case = {"code": "ss674", "check": "shear", "material": {"class": "C30/37-R13/R32"}, "member": beam()}
    shown = formulas(case)
    assert shown["f_ft_R3_MPa"] == ("0.37 f_R3k", "0.37 × 2.00")
    assert shown["k"] == ("min(1 + √(200 / d), 2)", "min(1 + √(200 / 540), 2)")
    assert shown["V_Rd_cf_kN"] == ("v_Rd,cf b d", "1.067 × 400 × 540")


def test_a_value_that_the_measured_strengths_lower_shows_those_strengths():
    mix = material(**TESTED | {"f_R1": 4.95, "f_R3": 4.05})
    case = {"code": "ss674", "check": "bending", "material": {"mix": "M"}, "member": slab(0)}
    assert "0.5 × 4.05 / 4.95" in formulas(case, {"M": mix}.get)["alpha_cc_f"][1]


def test_a_formula_that_did_not_give_the_result_is_not_printed():
    terms = {"a": Quantity("a_mm", 2.0)}
    assert written_out("3 a", terms, Quantity("x_mm", 6.0)) == ("3 a", "3 × 2")
    assert written_out("3 a", terms, Quantity("x_mm", 6.001)) is None


def test_a_small_difference_gets_the_figures_that_it_needs():
    terms = {"V": Quantity("V_kN", 230.449), "R": Quantity("R_kN", 230.437)}
    assert written_out("V − R", terms, Quantity("x_kN", 0.012))[1] == "230.449e3 − 230.437e3"


def test_the_depth_of_one_layer_is_not_written_as_the_effective_depth():
    bars = [
        {"diameter_mm": 25, "count": 4, "depth_mm": 940},
        {"diameter_mm": 16, "count": 2, "depth_mm": 700},
    ]
    case = {"code": "ss674", "check": "crack-width", "material": {"class": "C30/37-R13/R33"}}
    case |= {"member": {"width_mm": 400, "depth_mm": 1000, "bars": bars}, "actions": {"M_service_kNm": 600}}
    shown = formulas(case | {"options": {"creep_coefficient": 0}})
    assert shown["c_mm"] == ("h − d_crack − Ø / 2", "1000 − 940 − 25 / 2")


def test_a_row_has_its_symbol_and_words_apart_from_its_formula():
    case = {"code": "ss674", "check": "bending", "material": {"class": "C30/37-R13/R32"}, "member": beam()}
    lines = {line.quantity.key: line for line in working_of(sheet_of(case, None)).member}
    assert lines["f_yd_MPa"].description == "Design yield strength of the reinforcement"
    assert lines["f_yd_MPa"].equation == "f_yd = f_yk / γ_s"
    assert lines["x_u_over_d"].equation == "x_u/d"


def test_every_step_that_a_check_can_take_has_words():
    """Also on the branches that no drawn member reaches."""
    for file in Path(fibrelab.design.__file__).parent.glob("*.py"):
        code = {"rilem": "rilem", "closed_form": "mobasher", "ground": "ground-slab"}.get(file.stem, "ss674")
        check = "design-chart" if file.stem == "charts" else "bending"
        for key in re.findall(r'\.(?:step|aside|stated_or)\(\s*"(\w+)"', file.read_text(encoding="utf-8")):
            assert re.fullmatch(WORDS, meaning_of(key, code, check)), key
