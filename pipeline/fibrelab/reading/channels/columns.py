"""Choosing a table's channels and their units, or asking."""

from collections.abc import Iterator, Sequence

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding, info, warning
from fibrelab.model.lists import items_of
from fibrelab.model.notation import listed
from fibrelab.model.record import Axis, Floats
from fibrelab.model.settings import Channels
from fibrelab.reading.tables.table import Table
from fibrelab.reading.units import FACTORS, Dimension, dimension, known_unit, signal_suffix
from fibrelab.reading.vocabulary import Role, could_be_load, fold
from fibrelab.reading.words import CONTROL, marks

_WHERE = "under [channels] in batch.toml"
_DIMENSIONS: dict[str, Dimension] = {
    "load": "force",
    "cmod": "length",
    "deflection": "length",
    "time": "time",
}
_NAMES = {"load": "load", "time": "time", "cmod": "CMOD", "deflection": "deflection"}

_OVERFLOW_MARKERS = (1e6, 999_999.0, 9_999_999.0)
_BEYOND_ANY_SENSOR = 1e9

_ASSUMABLE = ("N", "kN", "mm", "um", "m")
_CELLS_RATIO = 1.5
"""The cells under one beam differ by less."""
_ROUNDING_SHARE = 0.005
"""Of the peak. One load that is written in two units differs by less."""


class Columns:
    def __init__(self, file: str, table: Table, given: Channels) -> None:
        self.file, self.table, self.given = file, table, given
        self.findings: list[Finding] = list(table.findings)

    def refusal(self, code: str, statement: str, cure: str) -> FibrelabError:
        return FibrelabError.of(code, f"{self.file}: {statement}".rstrip(), f"{cure} {_WHERE}.")

    def labels(self, columns: Sequence[int] | None = None) -> str:
        columns = range(len(self.table.channels)) if columns is None else columns
        return listed((self.table.channels[each].label(each + 1) for each in columns), most=16)

    def load_columns(self) -> list[int]:
        if columns := self.chosen("load"):
            return columns
        raise self.refusal(
            "no-load-channel",
            f"no load channel. Found {self.labels()}. {self.table.remark}",
            "Name the load's column, or give its number,",
        )

    def gauge_columns(self, axes: Sequence[Axis]) -> tuple[Axis, list[int]]:
        # What the user names comes before what is only found.
        for axis in sorted(axes, key=lambda each: not getattr(self.given, each)):
            if columns := self.chosen(axis):
                return axis, columns
        travel = "; crosshead travel includes the frame's compliance" if self.table.columns("travel") else ""
        wanted, gauge = axes[0], {"cmod": "clip gauge", "deflection": "deflection gauge"}[axes[0]]
        raise self.refusal(
            f"no-{wanted}-channel",
            f"no {_NAMES[wanted]} channel. Found {self.labels()}{travel}. {self.table.remark}",
            f"Export the {gauge}, or name its column",
        )

    def chosen(self, role: Role) -> list[int]:
        if columns := self.named(role):
            if len(set(columns)) < len(columns):
                raise self.refusal("channel-invalid", f"one column is named twice as {role}.", "Name it once")
            return columns
        named = {each for other in _DIMENSIONS for each in self.named(other)}
        found = [each for each in self.table.columns(role) if each not in named]
        columns = self._distinct(role, found)
        if role == "load" and len(columns) == 1:
            further = (each for each in self._further_cells(columns[0]) if each not in named)
            columns = self._distinct(role, [*columns, *further])
        if len(columns) > 1 and role != "time":
            numbers = [each + 1 for each in columns]
            raise self.refusal(
                "channel-ambiguous",
                f"columns {listed(numbers)} could each be the {_NAMES[role]}: {self.labels(columns)}.",
                f"Write {role} = {numbers[0]} for the first, or {role} = {numbers} for their "
                f"{'sum' if role == 'load' else 'mean'} if all are sensors on one beam,",
            )
        return columns

    def _further_cells(self, load: int) -> Iterator[int]:
        """Those that bear a like load: a force under another name, or the next column under a merged heading."""
        channels, rows = self.table.channels, abs(self.table.values[:: len(self.table.values) // 500 | 1])
        rows = rows[rows[:, load] > np.fmax.reduce(rows[:, load], initial=0) / 4]
        for column, each in enumerate(channels):
            merged = column == load + 1 and not each.heading
            controls = dimension(each.unit) == "force" and CONTROL.search(fold(each.name))
            if not each.role and (merged or controls or could_be_load(each.name, each.unit)):
                low, high = np.sort(rows[:, [load, column]] * self._newtons(load, column)).T
                if np.count_nonzero(high / _CELLS_RATIO < low) > 0.9 * len(rows):
                    yield column

    def _newtons(self, *columns: int) -> list[float]:
        """In the unit of each. Where one has none, they are taken to share it."""
        factors = [FACTORS["force"].get(self.table.channels[each].unit or "", 0) for each in columns]
        return factors if all(factors) else [1.0] * len(columns)

    def _distinct(self, role: Role, columns: list[int]) -> list[int]:
        """Without those that are all but empty, as a block of results is, or that repeat an earlier one."""
        if len(columns) < 2:
            return columns
        counts = [np.isfinite(self.table.values[:, each]).sum() for each in columns]
        filled = [each for each, count in zip(columns, counts, strict=True) if count >= 0.05 * max(counts)]
        return [
            column
            for index, column in enumerate(filled)
            if not any(self._repeats(role, column, other) for other in filled[:index])
        ]

    def _repeats(self, role: Role, *pair: int) -> bool:
        """Equal gauges have the same mean as one. Equal loads may be two halves, unless one only has another unit
        or wording, as Instron's "Flexure load" beside "Load"."""
        if role != "load":
            one, other = (abs(self.table.values[:, each]) for each in pair)
            return np.array_equal(one, other, equal_nan=True)
        names, factors = [self.table.channels[each].name for each in pair], self._newtons(*pair)
        first, second = map(marks, names)
        reworded = first == second and names[0] != names[1]
        converted = factors[0] != factors[1] and (first == second or not first or not second)
        if not reworded and not converted:
            return False
        one, other = (abs(self.table.values[:, list(pair)]) * factors).T
        rounding = converted * _ROUNDING_SHARE * np.fmax.reduce(one, initial=0)
        return np.allclose(one, other, 0, rounding, equal_nan=True)

    def named(self, role: str) -> list[int]:
        """The columns that the settings give. One text may list several, unless it is a heading as it stands."""
        return [
            column
            for given in getattr(self.given, role)
            for each in (items_of(given, ",", self.matches) if isinstance(given, str) else [given])
            for column in self._columns(role, each)
        ]

    def matches(self, wanted: int | str) -> list[int]:
        channels = self.table.channels
        key = fold(" ".join(str(wanted).split()))
        matches = [
            index
            for index, each in enumerate(channels)
            if isinstance(wanted, str)
            and key in (fold(each.heading), fold(each.name), fold(each.label(index + 1)))
        ]
        numbered = key.isdecimal() and len(key) < 10 and 1 <= int(key) <= len(channels)
        return matches or ([int(key) - 1] if numbered else [])

    def _columns(self, role: str, wanted: int | str) -> list[int]:
        matches = self.matches(wanted)
        # Each channel may have its own column of time, under the same heading.
        if len(matches) == 1 or (matches and role == "time"):
            return matches
        if matches:
            numbers = listed(each + 1 for each in matches)
            raise self.refusal(
                "channel-ambiguous", f'columns {numbers} are all "{wanted}".', f"Give {role} by number"
            )
        raise self.refusal(
            "channel-invalid", f'no column "{wanted}". Found {self.labels()}.', f"Correct {role}"
        )

    def readings(self, column: int) -> Floats:
        self._refuse_raw(column)
        values = self.table.values[:, column]
        size = abs(values)
        if np.any(size >= min(_OVERFLOW_MARKERS)):
            return np.where(np.isin(size, _OVERFLOW_MARKERS) | (size >= _BEYOND_ANY_SENSOR), np.nan, values)
        return values

    def sensors(self, role: Role, columns: list[int]) -> list[Floats]:
        """Each column's readings in its own unit, with the same sign."""
        readings = [self.readings(column) for column in columns]
        if empty := [column for column, each in zip(columns, readings, strict=True) if np.isnan(each).all()]:
            raise self.refusal(
                "channel-invalid", f"{self.labels(empty)} holds no readings.", f"Name the {_NAMES[role]}"
            )
        return self.aligned(role, columns, readings) if len(columns) > 1 else readings

    def converted(
        self,
        role: Role,
        columns: list[int],
        readings: list[Floats],
        plausible: tuple[float, float] | None,
        part: slice = slice(None),
    ) -> list[Floats]:
        """Each in N or mm. `plausible` bounds the range of that `part` of their total, for a missing unit."""
        units = [self.unit(role, column) for column in columns]
        if None in units:
            total = sum(each[part] for each in readings) / (1 if role == "load" else len(columns))
            assumed = self.assumed_unit(role, columns, np.asarray(total), plausible)
            units = [unit or assumed for unit in units]
        factors = FACTORS[_DIMENSIONS[role]]
        return [each * factors[str(unit)] for each, unit in zip(readings, units, strict=True)]

    def aligned(self, role: Role, columns: list[int], readings: list[Floats]) -> list[Floats]:
        """Sensors mounted opposite ways would cancel."""
        zeros = [0.0 if role == "load" else each[np.isfinite(each).argmax()] for each in readings]
        moves = np.array([np.nanmedian(each - zero) for each, zero in zip(readings, zeros, strict=True)])
        numbers = listed(column + 1 for column in columns)
        if moves.min() < 0 < moves.max():
            self.findings.append(
                info(
                    "sign-turned",
                    f"The {_NAMES[role]} columns {numbers} differ in sign, and were turned alike.",
                )
            )
            return [-each if move < 0 else each for each, move in zip(readings, moves, strict=True)]
        return readings

    def unit(self, role: Role, column: int) -> str | None:
        measures, own = _DIMENSIONS[role], self.table.channels[column].unit
        choices = ", ".join(FACTORS[measures])
        if setting := getattr(self.given, f"{role}_unit"):
            unit = known_unit(setting)
            if dimension(unit) != measures:
                raise self.refusal(
                    "unit-unknown", f'"{setting}" is no unit of {measures}.', f"Give one of {choices}"
                )
            if own and own != unit:
                self.findings.append(
                    warning(
                        "unit-overridden",
                        f"The record gives {self.labels([column])}, but the laboratory states {unit}, which was used.",
                        f"Remove {role}_unit if the file is right.",
                        doubts=(),
                    )
                )
            return unit
        if own and dimension(own) != measures:
            raise self.refusal(
                "unit-unknown",
                f'{self.labels([column])}: "{own}" is no known unit.',
                f"Give {role}_unit as one of {choices}",
            )
        return own

    def assumed_unit(
        self, role: Role, columns: list[int], values: Floats, plausible: tuple[float, float] | None
    ) -> str:
        for column in columns:
            if signal := signal_suffix(self.table.channels[column].name):
                raise self.refusal(
                    "unit-missing",
                    f'{self.labels([column])} may hold a sensor\'s signal, since its name ends in "{signal}".',
                    f"Export it calibrated. If it is, give {role}_unit",
                )
        finite = values[np.isfinite(values)]
        low, high = np.percentile(finite, [1, 99]) if len(finite) else (0.0, 0.0)
        size = max(abs(low), abs(high)) if role == "load" else high - low
        factors = {unit: factor for unit, factor in FACTORS[_DIMENSIONS[role]].items() if unit != "cm"}
        fitting = [
            unit
            for unit, factor in factors.items()
            if plausible and plausible[0] <= size * factor <= plausible[1]
        ]
        if len(fitting) != 1 or fitting[0] not in _ASSUMABLE:
            raise self.refusal(
                "unit-missing",
                f"{self.labels(columns)} has no unit, and readings of about {size:.3g} do not tell which it is.",
                f"Give {role}_unit as one of {', '.join(factors)}",
            )
        self.findings.append(
            warning(
                "unit-assumed",
                f"The {_NAMES[role]} has no unit in the file; {fitting[0]} is the only plausible one and was assumed.",
                f'Confirm it with {role}_unit = "{fitting[0]}" {_WHERE}.',
                doubts=(),
            )
        )
        return fitting[0]

    def seconds(self, column: int) -> Floats:
        """A column of time, which is in seconds unless a unit is given."""
        self._refuse_raw(column)
        own = self.table.channels[column].unit
        unit = self.unit("time", column) if self.given.time_unit or dimension(own) == "time" else None
        return self.table.values[:, column] * FACTORS["time"][unit or "s"]

    def _refuse_raw(self, column: int) -> None:
        if cause := self.table.channels[column].unscaled:
            raise FibrelabError.of(
                "scale-unapplied",
                f"{self.file}: {self.labels([column])} holds raw values, since {cause}.",
                "Export the test again with scaled values.",
            )
