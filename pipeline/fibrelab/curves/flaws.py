"""What may be wrong with the readings of a curve, each with the curves that the beam may have had instead."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course
from fibrelab.curves.false_readings import MIN_READINGS, held
from fibrelab.curves.path import changes, first, longer_beside, median, noise
from fibrelab.model.correction import Correction
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Curve, Floats, Mask

ACCEPT = "Check the curve. Give the reason under accept in the sheet to take the values as read, or exclude the beam."


@dataclass(frozen=True, eq=False)
class Flaw:
    code: str
    statement: str
    instead: Sequence[Curve]
    advice: str = ACCEPT
    offer: Correction | None = None
    ordinary: bool = False
    """Not worth a word unless it casts doubt."""


def giving(offer: Correction) -> str:
    """The advice that goes with an offer."""
    cells = listed(f"{key} = {value:g}" for key, value in offer.model_dump(exclude_none=True).items())
    return f"Give {cells} in the sheet, with the reason under correction."


def ending_at(reach: float) -> Correction:
    return Correction(valid_to_mm=int(100 * reach + 1e-6) / 100)


def load_zero(curve: Curve, whole: Course, preload: float, given: float) -> Iterator[Flaw]:
    """The lowest load that the `whole` record rests at is the zero, or a preload. `given` is already subtracted."""
    load = curve.load
    foot = load[: first(load > load[0] + 0.03 * load.max())]
    fitted = _line_at_start(foot) if len(foot) > 3 else load[0]
    start = float(max(fitted, foot.min(initial=load[0])))
    slack = limit.NOISE_PEAK * noise(load[: max(len(foot), 40)]) * min(3 / max(len(foot), 1) ** 0.5, 1) + 1e-6
    slack += 2 * whole.load_hum + limit.DOUBT_SHARE * limit.PRELOAD_N
    # Rows of exactly zero at the end are written by the software, and show nothing of the cell.
    count = len(whole.load) - first(whole.load[::-1] != 0)
    level = (whole.load + limit.NOISE_REACH * whole.load_noise)[:count]
    zero = min(start, np.maximum(level[1:], level[:-1]).min(initial=start))
    # A correction that raises every load must not pass itself off as a preload.
    allowed = preload if given < 0 else max(limit.PRELOAD_N, preload)
    if not -slack <= zero <= allowed + slack:
        offer = Correction(load_zero_kN=round((given + zero) / 1e3, 2))
        real = " If the load is real, give preload_kN under [test] in batch.toml." if zero > 0 else ""
        yield Flaw(
            "load-offset",
            f"The load reads {zero / 1e3:.2f} kN at its lowest rest, so the load cell may not have been zeroed.",
            [
                replace(
                    curve,
                    load=curve.load - limit.MARGIN * zero,
                    fractured=curve.fractured and zero > -limit.PRELOAD_N,
                )
            ],
            giving(offer) + real,
            offer,
            ordinary=zero < 0,
        )


def _line_at_start(values: Floats) -> float:
    """The least-squares line through evenly spaced values, at the first of them."""
    count = len(values)
    return float((4 * count - 2 - 6 * np.arange(count)) @ values) / (count * (count + 1))


def load_drift(curve: Curve, whole: Course, preload: float) -> Iterator[Flaw]:
    """A beam that is unloaded at the end, and left so, shows the load cell's zero once more."""
    rest, furthest = whole.load[-limit.FLANK_STEPS // 2 :], whole.gauge.argmax()
    level, start = float(rest.mean()), max(float(curve.load[0]), 0)
    if (
        rest.max() - rest.min() <= limit.NOISE_BAND * whole.load_noise[-1] + limit.DOUBT_SHARE * level
        and whole.gauge[-1] < whole.gauge[furthest] - limit.MIN_RETREAT_MM
        and start + max(limit.PRELOAD_N, preload) < level < limit.UNLOADING_SHARE * whole.load[furthest]
    ):
        drift = limit.MARGIN * (level - start) * curve.clock / whole.time[furthest]
        text = (
            f"After the final unloading the load rests at {level / 1e3:.2f} kN, so its zero may have drifted."
        )
        yield Flaw("load-offset", text, [replace(curve, load=curve.load - drift)])


def clipping(curve: Curve, course: Course) -> Iterator[Flaw]:
    """A top that is flat to the last digit, or to within the noise, between steep sides."""
    load, top = curve.load, curve.load.max()
    count, scatter = course.load_count, noise(load[:: len(load) // 20_000 | 1])
    level = median(load[load >= top - 5 * scatter])
    for height, band, fewest in ((top, count / 2, 3), (level, 1.5 * max(scatter, count), 8)):
        on_top = load >= height - band
        flat, near = np.count_nonzero(on_top), np.count_nonzero(load >= height - max(9 * band, 5e-4 * top))
        if flat < max(fewest, limit.CLIPPED_WIDTH_RATIO * near) or (band > count and course.load_hum):
            continue
        drawn = len(load) < MIN_READINGS or _is_drawn(load[: first(on_top)])
        if not drawn and np.ptp(curve.displacement[on_top]) > limit.CLIPPED_SPAN_MM:
            clipped = load >= height - band - limit.NOISE_BAND * scatter
            yield Flaw(
                "load-clipped",
                f"The load stands at {top / 1e3:.2f} kN for {flat} readings, as it does at the end of its range. The "
                "beam may have carried more.",
                [replace(curve, load=load * (1 + limit.UNKNOWN_LOAD_SHARE * clipped))],
            )
            return


def sticking(curve: Curve) -> Iterator[Flaw]:
    """A marker such as 9999, or the last reading, in place of the load or of one of its cells."""
    reach = np.maximum.accumulate(curve.displacement)
    for cell in [curve.load] if curve.cells is None else curve.cells.T:
        if not len(runs := held(cell).tolist()):
            continue
        low, high = curve.load.copy(), curve.load.copy()
        for start, end in runs:
            beside = cell[start - 1], cell[min(end, len(cell) - 1)]
            unknown = limit.UNKNOWN_LOAD_SHARE * (reach[end - 1] - reach[start] > limit.MIN_SHIFT_MM)
            low[start:end] += (1 - unknown) * min(beside) - cell[start]
            high[start:end] += (1 + unknown) * max(beside) - cell[start]
        places = listed(dict.fromkeys(f"{reach[start]:.2f}" for start, _ in runs), most=5)
        yield Flaw(
            "load-clipped",
            f"At a {AXIS_NAMES[curve.axis]} of {places} mm the load stands at one value, as it does where a logger "
            "writes a marker or holds its last reading.",
            [replace(curve, load=each) for each in (low, high)],
            ordinary=True,
        )


def late_start(curve: Curve) -> Iterator[Flaw]:
    """A marker near zero passes for the rest before the test, so the gauge is zeroed where it ends, under load."""
    load, top = curve.load, curve.load.max()
    row = first(load > load[0] + 0.25 * top)
    rises, opened = changes(load[row - 1 : row + MIN_READINGS]), curve.displacement[row - 1 : row + 1]
    if (
        len(rises) == MIN_READINGS
        and rises[0] > max(0.25 * top, 3 * rises[1:].max())
        and abs(opened[1] - opened[0]) < limit.MIN_RETREAT_MM
        and not _is_drawn(load[row:])
    ):
        yield Flaw(
            "load-clipped",
            f"The load leaps to {load[row] / 1e3:.2f} kN in one reading, so the start of the test may be lost.",
            [replace(curve, load=load * (1 + limit.UNKNOWN_LOAD_SHARE))],
        )


def _is_drawn(load: Floats) -> bool:
    """Whether it is a few straight lines, to its last digit. Such a curve may have a true plateau."""
    digit = next(
        (each for each in (10, 1, 0.1, 0.01) if np.allclose(load / each, np.round(load / each), 0, 1e-5)), 0
    )
    bends = abs(np.diff(load[:: len(load) // 48 + 1], 2)) > 2.001 * digit + 1e-9 * load.max(initial=0)
    return bool(np.count_nonzero(bends) < min(len(bends) / 2, 10))


def dips(curve: Curve, course: Course) -> Iterator[Flaw]:
    """Under control by the gauge, a slip does not show as one: the machine unloads the beam, and loads it again."""
    onward = np.flatnonzero(course.gauge >= course.reach)
    load, gauge = course.load[onward], course.gauge[onward]
    sheds = (load[2:] < (1 - limit.DIP_SHARE) * load[:-2]) & (load[:-2] > 0.1 * load.max())
    for start in np.flatnonzero(sheds & (gauge[:-2] > limit.RATE_CHANGE_MM))[:5].tolist():
        end = start + 2 + first(load[start + 2 :] > 0.95 * load[start])
        if (
            end < len(load)
            and limit.MIN_RETREAT_MM < (size := gauge[end] - gauge[start]) < 2 * limit.SETTLED_MM
        ):
            yield Flaw(
                "gauge-slip",
                f"At a {AXIS_NAMES[curve.axis]} of {gauge[start]:.2f} mm the load falls away, and is back "
                f"{size:.2g} mm later. A machine that is controlled by the gauge answers a slip so.",
                [_without_dip(curve, course.edges[onward[start]], course.edges[onward[end]], size)],
            )
            return


def _without_dip(curve: Curve, start: int, end: int, size: float) -> Curve:
    gauge = np.append(curve.displacement[:start], curve.displacement[end:] - size)
    return Curve(np.delete(curve.load, slice(start, end)), gauge, curve.axis, fractured=curve.fractured)


def gaps(curve: Curve, course: Course, weighed: Mask) -> Iterator[Flaw]:
    """Where the crack runs, or the logger pauses. Only the steps that are `weighed` count."""
    rows = np.minimum(course.edges, len(curve.load) - 1)
    reach, waits = np.maximum.accumulate(curve.displacement)[rows], changes(curve.clock[rows])
    widths = changes(reach) * weighed
    unlogged = waits > 5 * longer_beside(waits)
    found = np.flatnonzero(
        (widths > limit.WIDEST_GAP_MM + 1e-9) | (unlogged & (widths > limit.MIN_RETREAT_MM))
    )
    if not len(found):
        return
    starts, ends = rows[found], rows[found + 1]
    low, high = np.sort([curve.load[starts], curve.load[ends]], axis=0)
    # A load that was rising may have had its peak in the gap, unless the gap is a crack's, which sheds load.
    earlier = np.maximum(found - 4, 0)
    slope = (course.load[found] - course.load[earlier]) / np.maximum(reach[found] - reach[earlier], 1e-9)
    unshed = unlogged[found] | (curve.load[ends] > (1 - limit.DOUBT_SHARE) * curve.load[starts])
    high += unshed * np.clip(slope * widths[found] / 4, 0, limit.UNKNOWN_LOAD_SHARE * abs(high))
    low *= 1 - limit.UNKNOWN_LOAD_SHARE * (widths[found] > limit.WIDEST_GAP_MM)
    kept = np.delete(np.arange(len(curve.load)), np.concatenate([*map(np.arange, starts + 1, ends)]))
    places = np.repeat(kept.searchsorted(ends), 2)
    sides = np.column_stack((reach[found] + 1e-6, reach[found + 1] - 1e-6)).ravel()
    gauge = np.insert(curve.displacement[kept], places, sides)
    instead = [
        Curve(
            np.insert(curve.load[kept], places, np.repeat(level, 2)),
            gauge,
            curve.axis,
            fractured=curve.fractured,
        )
        for level in (low, high)
    ]
    spans = listed((f"from {reach[each]:.2f} to {reach[each + 1]:.2f} mm" for each in found), most=3)
    text = f"The {AXIS_NAMES[curve.axis]} jumps {spans}, so the record does not show the load in between."
    yield Flaw("cmod-jump", text, instead, ordinary=len(found) > 3)
