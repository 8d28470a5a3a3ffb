"""Units that stand in the cells, as in "16.4 kN": they become the column's, or the file is refused."""

from dataclasses import replace

import numpy as np

from fibrelab.model.finding import FibrelabError
from fibrelab.model.notation import listed
from fibrelab.model.record import Floats, Mask
from fibrelab.reading import words
from fibrelab.reading.tables.headers import with_load_by_unit
from fibrelab.reading.tables.runs import UnitLines
from fibrelab.reading.tables.table import Channel, Table
from fibrelab.reading.units import FACTORS, dimension, spelled
from fibrelab.reading.vocabulary import role


class CellUnits:
    def __init__(self, file: str, lines: UnitLines) -> None:
        self._file, self._lines = file, lines
        self._chosen: dict[tuple[int, str], str] = {}
        """A column has one unit in all the file's blocks, so that they can be joined."""

    def applied(self, table: Table) -> Table:
        """Converts the table's values in place."""
        if not self._lines:
            return table
        channels = list(table.channels)
        for column, channel in enumerate(channels):
            if not (rows := self._rows_by_unit(table, column)):
                continue
            values = table.values[:, column]
            if fault := _fault(channel, values, rows, table):
                if channel.role not in (None, "travel"):
                    advice = "Export the column in one unit, and let its heading give that unit or none."
                    statement = f"{self._file}: {channel.label(column + 1)} {fault}."
                    raise FibrelabError.of("unit-conflict", statement, advice)
                values[:] = np.nan  # Remarks, most likely, which must not stop the beam.
                continue
            unit = max(rows, key=lambda each: int(rows[each].sum()))
            if measures := dimension(unit):
                own, unit = unit, channel.unit or self._chosen.setdefault((column, measures), unit)
                factors = np.full(len(values), FACTORS[measures][own])
                for each, held in rows.items():
                    factors[held] = FACTORS[measures][each]
                with np.errstate(over="ignore"):
                    values *= factors / FACTORS[measures][unit]
                values[np.isinf(values)] = np.nan
            # A few cells with a unit, in a column of remarks, make no channel.
            if channel.role or 2 * sum(int(held.sum()) for held in rows.values()) > len(values):
                channels[column] = replace(channel, unit=unit, role=role(channel.name, unit))
        return replace(table, channels=with_load_by_unit(channels))

    def _rows_by_unit(self, table: Table, column: int) -> dict[str, Mask]:
        """A unit in the next column counts where that has no name, or is called unit: N may also mean no."""
        following = table.channels[column + 1].name if column + 1 < len(table.channels) else ""
        apart = not following or words.UNIT.search(words.of(following))
        found: dict[str, Mask] = {}
        for (place, written), edges in self._lines.items():
            if place == column or (place == column + 1 and apart):
                held = np.frombuffer(edges, np.int64).searchsorted(table.lines, side="right") % 2 == 1
                held &= ~np.isnan(table.values[:, column])
                if column < place < len(table.channels):
                    held &= np.isnan(table.values[:, place])
                if held.any():
                    unit = spelled(written) or written
                    found[unit] = held | found.get(unit, False)
        return found


def _fault(channel: Channel, values: Floats, rows: dict[str, Mask], table: Table) -> str | None:
    places = {unit: f"{unit} at line {table.lines[held.argmax()]}" for unit, held in rows.items()}
    if other := [place for unit, place in places.items() if channel.unit not in (None, unit)]:
        return f"has a cell in {other[0]}, against its heading"
    if len(rows) == 1:
        return None
    measures = set(map(dimension, rows))
    if len(measures) > 1 or None in measures:
        return f"has cells in {listed(places.values())}, which cannot be converted into each other"
    bare = (abs(values) > 0) & ~np.logical_or.reduce(list(rows.values()))
    if bare.any():
        return f"has cells in {listed(places.values())}, and one without a unit at line {table.lines[bare.argmax()]}"
    return None
