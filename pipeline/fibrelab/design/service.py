"""A section in service: uncracked, or cracked with a constant stress in the fibres (Tan, 2022, Appendix B)."""

import math
from dataclasses import dataclass, replace

from fibrelab.codes import laws
from fibrelab.design.section import Bar, Plane, Section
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

    def bars_in_tension(
        self, sheet: Sheet, plane: Plane, clause: str = APPENDIX_B
    ) -> tuple[Bar, float] | None:
        """The tension bars and their stress. None without them, or where the crack does not reach them."""
        bars = sheet.tension_bars
        if bars is None or tension_depth(sheet, plane) <= sheet.depth - bars.depth:
            return None
        stress = self.section.bar_stress(plane, bars.depth)
        return bars, sheet.step("sigma_s_MPa", stress, "Stress of the bars, with the fibres", clause)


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
    return Elastic(replace(section, bar_strain_limit=section.f_y / section.E_s), modulus, long_term)


def tension_depth(sheet: Sheet, plane: Plane) -> float:
    return max(sheet.depth - plane.neutral_axis, 0.0) if plane.curvature else 0.0


def bar_diameter(sheet: Sheet) -> float:
    """Of the tension bars; for mixed sizes, the equivalent one of EN 1992-1-1:2004 (7.12)."""
    sizes = [(layer.area(sheet.width), layer.diameter_mm or 0.0) for layer in sheet.tension_layers]
    if not all(diameter for _, diameter in sizes):
        raise out_of_range("a crack width needs the size of the bars.", "Give diameter_mm for each layer.")
    return sum(area for area, _ in sizes) / sum(area / diameter for area, diameter in sizes)
