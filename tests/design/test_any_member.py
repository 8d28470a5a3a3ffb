"""Whatever a file says, every check ends in a calculation or in a refusal."""

import random

import pytest

from designing import material
from fibrelab.design import CHECKS, check_member
from fibrelab.model.finding import FibrelabError

MIXES = {
    "usual": material(f_L=4.2, f_R1=3.8, f_R3=2.9, f_R4=2.4, f_eq2=3.5, f_eq3=3.0),
    "strong": material(f_L=7, f_R1=12, f_R3=14, f_R4=13, f_eq2=12, f_eq3=13, concrete="C50/60"),
    "spent": material(f_L=3, f_R1=2.0, f_R3=0.0, f_R4=0.0, f_eq2=0.0, f_eq3=0.0),
    "plain": material(f_L=0.0, f_R1=0.0, f_R3=0.0, f_R4=0.0, f_eq2=0.0, f_eq3=0.0),
}
ULTIMATE = {"M_Ed_kNm": (0, 5, 80, 1e5), "N_Ed_kN": (0, -1e5, -100, 500, 4000, 1e6)}
SERVICE = {"M_service_kNm": (0, 1, 12, 40, 1e5), "N_service_kN": (0, 0, -100, 500, 1e6)}
ACTIONS = {
    "bending": ULTIMATE,
    "required-strength": ULTIMATE,
    "moment-curvature": {"N_Ed_kN": ULTIMATE["N_Ed_kN"]},
    "shear": {"V_Ed_kN": (0, 100, 1e5), "N_Ed_kN": ULTIMATE["N_Ed_kN"]},
    "torsion": {"T_Ed_kNm": (0, 20)},
    "punching": {"V_Ed_kN": (0, 300), "sigma_cp_MPa": (0, -30, 30)},
    "crack-width": SERVICE,
    "restraint-cracking": {"imposed_strain": (0, 0.001)},
    "deflection": {"M_service_kNm": SERVICE["M_service_kNm"], "M_characteristic_kNm": (0, 20)},
    "minimum-reinforcement": {**SERVICE, "N_Ed_kN": ULTIMATE["N_Ed_kN"]},
    "design-chart": {},
    "point-load": {"P_Ed_kN": (0, 100)},
}
CREEP = {"creep_coefficient": (0, 8)}
OPTIONS = {
    "bending": {"tension_block": ("linear", "constant"), "characteristic_length_mm": (40, 125, 10_000)},
    "moment-curvature": {"law": ("uls", "sls", "analysis")},
    "punching": {"tau_Rd_c_MPa": (1,)},
    "crack-width": {**CREEP, "steel_stress": ("with-fibres", "fictitious"), "w_max_mm": (0.2, 0.3)},
    "restraint-cracking": {**CREEP, "restraint_factor": (0.5, 1)},
    "deflection": CREEP,
    "design-chart": {"depth_ratio": (0.5, 1), "steel_ratio": (0, 0.1), "fibre_ratio": (0, 0.02)},
}


def drawn(draw, code, check):
    depth, width = draw.choice((40, 150, 600, 2000)), draw.choice((100, 1000))
    layers = [
        {"diameter_mm": draw.choice((6, 16)), "count": draw.choice((1, 8)), "depth_mm": depth * share}
        for share in draw.choice(((), (0.75,), (0.75,), (0.25, 0.75), (0.5,), (0.25,)))
    ]
    member = {"width_mm": width, "depth_mm": depth, "span_mm": 4000, "d_dg_mm": 32, "torsion_bars_mm2": 500}
    member |= {"column_diameter_mm": 300, "ground_supported": True, "joint_spacing_mm": 6000}
    member |= {
        "subgrade_N_mm3": draw.choice((0.001, 0.1, 2)),
        "contact_area_mm2": draw.choice((100, 1e4, 1e6)),
    }
    member |= {"bars": layers} if layers else {}
    member |= draw.choice(({}, {"links": {"diameter_mm": 8, "spacing_mm": 150}}))

    def some(choices):
        return {key: draw.choice(values) for key, values in choices.items() if draw.random() < 0.8}

    mix = {"mix": draw.choice(list(MIXES)), "basis": "measured", "orientation": 1}
    tables = {"actions": some(ACTIONS[check]), "options": some(OPTIONS.get(check, {}))}
    return {"code": code, "check": check, "material": mix, "member": member, **tables}


@pytest.mark.parametrize(("code", "check"), [(code, check) for code in CHECKS for check in CHECKS[code]])
def test_no_member_ends_in_a_fault(code, check):
    draw, calculated = random.Random(f"{code} {check}"), 0
    for _ in range(400):
        try:
            calculation = check_member(drawn(draw, code, check), lookup=MIXES.get)
        except FibrelabError:
            continue
        values = calculation.values
        assert all(values[key] >= 0 for key in values if key.startswith(("w_", "V_Rd", "A_")))
        if (calculated := calculated + 1) == 15:
            break
    assert calculated
