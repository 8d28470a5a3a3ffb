"""From a record as it was logged to a curve: in time order, positive, zeroed, and free of false readings."""

from dataclasses import replace

import numpy as np

from fibrelab.curves.false_readings import Mask, false_start, overflow, spikes, trailer_start
from fibrelab.curves.path import median
from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.geometry import Geometry
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Curve, Floats, Record

_LEAST_READINGS = 3
_LEAST_LOAD_SPIKE = 0.005
"""Of the load's range: smaller ones are within the accuracy of the result."""
_LEAST_GAUGE_SPIKE_MM = 0.002
_LEAST_GAUGE_START_MM = 0.01
_LONGEST_BURST = 3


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
    zeroed = record.displacement - record.displacement[0]
    return Curve(record.load, zeroed, record.axis, record.time, _second_gauge(record.deflection)), findings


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
    return overflow(record.load, gauge=False) | overflow(record.displacement, gauge=True)


def _rises(gauge: Floats) -> bool:
    """By the main excursion, which a false reading or two does not decide."""
    return (
        float(np.sum(np.clip(gauge - median(gauge[:3]), -5, 5))) >= 0
        if len(gauge) > 9
        else gauge[-1] >= gauge[0]
    )


def _turned(record: Record, findings: list[Finding]) -> Record:
    turned = []
    if record.load.sum() < 0:
        record, turned = replace(record, load=-record.load), ["load"]
    if not _rises(record.displacement):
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
    # A dip of the load that lasts may be an unstable crack, so only a single low reading is a spike.
    marked = spikes(load, max(least_load, 1e-4 * np.ptp(load)), longest_up=_LONGEST_BURST, longest_down=1)
    marked[1:] &= ~((np.diff(load) < 0) & (np.diff(gauge) > 0.02))
    marked |= spikes(gauge, _LEAST_GAUGE_SPIKE_MM, longest_up=_LONGEST_BURST, longest_down=_LONGEST_BURST)
    if not marked[1]:
        marked[0] = (
            false_start(gauge, _LEAST_GAUGE_START_MM) and abs(load[1] - load[0]) < 0.1 * load.max()
        ) or (load[0] > load[1] and false_start(load, 0.1 * load.max()))
    return marked


def _second_gauge(deflection: Floats | None) -> Floats | None:
    """Deflection beside CMOD, with false readings bridged. None where too many are missing."""
    if deflection is None or np.isfinite(deflection).mean() < 0.95:
        return None
    good = np.flatnonzero(np.isfinite(deflection))
    good = good[~overflow(deflection[good], gauge=True)]
    burst = {"longest_up": _LONGEST_BURST, "longest_down": _LONGEST_BURST}
    good = good[~spikes(deflection[good], _LEAST_GAUGE_SPIKE_MM, **burst)]
    bridged: Floats = np.interp(np.arange(len(deflection)), good, deflection[good])
    bridged -= bridged[0]
    return bridged if _rises(bridged) else -bridged
