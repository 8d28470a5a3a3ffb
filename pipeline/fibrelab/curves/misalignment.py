"""The values that would move if the clocks of load and gauge differed as far as their records allow."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fibrelab.curves.doubt import Strengths, moved
from fibrelab.model.finding import Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.record import AXIS_NAMES, Curve, Floats, Lag

_STEP_S = 1.5
"""Between the lags that are tried: 0.005 mm of the gauge, within which no drop of the load comes and goes."""
_MOST_TRIED = 65


def misalignment(curve: Curve, lag: Lag, read: Callable[[Curve], Strengths]) -> Iterator[Finding]:
    if curve.time is None:
        return
    low, high = (np.interp(curve.time, lag.times, each) for each in (lag.low, lag.high))
    count = min(int((high - low).max() / _STEP_S) + 2, _MOST_TRIED)
    others = (read(_realigned(curve, low + each * (high - low))) for each in np.linspace(0, 1, count))
    if doubts := moved(read(curve), others):
        yield warning(
            "pairing-doubtful",
            f"Load and {AXIS_NAMES[curve.axis]} have clocks of their own, which may differ by up to "
            f"{max(-low.min(), high.max()):.1f} s. This casts doubt on {listed(doubts)}.",
            "Log both on one time base. With two loggers, start both before the loading, and unload the beam before "
            "they are stopped. Or check the curve, and give the reason under accept in the sheet.",
            doubts=doubts,
        )


def _realigned(curve: Curve, lags: Floats) -> Curve:
    """With the gauge read that much later, and zeroed anew. Before the curve's start it moved as it did after."""
    since = curve.clock + lags
    gauge = np.sign(since) * np.interp(abs(since), curve.clock, curve.displacement)
    return replace(curve, displacement=gauge - gauge[0])
