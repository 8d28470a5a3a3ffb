"""The form's fields. Each is a setting of batch.toml, and is read as that would be."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from fibrelab.codes.concrete import parse_concrete
from fibrelab.codes.specified import parse_class
from fibrelab.model.classes import CODE_NAMES
from fibrelab.model.finding import FibrelabError
from fibrelab.model.settings import METHOD_NAMES, Settings
from fibrelab.procedures import PACKAGES, procedure_of
from fibrelab.reading.folders.settings import validated
from fibrelab.reading.units import FACTORS
from fibrelab.reporting.batch.cells import method_name

_DATE = "year-month-day"
METHODS = {each: method_name(each) for each in METHOD_NAMES}


@dataclass(frozen=True)
class Field:
    path: str
    """Such as mix.id, for the key id under [mix]."""
    label: str
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    """Their labels by value. The empty value leaves the setting out."""
    required: bool = False


def _unit(role: str, label: str, units: Mapping[str, float]) -> Field:
    choices = {"": "As in the file"} | {unit: unit.replace("um", "µm") for unit in units}
    return Field(f"channels.{role}_unit", f"Unit of {label}", choices=choices)


GROUPS = {
    "channels": (
        _unit("load", "load", FACTORS["force"]),
        _unit("cmod", "CMOD", FACTORS["length"]),
        _unit("deflection", "deflection", FACTORS["length"]),
        _unit("time", "time", FACTORS["time"]),
        Field("channels.decimal", "Decimal mark", choices={"": "As found", ".": "Point", ",": "Comma"}),
        Field("channels.encoding", "Encoding", "if letters look wrong, such as cp1250"),
    ),
    "batch": (
        Field("id", "Batch id", "such as 2026-041", required=True),
        Field(
            "purpose", "Purpose", choices={"initial": "Initial testing", "production": "Production control"}
        ),
        Field("kind", "Test", choices={kind: procedure_of(kind).shown.label for kind in PACKAGES}),
        Field("mix.id", "Mix id", "its name in the registry", required=True),
        Field("mix.concrete_class", "Concrete class", "such as C35/45"),
        Field("specification.specified_class", "Specified class", "such as R13/R33 or 3c"),
        Field(
            "mix.fibre_type", "Fibre type", choices={"": "Not given", "steel": "Steel", "polymer": "Polymer"}
        ),
        Field("mix.fibre", "Fibre product"),
        Field("mix.fibre_dosage_kg_m3", "Dosage (kg/m³)"),
        Field("test.cast", "Cast", _DATE),
        Field("test.notched", "Notched", _DATE),
        Field("test.tested", "Tested", _DATE),
        Field("project", "Counts for project", choices={"": "The one that has its pours, if any"}),
    ),
    "more": (
        Field("customer.name", "Customer"),
        Field("customer.address", "Customer's address"),
        Field("customer.project", "Project"),
        Field("customer.order", "Order"),
        Field("mix.description", "Description of the mix"),
        Field("mix.fibre_length_mm", "Fibre length (mm)"),
        Field("mix.aggregate_size_mm", "Largest aggregate (mm)"),
        Field("test.received", "Received", _DATE),
        Field("test.sampling", "Sampling"),
        Field("test.condition", "State on receipt"),
        Field("test.curing", "Curing"),
        Field("test.moisture", "Moisture condition"),
        Field("test.machine", "Machine", "also the name under which its columns are kept"),
        Field("test.location", "Place of testing", "if not the laboratory"),
        Field("test.environment", "Environment", "temperature and humidity"),
        Field("test.preload_kN", "Preload (kN)", "held before the test starts"),
        Field("test.operator", "Operator"),
        Field("test.fibre_distribution", "Fibre distribution"),
        Field("test.departures", "Departures from the standard"),
        Field(
            "evaluation.method",
            "Method for characteristic values",
            choices={"": "Default"} | METHODS,
        ),
        *(
            Field(f"evaluation.{code}_method", f"Method for {name} alone", choices={"": "The same"} | METHODS)
            for code, name in CODE_NAMES.items()
        ),
        Field(
            "evaluation.known_cov",
            "Known coefficient of variation",
            "for the rule that needs it, such as 0.15",
        ),
        Field("report.form", "Form of the report", choices={"": "Default", "short": "Short", "full": "Full"}),
        Field("simulated", "The records are", choices={"": "Measured", "true": "Simulated"}),
    ),
    "beams": (Field("geometry.span_mm", "Span (mm), where left empty"),),
}
FIELDS = {each.path: each for group in GROUPS.values() for each in group}
DEPENDENT = {
    "mix.id": tuple(
        path for path in FIELDS if path.startswith(("mix.", "specification.")) and path != "mix.id"
    ),
    "customer.name": ("customer.address", "customer.project"),
}
"""The fields that hold for one mix or customer, and not for the next."""
_PARSERS = {"mix.concrete_class": parse_concrete, "specification.specified_class": parse_class}


def at(document: Mapping[str, Any], path: str) -> Any:
    table, _, key = path.rpartition(".")
    return (document.get(table, {}) if table else document).get(key)


def put(document: dict[str, Any], path: str, value: object) -> None:
    """None leaves the setting out."""
    table, _, key = path.rpartition(".")
    place = document.setdefault(table, {}) if table else document
    place[key] = value
    if value is None:
        del place[key]
    if table and not place:
        del document[table]


def as_typed(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else ""
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else " ".join(str(value).split())


def value_of(path: str, text: str) -> Any:
    """Raises ValueError in the words to show at the field."""
    document: dict[str, Any] = {"id": "batch", "mix": {"id": "mix"}}
    put(document, path, text)
    try:
        settings = validated(Settings, document, "form")
        if path in _PARSERS:
            _PARSERS[path](text)
    except FibrelabError as fault:
        cause = re.sub(r"^form(, [^:]*: |: \S+ cannot be .*\. (?=[A-Z]))", "", fault.findings[0].message)
        raise ValueError(cause.partition(", unable to parse")[0].removesuffix(".") + ".") from None
    return reduce(getattr, path.split("."), settings)
