"""What batch.toml and lab.toml can say. `None` always means "not supplied"."""

from datetime import date
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, StringConstraints

from fibrelab.model.frozen import Frozen

Method = Literal[
    "ss674",
    "en1990-normal",
    "en1990-lognormal",
    "en1990-known",
    "lognormal-75",
    "lognormal-75-capped",
    "rilem-2000",
]
METHOD_NAMES: dict[str, str] = {
    "ss674": "the rule of SS 674",
    "en1990-normal": "the normal rule of EN 1990",
    "en1990-lognormal": "the log-normal rule of EN 1990",
    "en1990-known": "the rule of EN 1990 for a known variation",
    "lognormal-75": "the log-normal rule at 75 % confidence",
    "lognormal-75-capped": "the capped log-normal rule",
    "rilem-2000": "the rule of RILEM TC 162-TDF",
}
"""As a report and the page call them."""
Code = Literal["ss674", "annex_l", "mc2010"]
FibreType = Literal["steel", "polymer"]

Name = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^[^\x00-\x1f]+$", max_length=200)]
Column = Annotated[int, Field(ge=1, strict=True)] | Annotated[str, Field(min_length=1)]
Columns = Annotated[
    tuple[Column, ...], BeforeValidator(lambda given: given if isinstance(given, list | tuple) else (given,))
]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]


class Mix(Frozen):
    id: Name
    description: str | None = None
    concrete_class: str | None = None
    fibre: str | None = None
    """The product's name."""
    fibre_type: FibreType | None = None
    fibre_dosage_kg_m3: NotNegative | None = None
    fibre_length_mm: Positive | None = None
    aggregate_size_mm: Positive | None = None


class Conditions(Frozen):
    """The history of the beams and of their test, as EN 14651, clause 10, asks for it."""

    cast: date | None = None
    received: date | None = None
    notched: date | None = None
    tested: date | None = None
    sampling: str | None = None
    """Where, how and by whom the concrete was sampled."""
    condition: str | None = None
    """Of the beams as they were received."""
    curing: str | None = None
    moisture: str | None = None
    location: str | None = None
    """Where the tests were made, if not in the laboratory."""
    environment: str | None = None
    machine: str | None = None
    operator: str | None = None
    departures: str | None = None
    fibre_distribution: str | None = None
    preload_kN: Annotated[float, Field(ge=0, le=50)] | None = None
    """The load that the laboratory holds before it starts."""

    @property
    def age_days(self) -> int | None:
        return (self.tested - self.cast).days if self.cast and self.tested else None


DIMENSION_RANGES = {
    "width_mm": (20, 1000),
    "hsp_mm": (20, 1000),
    "span_mm": (80, 4000),
    "depth_mm": (20, 1000),
    "notch_width_mm": (0.1, 50),
    "gauge_offset_mm": (0, 100),
}
"""Wide enough for any test beam, and narrow enough to catch a standard one given in cm, m or inches."""


def _dimension(name: str) -> Any:
    least, most = DIMENSION_RANGES[name]
    return Field(default=None, ge=least, le=most)


class Dimensions(Frozen):
    """Dimensions as far as they were supplied."""

    width_mm: float | None = _dimension("width_mm")
    hsp_mm: float | None = _dimension("hsp_mm")
    span_mm: float | None = _dimension("span_mm")
    depth_mm: float | None = _dimension("depth_mm")
    notch_width_mm: float | None = _dimension("notch_width_mm")
    gauge_offset_mm: float | None = _dimension("gauge_offset_mm")


class Channels(Frozen):
    """Columns by name or by number from 1. Several loads are summed; several gauges are averaged."""

    load: Columns = ()
    load_unit: str | None = None
    cmod: Columns = ()
    cmod_unit: str | None = None
    deflection: Columns = ()
    deflection_unit: str | None = None
    time: Columns = ()
    time_unit: str | None = None
    decimal: Literal[".", ","] | None = None
    """The decimal mark, for a file whose numbers could be read either way."""
    encoding: str | None = None
    """Of the batch's text files, where their few letters do not show it."""


class Options(Frozen):
    method: Method = "ss674"
    ss674_method: Method | None = None
    """This and the next two give one code's classes another method."""
    annex_l_method: Method | None = None
    mc2010_method: Method | None = None
    known_cov: Annotated[float, Field(gt=0, lt=1)] | None = None
    """The coefficient of variation known from earlier production, as a ratio, for `en1990-known`."""
    poisson_ratio: Annotated[float, Field(ge=0, lt=0.5)] = 0.15
    """For the modulus of elasticity of third-point beams."""

    @property
    def methods(self) -> dict[str, Method]:
        """By the codes' keys in the results."""
        own = {"ss674": self.ss674_method, "annex_l": self.annex_l_method, "mc2010": self.mc2010_method}
        return {code: method or self.method for code, method in own.items()}


class Specification(Frozen):
    specified_class: str | None = None


class Signatory(Frozen):
    name: Name
    role: str | None = None


class Laboratory(Frozen):
    name: str | None = None
    address: str | None = None
    contact: str | None = None
    accreditation: str | None = None
    logo: str | None = None
    """A PNG, JPEG or SVG file beside the settings that name it; once read, its key in the batch's files."""
    report_prefix: Name | None = None
    signatories: tuple[Signatory, ...] = ()
    """Where there are any, only they issue reports."""
    approvers: tuple[Signatory, ...] = ()
    """Where there are any, only they approve materials."""
    certificate: str | None = None
    """A PKCS #12 file beside lab.toml, with which issued PDFs are signed. It is never stored."""


class ReportOptions(Frozen):
    form: Literal["short", "full"] = "short"
    classes: tuple[Code, ...] = get_args(Code)
    """The codes whose classes the report gives."""
    standard: Name | None = None
    """How EN 14651 is cited, such as EN 14651:2005+A1:2007."""


class Customer(Frozen):
    name: str | None = None
    address: str | None = None
    project: str | None = None
    order: str | None = None


class Uncertainty(Frozen):
    """Standard uncertainties (k = 1) of the laboratory's instruments."""

    load_percent: NotNegative
    dimension_mm: NotNegative
    """Of the width and of hsp."""
    span_mm: NotNegative
    cmod_mm: NotNegative


class Settings(Frozen):
    id: Name
    purpose: Literal["initial", "production"] = "initial"
    kind: Annotated[str, StringConstraints(strip_whitespace=True, to_lower=True)] = "notched"
    """The test procedure."""
    simulated: bool = False
    """The records are not measurements, and every report says so."""
    project: Name | None = None
    """The id of the project whose pours, or whose initial testing, the beams are of."""
    mix: Mix
    test: Conditions = Conditions()
    geometry: Dimensions = Dimensions()
    channels: Channels = Channels()
    evaluation: Options = Options()
    specification: Specification = Specification()
    laboratory: Laboratory = Laboratory()
    customer: Customer = Customer()
    uncertainty: Uncertainty | None = None
    report: ReportOptions = ReportOptions()
