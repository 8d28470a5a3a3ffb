"""A first look at dropped files: which beams they hold, each one's curve, and the columns of a doubtful one."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fibrelab.actions.revise import Cells, rows_of
from fibrelab.curves.conditioning import condition
from fibrelab.model.batch import Source, Specimen
from fibrelab.model.finding import FibrelabError, Finding, findings_of
from fibrelab.model.lists import files_in
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Curve
from fibrelab.model.results import STRENGTHS
from fibrelab.model.settings import Settings
from fibrelab.procedures import procedure_of
from fibrelab.reading.channels.files import joined
from fibrelab.reading.folders.beam_tables import beam_tables, shown
from fibrelab.reading.folders.photos import is_photo, photos_by_beam
from fibrelab.reading.folders.settings import read_settings
from fibrelab.reading.folders.specimens import read_batch
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reporting.traces import thinned
from fibrelab.web.pages.grid import faults_by_cell

_FIRST_READINGS = 3


@dataclass(frozen=True)
class Sketch:
    points: str
    """For an SVG polyline in a box of 100 by 100."""
    peak_kN: float
    end_mm: float
    axis: str


@dataclass(frozen=True)
class Look:
    sketch: Sketch | None
    findings: tuple[Finding, ...]

    @property
    def doubtful(self) -> bool:
        """Whether a choice of columns or units could correct it."""
        return any("[channels]" in each.message for each in self.findings)


@dataclass(frozen=True)
class Preview:
    rows: Sequence[Cells] = ()
    looks: Sequence[Look] = ()
    faults: Mapping[tuple[int, str], str] = field(default_factory=dict)
    findings: Sequence[Finding] = ()
    file: str | None = None
    columns: Sequence[Mapping[str, Any]] = ()
    """Of `file`, as `fibrelab inspect` gives them, with their first readings and the key to choose them by."""
    photos: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """Each with the positions of its beams' rows."""

    def remarks(self) -> list[Finding]:
        """A fault that many files share is told once."""
        beams: dict[Finding, list[str]] = {}
        for row, look in zip(self.rows, self.looks, strict=True):
            for each in look.findings:
                text = each.message.removeprefix(f"{row.get('file')}: ")
                beams.setdefault(each.model_copy(update={"message": text}), []).append(
                    row.get("specimen", "")
                )
        shared = (
            each.model_copy(update={"message": f"{listed(names, most=4)}: {each.message}"})
            for each, names in beams.items()
        )
        return [*shared, *self.findings]


def preview(
    source: Source, rows: Sequence[Cells], sheet: Mapping[str, bytes], dropped: Collection[str]
) -> Preview:
    """`dropped` are the new files, whose beams get a row. A `sheet` that came with them says itself which do."""
    settings = read_settings(source)
    from_sheet = rows_of(sheet) or []
    beams, findings = _resolved(source, settings, [*from_sheet, *rows])
    beams = _merged(beams[: len(from_sheet)], beams[len(from_sheet) :], source)
    # A choice of columns can turn one table into several.
    split = [each for each in beams if _is_split(*each)]
    if new := {row["file"] for row, _ in split} | set(() if from_sheet else dropped):
        beams = [each for each in beams if each not in split]
        found, findings = _read(source, settings, None)
        known = {
            (name, row.get("table") or None)
            for row, _ in beams
            for name in files_in(row.get("file"), source.files)
        }
        beams += [
            (_placed({"specimen": each.id}, each), each)
            for each in found
            if each.file in new and (each.file, each.table) not in known
        ]
    rows, looks = [row for row, _ in beams], [_look(each) for _, each in beams]
    read = [(look, each) for look, (_, each) in zip(looks, beams, strict=True) if each.file]
    first = min(read, key=lambda pair: (not pair[0].doubtful, not pair[0].sketch))[1] if read else None
    columns = _columns(source, settings, first) if first else []
    file = first.file if first else None
    return Preview(
        rows, looks, faults_by_cell(rows, settings), findings, file, columns, _photos(source, rows)
    )


def _photos(source: Source, rows: Sequence[Cells]) -> dict[str, list[int]]:
    ids = [row.get("specimen", "") for row in rows]
    # While two rows have one name, or none, each must still keep its own photos.
    beams = [
        Specimen(name if ids.count(name) == 1 else f"\0{index}", file=row.get("file"), photo=row.get("photo"))
        for index, (name, row) in enumerate(zip(ids, rows, strict=True))
    ]
    found = photos_by_beam(beams, source.files)[0]
    return {
        name: [index for index, beam in enumerate(beams) if name in found[beam.id]]
        for name in sorted(filter(is_photo, source.files))
    }


def _is_split(row: Cells, beam: Specimen) -> bool:
    return (
        "file" in row and not row.get("table") and any(each.code == "table-ambiguous" for each in beam.faults)
    )


def _read(
    source: Source, settings: Settings, rows: Sequence[Specimen] | None
) -> tuple[Sequence[Specimen], Sequence[Finding]]:
    try:
        batch = read_batch(source, settings, procedure_of(settings.kind).expects, rows)
    except FibrelabError as fault:
        return (), [each for each in fault.findings if each.code != "no-batch"]
    return batch.specimens, batch.findings


def _resolved(
    source: Source, settings: Settings, rows: Sequence[Cells]
) -> tuple[list[tuple[Cells, Specimen]], Sequence[Finding]]:
    """Each row comes to name its file, so that renaming the beam cannot separate them."""
    if not rows:
        return [], ()
    given = [
        Specimen(
            row.get("specimen", ""),
            file=row.get("file") or None,
            table=row.get("table") or None,
            strengths={name: 0.0 for name in STRENGTHS if row.get(f"{name}_MPa")},
        )
        for row in rows
    ]
    beams, findings = _read(source, settings, given)
    return [(_placed(row, each), each) for row, each in zip(rows, beams, strict=True)], findings


def _placed(row: Cells, beam: Specimen) -> Cells:
    cells = row | {"file": beam.file or "", "table": beam.table or ""}
    return {name: text for name, text in cells.items() if text}


def _merged(
    from_sheet: Sequence[tuple[Cells, Specimen]], earlier: Sequence[tuple[Cells, Specimen]], source: Source
) -> list[tuple[Cells, Specimen]]:
    """A sheet's rows, over what was typed for the same records."""

    def record(row: Cells) -> tuple[str | None, ...]:
        return (row["file"], row.get("table")) if "file" in row else (row.get("specimen"),)

    typed, taken = {record(row): row for row, _ in earlier}, {record(row) for row, _ in from_sheet}
    # The files of one beam may have been dropped before the sheet that joins them.
    taken |= {
        (name, row.get("table")) for row, _ in from_sheet for name in files_in(row.get("file"), source.files)
    }
    return [
        *((typed.get(record(row), {}) | row, beam) for row, beam in from_sheet),
        *(each for each in earlier if record(each[0]) not in taken),
    ]


def _look(beam: Specimen) -> Look:
    if beam.record is None:
        return Look(None, beam.faults)
    try:
        curve = condition(beam.record)[0]
    except FibrelabError as fault:
        return Look(None, findings_of(fault))
    return Look(_sketch(curve), tuple(each for each in beam.record.findings if each.severity != "info"))


def _sketch(curve: Curve) -> Sketch:
    end, peak = float(curve.displacement.max()), float(curve.load.max())
    x, y = thinned(curve.displacement, curve.load, end, 80)
    across, up = 100 * x / (end or 1), 100 * y / (peak or 1)
    points = " ".join(f"{a:.1f},{100 - b:.1f}" for a, b in zip(across, up, strict=True))
    return Sketch(points, peak / 1000, end, AXIS_NAMES[curve.axis])


def _columns(source: Source, settings: Settings, beam: Specimen) -> list[dict[str, Any]]:
    channels, parts = settings.channels, []
    try:
        for name in files_in(beam.file, source.files):
            data = source.files.get(name, b"")
            tables = beam_tables(read_tables(name, data, channels.decimal, channels.encoding), channels)
            named = [each for each in tables if each.name == beam.table]
            parts.append((name, (named or shown(tables) or tables)[0]))
        table = joined(parts, channels)[0]
    except FibrelabError:
        return []
    names = Counter(each.name.casefold() for each in table.channels)
    columns: list[dict[str, Any]] = table.overview()["channels"]
    for index, column in enumerate(columns):
        # By name where it has one of its own, since the next file may hold its columns in another order.
        own = column["name"].strip("0123456789") and names[column["name"].casefold()] == 1
        column["key"] = column["name"] if own else str(index + 1)
        column["first"] = [
            each for each in table.values[:_FIRST_READINGS, index].tolist() if math.isfinite(each)
        ]
    return columns
