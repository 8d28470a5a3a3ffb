"""One record on its own, from a file or from arrays, with no batch around it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fibrelab.curves.conditioning import condition
from fibrelab.curves.first_crack import find_first_crack
from fibrelab.evaluation.beam import evaluate_beam
from fibrelab.model.batch import Specimen
from fibrelab.model.finding import FibrelabError, Finding, findings_of
from fibrelab.model.lists import file_cell
from fibrelab.model.record import Expectation, Record
from fibrelab.model.results import SpecimenResult
from fibrelab.model.settings import Channels, Settings
from fibrelab.procedures import procedure_of
from fibrelab.procedures.cracking import first_crack_of
from fibrelab.reading.channels.files import record_of
from fibrelab.reading.channels.record import to_record
from fibrelab.reading.folders.beam_tables import beam_tables, hidden_tables, table_of
from fibrelab.reading.folders.settings import validated
from fibrelab.reading.folders.source import read_file
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reading.tables.table import Channel, Table

_OTHER = "other"
"""In place of a procedure's kind: of any other test, such as a slab's, only the first crack is found."""


def evaluate_file(
    path: str | Path | Sequence[str | Path],
    *,
    kind: str = "notched",
    table: str | None = None,
    channels: Mapping[str, Any] | None = None,
    preload_kN: float | None = None,
    **geometry_mm: float | None,
) -> SpecimenResult:
    """One export, or a list of the files of one beam.

    `channels` takes the keys of [channels] in batch.toml, and the rest those of [geometry].
    Raises `FibrelabError` for faulty arguments. A record that cannot be evaluated has the status failed.
    """
    specimen, settings = read_beam(path, kind, table, channels, preload_kN, geometry_mm)
    if specimen.record is None:
        return evaluate_beam(specimen, settings)[0]
    return _result(specimen, specimen.record, settings, kind)


def read_beam(
    path: str | Path | Sequence[str | Path],
    kind: str,
    table: str | None,
    channels: Mapping[str, Any] | None,
    preload_kN: float | None,
    geometry_mm: Mapping[str, float | None],
) -> tuple[Specimen, Settings]:
    """The beam has a record, or else the faults that kept it from being read."""
    paths = [Path(each) for each in ([path] if isinstance(path, str | PathLike) else path)]
    if not paths:
        raise FibrelabError.of("usage", "No file was given.")
    settings = _settings(kind, geometry_mm, channels, preload_kN)
    names = [each.name for each in paths]
    names = names if len(set(names)) == len(names) else [each.as_posix() for each in paths]
    specimen, given = Specimen(paths[0].stem, file=file_cell(names), table=table), settings.channels
    try:
        parts, left_out = [], list[Finding]()
        for name, each in zip(names, paths, strict=True):
            tables = beam_tables(read_tables(name, read_file(each), given.decimal, given.encoding), given)
            wanted = replace(specimen, id=each.stem)
            chosen = table_of(wanted, name, tables, cure="Name one with --table", among=len(paths))
            left_out += hidden_tables(
                name, [other for other in tables if other is not chosen], "with --table"
            )
            parts.append((name, chosen))
        record = record_of(parts, given, _expects(kind))
    except (FibrelabError, OSError) as fault:
        return replace(specimen, table=None, faults=findings_of(fault)), settings
    record = replace(record, findings=(*record.findings, *left_out))
    return replace(specimen, record=record), settings


def evaluate_curve(
    *,
    load_kN: ArrayLike,
    cmod_mm: ArrayLike | None = None,
    deflection_mm: ArrayLike | None = None,
    time_s: ArrayLike | None = None,
    kind: str = "notched",
    preload_kN: float | None = None,
    **geometry_mm: float | None,
) -> SpecimenResult:
    """Readings in time order, of any sign and zero. The rest takes the keys of [geometry] in batch.toml."""
    given = {
        Channel("load_kN", "kN", "load", ""): load_kN,
        Channel("cmod_mm", "mm", "cmod", ""): cmod_mm,
        Channel("deflection_mm", "mm", "deflection", ""): deflection_mm,
        Channel("time_s", "s", "time", ""): time_s,
    }
    try:
        columns = {
            channel: np.asarray(values, dtype=float)
            for channel, values in given.items()
            if values is not None
        }
    except (TypeError, ValueError) as fault:
        raise FibrelabError.of("arrays-invalid", f"The readings must be numbers: {fault}.") from fault
    shapes = {channel.name: values.shape for channel, values in columns.items()}
    if len(set(shapes.values())) > 1 or len(shapes["load_kN"]) != 1 or not shapes["load_kN"][0]:
        raise FibrelabError.of(
            "arrays-invalid", f"The readings must be flat arrays of one length, not {shapes}."
        )
    if cmod_mm is None and deflection_mm is None:
        raise FibrelabError.of(
            "no-cmod-channel", "There is no displacement.", "Give cmod_mm or deflection_mm beside load_kN."
        )
    values = np.column_stack(list(columns.values()))
    table = Table("", tuple(columns), values, np.arange(1, len(values) + 1))
    record = to_record("The arrays", table, Channels(), _expects(kind))
    return _result(
        Specimen("curve", record=record), record, _settings(kind, geometry_mm, None, preload_kN), kind
    )


def _settings(
    kind: str, geometry: Mapping[str, Any], channels: Mapping[str, Any] | None, preload_kN: float | None
) -> Settings:
    tables = {"geometry": geometry, "channels": channels or {}, "test": {"preload_kN": preload_kN}}
    given = {name: {k: v for k, v in table.items() if v is not None} for name, table in tables.items()}
    fixed = {"id": "curve", "mix": {"id": "curve"}} | ({} if kind == _OTHER else {"kind": kind})
    settings = validated(Settings, fixed | given, "The options")
    procedure_of(settings.kind)
    return settings


def _expects(kind: str) -> Expectation:
    return Expectation(("deflection", "cmod")) if kind == _OTHER else procedure_of(kind.lower()).expects


def _result(specimen: Specimen, record: Record, settings: Settings, kind: str) -> SpecimenResult:
    if kind != _OTHER:
        result, curve = evaluate_beam(specimen, settings)
        return result._with_curve(curve, settings.kind)
    curve, findings = condition(record)
    return SpecimenResult(
        id=specimen.id,
        file=specimen.file,
        table=specimen.table,
        read_from=curve.axis,
        F_max_kN=float(curve.load.max()) / 1e3,
        first_crack=first_crack_of(find_first_crack(curve.load, curve.displacement), curve.axis, None),
        findings=(*record.findings, *findings),
    )._with_curve(curve, kind)
