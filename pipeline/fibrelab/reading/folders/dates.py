"""Dates in the usual spellings. One that could mean two days is refused."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from fibrelab.model.finding import FibrelabError
from fibrelab.reading.vocabulary import fold

_MONTHS = (
    "jan ene gen sty",
    "feb fev lut",
    "mar maa mrt mrz mae",
    "apr avr abr kwi",
    "may mai mag mei maj",
    "jun juin giu cze",
    "jul juil lug lip",
    "aug aou ago sie",
    "sep set wrz",
    "oct okt out ott paz",
    "nov lis",
    "dec dez dic gru",
)
_TIME_OF_DAY = re.compile(r"[ t,]+\d{1,2}:\d\d.*")
_NUMERIC = re.compile(r"(\d{1,4}) ?([./-]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})\b")
DATE_ADVICE = "Write it as year-month-day, such as 2026-03-30."


def is_day_first(texts: Iterable[str]) -> bool | None:
    """17/04/2026 tells how to read 06/04/2026 in the same table, unless another date tells otherwise."""
    matches = filter(None, map(_YEAR_LAST.match, texts))
    days = {group for match in matches for group in (1, 2) if int(match[group]) > 12}
    return days == {1} if len(days) == 1 else None


def parse_date(text: str, day_first: bool | None = None) -> date:
    plain = _TIME_OF_DAY.sub("", fold(text).strip())
    if day_first is not None and (match := _YEAR_LAST.match(text)):
        plain = match.expand(r"\3-\2-\1" if day_first else r"\3-\1-\2")
    with suppress(ValueError):
        if parts := _numeric(plain, text) or _with_month_name(plain):
            return date(parts[0] + 2000 * (parts[0] < 100), parts[1], parts[2])
    raise _invalid(text, "is not a date")


def _invalid(text: str, cause: str) -> FibrelabError:
    return FibrelabError.of("date-invalid", f'"{text}" {cause}.', DATE_ADVICE)


def _numeric(plain: str, text: str) -> tuple[int, int, int] | None:
    if match := _COMPACT.fullmatch(plain):
        return int(match[1]), int(match[2]), int(match[3])
    if not (match := _NUMERIC.fullmatch(plain)):
        return None
    first, second, last = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        return first, second, last
    if len(match[4]) not in (2, 4):
        return None
    # Only countries that put the day first write dates with points.
    if match[2] == ".":
        return last, second, first
    if len(match[4]) == 2 and match[2] == "-":
        raise _invalid(text, "is ambiguous: the year could stand first or last")
    if first != second and max(first, second) <= 12:
        raise _invalid(text, "is ambiguous: the day or the month could stand first")
    return (last, second, first) if first > 12 else (last, first, second)


def _with_month_name(plain: str) -> tuple[int, int, int] | None:
    numbers = re.findall(r"\d+", plain)
    months = [
        month
        for word in re.findall(r"[a-z]{3,}", plain)
        for month, stems in enumerate(_MONTHS, 1)
        if word.startswith(tuple(stems.split()))
    ]
    if len(numbers) != 2 or len(months) != 1:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return (int(year), months[0], int(day)) if len(year) in (2, 4) and len(day) <= 2 else None
