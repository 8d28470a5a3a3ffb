"""A test held against EN 14651:2005. A departure is a warning: only a stray crack rejects a test."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Curve
from fibrelab.model.settings import Conditions, Mix

_RATES_MM_MIN = (0.05, 0.2)
_RATE_STRETCHES_MM = (np.linspace(0.02, 0.09, 6), np.linspace(0.6, 3.0, 6))
_RATE_TOLERANCE = 0.25
"""The standard gives none."""
_LOGGING_SLACK = 1.1


@dataclass(frozen=True)
class Pace:
    """Before and after a CMOD of 0.1 mm."""

    rates_mm_min: tuple[float | None, ...] = (None, None)
    intervals_s: tuple[float | None, ...] = (None, None)


def check_history(test: Conditions) -> Iterator[Finding]:
    dates = [(name, day) for name in ("cast", "notched", "tested") if (day := getattr(test, name))]
    if swapped := [
        f"{b} ({late}) before {a} ({early})"
        for (a, early), (b, late) in combinations(dates, 2)
        if late < early
    ]:
        yield warning(
            "dates-out-of-order",
            f"The dates are out of order: {listed(swapped)}.",
            "Correct the dates.",
            doubts=(),
        )
        return
    if (age := test.age_days) not in (None, 28):
        yield warning(
            "test-age", f"The age at testing was {age} days; EN 14651, 7.3, normally asks for 28.", doubts=()
        )
    if test.notched and test.tested and (cured := (test.tested - test.notched).days) < 3:
        yield warning(
            "curing-short",
            f"Days of curing after sawing: {cured}. EN 14651, 7.3, asks for at least 3.",
            doubts=(),
        )


def check_scope(mix: Mix) -> Iterator[Finding]:
    beyond = [
        f"{what} of {size:g} mm, against at most {maximum} mm"
        for what, size, maximum in (
            ("fibres", mix.fibre_length_mm, 60),
            ("aggregate", mix.aggregate_size_mm, 32),
        )
        if size and size > maximum
    ]
    if beyond:
        yield warning("out-of-scope", f"The mix lies outside EN 14651, 1 and 7.1: {listed(beyond)}.")


def measure_pace(curve: Curve) -> Pace:
    """Over stretches clear of the start and of the change of rate. A pause or a loop does not count."""
    if curve.time is None:
        return Pace()
    reach = np.maximum.accumulate(curve.displacement)
    rates, intervals = [], []
    for stretch in _RATE_STRETCHES_MM:
        marks = reach.searchsorted(stretch)
        marks = marks[marks < len(reach)]
        places = zip(marks.tolist(), curve.time[marks].tolist(), reach[marks].tolist(), strict=True)
        steps = ([b - a for a, b in zip(*pair, strict=True)] for pair in pairwise(places))
        timed = [(rows, wait, move) for rows, wait, move in steps if wait > 0 and move > 0]
        enough = len(timed) >= 3
        rates.append(60 * statistics.median(move / wait for _, wait, move in timed) if enough else None)
        intervals.append(statistics.median(wait / rows for rows, wait, _ in timed) if enough else None)
    return Pace(tuple(rates), tuple(intervals))


def check_pace(pace: Pace, curve: Curve) -> Iterator[Finding]:
    phases = ("up to a CMOD of 0.1 mm", "after a CMOD of 0.1 mm")
    # Under deflection control the rates follow by 9.1, though many machines keep those of CMOD.
    minimum_share = (1 - _RATE_TOLERANCE) * (0.85 if curve.axis == "deflection" else 1)
    if off := [
        f"{rate:.2g} mm/min {phase}, against {nominal}"
        for phase, rate, nominal in zip(phases, pace.rates_mm_min, _RATES_MM_MIN, strict=True)
        if rate is not None and not minimum_share <= rate / nominal <= 1 + _RATE_TOLERANCE
    ]:
        yield warning(
            "loading-rate",
            f"The {AXIS_NAMES[curve.axis]} rate departs from EN 14651, 8.2: {'; '.join(off)}.",
            doubts=(),
        )
    if slow := [
        f"{1 / interval:.2g} Hz {phase}, against {minimum} Hz"
        for phase, interval, minimum in zip(phases, pace.intervals_s, (5, 1), strict=True)
        if interval is not None and interval * minimum > _LOGGING_SLACK
    ]:
        yield warning(
            "logging-rate",
            f"The readings are further apart than EN 14651, 8.2, allows: {'; '.join(slow)}.",
            doubts=(),
        )
