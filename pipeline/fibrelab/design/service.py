"""A section in service: uncracked, or cracked with a constant stress in the fibres (Tan, 2022, Appendix B)."""

import math
from dataclasses import dataclass, replace

from fibrelab.codes import laws
from fibrelab.codes.symbols import name_of
from fibrelab.design.clauses import EC2, GUIDE, out_of_range
from fibrelab.design.durability import has_chlorides
from fibrelab.design.section import Bar, Plane, Section
from fibrelab.design.sheet import Sheet

APPENDIX_B = f"{GUIDE}, Appendix B"


@dataclass(frozen=True)
class Elastic:
    """A section whose concrete is linear in compression, with creep in its modulus."""

    section: Section
    modulus: float
    long_term: bool
    bars_in_reserve: bool = False
    """The bars are left out for safety, but reach their code's minimum and hold what the fibres cannot."""

    @property
    def modular_ratio(self) -> float:
        return self.section.E_s / self.modulus

    @property
    def bars_that_count(self) -> list[Bar]:
        return [
            bar for bar in self.section.bars if self.section.bars_pull or bar.depth < self.section.depth / 2
        ]

    def uncracked(self) -> tuple[float, float, float]:
        """Area, depth of the centroid and second moment of the transformed section."""
        b, h = self.section.width, self.section.depth
        parts = [
            (b * h, h / 2),
            *((self.modular_ratio * bar.area, bar.depth) for bar in self.bars_that_count),
        ]
        area = sum(each for each, _ in parts)
        centroid = sum(each * depth for each, depth in parts) / area
        return area, centroid, b * h**3 / 12 + sum(each * (depth - centroid) ** 2 for each, depth in parts)

    def with_modulus(self, modulus: float) -> "Elastic":
        law = self.section.law
        strain = (law.stress_MPa[0] / modulus, *law.strain[1:])
        section = replace(self.section, law=law.model_copy(update={"strain": strain}))
        return replace(self, section=section, modulus=modulus)

    def unbounded(self, modulus: float) -> "Elastic":
        """For stresses that are held against a limit, and may exceed the strength."""
        law = self.section.law
        law = laws.in_service(-10 * law.stress_MPa[0], modulus, law.stress_MPa[-1], law.strain[-1])
        section = replace(self.section, law=law, bar_strain_limit=math.inf)
        return replace(self, section=section, modulus=modulus)

    def without_fibres(self) -> "Elastic":
        """For a fictitious stress, which no strength limits."""
        law = laws.in_service(self.modulus, self.modulus, 0, 1)
        return replace(self, section=replace(self.section, law=law, f_y=math.inf, bar_strain_limit=math.inf))

    def cracked(self, moment: float, axial: float = 0.0) -> Plane:
        plane = self.section.under(moment, axial)
        if plane is None and self.bars_in_reserve:
            yielding = self.section.f_y / self.section.E_s
            if replace(self.section, bars_pull=True, bar_strain_limit=yielding).under(moment, axial):
                plane = self.section.ultimate(axial)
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
            sheet.step("x_mm", plane.neutral_axis, clause, remark="cracked")
        sheet.step("curvature_per_m", 1000 * plane.curvature, clause)
        stress = sheet.step("sigma_c_MPa", -plane.top * self.modulus, clause)
        sheet.step("eps_ft", plane.strain(sheet.depth), clause)
        sheet.aside("h_t_mm", tension_depth(sheet, plane))
        if plane.curvature:
            sheet.formula(
                "sigma_c = E_c curvature x",
                "eps_ft = curvature (h − x)",
                "h_t = max(h − x, 0)",
                E_c=self.modulus,
            )
        spent = math.isclose(plane.strain(sheet.depth), self.section.law.strain[-1])
        if self.bars_in_reserve and (spent or self.section.crushes(plane)):
            statement = (
                "Without its bars the section cannot hold the load, so it is taken at its limit strain."
            )
            sheet.warn("bars-near-minimum", statement)
        if stress > (linear := 0.4 * (sheet.material.parameter("f_ck_MPa") + 8)):
            limit = f"0.4 f_cm = {linear:.1f} MPa, up to which it is linear"
            sheet.warn("stress-not-linear", f"The concrete stress of {stress:.1f} MPa exceeds {limit}.")


def elastic_section(sheet: Sheet, modulus_key: str, residual_key: str) -> Elastic:
    creep = sheet.number("creep_coefficient")
    modulus = sheet.material.parameter(modulus_key) / (1 + creep)
    if creep:
        sheet.formula(f"E_c_eff = {name_of(modulus_key)} / (1 + phi)")
        sheet.step("E_c_eff_MPa", modulus, f"{EC2} (7.20)")
    sheet.material.show("eta_f", "kappa_O")
    residual, eps_u = sheet.material.parameter(residual_key), sheet.material.law("sls").strain[-1]
    law = laws.in_service(sheet.material.parameter("f_ck_MPa"), modulus, residual, eps_u)
    section = sheet.bars.section(law, factored=False)
    long_term = sheet.read("duration", "long" if creep else "short") == "long"
    if sheet.bars.pull_in_service:
        return Elastic(replace(section, bar_strain_limit=section.f_y / section.E_s), modulus, long_term)
    return Elastic(section.without_pull(), modulus, long_term, sheet.bars.meet_minimum)


def tension_depth(sheet: Sheet, plane: Plane) -> float:
    return max(sheet.depth - plane.neutral_axis, 0.0) if plane.curvature else 0.0


def verify_stresses(sheet: Sheet, elastic: Elastic, axial: float = 0.0, cracking: float = 0.0) -> None:
    """The limits of EN 1992-1-1:2004, 7.2, to which the guide's 7.1 refers, for moments above `cracking`.

    A load that creeps is the quasi-permanent one. No service load exceeds the characteristic one, so that the limits
    for the latter hold for any. Creep relieves the concrete only in time, and passes its load to the bars.
    """
    f_ck, clause = sheet.material.parameter("f_ck_MPa"), f"{EC2}, 7.2"
    creep, exposure = sheet.number("creep_coefficient"), sheet.read("exposure")
    lasting = sheet.number("M_service_kNm")
    highest = max(lasting, sheet.optional("M_characteristic_kNm") or 0)
    if creep and not sheet.gives("M_characteristic_kNm"):
        sheet.skip(f"The stress under the characteristic load ({GUIDE}, 7.1)", "M_characteristic_kNm")
    if highest < cracking:
        return
    at_first, in_time = (
        elastic.unbounded(sheet.material.parameter("E_cm_MPa")),
        elastic.unbounded(elastic.modulus),
    )
    plane = at_first.cracked(highest, axial)
    if creep and lasting >= cracking:
        stress = -at_first.cracked(lasting, axial).top * at_first.modulus
        sheet.limit("Concrete stress, for linear creep", stress, 0.45 * f_ck, "MPa", clause)
    if exposure is None:
        sheet.skip(f"The concrete stress of 0.6 f_ck in exposure XD and XS ({GUIDE}, 7.1)", "exposure")
    elif has_chlorides(exposure):
        sheet.limit(
            "Concrete stress, with chlorides", -plane.top * at_first.modulus, 0.6 * f_ck, "MPa", clause
        )
    if elastic.section.bars_pull:
        planes = (plane, in_time.cracked(highest, axial))
        stress = max(0, *(elastic.section.bar_stress(each, sheet.bars.outer_depth) for each in planes))
        sheet.limit("Stress of the bars", stress, 0.8 * sheet.bars.f_yk, "MPa", clause)


def under_characteristic_load(sheet: Sheet, elastic: Elastic, moment: float) -> Elastic:
    """Only the lasting part of it creeps (guide, Example 7.3)."""
    creep = sheet.number("creep_coefficient") * min(sheet.number("M_service_kNm") / moment, 1)
    return elastic.with_modulus(sheet.material.parameter("E_cm_MPa") / (1 + creep))
