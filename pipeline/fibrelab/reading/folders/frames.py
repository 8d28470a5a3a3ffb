"""DataFrames written as the files of a batch folder, so that they are read and checked as any other batch is."""

import csv
import io
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.reading.folders.settings import BATCH_FILE, lowered
from fibrelab.reading.folders.strays import may_be_record, suffix
from fibrelab.reading.tables.cells import is_number

_NOT_COUNTED = ("excluded", "rejected", "failed")
_GAPS_AS_TEXT = ("<NA>", "NaT")
"""What `str` makes of pandas' gaps. Under accept or exclude they would pass for a reason."""


def source_of(sheet: object, curves: object, settings: object) -> Source:
    """The sheet becomes specimens.csv, each curve NAME.csv, and the settings batch.toml."""
    beams = _checked(sheet, "The batch", "Give a folder, or a DataFrame with the specimen sheet's columns.")
    if not isinstance(curves, Mapping) or not isinstance(settings, Mapping):
        advice = 'Write curves={"B01": frame} and settings={"mix": {"id": "M1"}}.'
        raise FibrelabError.of("usage", "The curves and the settings must each be a dict.", advice)
    if beams.index.name is None and pd.api.types.is_string_dtype(beams.index) and not _has(beams, "specimen"):
        beams = beams.rename_axis("specimen")
    _refuse_unsettled(beams)
    files = {"specimens.csv": _as_csv(beams), BATCH_FILE: _as_toml(settings)}
    for key, curve in curves.items():
        name = " ".join(_cell(key).split())
        name += ".csv" * (suffix(name) != ".csv")
        if name in files or not may_be_record(name):
            raise FibrelabError.of(
                "usage", f'A curve cannot be named "{key}" here.', "Give its beam another id."
            )
        files[name] = _as_csv(
            _checked(curve, f'The curve "{key}"', "Give its readings as a DataFrame."), clocks=True
        )
    return Source("batch", files)


def _checked(given: object, what: str, advice: str) -> pd.DataFrame:
    if not isinstance(given, pd.DataFrame):
        raise FibrelabError.of("usage", f"{what} is of the type {type(given).__name__}.", advice)
    if len(given.columns) and all(is_number(str(name)) for name in given.columns):
        raise FibrelabError.of(
            "usage", f"{what} has numbers for headings.", "Name its columns, each with its unit."
        )
    return given


def _has(frame: pd.DataFrame, heading: str) -> bool:
    return any(str(name).strip().lower() == heading for name in frame.columns)


def _refuse_unsettled(beams: pd.DataFrame) -> None:
    """A frame of results says which beams do not count, in columns that a specimen sheet does not have."""
    for name, column in beams.items():
        cells = [_cell(each) for each in column.array] if name in ("status", "doubtful") else []
        if any(each in _NOT_COUNTED if name == "status" else each.startswith("f_") for each in cells):
            raise FibrelabError.of(
                "usage",
                f'The column "{name}" marks beams that may not count as they are, and would not be read.',
                "Give each such beam a reason under exclude or accept, and drop the column.",
            )


def _as_csv(frame: pd.DataFrame, *, clocks: bool = False) -> bytes:
    """A named index is a column. With two levels of headings, the second is the unit.

    With `clocks`, dates and times become the seconds since the first.
    """
    levels = [
        (name, frame.index.get_level_values(at) if frame.index.nlevels > 1 else frame.index)
        for at, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    columns: list[tuple[Any, Any]] = [*levels, *frame.items()]
    headings, cells = [], []
    for name, column in columns:
        first, *rest = map(_cell, name if isinstance(name, tuple) else [name])
        if clocks and column.dtype.kind == "M":
            column = column - column.min()  # noqa: PLW2901
        if column.dtype.kind == "m":
            column, rest = pd.TimedeltaIndex(column).total_seconds(), ["s"]  # noqa: PLW2901
        headings.append(first + "".join(f" ({each.strip('()[]')})" for each in rest if each))
        cells.append(map(_cell, column.array))
    stream = io.StringIO()
    csv.writer(stream).writerows([headings, *zip(*cells, strict=True)])
    return stream.getvalue().encode(errors="replace")


def _cell(value: Any) -> str:
    """pandas turns whole numbers into floats beside a gap, and days into midnights."""
    if pd.isna(value) is True or (isinstance(value, str) and value in _GAPS_AS_TEXT):
        return ""
    if isinstance(value, float | np.floating):
        return str(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def _as_toml(settings: Mapping[str, Any]) -> bytes:
    """The decimal mark and the encoding are those that the frames were written with."""
    plain = lowered(_plain(settings))
    if isinstance(channels := plain.get("channels", {}), dict):
        plain["channels"] = lowered(channels) | {"decimal": ".", "encoding": "utf-8"}
    return tomli_w.dumps(plain).encode(errors="replace")


def _plain(value: Any, name: object = None) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(each, key) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each, name) for each in value]
    if pd.isna(value) is True:
        raise FibrelabError.of(
            "settings-invalid", f"The setting {name} is {value}.", "Give it a value, or leave it out."
        )
    if isinstance(value, np.number | np.bool_):
        return value.item()
    return value if isinstance(value, int | float | date) else str(value)
