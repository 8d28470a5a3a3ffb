"""Which way a record runs, and where in it the test's loading starts."""

from dataclasses import replace

import numpy as np

from fibrelab.curves.path import first, median, noise
from fibrelab.curves.thresholds import MIN_PLAY_MM, MIN_SHIFT_MM, NOISE_BAND, PRELOAD_N, WIDEST_GAP_MM
from fibrelab.model.finding import Finding, info
from fibrelab.model.record import LOP_RANGE, Floats, Record


def in_time_order(record: Record, findings: list[Finding]) -> Record:
    """Rows that someone has sorted are put back, but only if the curve is no rougher for it."""
    time = record.time
    if time is not None and not np.any(time[1:] < time[:-1]):
        return record
    reordered = info("rows-reordered", "The rows were not in the order of the test, and were put in it.")
    if time is not None and np.any(time[1:] > time[:-1]):
        ordered = record.take(np.argsort(time, kind="stable"))
        if np.isfinite(time).all() and _roughness(ordered) <= _roughness(record) * (1 + 1e-6):
            findings.append(reordered)
            return ordered
        line = record.place(first(time[1:] < time[:-1]) + 1)
        findings.append(info("time-unusable", f"Time runs backwards at line {line}, so no rate was checked."))
        record, time = replace(record, time=None), None
    # A time that only falls either counts down or heads a file with the newest row first. The curve tells which.
    forwards, backwards = (_first_rise(record.load[::way], record.displacement[::way]) for way in (1, -1))
    margin = 1 if time is not None else 10
    if -MIN_SHIFT_MM < backwards < abs(forwards) / margin and abs(forwards) > WIDEST_GAP_MM:
        findings.append(reordered)
        return record.take(slice(None, None, -1))
    return record if time is None else replace(record, time=-time)


def _roughness(record: Record) -> float:
    return sum(
        float(abs(np.diff(each)).sum() / (np.ptp(each) or 1)) for each in (record.load, record.displacement)
    )


def _first_rise(load: Floats, gauge: Floats) -> float:
    """How far the gauge opens until the load has risen by a quarter of its peak. A test starts at its stiffest."""
    load, travel = abs(load), median(gauge[-3:]) - median(gauge[:3])
    risen = first(load - load[0] >= load.max() / 4)
    opened = float((gauge.take(risen, mode="clip") - gauge[0]) * np.sign(travel))
    # A load that comes at once on a gauge that stands is a last row of zero, read backwards.
    return abs(travel) if risen < 3 and abs(opened) < MIN_PLAY_MM else opened


def start_of_loading(load: Floats, gauge: Floats, preload: float) -> int:
    """The foot of the last rise before the beam cracks: after any idle time and preload cycles."""
    half = first(load >= (load[0] + load.max()) / 2)
    if half < 3:
        return 0
    load, gauge, rows = load[: half + 1], gauge[: half + 1], np.arange(half + 1)
    height, band = load[-1] - load[0], NOISE_BAND * noise(load)
    seated = load[0] + min(max(PRELOAD_N, preload), 0.4 * height)
    cycled = np.maximum.accumulate(load) > seated + 0.1 * height
    resting = load <= np.where(cycled, seated, load[0] + band + 0.005 * height)
    last_rest = np.maximum.accumulate(rows * resting)
    # A beam that has opened this far under load may be cracked, and unloading it starts no new test.
    foot = last_rest[min(first(gauge - gauge[last_rest] > LOP_RANGE), half)]
    pace = 0.2 * height / max(first(load[foot:] >= load[foot] + 0.2 * height), 1)
    # Against a slow rise, the load is furthest behind where the waiting ends.
    behind = pace / 4 * rows[: foot + 1] - (load[: foot + 1] - load[0])
    return min(int(behind.argmax()), half - 1) if behind.max() > band else 0
