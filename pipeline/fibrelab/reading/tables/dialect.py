"""How a text file separates its cells and writes its numbers."""

import csv
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from fibrelab.model.finding import FibrelabError
from fibrelab.reading.tables.cells import Mark, clock, decimal_mark, is_number, with_unit
from fibrelab.reading.units import is_unit

SPACES = " "
DELIMITERS = ("\t", ";", ",", "|", "\uff0c", SPACES)

_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
_SAMPLE_LINE_BYTES = 20_000
_QUOTED_LINE = re.compile(r'^"([^"\n]*)"$', re.MULTILINE)
_AS_FORMULA = re.compile(r'(?<![^\s;,|])(?:=|"="(?="[^"\n]*"""))"([^"\n]*)"(?:"")?')
_DECLARED_MARK = re.compile(rb"\nDecimal_Separator[\t,]([.,])")


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    decimal: Mark
    quoted_lines: bool
    """A spreadsheet that took each line for one cell has saved it in quotes."""


def unquoted(lines: str) -> str:
    return _QUOTED_LINE.sub(r"\1", lines)


def without_formulas(lines: str) -> str:
    """Some programs write ="1.2", so that a spreadsheet leaves the cell as it is."""
    return _AS_FORMULA.sub(r'"\1"', lines) if '="' in lines else lines


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return [quoted or bare for quoted, bare in _TOKEN.findall(line)]
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(delimiter)


def split_text(line: str, delimiter: str, widths: Sequence[int]) -> list[str]:
    """The cells of a row of text. A name may hold spaces, so the way that gives one of `widths` is taken."""
    line = re.sub(r"^(#+|%|//) *(?=\w{2}|t\b)", "", line)
    cells = split(line, delimiter)
    if delimiter == SPACES or len(cells) == 1:
        tokens = split(line, SPACES)
        ways = [
            *(split(line, other) for other in DELIMITERS[:-1]),
            re.split(r"\s{2,}", line.strip()),
            _with_units_attached(tokens),
            re.split(r"(?<=[)\]])\s+", line.strip()),
            tokens,
        ]
        cells = next((way for width in widths for way in ways if len(way) == width), [line])
    return [cell.strip().strip('"').strip() for cell in cells]


def _with_units_attached(tokens: list[str]) -> list[str]:
    names: list[str] = []
    for token in tokens:
        if names and (token.startswith(("(", "[")) or is_unit(token)):
            names[-1] += f" {token}"
        else:
            names.append(token)
    return names


def detect(file: str, text: bytes, decimal: Mark | None) -> Dialect:
    """From lines spread over the file, so that no title or settings block can mislead it."""
    quoted = len(_QUOTED_LINE.findall(text[-2000:].decode(errors="replace"))) > 5
    lines = _sample(text, 12, quoted)
    delimiter, share = _best_delimiter(lines)
    if share < 0.5:
        lines = _sample(text, 400, quoted)
        delimiter, _ = _best_delimiter(lines)
    decimal = decimal or decimal_mark(cell for line in lines for cell in split(line, delimiter))
    decimal = decimal or decimal_mark(
        cell for line in _sample(text, 2000, quoted) for cell in split(line, delimiter)
    )
    if decimal is None and (declared := _DECLARED_MARK.search(text, 0, 2000)):
        decimal = "," if declared[1] == b"," else "."
    if decimal is None:
        raise ambiguous_numbers(file)
    return Dialect(delimiter, decimal, quoted)


def ambiguous_numbers(file: str) -> FibrelabError:
    cause = "every mark has three digits after it, as in 1,234, so it could be decimal or separate thousands."
    advice = 'Give decimal = "," or decimal = "." under [channels] in batch.toml.'
    return FibrelabError.of("decimal-ambiguous", f"{file}: {cause}", advice)


def _sample(text: bytes, count: int, quoted: bool) -> list[str]:
    # Denser at the start, where readings near zero show the decimal mark best.
    offsets = (int(len(text) * (step / count) ** 1.5) for step in range(1, count))
    starts = sorted({text.rfind(b"\n", 0, offset) + 1 for offset in offsets})
    lines = (text[start : start + _SAMPLE_LINE_BYTES].partition(b"\n")[0] for start in starts)
    decoded = [without_formulas(line.decode(errors="replace")) for line in lines if line.strip()]
    return list(map(unquoted, decoded)) if quoted else decoded


def _best_delimiter(lines: list[str]) -> tuple[str, float]:
    """The first under which the greatest share of the cells are readings."""
    shares: dict[str, float] = {}
    for delimiter in DELIMITERS:
        rows = (split(line, delimiter) for line in lines if delimiter in line)
        rows = (_with_units_attached(row) if delimiter == SPACES else row for row in rows)
        shares[delimiter] = sum(map(_share_of_readings, rows)) / max(len(lines), 1)
        if shares[delimiter] > 0.9:
            break
    # Tabs and semicolons never stand inside a number, so where they give readings they are the delimiter.
    best = max(shares, key=lambda each: shares[each] * (3 if each in "\t;" else 1))
    return best, shares[best]


def _share_of_readings(cells: list[str]) -> float:
    filled = [cell for cell in cells if cell.strip()]
    readings = sum(is_number(cell) or not math.isnan(clock(cell)) or bool(with_unit(cell)) for cell in filled)
    return readings / len(filled) if readings >= 2 else 0.0
