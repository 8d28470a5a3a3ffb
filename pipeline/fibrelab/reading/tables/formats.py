"""The tables in a file of any format, which is told by its content and never by its name."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fibrelab.model.finding import FibrelabError
from fibrelab.reading import limits
from fibrelab.reading.tables import delimited, tdms, workbook
from fibrelab.reading.tables.cells import Mark, as_text
from fibrelab.reading.tables.layout import tables_of
from fibrelab.reading.tables.table import Table
from fibrelab.reading.tables.text import to_utf8, unreadable

_MINIMUM_ROWS = 3
_RESULT_ROWS = 20


def read_tables(
    file: str, data: bytes, decimal: Mark | None = None, encoding: str | None = None
) -> list[Table]:
    """At least one table, each with a name of its own. `file` is for messages."""
    limits.check(file, len(data), limits.FILE_BYTES, "bytes")
    if not data.strip(b"\x00 \t\r\n"):
        raise unreadable(file, "the file is empty.", "Export the test again.")
    tables = [table for table in _all_tables(file, data, decimal) if len(table.lines) >= _MINIMUM_ROWS]
    if not tables:
        advice = "Export one row per reading, with load and CMOD in columns of their own."
        raise FibrelabError.of("no-table", f"{file}: no table of readings was found.", advice)
    return list(_named(_without_results(tables)))


def _all_tables(file: str, data: bytes, decimal: Mark | None) -> Iterator[Table]:
    if tdms.is_tdms(data):
        yield from tdms.read_tdms(file, data)
    elif workbook.is_workbook(data):
        for name, grid in workbook.sheets(file, data):
            if all(len(row) == 1 for row in grid):
                # Delimited text that was opened with the wrong separator lands in one column.
                text = "\n".join(as_text(row[0]) for row in grid).encode()
                runs = delimited.read_runs(file, text, decimal)
            else:
                runs = workbook.grid_runs(file, grid, decimal)
            yield from (replace(table, name=table.name or name) for table in tables_of(runs))
    else:
        yield from tables_of(delimited.read_runs(file, to_utf8(file, data), decimal))


def _without_results(tables: list[Table]) -> list[Table]:
    """A short table beside a long one holds settings or results, unless it is the start of a test like it."""
    if len(tables) == 1:
        return tables
    longest = max(tables, key=lambda table: len(table.lines))
    minimum = min(_RESULT_ROWS, len(longest.lines) / 5)
    loads = longest.columns("load")
    unloaded = 0.2 * np.fmax.reduce(abs(longest.values[:, loads]))
    return [
        table
        for table in tables
        if len(table.lines) >= minimum
        or (table.channels == longest.channels and np.all(abs(table.values[0, loads]) < unloaded))
    ]


def _named(tables: list[Table]) -> Iterator[Table]:
    counts = Counter(table.name for table in tables)
    seen: Counter[str] = Counter()
    for table in tables:
        seen[table.name] += 1
        numbered = not table.name or counts[table.name] > 1
        yield replace(table, name=f"{table.name} {seen[table.name]}".strip()) if numbered else table
