"""The kinds of column that a schema is made of, and the one path from a typed table to its values and faults."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import pandera.pandas as pa

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.reading.folders.dates import DATE_ADVICE, parse_date
from fibrelab.reading.folders.sheet import Sheet, invalid, read_sheet
from fibrelab.validation import cells

Reader = Callable[[str, Sheet], Any]
"""From a cell to its value. It raises `FibrelabError` for a cell that is not of the column's type."""


def _column(
    dtype: Any, read: Reader, *also: str, advice: str = "", detail: bool = False, **rules: Any
) -> pa.Column:
    """`also` are other headings. `rules` are pandera's, and `advice` is for a cell that breaks one.

    A faulty `detail` is left out with a warning, and does not fail its row.
    """
    optional: dict[str, Any] = {"required": False, "nullable": True}
    return pa.Column(
        dtype, metadata={"read": read, "also": also, "advice": advice, "detail": detail}, **(optional | rules)
    )


def _number(
    read: Callable[..., float], minimum: float, maximum: float, unit: str, *also: str, **rules: Any
) -> pa.Column:
    def within(column: "pd.Series[float]") -> "bool | pd.Series[bool]":
        # Check.in_range takes twice as long, which adds up over many batches.
        outside = (column.to_numpy() < minimum) | (column.to_numpy() > maximum)
        return not outside.any() or pd.Series(~outside)

    allowed = cells.Range(minimum, maximum, unit)
    rules |= {"checks": pa.Check(within, ignore_na=False, error=allowed.missed), "advice": allowed.advice}
    return _column(float, lambda cell, sheet: read(cell, allowed, sheet.stored), *also, **rules)


text = partial(_column, "string", lambda cell, _: cells.one_line(cell))
verbatim = partial(_column, "string", lambda cell, _: cell)
reason = partial(_column, "string", lambda cell, _: cells.read_reason(cell))
words = partial(_column, "string", lambda cell, _: cells.read_reason_in_words(cell))
"""A reason that a mere "yes" cannot stand for."""
yes_or_no = partial(_column, "boolean", lambda cell, _: cells.read_yes_or_no(cell))
date = partial(_column, pa.Date, lambda cell, sheet: parse_date(cell, sheet.day_first), advice=DATE_ADVICE)
decimal = partial(_number, lambda cell, allowed, _: cells.read_decimal(cell, allowed))
"""A number in which 1,250 is 1.25."""
quantity = partial(_number, cells.read_quantity)
"""A number that may run to thousands, so that 1,250 is refused where the range allows both readings."""


def read_table(file: str, data: bytes, schema: pa.DataFrameSchema, encoding: str | None = None) -> Sheet:
    """Each row with the values of its sound cells and the faults of the others. Only bad headings are raised."""
    spellings = {name: column.metadata["also"] for name, column in schema.columns.items()}
    sheet = read_sheet(file, data, spellings, encoding)
    values: list[dict[str, Any]] = [{} for _ in sheet.rows]
    faults: list[dict[str, Finding]] = [{} for _ in sheet.rows]
    for index, row in enumerate(sheet.rows):
        for name, cell in row.cells.items():
            try:
                values[index][name] = schema.columns[name].metadata["read"](cell, sheet)
            except FibrelabError as fault:
                faults[index][name] = fault.findings[0].at(f"{row.place}: {name} ")
        for name, finding in row.errors.items():
            # Under the code that the column has for a bad cell: no verdict rests on a date.
            values[index].pop(name, None)
            faults[index][name] = finding.model_copy(update={"code": faults[index].get(name, finding).code})
    for index, name, finding in _broken_rules(sheet, values, schema):
        values[index].pop(name, None)
        faults[index].setdefault(name, finding)

    def among(found: dict[str, Finding], *, detail: bool) -> tuple[Finding, ...]:
        names = (name for name in sheet.columns if schema.columns[name].metadata["detail"] == detail)
        return tuple(found[name] for name in names if name in found)

    rows = (
        replace(row, values=sound, cell_faults=among(found, detail=False), remarks=among(found, detail=True))
        for row, sound, found in zip(sheet.rows, values, faults, strict=True)
    )
    return replace(sheet, rows=tuple(rows))


def _has_rules(column: pa.Column) -> bool:
    """Beyond its type, which a cell has from being read. pandera takes as long over a column without any."""
    return bool(column.checks or column.required or column.unique or not column.nullable)


def _broken_rules(
    sheet: Sheet, values: Sequence[dict[str, Any]], schema: pa.DataFrameSchema
) -> Iterator[tuple[int, str, Finding]]:
    columns = {
        name: pd.array([each.get(name) for each in values], dtype=schema.columns[name].dtype.type)
        for name in sheet.columns
        if _has_rules(schema.columns[name])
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
            cell, advice = sheet.rows[index].cells.get(name), schema.columns[name].metadata["advice"]
            cause = f'"{cells.one_line(cell)}" {case["check"]}' if cell else "is empty"
            yield index, name, invalid(sheet.rows[index].place, f"{name} {cause}.", advice)
