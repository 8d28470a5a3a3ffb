"""A known beam, as loggers with clocks of their own would record it."""

import io
from itertools import zip_longest

import numpy as np
from nptdms import ChannelObject, TdmsWriter

from beams import loads

TRUE_KN = [16, 10, 11, 9, 7]
END_S = 1350
_CORNERS = ((0, 0), (0.015, 12), (0.035, 16), (0.2, 9), (0.5, 10), (1.5, 11), (2.5, 9), (3.5, 7), (4.5, 5))


def cmod(time):
    """At the rates of EN 14651, from a time of zero. The peak comes at 42 s."""
    return np.interp(time, [0, 120, 1440], [0, 0.1, 4.5])


def load(time):
    return np.interp(cmod(time), *zip(*_CORNERS, strict=True))


def ticks(step, start=0, end=END_S):
    return np.round(np.arange(start, end + step / 2, step), 6)


def text(*columns):
    """Of pairs of a heading and its readings, which may be fewer than the others', or NaN."""
    rows = zip_longest(*(values for _, values in columns), fillvalue=np.nan)
    body = "".join(",".join(f"{each:.10g}" for each in row) + "\n" for row in rows).replace("nan", "")
    return ",".join(heading for heading, _ in columns) + "\n" + body


def of_load(time, clock=0):
    return ("Time (s)", time + clock), ("Load (kN)", load(time))


def of_cmod(time, clock=0):
    return ("Time (s)", time + clock), ("CMOD (mm)", cmod(time))


def tdms(*channels, others=()):
    """Of (group, name, values, properties)."""
    with TdmsWriter(stream := io.BytesIO()) as writer:
        writer.write_segment([*others, *(ChannelObject(*each) for each in channels)])
        return stream.getvalue()


def is_right(result):
    return (
        None not in loads(result) and not result.doubtful and np.allclose(loads(result), TRUE_KN, rtol=0.005)
    )
