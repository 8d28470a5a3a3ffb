"""Members drawn at random, for any check of any code but the charts."""

from dataclasses import dataclass, replace

from designing import material
from fibrelab.design import check_member
from fibrelab.model.finding import FibrelabError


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
