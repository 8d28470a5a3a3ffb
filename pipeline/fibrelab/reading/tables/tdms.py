"""National Instruments TDMS files: each group is a table."""

import io
from typing import Any

import numpy as np

from fibrelab.model.finding import FibrelabError, missing_extra
from fibrelab.reading import limits
from fibrelab.reading.tables.headers import with_load_by_unit
from fibrelab.reading.tables.table import Channel, Table
from fibrelab.reading.tables.text import unreadable
from fibrelab.reading.units import spelled, split_heading
from fibrelab.reading.vocabulary import role


def is_tdms(data: bytes) -> bool:
    return data.startswith(b"TDSm")


def read_tdms(file: str, data: bytes) -> list[Table]:
    try:
        from nptdms import TdmsFile
    except ImportError:
        raise missing_extra("tdms", f"{file}: reading TDMS") from None
    try:
        with TdmsFile.open(io.BytesIO(data)) as opened:
            return [table for group in opened.groups() if (table := _table(file, group))]
    except FibrelabError:
        raise
    except Exception as fault:
        raise unreadable(file, f"the TDMS file is damaged ({fault}).", "Copy or export it again.") from fault


def _table(file: str, group: Any) -> Table | None:
    stored = [each for each in group.channels() if len(each) and each.dtype.kind in "fiuM"]
    if not stored:
        return None
    rows = max(map(len, stored))
    limits.check(file, rows, limits.ROWS, "rows")
    limits.check(file, rows * len(stored), limits.CELLS, "cells")
    if len({each.properties.get("wf_increment") for each in stored} - {None}) > 1:
        cause = f'the channels of group "{group.name}" are logged at different rates, so they do not pair up.'
        raise unreadable(file, cause, "Export them on one time base.")
    channels, columns = [], []
    for each in stored:
        name, unit = split_heading(each.name)
        unit = spelled(str(each.properties.get("unit_string", ""))) or unit
        values = each[:]
        if values.dtype.kind == "M":
            values, unit = (values - values[0]) / np.timedelta64(1, "s"), "s"
        channels.append(Channel(name, unit, role(name, unit), each.name))
        columns.append(np.pad(values.astype(float), (0, rows - len(values)), constant_values=np.nan))
    step = stored[0].properties.get("wf_increment")
    if step and all(channel.role != "time" for channel in channels):
        channels.append(Channel("Time", "s", "time", "Time"))
        columns.append(np.arange(rows) * float(step))
    return Table(group.name, with_load_by_unit(channels), np.column_stack(columns), np.arange(1, rows + 1))
