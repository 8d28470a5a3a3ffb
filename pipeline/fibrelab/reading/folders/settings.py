"""batch.toml and lab.toml, as people type them."""

import difflib
import os
import re
import tomllib
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from datetime import date, datetime
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.settings import Laboratory, Settings
from fibrelab.reading import limits
from fibrelab.reading.folders.dates import parse_date
from fibrelab.reading.folders.strays import is_misnamed_settings
from fibrelab.reading.tables.cells import is_number, typed_number
from fibrelab.reading.tables.text import code_page, to_utf8

BATCH_FILE = "batch.toml"
LAB_FILE = "lab.toml"
LOGO_FOLDER = "laboratory-logo"

Model = TypeVar("Model", bound=BaseModel)

_LAB_TABLES = (
    "laboratory",
    "customer",
    "channels",
    "geometry",
    "test",
    "evaluation",
    "uncertainty",
    "report",
)
_OF_THE_PREMISES = ("machine", "operator", "location", "environment")
_BARE_ID = re.compile(
    r"^([ \t]*(?:id|order)[ \t]*=[ \t]*)([\w.+/-]+)(?=[ \t]*(#|$))", re.MULTILINE | re.IGNORECASE
)
_BARE_DATE_OR_COMMA = re.compile(
    r"^([ \t]*\w+[ \t]*=[ \t]*)(\d{1,2}[./-]\d{1,2}[./-]\d{2,4}|\d{4}[./]\d\d?[./]\d\d?|\d+,\d+)(?=[ \t]*(#|$))",
    re.MULTILINE,
)


def _invalid(statement: str, advice: str = "") -> Finding:
    return error("settings-invalid", statement, advice)


def read_toml(file: str, data: bytes, encoding: str | None = None) -> dict[str, Any]:
    """In any encoding. An id, a date or a decimal comma that TOML would refuse or alter is taken as text."""
    limits.check(file, len(data), limits.TYPED_FILE_BYTES, "bytes")
    text = to_utf8(file, data, encoding).decode().replace("\u00a0", " ")
    try:
        return deepcopy(_parsed(text))
    except (ValueError, RecursionError) as fault:
        advice = (
            'Write each setting once, as key = value, with text in straight quotes ("...") and / in a path.'
        )
        raise FibrelabError(_invalid(f"{file}: {fault}.", advice)) from fault


@lru_cache(maxsize=4)
def _parsed(text: str) -> dict[str, Any]:
    """A batch's settings are asked for at several steps."""
    return tomllib.loads(_BARE_DATE_OR_COMMA.sub(r'\1"\2"', _BARE_ID.sub(r'\1"\2"', text)))


def encoding_of(files: Mapping[str, bytes]) -> str | None:
    """The one that batch.toml names, or else lab.toml. Faults are left to `read_settings`."""
    for name in (BATCH_FILE, LAB_FILE):
        with suppress(FibrelabError, AttributeError, KeyError):
            if named := lowered(lowered(read_toml(name, files[name]))["channels"])["encoding"]:
                return code_page(str(named))
    return None


def lowered(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in table.items()}


def validated(model: type[Model], given: Mapping[str, Any], file: str) -> Model:
    """Every fault is listed at once. Keys and choices may be in any letter case."""
    faults: list[Finding] = []
    return _checked(model, _tidied(model, given, file, "", faults), file, faults)


def read_settings(source: Source) -> Settings:
    """batch.toml over lab.toml, table by table."""
    misnamed = () if BATCH_FILE in source.files else filter(is_misnamed_settings, source.files)
    advice = f"Rename it to {BATCH_FILE}, or remove it."
    faults = [_invalid(f"{name} is not read under this name.", advice) for name in misnamed]
    batch = read_toml(BATCH_FILE, source.files.get(BATCH_FILE, b""), encoding_of(source.files))
    lab_file = source.files.get(LAB_FILE, b"")
    lab = read_toml(LAB_FILE, lab_file, encoding_of({LAB_FILE: lab_file}))
    batch = _tidied(Settings, batch, BATCH_FILE, "", faults)
    lab = _tidied(Settings, {k: v for k, v in lab.items() if k.lower() != "registry"}, LAB_FILE, "", faults)
    for key in sorted(set(lab) - set(_LAB_TABLES)):
        faults.append(_invalid(f"{LAB_FILE}: {key} belongs to one batch.", f"Move it to {BATCH_FILE}."))
    merged, lab = {"id": source.name, "mix": {}} | batch, inherited(lab, batch)
    for name in _LAB_TABLES:
        if isinstance(own := batch.get(name, {}), dict) and isinstance(shared := lab.get(name), dict):
            merged[name] = (_channels_left(shared, own) if name == "channels" else shared) | own
        elif name in lab:
            merged.setdefault(name, lab[name])
    if isinstance(merged["mix"], dict):
        merged["mix"] = {"id": merged["id"]} | merged["mix"]
    if isinstance(laboratory := merged.get("laboratory"), dict) and isinstance(laboratory.get("logo"), str):
        merged["laboratory"] = laboratory | {"logo": logo_key(laboratory["logo"])}
    return _checked(Settings, merged, f"{BATCH_FILE} or {LAB_FILE}" if lab else BATCH_FILE, faults)


def laboratory_in(file: str, data: bytes) -> Laboratory:
    """The table [laboratory] alone."""
    table = lowered(read_toml(file, data, encoding_of({LAB_FILE: data}))).get("laboratory", {})
    return validated(Laboratory, table if isinstance(table, dict) else {"laboratory": table}, file)


def inherited(lab: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """Another laboratory gets none of this one's address, logo, people or instruments; nor does another customer."""

    def is_another(table: str) -> bool:
        tables = (each.get(table) for each in (lab, own))
        return differ(*(lowered(each).get("name") if isinstance(each, dict) else None for each in tables))

    kept = {name: table for name, table in lab.items() if name != "customer" or not is_another("customer")}
    if not is_another("laboratory"):
        return kept
    if isinstance(test := kept.get("test"), dict):
        kept["test"] = {key: value for key, value in test.items() if key not in _OF_THE_PREMISES}
    return {name: table for name, table in kept.items() if name not in ("laboratory", "uncertainty")}


def differ(name: object, other: object) -> bool:
    """Whether both names are given, and differ in more than spaces and letter case."""
    words = [unicodedata.normalize("NFKC", str(each)).casefold().split() for each in (name, other) if each]
    return len(words) == 2 and words[0] != words[1]


def logo_key(logo: str) -> str:
    """Its name among a batch's files."""
    return f"{LOGO_FOLDER}/{logo.replace(chr(92), '/').rsplit('/', 1)[-1]}"


def find_lab_file(folder: Path) -> Path | None:
    """The nearest, from this folder upwards."""
    folder = folder.absolute()
    names = (LAB_FILE, "Lab.toml", "LAB.TOML")
    # This is asked several times for each batch, and pathlib takes four times as long.
    paths = (os.path.join(each, name) for each in (folder, *folder.parents) for name in names)  # noqa: PTH118
    return next(map(Path, filter(os.path.isfile, paths)), None)


def lab_registry(folder: Path) -> str | None:
    """The registry that the nearest lab.toml names; a file is relative to that lab.toml."""
    if (path := find_lab_file(folder)) is None:
        return None
    named = lowered(read_toml(str(path), path.read_bytes())).get("registry")
    if named is not None and not isinstance(named, str):
        advice = 'Write registry = "FILE_OR_URL" above the first table.'
        raise FibrelabError(_invalid(f"{path}: the registry is not given as text.", advice))
    return named if not named or "://" in named else str(path.parent / Path(named).expanduser())


def _channels_left(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """A batch that names its own column does not inherit the unit of the laboratory's, nor its other gauge."""
    replaced = set(own) | ({"cmod", "deflection"} if {"cmod", "deflection"} & set(own) else set())
    return {key: value for key, value in shared.items() if key.removesuffix("_unit") not in replaced}


@cache
def _kinds(annotation: Any) -> tuple[Any, ...]:
    """The plain types and the choices that an annotation allows."""
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    if get_origin(annotation) is Annotated:
        return _kinds(get_args(annotation)[0])
    return tuple(kind for each in get_args(annotation) for kind in _kinds(each)) or (annotation,)


def _inner(annotation: Any) -> type[BaseModel] | None:
    types = (kind for kind in _kinds(annotation) if isinstance(kind, type))
    return next((kind for kind in types if issubclass(kind, BaseModel)), None)


def _tidied(
    model: type[BaseModel], given: Mapping[str, Any], file: str, table: str, faults: list[Finding]
) -> dict[str, Any]:
    fields = {name.lower(): name for name in model.model_fields}
    place = f"{file}, [{table}]" if table else file
    tidy: dict[str, Any] = {}
    for key, value in given.items():
        name = fields.get(re.sub("[ -]", "_", key.strip().lower()))
        if name is None:
            faults.append(_invalid(f'{place}: unknown key "{key}".', _suggestion(key, model)))
            continue
        if name in tidy:
            faults.append(_invalid(f"{place}: {name} is given twice.", "Keep one."))
            continue
        annotation: Any = model.model_fields[name].annotation
        inner = _inner(annotation)
        if inner and isinstance(value, dict):
            tidy[name] = _tidied(inner, value, file, name, faults)
        elif inner and isinstance(value, list):
            rows = (each if isinstance(each, dict) else {"name": each} for each in value)
            tidy[name] = [_tidied(inner, each, file, name, faults) for each in rows]
        elif value != "":
            try:
                tidy[name] = _value(value, _kinds(annotation))
                if name == "encoding" and isinstance(tidy[name], str):
                    code_page(tidy[name])
            except FibrelabError as fault:
                cause = fault.findings[0]
                faults.append(_invalid(f"{place}, {name}: {cause.statement}", cause.advice))
    return tidy


def _value(value: Any, kinds: tuple[Any, ...]) -> Any:
    if date in kinds:
        return value.date() if isinstance(value, datetime) else parse_date(str(value))
    if isinstance(value, list) and all(isinstance(each, str) for each in (*kinds, *value) if each is not ...):
        return [re.sub("[ -]", "_", each.strip().lower()) for each in value]
    if isinstance(value, bool) and bool not in kinds:
        raise FibrelabError(_invalid("true or false does not fit here."))
    if isinstance(value, str) and float in kinds and is_number(value):
        return typed_number(value)
    if isinstance(value, str) and value.strip().lower() in kinds:
        return value.strip().lower()
    if str in kinds and int not in kinds and isinstance(value, int | date):
        return str(value)
    return value


def _suggestion(key: str, model: type[BaseModel]) -> str:
    """The nearest key here, or one that belongs under another table."""
    options = {name: name for name in model.model_fields}
    if not difflib.get_close_matches(key.lower(), options, cutoff=0.8):
        tables = (_inner(field.annotation) for field in Settings.model_fields.values())
        for table, field in (Settings if model in tables else model).model_fields.items():
            inner = _inner(field.annotation)
            options.setdefault(table, table if inner else f"{table}, above the first table")
            for name in inner.model_fields if inner else ():
                options.setdefault(name, f"{name} under [{table}]")
    close = difflib.get_close_matches(key.lower(), options, n=1, cutoff=0.55)
    return f"Did you mean {options[close[0]]}?" if close else f"Known here: {', '.join(model.model_fields)}."


def _checked(model: type[Model], tidy: Mapping[str, Any], file: str, faults: list[Finding]) -> Model:
    try:
        result = model.model_validate(tidy)
    except ValidationError as invalid:
        places: dict[str, Finding] = {}
        for each in invalid.errors():
            key = ".".join(part for part in each["loc"] if isinstance(part, str) and part.isidentifier())
            given = "is missing" if each["type"] == "missing" else f"cannot be {each['input']!r}"
            cure = "Write it on one line" if each["type"] == "string_pattern_mismatch" else each["msg"]
            advice = cure.replace("Input should", "It should").replace("Field required", "Add it")
            places.setdefault(key, _invalid(f"{file}: {key} {given}.", f"{advice}."))
        faults += places.values()
    if faults:
        raise FibrelabError(*faults)
    return result
