"""A section in service: uncracked, or cracked with a constant stress in the fibres (Tan, 2022, Appendix B)."""

import math
from dataclasses import dataclass, replace

from fibrelab.codes import laws
from fibrelab.design.durability import has_chlorides
from fibrelab.design.section import Plane, Section
from fibrelab.design.sheet import EC2, GUIDE, Sheet, out_of_range

APPENDIX_B = f"{GUIDE}, Appendix B"


@dataclass(frozen=True)
class Elastic:
    """A section whose concrete is linear in compression, with creep in its modulus."""

    section: Section
    modulus: float
    long_term: bool

    @property
    def modular_ratio(self) -> float:
        return self.section.E_s / self.modulus

    def uncracked(self) -> tuple[float, float, float]:
        """Area, depth of the centroid and second moment of the transformed section."""
        b, h = self.section.width, self.section.depth
        parts = [(b * h, h / 2), *((self.modular_ratio * bar.area, bar.depth) for bar in self.section.bars)]
        area = sum(each for each, _ in parts)
        centroid = sum(each * depth for each, depth in parts) / area
        return area, centroid, b * h**3 / 12 + sum(each * (depth - centroid) ** 2 for each, depth in parts)

    def with_modulus(self, modulus: float) -> "Elastic":
        law = self.section.law
        strain = (law.stress_MPa[0] / modulus, *law.strain[1:])
        section = replace(self.section, law=law.model_copy(update={"strain": strain}))
        return replace(self, section=section, modulus=modulus)

    def without_fibres(self) -> "Elastic":
        """For a fictitious stress, which no strength limits."""
        law = laws.in_service(self.modulus, self.modulus, 0, 1)
        return replace(self, section=replace(self.section, law=law, f_y=math.inf, bar_strain_limit=math.inf))

    def cracked(self, moment: float, axial: float = 0.0) -> Plane:
        plane = self.section.under(moment, axial)
        if plane is None:
            raise out_of_range(
                "under the service load the cracked section is not elastic: the bars yield, the concrete passes "
                "f_ck or the fibres pass their ultimate strain.",
                "Strengthen the section.",
            )
        if axial < 0 < plane.top:
            raise out_of_range("the section has no compression zone; these rules are for members in bending.")
        return plane

    def show(self, sheet: Sheet, plane: Plane, clause: str = APPENDIX_B) -> None:
        if plane.curvature:
            sheet.step("x_mm", plane.neutral_axis, "Depth of the neutral axis, cracked", clause)
        sheet.step("curvature_per_m", 1000 * plane.curvature, "Curvature, cracked", clause)
        stress = sheet.step("sigma_c_MPa", -plane.top * self.modulus, "Compressive stress at the top", clause)
        sheet.step("eps_ft", plane.strain(sheet.depth), "Strain at the bottom", clause)
        if stress > (linear := 0.4 * (sheet.parameter("f_ck_MPa") + 8)):
            limit = f"0.4 f_cm = {linear:.1f} MPa, up to which it is linear"
            sheet.warn("stress-not-linear", f"The concrete stress of {stress:.1f} MPa exceeds {limit}.")


def elastic_section(sheet: Sheet, modulus_key: str, residual_key: str) -> Elastic:
    creep = sheet.number("creep_coefficient")
    modulus = sheet.parameter(modulus_key) / (1 + creep)
    if creep:
        sheet.step("E_c_eff_MPa", modulus, "Effective modulus, E / (1 + φ)", f"{EC2} (7.20)")
    sheet.show("eta_f", "kappa_O")
    residual, eps_u = sheet.parameter(residual_key), sheet.law("sls").strain[-1]
    law = laws.in_service(sheet.parameter("f_ck_MPa"), modulus, residual, eps_u)
    section = sheet.section(law, factored=False)
    long_term = sheet.read("duration", "long" if creep else "short") == "long"
    # Bars under the minimum yield as the section cracks, and narrow the crack only close to themselves.
    bars = tuple(bar for bar in section.bars if sheet.reinforcement or bar.depth < sheet.depth / 2)
    section = replace(section, bars=bars, bar_strain_limit=section.f_y / section.E_s)
    return Elastic(section, modulus, long_term)


def tension_depth(sheet: Sheet, plane: Plane) -> float:
    return max(sheet.depth - plane.neutral_axis, 0.0) if plane.curvature else 0.0


def verify_stresses(sheet: Sheet, elastic: Elastic, axial: float = 0.0, cracking: float = 0.0) -> None:
    """The limits of EN 1992-1-1:2004, 7.2, to which the guide's 7.1 refers, for moments above `cracking`.

    A load that creeps is the quasi-permanent one. No service load exceeds the characteristic one, so that the limits
    for the latter hold for any.
    """
    f_ck, clause = sheet.parameter("f_ck_MPa"), f"{EC2}, 7.2"
    creep, exposure = sheet.number("creep_coefficient"), sheet.read("exposure")
    loads = [(elastic, sheet.number("M_service_kNm"))]
    if moment := sheet.optional("M_characteristic_kNm"):
        loads.append((under_characteristic_load(sheet, elastic, moment), moment))
    elif creep:
        sheet.skip(f"The stress under the characteristic load ({GUIDE}, 7.1)", "M_characteristic_kNm")
    states = [(each, each.cracked(moment, axial)) for each, moment in loads if moment >= cracking]
    if not states:
        return
    concrete = [-plane.top * each.modulus for each, plane in states]
    if creep and states[0][0] is elastic:
        sheet.limit("Concrete stress, for linear creep", concrete[0], 0.45 * f_ck, "MPa", clause)
    if exposure is None or has_chlorides(exposure):
        sheet.limit("Concrete stress, unless exposure is X0 or XC", max(concrete), 0.6 * f_ck, "MPa", clause)
    if sheet.reinforcement:
        lowest = max(layer.depth_mm for layer in sheet.layers)
        stress = max(each.section.bar_stress(plane, lowest) for each, plane in states)
        sheet.limit("Stress of the bars", stress, 0.8 * sheet.f_yk, "MPa", clause)


def under_characteristic_load(sheet: Sheet, elastic: Elastic, moment: float) -> Elastic:
    """Only the lasting part of it creeps (guide, Example 7.3)."""
    creep = sheet.number("creep_coefficient") * min(sheet.number("M_service_kNm") / moment, 1)
    return elastic.with_modulus(sheet.parameter("E_cm_MPa") / (1 + creep))
