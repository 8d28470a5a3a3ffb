"""Sensors that measure the same thing must agree."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fibrelab.curves import thresholds as limit
from fibrelab.curves.course import Course, means
from fibrelab.curves.false_readings import MIN_READINGS
from fibrelab.curves.flaws import Flaw, ending_at, giving
from fibrelab.model.record import AXIS_NAMES, Curve

_LEAVE_OUT = "To leave out a faulty gauge, name the others under [channels] in batch.toml."


def gauges(curve: Curve, course: Course, rocking: float, end: float) -> Iterator[Flaw]:
    if curve.twins is None:
        return
    reach = course.reach
    steps = np.flatnonzero((course.gauge >= reach) & (reach < end))
    off = means(curve.twins, course.edges)[steps]
    rocked = int(reach[steps].searchsorted(rocking))
    # A beam that rocks still moves every gauge. One that sticks stays behind by the whole mean.
    if rocked < len(steps) and abs(off[rocked] - off[0]).max() < 0.75 * rocking:
        steps, off = steps[rocked:], off[rocked:]
    lead = np.hstack((off, -off)) - limit.GAUGE_TWIST_SHARE * reach[steps, None]
    astray = lead - np.minimum.accumulate(lead) > limit.GAUGE_PLAY_MM + course.play[steps, None]
    if not astray.any():
        return
    noticed = int(astray.any(axis=1).argmax())
    since = steps[lead[: noticed + 1, astray[noticed].argmax()].argmin()]
    row = course.edges[since]
    apart = (curve.twins - curve.twins[row]) * (np.arange(len(curve.load)) > row)[:, None]
    offer = ending_at(reach[since]) if reach[since] > limit.WIDEST_GAP_MM else None
    yield Flaw(
        "channels-disagree",
        f"The gauges disagree from a {AXIS_NAMES[curve.axis]} of {reach[since]:.2f} mm on, so their mean may be wrong.",
        [
            replace(curve, displacement=curve.displacement + share * each)
            for each in apart.T
            for share in (0.5, limit.MARGIN)
        ],
        f"{giving(offer)} {_LEAVE_OUT}" if offer else _LEAVE_OUT,
        offer,
    )


def cells(curve: Curve, course: Course) -> Iterator[Flaw]:
    if curve.cells is None or len(course.load) < MIN_READINGS:
        return
    carried, peak = means(curve.cells, course.edges), int(course.load.argmax())
    carried -= carried[0]
    total = carried.sum(axis=1)
    shares = carried[peak] / (total[peak] or 1)
    if shares.min() <= limit.MIN_CELL_RATIO * abs(shares).max():
        shares[:] = 1 / len(shares)
    off = carried / shares - total[:, None]
    if np.any(
        abs(off).max(axis=1)
        > limit.CELL_PLAY_SHARE * course.load[peak] + limit.NOISE_BAND * course.load_noise
    ):
        yield Flaw(
            "channels-disagree",
            "The load cells do not keep their shares of the load, so their sum may be wrong.",
            [replace(curve, load=curve.load + np.repeat(each, np.diff(course.edges))) for each in off.T],
            "Check that each cell worked, and that the right ones are named under [channels] in batch.toml.",
        )
