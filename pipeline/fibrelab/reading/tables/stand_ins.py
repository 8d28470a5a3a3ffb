"""Columns such as load_max or CMOD_s, which are the channel only where no plainly named one stands beside them."""

import re
from dataclasses import replace

import numpy as np

from fibrelab.model.record import Floats
from fibrelab.reading.tables.table import Table
from fibrelab.reading.units import odd_suffix, split_heading
from fibrelab.reading.vocabulary import role

_EXTREME = re.compile(r"(.+?)[ _.-]+(?:min|max)", re.IGNORECASE)
_MIN_SHARE_EACH_WAY = 0.02
"""Of its steps, a load takes more than this both up and down. A peak that the machine holds goes one way."""


def with_stand_ins(table: Table) -> Table:
    channels = list(table.channels)
    suffixes = [odd_suffix(each.name) if each.role and not each.unit else None for each in channels]
    plain = {each.role for each, suffix in zip(channels, suffixes, strict=True) if not suffix}
    # Without a gauge, a column of maxima belongs to a table of results.
    lacks_load = "load" not in plain and bool(table.columns("cmod", "deflection"))
    for column, channel in enumerate(table.channels):
        if suffixes[column] and channel.role in plain - {"time"}:
            # "load_s, load_kN" is a channel with its own clock.
            timed = suffixes[column] == "s" and not np.any(_steps(table.values[:, column]) < 0)
            channels[column] = replace(channel, role="time" if timed else None)
        elif not channel.role and lacks_load and (match := _EXTREME.fullmatch(channel.name)):
            name, unit = split_heading(match[1])
            unit = channel.unit or unit
            if role(name, unit) == "load" and _goes_both_ways(table.values[:, column]):
                channels[column] = replace(channel, unit=unit, role="load")
    return replace(table, channels=tuple(channels))


def _steps(values: Floats) -> Floats:
    return np.diff(values[~np.isnan(values)])


def _goes_both_ways(values: Floats) -> bool:
    steps = _steps(values)
    return bool(min(np.sum(steps > 0), np.sum(steps < 0)) > _MIN_SHARE_EACH_WAY * len(steps))
