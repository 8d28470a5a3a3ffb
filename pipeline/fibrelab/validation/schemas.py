"""Every table that people type. Its first column names a row.

A column is its kind, a number's range and unit, then its other headings. It is optional unless pandera's
`required` or `nullable` say otherwise.
"""

from typing import Any, get_args

import pandera.pandas as pa

from fibrelab.model.qa import INITIAL, Action
from fibrelab.model.results import STRENGTHS
from fibrelab.model.settings import DIMENSION_RANGES
from fibrelab.validation.cells import POUR_VOLUME, name_key
from fibrelab.validation.typed import date, decimal, quantity, reason, text, verbatim, words, yes_or_no

SPECIMEN_SHEET = pa.DataFrameSchema(
    {
        "specimen": text("id", "specimen id", "beam"),
        "file": verbatim("file name"),
        "table": verbatim("sheet"),
        **{name: decimal(*ends, "mm", name.removesuffix("_mm")) for name, ends in DIMENSION_RANGES.items()},
        "pour": verbatim(),
        "cast": date("cast date", "date cast", detail=True),
        "tested": date("test date", "date tested", detail=True),
        "fibre_count": quantity(0, 100_000, "fibres", "fiber count", detail=True),
        "photo": verbatim("photos", detail=True),
        "crack_outside_notch": yes_or_no(),
        "exclude": reason("excluded"),
        "load_zero_kN": decimal(-100, 100, "kN"),
        "slip_at_mm": decimal(0, 100, "mm"),
        "slip_mm": decimal(-10, 10, "mm"),
        "valid_to_mm": decimal(0.01, 100, "mm"),
        "correction": words(),
        "accept": words(),
        # Not "f_L" alone, which in capitals is a load.
        **{f"{name}_MPa": decimal(0, 60, "MPa", f"{name} N/mm2") for name in STRENGTHS},
    }
)
SHEET_COLUMNS = tuple(SPECIMEN_SHEET.columns)

_FILLED: dict[str, Any] = {"required": True, "nullable": False}
_NOT_INITIAL = pa.Check(
    lambda name: name_key(name) != INITIAL, element_wise=True, error="stands for the initial testing"
)
POUR_LOG = pa.DataFrameSchema(
    {
        "pour": text("id", "pour id", "pour no", **_FILLED, checks=_NOT_INITIAL, advice="Name the pour."),
        "date": date("cast", "pour date"),
        "volume_m3": quantity(*POUR_VOLUME, "volume", **_FILLED),
        "element": text("location", "description"),
        "mix": text("mix id"),
    }
)

_CONTENT = ("content", "fibre content", "fibre content kg/m3", "fiber content kg/m3")
_LITRES = ("sample volume l", "volume dm3", "volume litres", "volume liters")
FIBRE_SAMPLES = pa.DataFrameSchema(
    {
        "sample": text("id", "sample id", "sample no", **_FILLED, advice="Name it, so that it counts once."),
        "pour": text("pour id", "pour no", required=True),
        "delivery": text("truck", "load", "ticket"),
        "date": text(),  # No verdict rests on it, so any spelling will do.
        "content_kg_m3": quantity(0, 1000, "kg/m³", *_CONTENT),
        "mass_g": quantity(0, 20_000, "g", "fibre mass g", "fiber mass g"),
        "mass_kg": quantity(0, 20, "kg", "fibre mass kg", "fiber mass kg"),
        "volume_l": quantity(0.1, 200, "l", *_LITRES),
        "exclude": reason("excluded"),
    }
)

_AN_ACTION = pa.Check(
    lambda word: word.lower() in get_args(Action), element_wise=True, error="is not a known action"
)
_IN_WORDS = pa.Check(
    lambda cell: sum(map(str.isalpha, cell)) >= 2, element_wise=True, error="is not in words"
)
DISPOSITIONS = pa.DataFrameSchema(
    {
        "pour": text("pour id", "pour no", **_FILLED, advice="Name the pour."),
        "action": text(
            "disposition",
            "decision",
            **_FILLED,
            checks=_AN_ACTION,
            advice="Write retest, concession or removed.",
        ),
        "by": text("decided by", "approved by", **_FILLED, checks=_IN_WORDS, advice="Name who decided it."),
        "date": date(**_FILLED),
        "reason": text(**_FILLED, checks=_IN_WORDS, advice="Say why."),
        "covers": text(),
    }
)
