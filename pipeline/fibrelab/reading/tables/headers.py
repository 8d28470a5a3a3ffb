"""Finding the names, the units and the titles among the rows of text above a run of readings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fibrelab.reading.tables.cells import is_word
from fibrelab.reading.tables.rows import NUMBERED_CHANNEL
from fibrelab.reading.tables.runs import Run
from fibrelab.reading.tables.table import Channel
from fibrelab.reading.units import dimension, is_unclear, is_unit, known_unit, narrow, spelled, split_heading
from fibrelab.reading.vocabulary import could_be_load, role
from fibrelab.reading.words import CONTROL, SET_POINT, fold

_DECORATIONS = re.compile(r" CH=\d+$|(?<=[)\]])\.\d+$")
"""What a program adds to names: HBM catman numbers its channels, and pandas those that repeat."""
_UNIT_ROWS_BELOW = 3
_AS_MEASURED = ("", "smp", "avg", "med")
"""Campbell's words for a sample, a mean and a median. Its others are extremes, their times, scatter and totals."""


@dataclass(frozen=True)
class Header:
    channels: tuple[Channel, ...]
    titles: Sequence[str] = ()
    """The cells of the row above the names."""
    remark: str = ""

    @property
    def roles(self) -> set[str]:
        return {channel.role for channel in self.channels if channel.role}


def find_header(run: Run) -> Header | None:
    """The row that names most: channels with units before channels without, and the lowest among equals."""
    filled = np.flatnonzero(~np.isnan(run.values[:200]).all(axis=0)).tolist()
    rows = [cells for _, cells in run.above]
    if header := _campbell_header(rows, run) or _graphtec_header(rows, run):
        return header
    best: tuple[tuple[bool, int, bool, bool], Header] | None = None
    for index, cells in enumerate(rows):
        order = _alignment(cells, filled, run)
        if not filled or order is None or not _names_columns(names := _picked(cells, order), filled):
            continue
        below = rows[index + 1 : index + 1 + _UNIT_ROWS_BELOW]
        units = next((row for row in below if _is_unit_row(row)), ())
        if not units and index and _is_unit_row(rows[index - 1]):
            units = rows[index - 1]
        titles = _picked(rows[index - 1], order) if index else ()
        if index and len(rows[index - 1]) == len(cells) and all(map(is_word, filter(None, titles))):
            names = [_with_title(title, name) for title, name in zip(titles, names, strict=True)]
        header = Header(_channels(names, _picked(units, order) if units else (), run), titles)
        if not header.roles and len({names[column] for column in filled}) < 2:
            continue
        with_units = any(channel.unit for channel in header.channels)
        rank = (bool(header.roles) and with_units, min(len(header.roles), 2), bool(units), with_units)
        if best is None or rank >= best[0]:
            best = rank, header
    return best[1] if best else None


def _campbell_header(rows: Sequence[Sequence[str]], run: Run) -> Header | None:
    """A TOA5 file has four lines: the logger, the names, the units, and how each value was formed."""
    width = run.values.shape[1]
    starts = [index for index, cells in enumerate(rows[:-3]) if cells and cells[0] == "TOA5"]
    if not starts or any(rows[starts[-1] + 1][width:]) or len(rows[starts[-1] + 1]) < width:
        return None
    channels, measured = {}, []
    lines = (_picked(cells, range(width)) for cells in rows[starts[-1] + 1 : starts[-1] + 4])
    for column, (heading, unit, formed) in enumerate(zip(*lines, strict=True)):
        channel = declared(heading.removesuffix(f"_{formed}"), unit)
        channel = replace(
            channel, name=heading if heading.endswith(f"_{formed}") else channel.name, heading=heading
        )
        if formed.lower() in _AS_MEASURED:
            measured.append(column)
            channels[column] = replace(channel, unit="s", role="time") if column in run.clocks else channel
        else:
            channels[column] = replace(channel, role=None)
    channels.update(zip(measured, with_load_by_unit([channels[each] for each in measured]), strict=True))
    return Header(tuple(channels.values()))


def _graphtec_header(rows: Sequence[Sequence[str]], run: Run) -> Header | None:
    """Channel numbers, and below them the units among other words. The names stand in the settings above."""
    if len(rows) < 2 or list(rows[-1][:1]) != ["NO."] or not any(map(NUMBERED_CHANNEL.fullmatch, rows[-2])):
        return None
    names = {cells[0]: cells[1].strip('" ') for cells in rows[:-2] if len(cells) > 1}
    headings, units = (_picked(cells, range(run.values.shape[1])) for cells in rows[-2:])
    channels = [
        replace(declared(names.get(heading) or heading, unit), heading=heading)
        if NUMBERED_CHANNEL.fullmatch(heading)
        else Channel(heading, "s", "time", heading)
        if column in run.clocks
        else Channel(heading, None, None, heading)
        for column, (heading, unit) in enumerate(zip(headings, units, strict=True))
    ]
    return Header(with_load_by_unit(channels))


def declared(heading: str, label: str) -> Channel:
    """A channel whose unit has a place of its own in the header. A logger's "Volts" yields to a unit in the name."""
    name, named = split_heading(heading)
    unit = spelled(label)
    if (
        dimension(unit)
        and named != unit
        and not narrow(heading).endswith((")", "]"))
        and len(named or "") == 1
    ):
        name, named = heading, None  # "Load_N" in kN is the northern cell.
    if dimension(named) and dimension(unit) and named != unit:
        return Channel(name, f"{named} or {unit}", role(name, unit), heading)
    unit = named if dimension(named) else unit or named
    return Channel(name, unit, role(name, unit), heading)


def _alignment(cells: Sequence[str], filled: list[int], run: Run) -> Sequence[int | None] | None:
    """The cell that heads each column. None where the names are too many or too few to be sure of that."""
    width = run.values.shape[1]
    named = [index for index, cell in enumerate(cells) if cell]
    if (
        len(named) == len(filled)
        and named != filled
        and (len(cells) != width or _shifted(cells, filled, run))
    ):
        # Delimiters that only line the names up.
        return [dict(zip(filled, named, strict=True)).get(column) for column in range(width)]
    if len(cells) == width + 1 and cells[0] in ("#", "%"):
        return range(1, width + 1)
    if len(cells) == width - 1 and len(run.values) > 5 and np.array_equal(run.values[:5, 0], (1, 2, 3, 4, 5)):
        return [None, *range(len(cells))]  # The rows are numbered, under no heading.
    surplus = any(split_heading(cell)[1] or role(cell) for cell in cells[width:])
    return None if not filled or len(cells) <= filled[-1] or surplus else range(width)


def _shifted(cells: Sequence[str], filled: list[int], run: Run) -> bool:
    """Whether the rows begin with a delimiter where the names end with one. The first name must fit its readings."""
    first = role(*split_heading(cells[0]))
    if not first or filled != list(range(1, len(cells))) or cells[-1]:
        return False
    return first != "time" or not np.any(np.diff(run.values[:, 1]) < 0)


def _picked(cells: Sequence[str], order: Sequence[int | None]) -> list[str]:
    return ["" if index is None or index >= len(cells) else cells[index] for index in order]


def _with_title(title: str, name: str) -> str:
    """A name may stand on two rows. That matters where the upper makes it a set point, or the machine's gauge."""
    own, joined = (role(*split_heading(each)) for each in (name, f"{title} {name}"))
    commanded = own != "time" and SET_POINT.fullmatch(fold(title))
    no_gauge = own in ("cmod", "deflection") and (joined == "travel" or CONTROL.fullmatch(fold(title)))
    return f"{title} {name}" if commanded or no_gauge else name


def with_new_units(header: Header, run: Run) -> Header | None:
    """For a row of units alone in the middle of a test, as after a change of range, if it differs from the first."""
    units = next((cells for _, cells in run.above[-1:] if _is_unit_row(cells)), ())
    stated = map(known_unit, _picked(units, range(len(header.channels))))
    channels = tuple(
        replace(each, unit=unit) if unit and dimension(unit) == dimension(each.unit) else each
        for each, unit in zip(header.channels, stated, strict=True)
    )
    return None if channels == header.channels else replace(header, channels=channels)


def no_header(run: Run) -> Header:
    """For readings without names. Names that do not fit the readings are not used, and the user is told."""
    remark = ""
    for line, cells in run.above:
        if len({role(*split_heading(cell)) for cell in cells} - {None}) >= 2:
            remark = (
                f"Line {line} names {len(cells)} columns but the readings have {run.values.shape[1]}, so the names "
                "were not used; the delimiter may also stand inside a name or a number. "
            )
    units = next((cells for _, cells in run.above[-1:] if _is_unit_row(cells)), ())
    return Header(_channels((), units, run), remark=remark)


def _names_columns(cells: Sequence[str], filled: list[int]) -> bool:
    if _is_unit_row(cells):
        return False
    words = sum(is_word(cells[column]) for column in filled)
    return words >= 2 and 2 * sum(bool(cells[column]) for column in filled) > len(filled)


def _is_unit_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = sum(map(is_unit, filled))
    return 2 * units + (sum(map(is_unclear, filled)) if units else 0) > len(filled)


def _channels(names: Sequence[str], units: Sequence[str], run: Run) -> tuple[Channel, ...]:
    channels = []
    for column in range(run.values.shape[1]):
        heading = " ".join(narrow(names[column]).split()) if column < len(names) else ""
        name, unit = split_heading(_DECORATIONS.sub("", heading))
        if column < len(units) and (below := spelled(units[column])):
            bracketed = heading.endswith((")", "]"))
            if bracketed and dimension(unit) and dimension(below):
                unit = declared(heading, below).unit
            else:
                name, unit = name if bracketed and unit == below else _DECORATIONS.sub("", heading), below
        elif units and not heading.endswith((")", "]")):
            name, unit = _DECORATIONS.sub("", heading), None
        if column in run.clocks:
            channels.append(Channel(name, "s", "time", heading))
        else:
            channels.append(Channel(name, unit, role(name, unit), heading))
    if any(channel.unit == "in" for channel in channels):
        # Beside inches, tonf is a US or a British ton and no tonne.
        tons = [
            "tonf" in "".join([*names[each : each + 1], *units[each : each + 1]]).lower()
            for each in range(len(channels))
        ]
        channels = [
            replace(each, unit="tonf") if ton else each for each, ton in zip(channels, tons, strict=True)
        ]
    return with_load_by_unit(channels)


def with_load_by_unit(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Where no name says load, any force may be it."""
    if any(channel.role == "load" for channel in channels):
        return tuple(channels)
    return tuple(
        replace(each, role="load") if could_be_load(each.name, each.unit) else each for each in channels
    )
