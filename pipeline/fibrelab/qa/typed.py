"""What the pour log and the fibre samples share: names that match loosely, and numbers that do not."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from fibrelab.model.finding import FibrelabError, Finding
from fibrelab.reading.folders.sheet import read_sheet
from fibrelab.reading.tables.cells import number
from fibrelab.reading.tables.workbook import is_workbook
from fibrelab.reading.vocabulary import fold

Ranges = Mapping[str, tuple[float, float, str]]
"""By column: the least, the most and the unit."""

VOLUME_RANGE = (0.001, 25_000, "m³")
"""Of a pour."""

_DASHES = str.maketrans("‐‑‒–—−", "------")


@dataclass(frozen=True)
class Entry:
    """A row with its numbers read. A number at fault is left out."""

    line: int
    cells: Mapping[str, str]
    numbers: Mapping[str, float]
    faults: tuple[str, ...]
    """Each with its place."""
    shifted: bool


def name_key(name: str) -> str:
    """Letter case, spaces and the kind of dash make no other pour. Accents do: Ö1 is not O1."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().translate(_DASHES).split())


def run_on(names: Iterable[str]) -> bool:
    """Whether most names occur once, as they do unless the numbering starts anew for each pour or batch."""
    counts = Counter(map(name_key, names)).values()
    return 2 * sum(count == 1 for count in counts) > len(counts)


def read_entries(
    file: str, data: bytes, columns: Mapping[str, Sequence[str]], needed: Sequence[str], ranges: Ranges
) -> tuple[list[Entry], list[Finding]]:
    sheet = read_sheet(file, data, columns)
    if lacking := [name for name in needed if name not in sheet.columns]:
        raise FibrelabError.of("sheet-invalid", f"{file}: there is no column {' or '.join(lacking)}. Add it.")
    entries = []
    for row in sheet.rows:
        cells = {name: " ".join(text.split()) for name, text in row.cells.items()}
        if row.fault:
            entries.append(Entry(row.line, cells, {}, (row.fault.message,), shifted=True))
        else:
            numbers, faults = {}, []
            for name in (name for name in ranges if name in cells):
                try:
                    numbers[name] = quantity(cells[name], *ranges[name], stored=is_workbook(data))
                except ValueError as fault:
                    faults.append(f"{file}, line {row.line}: {name} {fault}.")
            entries.append(Entry(row.line, cells, numbers, tuple(faults), shifted=False))
    return entries, list(sheet.findings)


def quantity(text: str, least: float, most: float, unit: str, *, stored: bool = False) -> float:
    """Raises ValueError with the cause and the cure. `stored` is for a workbook, whose numbers come with a point."""
    digits = re.sub(rf"\s*{re.escape(fold(unit))}$", "", fold(text))
    readings = {value for value in (number(digits, "."), number(digits, ",")) if not math.isnan(value)}
    if stored and str(number(digits, ".")) == digits:
        readings = {float(digits)}
    fitting = sorted(value for value in readings if least <= value <= most)
    if len(fitting) == 2:
        raise ValueError(
            f'"{text}" could be {fitting[0]:g} or {fitting[1]:g} {unit}. Write it without a thousands mark, or with '
            "other than three decimals"
        )
    if not fitting:
        cause = f"lies outside {least:g} to {most:g} {unit}" if readings else "is not a number"
        raise ValueError(f'"{text}" {cause}. Give it as one number in {unit}')
    return fitting[0]
