"""A table of readings, as the reader sees it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fibrelab.model.finding import Finding
from fibrelab.model.record import Floats
from fibrelab.reading.tables.stack import Lines
from fibrelab.reading.vocabulary import Role


@dataclass(frozen=True)
class Channel:
    name: str
    """Without its unit; empty where the file gives none."""
    unit: str | None
    role: Role | None
    heading: str
    """As the file writes it."""
    source: str = field(default="", compare=False)
    """What it was logged with, where a table joins several files, groups or rates. Only those share their rows."""
    epoch: float | None = field(default=None, compare=False)
    """When a time reads zero, in seconds since 1970, if the file says so."""
    unscaled: str = field(default="", compare=False)
    """Why the values are not in the channel's unit."""

    def label(self, number: int) -> str:
        name = self.name or f"column {number}"
        return f"{name} ({self.unit})" if self.unit else name


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    channels: tuple[Channel, ...]
    values: Floats
    """One row per reading and one column per channel, in the file's own units; NaN where there is no number."""
    lines: Lines
    trailer: tuple[int, ...] = ()
    """The lines after the readings that hold numbers, such as a row of maxima."""
    remark: str = ""
    """Why a header was not used."""
    hidden: bool = False
    """A workbook's hidden sheet is a beam only where the specimen sheet names it."""
    findings: tuple[Finding, ...] = ()
    """What the reader has to say of the file, which goes with the record."""

    def columns(self, *roles: Role) -> list[int]:
        return [index for index, channel in enumerate(self.channels) if channel.role in roles]

    def overview(self) -> dict[str, Any]:
        """As `fibrelab inspect` shows it, in the file's own units."""
        ends = {"min": np.fmin.reduce(self.values).tolist(), "max": np.fmax.reduce(self.values).tolist()}
        channels = [
            {"name": each.name, "unit": each.unit, "role": each.role}
            | {key: end[column] if math.isfinite(end[column]) else None for key, end in ends.items()}
            for column, each in enumerate(self.channels)
        ]
        return {"name": self.name, "rows": len(self.lines), "channels": channels}


def beside(blocks: Sequence[Floats]) -> Floats:
    """Columns or blocks of columns side by side, the shorter ones filled up with NaN."""
    blocks = [each[:, None] if each.ndim == 1 else each for each in blocks]
    edges = np.cumsum([0, *(each.shape[1] for each in blocks)])
    values = np.full((max(map(len, blocks)), edges[-1]), np.nan)
    for block, start, end in zip(blocks, edges, edges[1:], strict=False):
        values[: len(block), start:end] = block
    return values
