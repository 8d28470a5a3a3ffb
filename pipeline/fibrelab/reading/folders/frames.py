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


def source_of(sheet: object, curves: object, settings: object) -> Source:
    """The sheet becomes specimens.csv, each curve NAME.csv, and the settings batch.toml."""
    beams = _checked(sheet, "The batch", "Give a folder, or a DataFrame with the specimen sheet's columns.")
    if not isinstance(curves, Mapping) or not isinstance(settings, Mapping):
        advice = 'Write curves={"B01": frame} and settings={"mix": {"id": "M1"}}.'
        raise FibrelabError.of("usage", "The curves and the settings must each be a dict.", advice)
    if beams.index.name is None and pd.api.types.is_string_dtype(beams.index) and "specimen" not in beams:
        beams = beams.rename_axis("specimen")
    files = {"specimens.csv": _as_csv(beams), BATCH_FILE: _as_toml(settings)}
    for key, curve in curves.items():
        name = _cell(key) + ".csv" * (suffix(_cell(key)) != ".csv")
        if name in files or not may_be_record(name):
            raise FibrelabError.of(
                "usage", f'A curve cannot be named "{key}" here.', "Give its beam another id."
            )
        files[name] = _as_csv(_checked(curve, f'The curve "{key}"', "Give its readings as a DataFrame."))
    return Source("batch", files)


def _checked(given: object, what: str, advice: str) -> pd.DataFrame:
    if not isinstance(given, pd.DataFrame):
        raise FibrelabError.of("usage", f"{what} is of the type {type(given).__name__}.", advice)
    if len(given.columns) and all(is_number(str(name)) for name in given.columns):
        raise FibrelabError.of(
            "usage", f"{what} has numbers for headings.", "Name its columns, each with its unit."
        )
    return given


def _as_csv(frame: pd.DataFrame) -> bytes:
    """A named index is a column. With two levels of headings, the second is the unit."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns: list[tuple[Any, Any]] = [
        *((name, frame.index.get_level_values(str(name))) for name in levels),
        *frame.items(),
    ]
    headings, cells = [], []
    for name, column in columns:
        first, *rest = map(_cell, name if isinstance(name, tuple) else [name])
        if column.dtype.kind == "m":
            column, rest = pd.TimedeltaIndex(column).total_seconds(), ["s"]  # noqa: PLW2901
        headings.append(first + "".join(f" ({each.strip('()[]')})" for each in rest if each))
        cells.append(map(_cell, column.array))
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([headings, *zip(*cells, strict=True)])
    return stream.getvalue().encode(errors="replace")


def _cell(value: Any) -> str:
    """pandas turns whole numbers into floats beside a gap, and days into midnights."""
    if pd.isna(value) is True:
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


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, np.number | np.bool_):
        return value.item()
    return value if isinstance(value, int | float | date) else str(value)
