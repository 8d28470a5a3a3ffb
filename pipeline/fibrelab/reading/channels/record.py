"""From a table to a record in N, mm and s."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fibrelab.model.finding import FibrelabError, info
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Expectation, Floats, Indices, Record
from fibrelab.model.settings import Channels
from fibrelab.reading.channels.columns import Columns
from fibrelab.reading.channels.pairing import Pairing
from fibrelab.reading.tables.stack import Lines
from fibrelab.reading.tables.table import Table

_PLAUSIBLE_TRAVEL_MM = (0.15, 30.0)


@dataclass(frozen=True, eq=False)
class Origin:
    """Where the rows of some columns stand, in a table that joins several files."""

    files: tuple[str, ...]
    parts: Indices
    lines: Lines


def to_record(
    file: str,
    table: Table,
    given: Channels,
    expects: Expectation,
    origins: Mapping[int, Origin] | None = None,
) -> Record:
    """`origins` has each column's, where the table joins several files."""
    reader = Columns(file, table, given)
    loads = reader.load_columns()
    axis, gauges = reader.gauge_columns(expects.axes)
    if set(loads) & set(gauges):
        raise reader.refusal(
            "channel-invalid", f"one column is named as both load and {AXIS_NAMES[axis]}.", "Correct it"
        )
    sensors = reader.converted(axis, gauges, reader.sensors(axis, gauges), _PLAUSIBLE_TRAVEL_MM)
    cells = reader.sensors("load", loads)
    origins = origins or {}
    apart = origins.get(loads[0]) is not origins.get(gauges[0])
    pairing = Pairing(
        reader, dict(zip(loads, cells, strict=True)), dict(zip(gauges, sensors, strict=True)), apart
    )
    sensors = pairing.gauges
    displacement = np.asarray(sum(sensors)) / len(sensors)
    moved = abs(displacement - displacement[np.isfinite(displacement).argmax()])
    early = slice(int(np.argmax(np.append(moved > expects.cracks_within_mm, True))) + 1)
    cells = reader.converted("load", loads, pairing.loads, expects.cracking_load_N, early)
    seconds, deflection = _second_gauge(reader, pairing) if axis == "cmod" else ([], None)
    used = {origins.get(column) for column in (*loads, *gauges, *seconds)}
    if idle := [name for each in dict.fromkeys(origins.values()) if each not in used for name in each.files]:
        raise FibrelabError.of(
            "parts-mismatch",
            f"{file}: neither the load nor a gauge is taken from {listed(idle)}. Found {reader.labels()}.",
            "List only the beam's own files, and name their columns under [channels] in batch.toml.",
        )
    if table.trailer:
        lines = listed(table.trailer)
        reader.findings.append(
            info("trailer-dropped", f"Not readings, and left out: line {lines} at the end.")
        )
    origin = origins.get(pairing.leader)
    return Record(
        np.asarray(sum(cells)),
        displacement,
        axis,
        (origin or table).lines[pairing.rows],
        pairing.time,
        deflection,
        tuple(dict.fromkeys(reader.findings)),
        twins=np.column_stack(sensors) - displacement[:, None] if len(sensors) > 1 else None,
        cells=np.column_stack(cells) if len(cells) > 1 else None,
        files=origin.files if origin else (),
        parts=origin.parts[pairing.rows] if origin else None,
        lag=pairing.lag,
    )


def _second_gauge(reader: Columns, pairing: Pairing) -> tuple[list[int], Floats | None]:
    """Deflection beside CMOD, and its columns. It only serves the toughness, so a doubt about it stops nothing."""
    try:
        if not (columns := reader.chosen("deflection")):
            return [], None
        sensors = reader.converted("deflection", columns, reader.sensors("deflection", columns), None)
        return columns, np.asarray(sum(map(pairing.further, columns, sensors))) / len(columns)
    except FibrelabError:
        if reader.given.deflection:
            raise
        return [], None
