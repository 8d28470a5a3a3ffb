"""The kinds of column that a schema is made of, and the one path from a typed table to its values and faults."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
import pandera.pandas as pa

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.reading.folders.dates import DATE_ADVICE, parse_date
from fibrelab.reading.folders.sheet import Sheet, invalid, read_sheet
from fibrelab.validation import cells


def _column(
    dtype: Any, read: Callable[[str, Sheet], Any], also: Sequence[str], advice: str = "", **rules: Any
) -> pa.Column:
    """`also` are other headings for it. `rules` are pandera's; without them, column and cell may be absent.

    `advice` is for a cell that breaks a rule. `read` raises its own for one that is not of the column's type.
    """
    metadata = {"read": read, "also": also, "advice": advice}
    return pa.Column(dtype, metadata=metadata, **{"required": False, "nullable": True, **rules})


def text(*also: str, **rules: Any) -> pa.Column:
    return _column(object, lambda cell, _: cells.one_line(cell), also, **rules)


def verbatim(*also: str, **rules: Any) -> pa.Column:
    return _column(object, lambda cell, _: cell, also, **rules)


def reason(*also: str, **rules: Any) -> pa.Column:
    return _column(object, lambda cell, _: cells.read_reason(cell), also, **rules)


def reason_in_words(*also: str, **rules: Any) -> pa.Column:
    return _column(object, lambda cell, _: cells.read_reason_in_words(cell), also, **rules)


def yes_or_no(*also: str, **rules: Any) -> pa.Column:
    return _column("boolean", lambda cell, _: cells.read_yes_or_no(cell), also, **rules)


def date(*also: str, **rules: Any) -> pa.Column:
    return _column(pa.Date, lambda cell, sheet: parse_date(cell, sheet.day_first), also, DATE_ADVICE, **rules)


def decimal(minimum: float, maximum: float, unit: str, *also: str, **rules: Any) -> pa.Column:
    """A number in which 1,250 is 1.25."""
    allowed = cells.Range(minimum, maximum, unit)
    return _number(allowed, lambda cell, _: cells.read_decimal(cell, allowed), also, **rules)


def quantity(minimum: float, maximum: float, unit: str, *also: str, **rules: Any) -> pa.Column:
    """A number that may run to thousands, so that 1,250 is refused where the range allows both readings."""
    allowed = cells.Range(minimum, maximum, unit)
    return _number(
        allowed, lambda cell, sheet: cells.read_quantity(cell, allowed, stored=sheet.stored), also, **rules
    )


def _number(
    allowed: cells.Range, read: Callable[[str, Sheet], float], also: Sequence[str], **rules: Any
) -> pa.Column:
    def within(column: "pd.Series[float]") -> "bool | pd.Series[bool]":
        # Check.in_range takes twice as long, which tells over many batches.
        outside = (column.to_numpy() < allowed.minimum) | (column.to_numpy() > allowed.maximum)
        return not outside.any() or pd.Series(~outside)

    check = pa.Check(within, ignore_na=False, error=f"lies outside {allowed}")
    return _column(float, read, also, allowed.advice, checks=check, **rules)


def read_table(file: str, data: bytes, schema: pa.DataFrameSchema) -> Sheet:
    """Each row with the values of its sound cells and the faults of the others. Only bad headings are raised."""
    sheet = read_sheet(file, data, {name: column.metadata["also"] for name, column in schema.columns.items()})
    values: list[dict[str, Any]] = [{} for _ in sheet.rows]
    faults: list[dict[str, Finding]] = [{} for _ in sheet.rows]
    for index, row in enumerate(sheet.rows):
        for name, cell in row.cells.items():
            try:
                values[index][name] = schema.columns[name].metadata["read"](cell, sheet)
            except FibrelabError as fault:
                faults[index][name] = fault.findings[0].at(f"{row.place}: {name} ")
    for index, name, finding in _broken_rules(sheet, values, schema):
        values[index].pop(name, None)
        faults[index].setdefault(name, finding)
    rows = (
        replace(row, values=sound, cell_faults=tuple(found[name] for name in sheet.columns if name in found))
        for row, sound, found in zip(sheet.rows, values, faults, strict=True)
    )
    return replace(sheet, rows=tuple(rows))


def _broken_rules(
    sheet: Sheet, values: Sequence[dict[str, Any]], schema: pa.DataFrameSchema
) -> Iterator[tuple[int, str, Finding]]:
    columns = {
        name: pd.Series([each.get(name) for each in values], dtype=schema.columns[name].dtype.type)
        for name in sheet.columns
    }
    try:
        schema.validate(pd.DataFrame(columns, copy=False), lazy=True, inplace=True)
    except pa.errors.SchemaErrors as failed:
        cases = failed.failure_cases.to_dict("records")
        if absent := [each["failure_case"] for each in cases if each["check"] == "column_in_dataframe"]:
            findings = (invalid(sheet.file, f"there is no column {name}.", "Add it.") for name in absent)
            raise FibrelabError(*findings) from None
        for case in cases:
            index, name = int(case["index"]), case["column"]
            row, advice = sheet.rows[index], schema.columns[name].metadata["advice"]
            cause = (
                f'"{cells.one_line(row.cells[name])}" {case["check"]}' if name in row.cells else "is empty"
            )
            yield index, name, invalid(row.place, f"{name} {cause}.", advice)
