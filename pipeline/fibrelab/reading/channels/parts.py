"""A test that was logged in parts, one after another, as a single run of rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.model.record import Floats
from fibrelab.reading.channels.clocks import span
from fibrelab.reading.tables.pauses import curve_of, lasting_step
from fibrelab.reading.tables.stack import Lines

UNLOADED_SHARE = 0.1
"""Of the load that the beam carried. Less is a preload, or the error of the zero."""
_RETREAT_SHARE = 0.02
"""Of its travel so far, the gauge may go back in a pause under load, as the beam relaxes."""
_CLOSING_SHARE = 0.5
"""A beam that is unloaded in the pause closes by less. A gauge that goes back further has been zeroed."""
_RELOAD_SHARE = 0.02
"""Of its travel so far. This far beyond it, a beam that was unloaded has most of its load back."""
_SAME_READING_SHARE = 0.002
"""Of a channel's range. Rows that two parts share differ by no more than their rounding."""
_END_ROWS = 5


@dataclass(frozen=True, eq=False)
class Part:
    file: str
    values: Floats
    """In the columns and units of the other parts."""
    lines: Lines
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Layout:
    """The columns by which the parts are fitted together."""

    times: Sequence[int]
    loads: Sequence[int]
    gauges: Sequence[int]
    may_restart: bool
    """A clock that starts again is carried on, unless other files are to be paired by it."""


def in_sequence(parts: Sequence[Part], layout: Layout) -> list[Part]:
    """Each carrying on from the last: as listed, or failing that in the order of their times or their gauge."""
    orders = [list(parts)]
    for column in (*layout.times[:1], *layout.gauges[:1]):
        starts = {each: _readings(each.values, column)[:1].sum() for each in parts}
        rising = _readings(parts[0].values, column)
        way = -1 if len(rising) and rising[-1] < rising[0] else 1
        orders.append(sorted(parts, key=starts.__getitem__)[::way])
    faults = []
    for order in orders:
        try:
            whole = order[:1]
            for part in order[1:]:
                whole.append(_carrying_on(whole, part, layout))
        except FibrelabError as fault:
            faults.append(fault)
        else:
            return whole
    raise faults[0]


def _readings(values: Floats, column: int) -> Floats:
    readings: Floats = values[np.isfinite(values[:, column]), column]
    return readings


def _carrying_on(earlier: Sequence[Part], part: Part, layout: Layout) -> Part:
    before, last = np.concatenate([each.values for each in earlier]), earlier[-1].file
    part = _without_overlap(before, part, layout)
    if len(part.lines) < 2:
        raise _mismatch(part, last, "it holds no readings beyond those")
    for column in layout.gauges:
        _check_gauge(before, part, last, column, layout)
    for column in layout.loads:
        _check_load(before, part, last, column, layout)
    if layout.loads and layout.gauges:
        earlier_curve, curve = (
            curve_of(each, layout.gauges[0], layout.loads) for each in (before, part.values)
        )
        part = replace(part, findings=lasting_step(earlier_curve, curve, f"between {last} and {part.file}"))
    ends = {
        column: (old, new[0])
        for column in layout.times
        if len(old := _readings(before, column)) > 1
        and len(new := _readings(part.values, column))
        and new[0] < old[-1]
    }
    if not ends:
        return part
    if not layout.may_restart or not layout.gauges:
        raise _mismatch(part, last, "its time starts again, which leaves nothing to pair the channels by")
    values = part.values.copy()
    for column, (old, _) in ends.items():
        # Clocks that start again together stay in step.
        alike = [each for each in ends.values() if abs(each[0][-1] - old[-1]) < span(old) / 2]
        values[:, column] += max(each[-1] + np.diff(each[-_END_ROWS:]).mean() - new for each, new in alike)
    return replace(part, values=values)


def _without_overlap(before: Floats, part: Part, layout: Layout) -> Part:
    """Without the first rows, if they repeat the readings that the earlier parts hold for the same times."""
    for clock in layout.times[:1]:
        old = before[np.isfinite(before[:, clock])]
        repeated = part.values[:, clock] <= old[:, clock].max(initial=-np.inf)
        if not repeated.any() or part.values[repeated, clock].min() < old[0, clock]:
            return part
        for column in (*layout.loads, *layout.gauges):
            known = old[np.isfinite(old[:, column])]
            if not len(known):
                return part
            off = abs(
                np.interp(part.values[:, clock], known[:, clock], known[:, column]) - part.values[:, column]
            )
            off = off[repeated & np.isfinite(off)]
            if len(off) and np.median(off) > _SAME_READING_SHARE * span(known[:, column]):
                return part
        return replace(part, values=part.values[~repeated], lines=part.lines[~repeated])
    return part


def _check_gauge(before: Floats, part: Part, last: str, column: int, layout: Layout) -> None:
    old, new = _readings(before, column), _readings(part.values, column)
    if len(old) < 2 or len(new) < 2:
        raise _mismatch(part, last, "one of them holds no readings of the gauge")
    end, start = np.median(old[-3:]), np.median(new[:3])
    travel = abs(end - old[0])
    step = (start - end) * np.sign(end - old[0])
    play = 3 * max(np.median(abs(np.diff(each))) for each in (old[-_END_ROWS:], new[:_END_ROWS]))
    loads = [(_readings(before, each), _readings(part.values, each)) for each in layout.loads]
    unloaded = any(
        abs(after[:3]).min(initial=np.inf) < UNLOADED_SHARE * abs(load).max(initial=0)
        for load, after in loads
    )
    # A leap forwards under load is a gap in the record, which the rules of doubt weigh.
    if (abs(step) if unloaded else -step) > (_CLOSING_SHARE if unloaded else _RETREAT_SHARE) * travel + play:
        kind = (
            "another test, or the gauge was zeroed" if unloaded else "out of order, or the gauge was zeroed"
        )
        raise _mismatch(part, last, f"its gauge starts at {start:.4g} and not near {end:.4g}. It is {kind}")


def _check_load(before: Floats, part: Part, last: str, column: int, layout: Layout) -> None:
    """A load that fell in the pause must be back by the time that the crack opens further."""
    old, new = _readings(before, column), _readings(part.values, column)
    if not len(old) or not len(new):
        raise _mismatch(part, last, "one of them holds no readings of the load")
    end, start = np.median(old[-3:]), new[0]
    if abs(end) < UNLOADED_SHARE * abs(old).max() or start * np.sign(end) > abs(end) / 2:
        return
    reloading = np.ones(len(part.lines), dtype=bool)
    for gauge in layout.gauges[:1]:
        opened = _readings(before, gauge)
        moved = abs(part.values[:, gauge] - opened[0])
        reloading = ~(np.fmax.accumulate(moved) > (1 + _RELOAD_SHARE) * abs(opened[-1] - opened[0]))
    if np.fmax.reduce(part.values[reloading, column] * np.sign(end), initial=0) < abs(end) / 2:
        raise _mismatch(
            part, last, f"its load starts at {start:.4g} and does not come back to {end:.4g}, as if zeroed"
        )


def _mismatch(part: Part, last: str, cause: str) -> FibrelabError:
    return FibrelabError.of(
        "parts-mismatch",
        f"{part.file} does not carry on from {last}: {cause}.",
        "Give another test its own row in the specimen sheet. Export the parts of one with the same zeros, or as one "
        "file.",
    )
