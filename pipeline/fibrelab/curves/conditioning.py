"""From a record as it was logged to a curve: in time order, positive, zeroed, and free of false readings."""

from dataclasses import replace

import numpy as np

from fibrelab.curves.false_readings import Mask, false_start, overflow, spikes, trailer_start
from fibrelab.curves.fracture import BROKEN_SHARE
from fibrelab.curves.path import crossing, median, sudden_steps
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, LOP_RANGE, WIDEST_GAP_MM, Curve, Floats, Record

_LEAST_READINGS = 3
_LEAST_LOAD_SPIKE = 0.005
"""Of the load's range: smaller ones are within the accuracy of the result."""
_LEAST_GAUGE_SPIKE_MM = 0.002
_LEAST_GAUGE_START_MM = 0.01
_LEAST_JUMP_MM = 0.02
_FEW_BEFORE_THE_LOP = 10


def condition(record: Record) -> tuple[Curve, list[Finding]]:
    findings: list[Finding] = []
    record = _without_gaps(record, findings)
    record = _in_time_order(record, findings)
    record = _without(record, _overflows(record), "an overflow marker", findings)
    record = _turned(record, findings)
    record = _without(record, _spikes(record), "a lone spike far beyond the noise", findings)
    end = trailer_start(record.load, record.displacement - record.displacement[0])
    if end < len(record.load):
        lines = listed(record.lines[end:].tolist())
        findings.append(
            info("trailer-dropped", f"Off the curve, and left out as a summary: line {lines} at the end.")
        )
        record = _take(record, slice(end))
    record = _while_the_gauge_holds(
        replace(record, displacement=record.displacement - record.displacement[0])
    )
    deflection = _second_gauge(record.deflection, record.load)
    return Curve(record.load, record.displacement, record.axis, record.time, deflection), findings


def at_bottom_face(curve: Curve, beam: Geometry) -> Curve:
    """CMOD = CMOD_y h / (h + y) for a gauge at y below the beam (EN 14651, 9.1)."""
    if curve.axis != "cmod" or not beam.gauge_offset_mm:
        return curve
    depth = beam.full_depth()
    return replace(curve, displacement=curve.displacement * depth / (depth + beam.gauge_offset_mm))


def _take(record: Record, rows: Mask | slice | np.ndarray) -> Record:
    columns = ("load", "displacement", "lines", "time", "deflection")
    return replace(
        record, **{name: values[rows] for name in columns if (values := getattr(record, name)) is not None}
    )


def _without(record: Record, false: Mask, cause: str, findings: list[Finding]) -> Record:
    if not false.any():
        return record
    lines = record.lines[false]
    more = f" and {len(lines) - 12} more" if len(lines) > 12 else ""
    named = ", ".join(map(str, lines[:12].tolist())) + more
    findings.append(
        warning("reading-dropped", f"Readings left out for {cause}: line {named}. The others count.")
    )
    return _take(record, ~false)


def _without_gaps(record: Record, findings: list[Finding]) -> Record:
    present = np.isfinite(record.load) & np.isfinite(record.displacement)
    if present.sum() < _LEAST_READINGS:
        raise FibrelabError.of(
            "too-few-readings",
            f"only {present.sum()} rows hold a number for both load and {AXIS_NAMES[record.axis]}. Check the "
            "channels and their decimal mark, or export the test again.",
        )
    return _without(record, ~present, "a missing number or an overflow marker", findings)


def _in_time_order(record: Record, findings: list[Finding]) -> Record:
    """Rows that someone has sorted are put back, but only if the curve is no rougher for it."""
    time = record.time
    if time is None or not np.any(time[1:] < time[:-1]):
        return record
    order = np.argsort(time, kind="stable")
    if np.isfinite(time).all() and _roughness(_take(record, order)) <= _roughness(record) * (1 + 1e-6):
        findings.append(
            info("rows-reordered", "The rows were not in the order of their times, and were put in it.")
        )
        return _take(record, order)
    line = record.lines[1:][time[1:] < time[:-1]][0]
    text = f"Time runs backwards at line {line}, so the rows were taken in the file's order and no rate was checked."
    findings.append(info("time-unusable", text))
    return replace(record, time=None)


def _roughness(record: Record) -> float:
    return sum(
        float(abs(np.diff(each)).sum() / (np.ptp(each) or 1)) for each in (record.load, record.displacement)
    )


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
    """By the main excursion under load, which neither a false reading nor a gauge taken off afterwards decides."""
    if len(gauge) < 10:
        return bool(gauge[-1] >= gauge[0])
    loaded = load >= 0.05 * np.partition(load, -4)[-4]
    return float(np.sum(np.clip(gauge[loaded] - median(gauge[:3]), -5, 5))) >= 0


def _turned(record: Record, findings: list[Finding]) -> Record:
    turned = []
    if record.load.sum() < 0:
        record, turned = replace(record, load=-record.load), ["load"]
    if not _rises(record.displacement, record.load):
        record, turned = (
            replace(record, displacement=-record.displacement),
            [*turned, AXIS_NAMES[record.axis]],
        )
    if turned:
        findings.append(info("sign-turned", f"Logged as negative, and turned positive: {listed(turned)}."))
    return record


def _spikes(record: Record) -> Mask:
    load, gauge = record.load, record.displacement
    least_load = _LEAST_LOAD_SPIKE * 2 * abs(median(load))
    marked = spikes(load, max(least_load, 1e-4 * np.ptp(load)), gauge, _LEAST_JUMP_MM) & ~_coarse_rise(record)
    # A dip that comes with a leap of the gauge is an unstable crack.
    for start, end in np.flatnonzero(np.diff(marked)).reshape(-1, 2).tolist():
        if load[start + 1] < load[start] and start in sudden_steps(gauge, _LEAST_JUMP_MM):
            marked[start : end + 1] = False
    marked |= spikes(gauge, _LEAST_GAUGE_SPIKE_MM, load, 0.25 * load.max())
    if not marked[1]:
        marked[0] = (false_start(gauge, _LEAST_GAUGE_START_MM) and load[1] - load[0] < 0.1 * load.max()) or (
            load[0] > load[1] and false_start(load, 0.1 * load.max())
        )
    return marked


def _while_the_gauge_holds(record: Record) -> Record:
    """Once the load is gone for good the gauge may spring open or fall off, and that is no opening of the crack."""
    load, gauge = record.load, record.displacement
    lop = load[: crossing(gauge, LOP_RANGE) or None].max()
    last = len(load) - 1 - int(np.argmax(load[::-1] >= BROKEN_SHARE * lop))
    reach = gauge[: last + 1].max()
    if gauge[last] < reach - _LEAST_JUMP_MM:
        beyond = np.flatnonzero(gauge[last:] > reach)
        return _take(record, slice(last + beyond[0])) if len(beyond) else record
    if last not in sudden_steps(gauge, WIDEST_GAP_MM) or (reach > WIDEST_GAP_MM and gauge[last + 1] < reach):
        return record
    # A beam that snaps has no strength on the way to wherever the gauge lands: the load is gone where it stood.
    snapped = _take(record, np.append(np.arange(last + 1), last))
    return replace(snapped, load=load[: last + 2], displacement=np.append(gauge[: last + 1], reach))


def _second_gauge(deflection: Floats | None, load: Floats) -> Floats | None:
    """Deflection beside CMOD, with false readings bridged. None where too many are missing."""
    if deflection is None or np.isfinite(deflection).mean() < 0.95:
        return None
    good = np.flatnonzero(np.isfinite(deflection))
    good = good[~overflow(deflection[good], gauge=True)]
    good = good[~spikes(deflection[good], _LEAST_GAUGE_SPIKE_MM, load[good], 0.25 * load.max())]
    bridged: Floats = np.interp(np.arange(len(deflection)), good, deflection[good])
    bridged -= bridged[0]
    return bridged if _rises(bridged, load) else -bridged
