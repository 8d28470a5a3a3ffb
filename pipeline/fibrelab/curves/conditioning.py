"""From a record as it was logged to a curve: in time order, positive, zeroed, and free of false readings."""

from dataclasses import replace

import numpy as np

from fibrelab.curves.false_readings import false_start, overflow, spikes, trailer_start
from fibrelab.curves.order import in_time_order, start_of_loading
from fibrelab.curves.path import changes, longer_beside, median, runs_of, sudden_steps
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, LOP_RANGE, Curve, Floats, Mask, Record

_MIN_READINGS = 3
_MIN_LOAD_SPIKE = 0.005
"""Of the load's range: smaller ones are within the accuracy of the result."""
_MIN_GAUGE_SPIKE_MM = 0.002
_MIN_GAUGE_START_MM = 0.01
_MIN_JUMP_MM = 0.02
_FEW_BEFORE_THE_LOP = 10


def condition(record: Record, preload_N: float = 0.0) -> tuple[Curve, list[Finding]]:
    findings: list[Finding] = []
    record = _without_gaps(record, findings)
    record = _without(record, _overflows(record), "an overflow marker", findings)
    record = in_time_order(record, findings)
    record = _turned(record, findings)
    record = _without(record, _spikes(record), "a lone spike far beyond the noise", findings)
    end = trailer_start(record.load, record.displacement - record.displacement[0])
    if end < len(record.load):
        lines = listed(record.lines[end:].tolist())
        findings.append(
            info("trailer-dropped", f"Off the curve, and left out as a summary: line {lines} at the end.")
        )
        record = record.take(slice(end))
    record = record.take(slice(start_of_loading(record.load, record.displacement, preload_N), None))
    gauge, deflection = (
        record.displacement - record.displacement[0],
        _second_gauge(record.deflection, record.load),
    )
    time, ticks = _clock(record)
    ticks = _without_stops(ticks, gauge)
    return Curve(
        record.load, gauge, record.axis, time, deflection, record.twins, record.cells, ticks
    ), findings


def at_bottom_face(curve: Curve, beam: Geometry) -> Curve:
    """CMOD = CMOD_y h / (h + y) for a gauge at y below the beam (EN 14651, 9.1)."""
    if curve.axis != "cmod" or not beam.gauge_offset_mm:
        return curve
    depth = beam.full_depth()
    return replace(curve, displacement=curve.displacement * depth / (depth + beam.gauge_offset_mm))


def _clock(record: Record) -> tuple[Floats | None, Floats]:
    """The time, if it is of any use, and the ticks. Readings that share a time are spread evenly up to the next."""
    time = record.time
    if time is not None and np.isfinite(time).all():
        rows = runs_of(time)[:-1]
        if len(rows) == len(time):
            return time, time - time[0]
        if len(rows) > 2:
            usual = (time[rows[-1]] - time[rows[1]]) / (rows[-1] - rows[1])
            times = np.append(time[rows], time[-1] + usual * (len(time) - rows[-1]))
            return time, np.interp(np.arange(len(time)), np.append(rows, len(time)), times) - time[0]
    return None, np.append(0.0, np.cumsum(np.maximum(abs(np.diff(record.lines)), 1)))


def _without_stops(ticks: Floats, gauge: Floats) -> Floats:
    """A logger that stops with the machine leaves a long wait, over which the gauge moves no more than usual."""
    waits = changes(ticks)
    beside = longer_beside(waits)
    for row in np.flatnonzero(waits > 10 * beside)[:100].tolist():
        steps = abs(np.diff(gauge[max(row - 5, 0) : row + 7]))
        if abs(gauge[row + 1] - gauge[row]) <= 3 * median(steps) + _MIN_GAUGE_SPIKE_MM:
            ticks = np.append(ticks[: row + 1], ticks[row + 1 :] - waits[row] + beside[row])
    return ticks


def _without(record: Record, false: Mask, cause: str, findings: list[Finding]) -> Record:
    if not false.any():
        return record
    lines = record.lines[false]
    more = f" and {len(lines) - 12} more" if len(lines) > 12 else ""
    named = ", ".join(map(str, lines[:12].tolist())) + more
    findings.append(
        warning(
            "reading-dropped", f"Readings left out for {cause}: line {named}. The others count.", doubts=()
        )
    )
    return record.take(~false)


def _without_gaps(record: Record, findings: list[Finding]) -> Record:
    present = np.isfinite(record.load) & np.isfinite(record.displacement)
    if np.count_nonzero(present) < _MIN_READINGS:
        raise FibrelabError.of(
            "too-few-readings",
            f"only {present.sum()} rows hold a number for both load and {AXIS_NAMES[record.axis]}.",
            "Check the channels and their decimal mark, or export the test again.",
        )
    return _without(record, ~present, "a missing number or an overflow marker", findings)


def _overflows(record: Record) -> Mask:
    return (overflow(record.load, gauge=False) & ~_coarse_rise(record)) | overflow(
        record.displacement, gauge=True
    )


def _coarse_rise(record: Record) -> Mask:
    """Where only a few readings lead up to the LOP, the true peak stands as alone as a false reading would."""
    sizes, start = abs(record.load), record.displacement[: _FEW_BEFORE_THE_LOP + 1]
    marked = np.zeros(len(sizes), dtype=bool)
    if abs(start[-1] - start[0]) >= LOP_RANGE:
        marked[: np.argmax(abs(start - start[0]) >= LOP_RANGE) + 1] = True
        marked &= sizes < 200 * median(sizes)
    return marked


def _rises(gauge: Floats, load: Floats) -> bool:
    """By the way that it moves for most of the time under load, which no slip or false reading decides."""
    if len(gauge) < 10:
        return bool(gauge[-1] >= gauge[0])
    loaded = gauge[load >= 0.05 * np.partition(load, -4)[-4]]
    return float(changes(loaded[:: len(loaded) // 400 + 1]).clip(-_MIN_JUMP_MM, _MIN_JUMP_MM).sum()) >= 0


def _turned(record: Record, findings: list[Finding]) -> Record:
    turned = []
    if record.load.sum() < 0:
        cells = None if record.cells is None else -record.cells
        record, turned = replace(record, load=-record.load, cells=cells), ["load"]
    if not _rises(record.displacement, record.load):
        twins = None if record.twins is None else -record.twins
        record = replace(record, displacement=-record.displacement, twins=twins)
        turned.append(AXIS_NAMES[record.axis])
    if turned:
        findings.append(info("sign-turned", f"Logged as negative, and turned positive: {listed(turned)}."))
    return record


def _spikes(record: Record) -> Mask:
    load, gauge, top = record.load, record.displacement, record.load.max()
    minimum = _MIN_LOAD_SPIKE * 2 * abs(median(load))
    marked = spikes(load, max(minimum, 1e-4 * (top - load.min())), gauge, _MIN_JUMP_MM) & ~_coarse_rise(
        record
    )
    # A dip that comes with a leap of the gauge is an unstable crack.
    for start, end in (marked[1:] != marked[:-1]).nonzero()[0].reshape(-1, 2).tolist():
        if load[start + 1] < load[start] and start in sudden_steps(gauge, _MIN_JUMP_MM):
            marked[start : end + 1] = False
    marked |= spikes(gauge, _MIN_GAUGE_SPIKE_MM, load, 0.25 * top)
    if not marked[1]:
        marked[0] = (false_start(gauge, _MIN_GAUGE_START_MM) and load[1] - load[0] < 0.1 * top) or (
            load[0] > load[1] and false_start(load, 0.1 * top)
        )
    return marked


def _second_gauge(deflection: Floats | None, load: Floats) -> Floats | None:
    """Deflection beside CMOD, with false readings bridged. None where too many are missing."""
    if deflection is None or np.isfinite(deflection).mean() < 0.95:
        return None
    good = np.flatnonzero(np.isfinite(deflection))
    good = good[~overflow(deflection[good], gauge=True)]
    good = good[~spikes(deflection[good], _MIN_GAUGE_SPIKE_MM, load[good], 0.25 * load.max())]
    bridged: Floats = np.interp(np.arange(len(deflection)), good, deflection[good])
    bridged -= bridged[0]
    return bridged if _rises(bridged, load) else -bridged
