"""What a member's file can say. `None` means "not given"; each check knows its own defaults."""

import difflib
import math
import tomllib
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.frozen import Frozen
from fibrelab.model.parameters import Basis, TensionBlock, UseName

# The bounds are there to catch metres, centimetres, gigapascals and per cents.
Length = Annotated[float, Field(strict=True, ge=10, le=10_000)]
Depth = Annotated[float, Field(strict=True, ge=40, le=10_000)]
Width = Annotated[float, Field(strict=True, ge=50, le=1e6)]
Span = Annotated[float, Field(strict=True, ge=300, le=1e6)]
Spacing = Annotated[float, Field(strict=True, ge=40, le=10_000)]
ColumnSize = Annotated[float, Field(strict=True, ge=50, le=10_000)]
Diameter = Annotated[float, Field(strict=True, ge=3, le=60)]
Strength = Annotated[float, Field(strict=True, ge=0.01, le=25)]
CrackingStrength = Annotated[float, Field(strict=True, ge=0.5, le=15)]
SteelStress = Annotated[float, Field(strict=True, ge=50, le=700)]
Positive = Annotated[float, Field(strict=True, ge=1e-6, le=1e9)]
Magnitude = Annotated[float, Field(strict=True, ge=0, le=1e9)]
Signed = Annotated[float, Field(strict=True, ge=-1e9, le=1e9)]
Share = Annotated[float, Field(strict=True, ge=0, le=1)]
Count = Annotated[int, Field(strict=True, ge=1, le=10_000)]
Flag = Annotated[bool, Field(strict=True)]
Exposure = Literal["X0", "XC1", "XC2", "XC3", "XC4", "XS1", "XS2", "XS3", "XD1", "XD2", "XD3"]


class MaterialTable(Frozen):
    mix: str | None = None
    class_: str | None = Field(None, alias="class")
    concrete_class: str | None = None
    basis: Basis | None = None
    method: str | None = None
    orientation: Positive | None = None
    size_factor: Positive | None = None
    redundancy: Positive | None = None

    f_R1k_MPa: Strength | None = None
    """This and the rest state what neither the mix nor the class gives."""
    f_R3k_MPa: Strength | None = None
    f_R4k_MPa: Strength | None = None
    f_eq2k_MPa: Strength | None = None
    f_eq2m_MPa: Strength | None = None
    f_eq3k_MPa: Strength | None = None
    fibre_length_mm: Annotated[float, Field(strict=True, ge=10, le=150)] | None = None
    f_c_MPa: Annotated[float, Field(strict=True, ge=10, le=150)] | None = None
    sigma_cr_MPa: CrackingStrength | None = None
    sigma_p_MPa: Strength | None = None
    f_cr_MPa: CrackingStrength | None = None
    f_e3_MPa: Annotated[float, Field(strict=True, ge=0, le=25)] | None = None
    f_plastic_MPa: Annotated[float, Field(strict=True, ge=0.5, le=40)] | None = None
    f_t_MPa: CrackingStrength | None = None
    E_MPa: Annotated[float, Field(strict=True, ge=5000, le=70_000)] | None = None
    poisson_ratio: Annotated[float, Field(strict=True, ge=0, lt=0.5)] | None = None


class Layer(Frozen):
    """Bars at one depth below the compressed face."""

    depth_mm: Length
    diameter_mm: Diameter | None = None
    count: Count | None = None
    spacing_mm: Spacing | None = None
    area_mm2: Positive | None = None

    @model_validator(mode="after")
    def _has_one_amount(self) -> Self:
        amounts = sum(each is not None for each in (self.count, self.spacing_mm, self.area_mm2))
        if amounts != 1 or not (self.area_mm2 or self.diameter_mm):
            raise ValueError("Give diameter_mm with either count or spacing_mm, or give area_mm2.")
        return self

    def area(self, width: float) -> float:
        if self.area_mm2 or not self.diameter_mm:
            return self.area_mm2 or 0.0
        count = width / self.spacing_mm if self.spacing_mm else self.count or 0
        return count * math.pi * self.diameter_mm**2 / 4


class Links(Frozen):
    diameter_mm: Diameter
    spacing_mm: Spacing
    legs: Count = 2
    angle_deg: Annotated[float, Field(strict=True, ge=45, le=90)] | None = None
    """To the member's axis."""

    @property
    def alpha(self) -> float:
        return math.radians(self.angle_deg or 90)

    @property
    def cot_alpha(self) -> float:
        return math.tan(math.pi / 2 - self.alpha)

    @property
    def leg_area_per_mm(self) -> float:
        return math.pi * self.diameter_mm**2 / 4 / self.spacing_mm


class Member(Frozen):
    kind: Literal["beam", "slab"] | None = None
    use: UseName | None = None
    width_mm: Width | None = None
    depth_mm: Depth | None = None
    span_mm: Span | None = None
    support: Literal["simple", "cantilever"] | None = None
    bars: tuple[Layer, ...] | None = None
    replaced_bars: tuple[Layer, ...] | None = None
    links: Links | None = None
    torsion_bars_mm2: Positive | None = None
    f_yk_MPa: SteelStress | None = None
    E_s_MPa: Annotated[float, Field(strict=True, ge=30_000, le=220_000)] | None = None
    flange_width_mm: Width | None = None
    flange_depth_mm: Length | None = None
    d_dg_mm: Annotated[float, Field(strict=True, ge=16, le=40)] | None = None
    position: Literal["interior", "edge", "corner"] | None = None
    column_width_mm: ColumnSize | None = None
    column_depth_mm: ColumnSize | None = None
    column_diameter_mm: ColumnSize | None = None
    ground_supported: Flag | None = None
    joint_spacing_mm: Span | None = None
    subgrade_N_mm3: Annotated[float, Field(strict=True, ge=0.001, le=2)] | None = None
    contact_area_mm2: Annotated[float, Field(strict=True, ge=100, le=1e8)] | None = None
    corner_distance_mm: Length | None = None
    unit_weight_kN_m3: Annotated[float, Field(strict=True, ge=0, le=60)] | None = None


class Actions(Frozen):
    """Axial forces are positive in compression. Moments and shear forces are magnitudes."""

    M_Ed_kNm: Magnitude | None = None
    N_Ed_kN: Signed | None = None
    V_Ed_kN: Magnitude | None = None
    T_Ed_kNm: Magnitude | None = None
    P_Ed_kN: Magnitude | None = None
    sigma_cp_MPa: Signed | None = None
    M_service_kNm: Magnitude | None = None
    M_characteristic_kNm: Magnitude | None = None
    N_service_kN: Signed | None = None
    P_service_kN: Magnitude | None = None
    prestress_kN: Magnitude | None = None
    prestress_eccentricity_mm: Signed | None = None
    imposed_strain: Annotated[float, Field(strict=True, ge=0, le=0.005)] | None = None
    dead_kN_m2: Magnitude | None = None
    live_kN_m2: Magnitude | None = None
    live_point_kN: Magnitude | None = None


class Options(Frozen):
    situation: Literal["persistent", "accidental"] | None = None
    analysis: Literal["elastic", "plastic"] | None = None
    restrained: Flag | None = None
    tension_block: TensionBlock | None = None
    compression_block: Literal["rectangle", "parabola"] | None = None
    characteristic_length_mm: Depth | None = None
    law: Literal["uls", "sls", "analysis"] | None = None
    cot_theta: Annotated[float, Field(strict=True, ge=1, le=2.5)] | None = None
    beta: Annotated[float, Field(strict=True, ge=1, le=5)] | None = None
    tau_Rd_c_MPa: Annotated[float, Field(strict=True, ge=0.01, le=5)] | None = None
    rho_w: Annotated[float, Field(strict=True, gt=0, le=0.05)] | None = None
    eta_s: Share | None = None
    creep_coefficient: Annotated[float, Field(strict=True, ge=0, le=8)] | None = None
    duration: Literal["short", "long"] | None = None
    steel_stress: Literal["with-fibres", "fictitious"] | None = None
    reduce_crack_spacing: Flag | None = None
    w_max_mm: Annotated[float, Field(strict=True, ge=0.01, le=5)] | None = None
    w_k_mm: Annotated[float, Field(strict=True, ge=0, le=5)] | None = None
    exposure: Exposure | None = None
    fibres_protected: Flag | None = None
    working_life_years: Literal[50, 100] | None = None
    restraint_factor: Share | None = None
    deflection_limit_mm: Positive | None = None
    stress_state: Literal["bending", "tension"] | None = None
    sigma_s_MPa: SteelStress | None = None
    f_ct_eff_MPa: CrackingStrength | None = None
    beta_a: Annotated[float, Field(strict=True, ge=1, le=212)] | None = None
    partial_factor: Annotated[float, Field(strict=True, ge=1, le=10)] | None = None
    depth_ratio: Annotated[float, Field(strict=True, ge=0.5, le=1)] | None = None
    steel_ratio: Share | None = None
    fibre_ratio: Share | None = None


class Case(Frozen):
    title: str | None = None
    code: str
    check: str
    material: MaterialTable = Field(default_factory=lambda: MaterialTable.model_validate({}))
    member: Member = Field(default_factory=Member)
    actions: Actions = Field(default_factory=Actions)
    options: Options = Field(default_factory=Options)

    def given(self) -> dict[str, Any]:
        """What the four tables hold, by key."""
        tables = self.model_dump(include=set(_TABLES), exclude_none=True).values()
        return {key: value for table in tables for key, value in table.items()}


_TABLES: dict[str, type[Frozen]] = {
    "material": MaterialTable,
    "member": Member,
    "actions": Actions,
    "options": Options,
}
TABLE_OF = {
    field.alias or key: name for name, table in _TABLES.items() for key, field in table.model_fields.items()
}
STATED_STRENGTHS = ("f_R1k_MPa", "f_R3k_MPa", "f_R4k_MPa", "f_eq2k_MPa", "f_eq2m_MPa", "f_eq3k_MPa")

invalid = partial(error, "member-invalid")


def content_of(file: bytes) -> dict[str, Any]:
    try:
        return tomllib.loads(file.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n"))
    except UnicodeDecodeError as fault:
        raise FibrelabError(invalid("the file is not UTF-8 text.", "Save it as UTF-8.")) from fault
    except tomllib.TOMLDecodeError as fault:
        raise FibrelabError(invalid(f"this is not valid TOML: {fault}.")) from fault


def checks_of(content: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """Each of [[checks]] as a file of its own. Its keys replace those that the top of the file gives to all."""
    if "checks" not in content:
        return [content]
    checks = content["checks"]
    if not (
        isinstance(checks, list | tuple) and checks and all(isinstance(each, Mapping) for each in checks)
    ):
        raise FibrelabError(invalid("checks is not a list of checks.", "Start each with a line [[checks]]."))
    if "check" in content:
        raise FibrelabError(invalid("there is a check at the top, beside [[checks]].", "Move it into them."))
    shared = {key: value for key, value in content.items() if key not in ("checks", "title")}

    def merged(own: Mapping[str, Any]) -> dict[str, Any]:
        both = (
            name for name in _TABLES if all(isinstance(each.get(name), Mapping) for each in (shared, own))
        )
        return {**shared, **own, **{name: {**shared[name], **own[name]} for name in both}}

    return [merged(each) for each in checks]


def read_case(content: Mapping[str, Any]) -> Case:
    if "checks" in content:
        advice = "In Python, check_all takes such a file. A check cannot hold further checks."
        raise FibrelabError(invalid("there are several checks in place of one.", advice))
    try:
        return Case.model_validate(content)
    except ValidationError as fault:
        raise FibrelabError(*map(_explained, fault.errors())) from fault


def _explained(fault: ErrorDetails) -> Finding:
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in fault["loc"])
    if fault["type"] == "missing":
        return invalid(f"{place} is missing.", "Add it.")
    if place == "check" and isinstance(fault["input"], list):
        return invalid("check is a list.", "For several checks, start each with a line [[checks]].")
    if fault["type"] == "value_error":
        return invalid(f"{place} has no single amount of steel.", str(fault["ctx"]["error"]))
    if fault["type"] != "extra_forbidden":
        cause, unit = fault["msg"].replace("Input should", "it should"), place.rpartition("_")[2]
        bounded = fault["type"] in ("greater_than_equal", "less_than_equal") and unit in ("mm", "MPa")
        return invalid(f"{place} = {fault['input']!r}: {cause}.", f"Give it in {unit}." if bounded else "")
    if len(fault["loc"]) > 2:
        known = dict.fromkeys((Links if fault["loc"][1] == "links" else Layer).model_fields, "")
    else:
        known = {each: f" under [{table}]" for each, table in TABLE_OF.items()}
        known |= dict.fromkeys((*Case.model_fields, "checks"), " at the top")
    nearest = difflib.get_close_matches(str(fault["loc"][-1]), known, n=1)
    advice = f"Is it {nearest[0]}{known[nearest[0]]}?" if nearest else "Remove it."
    return invalid(f"{place} is not a known key.", advice)
