"""Whether the load carries on where it left off, after a pause in the logging."""

from collections.abc import Sequence

import numpy as np

from fibrelab.model.finding import Finding, warning
from fibrelab.model.record import Floats

_RECOVERY_SHARE = 0.1
"""Of the gauge's travel so far. Within this, a beam that only relaxed has made up over half of what it lost."""
_STEP_SHARE = 0.02
"""Of the load. A smaller step is within the errors of a class 1 machine."""
_LOADED_SHARE = 0.1
"""Of the peak so far. A beam that was unloaded before the pause has no curve to come back to."""
_MIN_ROWS = 10


def curve_of(values: Floats, gauge: int, loads: Sequence[int]) -> Floats:
    """The gauge and the size of the whole load, on the rows that hold both."""
    curve = np.column_stack([values[:, gauge], sum(abs(values[:, each]) for each in loads)])
    whole: Floats = curve[np.isfinite(curve).all(axis=1)]
    return whole


def lasting_step(old: Floats, new: Floats, place: str) -> tuple[Finding, ...]:
    """A beam that relaxed in the pause comes back to the line of its curve. A new zero or calibration does not."""
    if min(len(old), len(new)) < _MIN_ROWS:
        return ()
    (was, loads), (now, later) = ((abs(each[:, 0] - old[0, 0]), each[:, 1]) for each in (old, new))
    reach, end = _RECOVERY_SHARE * was[-1], np.median(loads[-3:])
    tail = slice(-max(int(np.count_nonzero(was > was[-1] - reach)), _MIN_ROWS), None)
    if abs(now[0] - was[-1]) > reach or not np.ptp(was[tail]) or end < _LOADED_SHARE * loads.max():
        return ()
    line = np.polynomial.Polynomial.fit(was[tail], loads[tail], 1)
    head = slice(max(np.count_nonzero(np.maximum.accumulate(now) < was[-1] + reach), _MIN_ROWS))
    off, scatter = later[head] - line(now[head]), abs(loads[tail] - line(was[tail])).max()
    step = np.median(off[:3])
    if abs(step) <= _STEP_SHARE * end + scatter or np.any(off / step < 0.5):
        return ()
    return (
        warning(
            "parts-mismatch",
            f"The load steps from {end:.4g} to {later[0]:.4g} {place}, and does not come back.",
            "Export the parts with the same zero and calibration. Or check the curve, and give the reason under "
            "accept in the sheet.",
        ),
    )
