"""A point load on a ground slab: first crack by Westergaard, collapse by Meyerhof, Falkner and Shentu."""

import math
from dataclasses import dataclass

from fibrelab.codes import ec2
from fibrelab.design.clauses import out_of_range
from fibrelab.design.sheet import Sheet

_MEYERHOF = {"interior": (6.0, 2), "edge": (3.5, 3), "corner": (2.0, 4)}
"""The factors of P = A M_0 (1 + B a / l)."""
_WESTERGAARD = {
    "interior": ("0.275 (1 + nu) log10(0.36 E h³ / (k b_0⁴))", "(1 / 8)"),
    "edge": ("0.529 (1 + 0.54 nu) log10(0.2 E h³ / (k b_0⁴))", "((1 + 0.4 nu) / √(6))"),
    "corner": ("3 (1 − 1.41 b_0 / l)", "(1.1 − 0.88 a_1 / l)"),
}
"""The factors of the stress and of the deflection, on a calculation sheet."""


@dataclass(frozen=True)
class Slab:
    """N, mm and MPa."""

    depth: float
    modulus: float
    poisson: float
    subgrade: float
    contact_radius: float

    @property
    def stiffness_radius(self) -> float:
        return math.pow(self.modulus * self.depth**3 / (12 * (1 - self.poisson**2) * self.subgrade), 0.25)

    @property
    def resisting_radius(self) -> float:
        """Westergaard's b, which allows for the thickness under a small load."""
        a, h = self.contact_radius, self.depth
        return math.sqrt(1.6 * a**2 + h**2) - 0.675 * h if a < 1.724 * h else a

    def stress_factor(self, position: str) -> float:
        """Westergaard's maximum stress over P / h²."""
        ratio = self.modulus * self.depth**3 / (self.subgrade * self.resisting_radius**4)
        if position == "interior":
            return 0.275 * (1 + self.poisson) * math.log10(0.36 * ratio)
        if position == "edge":
            return 0.529 * (1 + 0.54 * self.poisson) * math.log10(0.2 * ratio)
        return 3 * (1 - 1.41 * self.resisting_radius / self.stiffness_radius)

    def settlement(self, position: str, load: float, corner_distance: float) -> float:
        """Westergaard's deflection."""
        factor = {
            "interior": 1 / 8,
            "edge": (1 + 0.4 * self.poisson) / math.sqrt(6),
            "corner": 1.1 - 0.88 * corner_distance / self.stiffness_radius,
        }[position]
        return factor * load / (self.subgrade * self.stiffness_radius**2)


def _strengths(sheet: Sheet) -> tuple[float, float]:
    f_Lk, f_eq3k = map(sheet.subject.assured.get, ("f_Lk_MPa", "f_eq3k_MPa"))
    f_cr = sheet.stated_or("f_cr_MPa", f_Lk, "f_Lk of the mix")
    f_e3 = sheet.stated_or("f_e3_MPa", f_eq3k, "f_eq,3k of the mix")
    if not sheet.gives("f_e3_MPa"):
        sheet.read("f_eq3k_MPa")
    if not (sheet.gives("f_cr_MPa") and sheet.gives("f_e3_MPa")):
        sheet.warn(
            "strength-assumed",
            "These formulas take the results of unnotched third-point beams. "
            "Those of notched beams stand in for them.",
        )
    if not f_cr:
        raise out_of_range("the characteristic strength at first crack is zero.", "Choose another material.")
    return f_cr, f_e3


def point_load(sheet: Sheet) -> None:
    if sheet.gives("bars"):
        raise out_of_range("these formulas are for slabs without bars.", "Remove them.")
    f_cr, f_e3 = _strengths(sheet)
    concrete, position, h = sheet.subject.concrete, sheet.read("position", "interior"), sheet.depth
    E_cm = ec2.E_cm(ec2.f_cm(concrete.f_ck)) if concrete else None
    modulus = sheet.stated_or("E_MPa", E_cm, ec2.TABLE_3_1)
    a = sheet.step("a_mm", math.sqrt(sheet.number("contact_area_mm2") / math.pi))
    slab = Slab(h, modulus, sheet.number("poisson_ratio", 0.15), sheet.number("subgrade_N_mm3"), a)
    radius = sheet.step("l_mm", slab.stiffness_radius, "Westergaard")
    b = sheet.step("b_mm", slab.resisting_radius, "Westergaard")
    distance = sheet.number("corner_distance_mm", math.sqrt(2) * a) if position == "corner" else 0.0
    if b > radius / 2 or distance > radius:
        raise out_of_range(
            f"these formulas are for a concentrated load, whose b is at most l / 2 = {radius / 2:.0f} mm "
            "and which lies within l of a corner.",
            "Use a plate analysis.",
        )

    first_crack = f_cr * h**2 / slab.stress_factor(position)
    sheet.step("P_westergaard_kN", first_crack, "Westergaard", remark=position)
    settlement = slab.settlement(position, first_crack, distance)
    sheet.step("settlement_mm", settlement, "Westergaard")
    plastic = sheet.stated_or("f_plastic_MPa", f_cr + f_e3, "f_cr + f_e,3")
    M_0 = sheet.step("M_0_kNm_m", plastic * h**2 / 6, "Meyerhof")
    factor, spread = _MEYERHOF[position]
    collapse = factor * M_0 * (1 + spread * a / radius)
    stressed, settled = _WESTERGAARD[position]
    sheet.formula(
        "a = √(A / π)",
        "l = (E h³ / (12 (1 − nu²) k))^0.25",
        f"b_0 = {'√(1.6 a² + h²) − 0.675 h' if a < 1.724 * h else 'a'}",
        f"P_westergaard = f_cr h² / ({stressed})",
        f"delta = {settled} P_westergaard / (k l²)",
        "M_0 = f_plastic h² / 6",
        f"P_meyerhof = {factor:g} M_0 (1 + {spread} a / l)",
        "P_Rd = P_meyerhof / gamma",
        "P_falkner = P_westergaard (1 + (k / (E h³))^0.25 b √(π) a / h) (1 + f_e3 / f_cr)",
        "P_shentu = 1.72 f_t h² (10000 k a / E + 3.6)",
        a_1=distance,
    )
    if not sheet.gives("f_plastic_MPa"):
        sheet.formula("f_plastic = f_cr + f_e3")
    sheet.step("P_meyerhof_kN", collapse, "Meyerhof")
    if position == "interior":
        _upper_estimates(sheet, slab, first_crack, f_e3 / f_cr)

    if (load := sheet.optional("P_Ed_kN")) is not None:
        resistance = collapse / sheet.number("partial_factor", 1.5)
        sheet.step("P_Rd_kN", resistance, "SS 674 guide, 2.2")
        sheet.verify("Collapse", load, resistance, "kN", "Meyerhof")
    sheet.verify("First crack", sheet.optional("P_service_kN"), first_crack, "kN", "Westergaard")


def _upper_estimates(sheet: Sheet, slab: Slab, first_crack: float, toughness: float) -> None:
    """Given for comparison. They lie far above Meyerhof's load, and nothing is verified against them."""
    h, concrete = slab.depth, sheet.subject.concrete
    if width := sheet.optional("width_mm"):
        reach = math.pow(slab.subgrade / (slab.modulus * h**3), 0.25) * width
        load = first_crack * (1 + reach * math.sqrt(math.pi) * slab.contact_radius / h) * (1 + toughness)
        sheet.step("P_falkner_kN", load, "Falkner")
    else:
        sheet.note("input-missing", "Falkner's load needs the slab's width.", "Give width_mm under [member].")
    if concrete or sheet.gives("f_t_MPa"):
        f_ctk = concrete.f_ctk if concrete else None
        f_t = sheet.stated_or("f_t_MPa", f_ctk, ec2.TABLE_3_1)
        load = 1.72 * f_t * h**2 * (1e4 * slab.subgrade * slab.contact_radius / slab.modulus + 3.6)
        sheet.step("P_shentu_kN", load, "Shentu")
    else:
        advice = "Give f_t_MPa or concrete_class under [material]."
        sheet.note("input-missing", "Shentu's load needs the axial tensile strength.", advice)
