"""One channel against its own time, and what it read at the times of another."""

import statistics
from dataclasses import dataclass

import numpy as np

from fibrelab.model.record import Floats, Indices

_SAME_INSTANT_S = 1e-5
"""A date in seconds is not held more finely."""
_NEIGHBOURS = np.arange(-4, 5)
_GAP_RATIO = 2.5
"""A wait this many times those around it is a gap. One lost reading is not."""
_LEAP_RATIO = 5.0
"""A step this many times those around it is a crack, a slip or a spike, and did not come about evenly."""
_CLEAR_OF_NOISE = 4.0
"""In standard deviations."""
_NOISE_ROWS = 50
_LEAST_NOISE_SHARE = 1e-5
"""Of the largest reading. Less is the rounding of a computed curve."""
LOADED_SHARE = 0.1
"""Of the peak. Beyond it a test is under way."""
_MIN_CLOSING_MM = 0.02
_UNLOADING_S = 30.0


@dataclass(frozen=True, eq=False)
class Trace:
    rows: Indices
    time: Floats
    values: Floats

    def __str__(self) -> str:
        return f"every {self.interval:.3g} s from {self.time[0]:.1f} to {self.time[-1]:.1f} s"

    @property
    def interval(self) -> float:
        return float(np.median(np.diff(self.time)))

    @property
    def runs_on(self) -> bool:
        """A time on shared rows may stand still or start again."""
        return bool(np.diff(self.time).min() > 0)

    @property
    def count(self) -> float:
        """One step of its display, where it is so coarse that readings repeat."""
        return _count(np.diff(self.values))

    def passing(self, since: float, way: float) -> float:
        """When it had moved this far from where it stood before, noise aside."""
        first = min(int(self.time.searchsorted(since)), len(self.time) - 1)
        rest = np.median(self.values[max(first - _NOISE_ROWS, 0) : first + 1])
        # As many readings as fell short, since noise carries some over early and holds others back.
        reach = abs(self.values[first:] - rest)
        clear = np.argmax(np.append(_without_spikes(reach) > 2 * way, True))
        return float(self.time.take(first + np.count_nonzero(reach[:clear] < way), mode="clip"))

    def at(self, times: Floats, play: float, widest: float = np.inf) -> Floats:
        """Interpolated, but NaN beyond either end and within a gap, a leap or a step over `widest`.

        A step within `play` is always bridged, since no course between its ends could matter.
        """
        waits, steps = np.diff(self.time), abs(np.diff(self.values))
        large = np.flatnonzero(steps > play)
        usual_wait, usual_step = (
            np.median(np.pad(each, 4, mode="reflect")[large[:, None] + 4 + _NEIGHBOURS], axis=1)
            for each in (waits, steps)
        )
        unknown = np.zeros(len(self.time) + 1, dtype=bool)
        unknown[[0, -1]] = True
        unknown[large + 1] = (waits[large] > _GAP_RATIO * usual_wait) | (
            steps[large] > np.minimum(_LEAP_RATIO * usual_step, widest)
        )
        early, late = (self.time.searchsorted(times + each) for each in (-_SAME_INSTANT_S, _SAME_INSTANT_S))
        between = np.where(unknown[early], np.nan, np.interp(times, self.time, self.values))
        return np.where(late > early, self.values.take(early, mode="clip"), between)

    def onset(self, low: float, high: float, since: float = -np.inf) -> tuple[float, float] | None:
        """When it left its rest, by the line through its rise from `low` to `high`, and the error of that in s."""
        first = self.time.searchsorted(since)
        times, readings = self.time[first:], _without_spikes(self.values[first:])
        if len(times) < 3:
            return None
        blur = _blur(self.values[first:])
        moved = abs(readings - readings[0])
        end = int(np.argmax(moved >= max(high, 3 * blur)))
        if not end:
            return None
        start = int(np.flatnonzero(moved[:end] < max(low, blur))[-1]) + 1
        rise = slice(start - (end - start < 2), end + 1)
        time, values = times[rise] - times[start], self.values[first:][rise]
        if not np.ptp(time) or not np.ptp(values):
            return None
        rate, level = np.polyfit(time, values, 1)
        resting = times <= times[start] - (level - readings[0]) / rate
        rest = readings[: max(np.count_nonzero(resting), 1)]
        noise = max(np.std(values - rate * time - level), blur / _CLEAR_OF_NOISE)
        # Of the rest's level, and of a line that is drawn on by its own length from its middle: 1 + 12 times a mean's.
        error = noise * np.sqrt(1 / len(rest) + 13 / len(time)) / abs(rate)
        return float(times[start] - (level - np.median(rest)) / rate), float(error)

    def closing(self) -> tuple[float, float] | None:
        """From when to when a gauge springs back at its end. One that is taken off goes back further."""
        moved = _without_spikes(abs(self.values - self.values[0]))
        top, back = moved.max(), moved.max() - moved[-1]
        if not max(_MIN_CLOSING_MM, 5 * _blur(self.values)) < back < top / 4:
            return None
        start, end = (self.time[moved > top - share * back][-1] for share in (0.1, 0.9))
        return float(start), float(end)

    def unloaded_at(self) -> float | None:
        """When a load is taken off for good. One that fades has no such time."""
        sizes = _without_spikes(abs(self.values))
        low = LOADED_SHARE * sizes.max()
        if sizes[-1] >= low / 2:
            return None
        when = float(self.time[sizes > low][-1])
        return when if np.interp(when - _UNLOADING_S, self.time, sizes) > 1.5 * low else None


def _without_spikes(values: Floats) -> Floats:
    """The median of each reading and its two neighbours."""
    before, after = values[:-2], values[2:]
    middle = np.clip(values[1:-1], np.minimum(before, after), np.maximum(before, after))
    return np.concatenate([values[:1], middle, values[-1:]])


def _blur(values: Floats) -> float:
    """The smallest movement that noise or the steps of the display could not feign."""
    steps = np.diff(values)
    # The median of a second difference's size is 1.65 standard deviations of the readings.
    noise = np.median(abs(np.diff(steps))) / 1.65
    return float(max(_CLEAR_OF_NOISE * noise, _count(steps)))


def _count(steps: Floats) -> float:
    return float(abs(steps[steps != 0]).min(initial=np.inf)) if np.any(steps == 0) else 0.0


def timed_rows(time: Floats, values: Floats) -> Indices:
    """The rows that hold both, oldest first, and without the zeros that pad a short column."""
    rows = np.flatnonzero(np.isfinite(time + values))
    written = np.flatnonzero((time[rows] != 0) | (values[rows] != 0))
    if len(written) and np.any(np.diff(time[rows[: written[-1] + 1]]) > 0):
        return rows[: written[-1] + 1]
    return rows[::-1]


def without_fill(values: Floats) -> Floats:
    """Without the rows at the end that are empty, or fill a column up with one value, such as zero.

    A sensor that is still read goes on showing its noise. One at the top of its range, or of a beam that has
    slowly lost all its load, may not.
    """
    values = values[: len(values) - int(np.isfinite(values[::-1]).argmax())]
    end = len(values) - int((values[::-1] != values[-1]).argmax())
    before, top = values[max(end - _NOISE_ROWS, 0) : end], np.fmax.reduce(abs(values))
    if end == len(values) or len(before) < _NOISE_ROWS or abs(values[-1]) == top:
        return values
    bends = abs(before[2:] - 2 * before[1:-1] + before[:-2])
    noisy = statistics.median(bends.tolist()) > _LEAST_NOISE_SHARE * top
    last = max(abs(values[-1]), abs(before[-1]))
    return values[:end] if noisy and last > LOADED_SHARE * top else values


def spread(time: Floats) -> Floats:
    """Readings that share a time, as under a clock of whole seconds, are spread evenly over its tick."""
    starts = np.flatnonzero(np.diff(time, prepend=-np.inf))
    if len(starts) == len(time):
        return time
    counts, waits = np.diff(starts, append=len(time)), np.diff(time[starts])
    tick = np.median(waits)
    # The first and the last tick are only partly logged.
    full = counts.astype(float)
    full[0], full[-1] = max(counts[:2]), max(counts[-2:])
    ranks = np.arange(len(time)) - np.repeat(starts, counts).astype(float)
    ranks[: counts[0]] += full[0] - counts[0]
    spaced: Floats = time + ranks * np.repeat(np.minimum(np.append(waits, tick), tick) / full, counts)
    return spaced
