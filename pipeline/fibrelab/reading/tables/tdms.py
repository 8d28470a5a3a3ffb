"""National Instruments TDMS files: each group is a table, unless one test is spread over several."""

import io
import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fibrelab.model.finding import FibrelabError, missing_extra, warning
from fibrelab.model.record import Floats
from fibrelab.reading import limits
from fibrelab.reading.tables.cells import typed_number
from fibrelab.reading.tables.headers import declared, with_load_by_unit
from fibrelab.reading.tables.table import Channel, Table, beside
from fibrelab.reading.tables.tdms_scales import why_unscaled
from fibrelab.reading.tables.text import unreadable
from fibrelab.reading.units import FACTORS, dimension, known_unit, spelled
from fibrelab.reading.vocabulary import role

_LEAD_IN = 28
_BIG_ENDIAN = 1 << 6
_NEVER_CLOSED = 2**64 - 1
_SAME_LENGTH_SHARE = 0.005
"""Channels of one rate may end this far apart. Were it their rates that differ, the gauge would be 0.02 mm out."""
_SAME_START_S = 1.0
"""Channels of one task may be stamped one after another."""
_LABVIEW_ZERO = np.datetime64("1904-01-01")
"""The start time of a waveform that has none."""

_Column = tuple[Channel, Floats]
_Timing = tuple[float | None, float, float]
"""The epoch, the first time and the increment."""


def is_tdms(data: bytes) -> bool:
    return data.startswith(b"TDSm")


def read_tdms(file: str, data: bytes) -> list[Table]:
    try:
        from nptdms import TdmsFile
    except ImportError:
        raise missing_extra("tdms", f"{file}: reading TDMS") from None
    _refuse_if_cut(file, data)
    try:
        with TdmsFile.open(io.BytesIO(data)) as opened:
            groups = {each.name: found for each in opened.groups() if (found := _columns(file, each, opened))}
            unfinished = opened.file_status.channel_statuses is not None
    except (FibrelabError, MemoryError):
        raise
    except Exception as fault:
        raise unreadable(file, f"the TDMS file is damaged ({fault}).", "Copy or export it again.") from fault
    caution = warning(
        "file-unfinished",
        f"{file}: the logger did not finish writing it, so its last readings may be missing or false.",
        "Check the curve, and give the reason under accept in the sheet.",
    )
    return [replace(_table(file, *each), findings=(caution,) * unfinished) for each in _tests(groups)]


def _refuse_if_cut(file: str, data: bytes) -> None:
    """Each segment states its length. npTDMS reads what there is of a short one, and only logs that."""
    end = 0
    while end + _LEAD_IN <= len(data) and data.startswith(b"TDSm", end):
        (length,) = struct.unpack_from(">Q" if data[end + 4] & _BIG_ENDIAN else "<Q", data, end + 12)
        if length == _NEVER_CLOSED:
            # What the segment says of its channels must be there, or it would be passed over without a sign.
            (described,) = struct.unpack_from(">Q" if data[end + 4] & _BIG_ENDIAN else "<Q", data, end + 20)
            length = max(len(data) - end - _LEAD_IN, described)
        end += _LEAD_IN + length
    if end > len(data) or 0 < len(data) - end < _LEAD_IN:
        cause = f"the TDMS file is cut short after {len(data):,} bytes, in the middle of a segment."
        raise unreadable(file, cause, "Copy or export it again.")


def _columns(file: str, group: Any, opened: Any) -> list[_Column]:
    """The group's channels, and then a time for each way in which their waveforms are timed."""
    stored = [each for each in group.channels() if len(each)]
    _check_size(file, [len(each) for each in stored])
    read = [(each, column) for each in stored if (column := _column(each, group, opened))]
    timings = [None if channel.role == "time" else _timing(each.properties) for each, (channel, _) in read]
    distinct = set(timings) - {None}
    lengths = [len(values) for _, (_, values) in read]
    timed = [len(values) for _, (channel, values) in read if channel.role == "time"]
    columns: list[_Column] = []
    clocks: dict[_Timing, int] = {}
    starts = [_start(each.properties) for each, _ in read]
    begun = next(filter(None, [*(each[0] for each in timings if each), *starts]), 0.0)
    for (_, (channel, values)), timing, start in zip(read, timings, starts, strict=True):
        alike = [index for index, each in enumerate(lengths) if _same_length(each, len(values))]
        own = timing or next((timings[each] for each in alike if timings[each] and len(distinct) == 1), None)
        if any(_same_length(each, len(values)) for each in timed) and (not timing or len(distinct) == 1):
            source = group.name
        elif own:
            source, clocks[own] = f"{group.name} {own}", max(clocks.get(own, 0), len(values))
        else:
            source = f"{group.name} {max(lengths[each] for each in alike)}"
        if not timing and start and abs(start - begun) > _SAME_START_S:
            source += f" from {start:.0f}"  # Without an increment, nothing tells how many rows later that is.
        columns.append((replace(channel, source=source), values))
    return columns + [
        (
            Channel("Time", "s", "time", "Time", f"{group.name} {each}", each[0]),
            each[1] + each[2] * np.arange(count),
        )
        for each, count in clocks.items()
    ]


def _same_length(one: int, other: int) -> bool:
    return abs(one - other) <= max(_SAME_LENGTH_SHARE * one, 1)


def _column(stored: Any, group: Any, opened: Any) -> _Column | None:
    """None for what holds no numbers. A scale that fails is a fault only if the channel is used."""
    label = str(stored.properties.get("unit_string") or stored.properties.get("NI_UnitDescription", ""))
    channel = declared(stored.name, label)
    if (unit := spelled(label)) and not dimension(unit):
        # Here volts are no default label: DAQmx writes the unit of the scale that it applied.
        channel = replace(channel, unit=unit, role=role(channel.name, unit))
    unscaled = why_unscaled(stored.properties, group.properties, opened.properties)
    try:
        values = np.full(len(stored), np.nan) if unscaled else stored[:]
    except MemoryError:
        raise
    except Exception as fault:
        stored.read_data(scaled=False)  # If this fails too, it is the file that is damaged.
        values, unscaled = np.full(len(stored), np.nan), f"its scale cannot be applied ({fault})"
    if values.dtype.kind == "M":
        channel = replace(channel, unit="s", role="time", epoch=_epoch(values[0]))
        values = (values - values[0]) / np.timedelta64(1, "s")
    elif values.dtype.kind not in "fiu":
        return None
    return replace(channel, unscaled=unscaled), values.astype(float)


def _timing(properties: Any) -> _Timing | None:
    if not (step := typed_number(str(properties.get("wf_increment")))) > 0:
        return None
    factor = FACTORS["time"].get(known_unit(str(properties.get("wf_xunit_string", ""))) or "s", 1.0)
    start, offset = properties.get("wf_start_time"), factor * float(properties.get("wf_start_offset") or 0)
    return _start(properties), offset + (float(start) if isinstance(start, int | float) else 0), factor * step


def _start(properties: Any) -> float | None:
    start = properties.get("wf_start_time")
    return _epoch(start) if isinstance(start, np.datetime64) and start != _LABVIEW_ZERO else None


def _epoch(moment: np.datetime64) -> float:
    return float((moment - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


def _tests(groups: dict[str, list[_Column]]) -> Iterator[tuple[str, list[_Column]]]:
    """A group without a load is joined to the load's, if it has a kind of gauge that is missing there."""
    roles = {
        name: {each.role for each in with_load_by_unit([c for c, _ in found])}
        for name, found in groups.items()
    }
    loaded = [name for name in groups if "load" in roles[name]]
    held = {each for name in loaded for each in roles[name]}
    wanted = {"cmod", "deflection"} - held if len(loaded) == 1 or not held & {"cmod", "deflection"} else set()
    bare = len(loaded) == 1 and held <= {"load", "time"}
    gauges = [name for name in groups if name not in loaded and (bare or roles[name] & wanted)]
    together = [*loaded, *gauges] if loaded and gauges else []
    if together:
        yield together[0], [column for name in together for column in groups[name]]
    yield from ((name, found) for name, found in groups.items() if name not in together)


def _table(file: str, name: str, columns: Sequence[_Column]) -> Table:
    _check_size(file, [len(values) for _, values in columns])
    values = beside([values for _, values in columns])
    return Table(
        name, with_load_by_unit([each for each, _ in columns]), values, np.arange(1, len(values) + 1)
    )


def _check_size(file: str, lengths: Sequence[int]) -> None:
    rows = max(lengths, default=0)
    limits.check(file, rows, limits.ROWS, "rows")
    limits.check(file, rows * len(lengths), limits.CELLS, "cells")
