"""What differs between two sets of files, in words: cell by cell in a sheet, and key by key in settings."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.qa.project import SHEET_STEMS
from fibrelab.qa.sheets import KINDS
from fibrelab.reading.folders.settings import encoding_of, read_toml
from fibrelab.reading.folders.strays import is_sheet
from fibrelab.validation.schemas import SPECIMEN_SHEET
from fibrelab.validation.typed import read_table

_Rows = dict[str, Mapping[str, Any]]

_TABLES = {"beam": (is_sheet, SPECIMEN_SHEET)} | {
    kind.row: (partial(is_sheet, stem=stem), kind.schema)
    for kind, stem in zip(KINDS, SHEET_STEMS, strict=True)
}
"""By what a row stands for: how its file is known, and its schema."""


def changes(before: Source, after: Source) -> list[str]:
    found: list[str] = []
    old, new = before.file_hashes, after.file_hashes
    left = [name for name in old | new if old.get(name) != new.get(name)]
    for row_name, (is_it, _) in _TABLES.items():
        with suppress(FibrelabError):  # Its name is listed instead.
            if any(map(is_it, left)):
                found += _of_rows(row_name, _rows(before, row_name), _rows(after, row_name))
                left = [name for name in left if not is_it(name)]
    for name in [each for each in left if each.endswith(".toml")]:
        with suppress(FibrelabError):
            keys = (dict(flat(read_toml(name, each.files.get(name, b"")))) for each in (before, after))
            found += (f"{each} in {name}" for each in _of_cells(*keys))
            left.remove(name)
    found += (
        f"{name} was {'added' if name not in old else 'removed' if name not in new else 'changed'}"
        for name in left
    )
    return found or ["only the layout of the files"] * (old != new)


def _rows(source: Source, row_name: str) -> _Rows | None:
    is_it, schema = _TABLES[row_name]
    if (file := next(filter(is_it, source.files), None)) is None:
        return None
    key, rows = next(iter(schema.columns)), _Rows()
    for row in read_table(file, source.files[file], schema, encoding_of(source.files)).rows:
        name = row.cells.get(key) or row.cells.get("file") or f"on line {row.line}"
        cells = {column: row.values.get(column) for column in row.cells if column != key}
        rows[f"{name} on line {row.line}" if name in rows else name] = cells
    return rows


def _of_rows(row_name: str, before: _Rows | None, after: _Rows | None) -> Iterator[str]:
    """A batch without a sheet has its beams all the same, so a first sheet adds only what it says of them."""
    old, new = before or {}, after or {}
    for name in old | new:
        if name not in new:
            yield f"the row of {row_name} {name} was removed"
        elif name not in old and (before is not None or row_name != "beam"):
            yield f"{row_name} {name} was added"
        else:
            said = {key: value for key, value in new[name].items() if before or key not in ("file", "table")}
            yield from (f"{row_name} {name} has {each}" for each in _of_cells(old.get(name, {}), said))


def _of_cells(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for key in {**old, **new}:
        was, now = (None if each.get(key) is False else each.get(key) for each in (old, new))
        if str(was) != str(now) and was != now:
            yield (
                f"no {key}"
                if now is None
                else f'{key} = "{now}"'
                if isinstance(now, str)
                else f"{key} = {now}"
            )


def flat(table: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flat(value, f"{path}{key.lower()}.")
        else:
            yield f"{path}{key.lower()}", value
