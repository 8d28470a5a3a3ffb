"""The pour log. A faulty row stays a pour, which cannot pass: to leave it out would hide it."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fibrelab.model.finding import Finding, error, warning
from fibrelab.model.qa import INITIAL
from fibrelab.qa.typed import VOLUME_RANGE, Entry, name_key, read_entries
from fibrelab.reading.folders.dates import parse_date

_COLUMNS = {
    "pour": ("id", "pour id", "pour no"),
    "date": ("cast", "pour date"),
    "volume_m3": ("volume",),
    "element": ("location", "description"),
    "mix": ("mix id",),
}
_YEAR_LAST = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})\b.*")


@dataclass(frozen=True)
class LoggedPour:
    id: str
    line: int
    date: datetime.date | None
    volume_m3: float | None
    element: str | None
    mix: str | None
    doubts: tuple[str, ...]


def read_pours(file: str, data: bytes) -> tuple[list[LoggedPour], list[Finding]]:
    """Each pour once: by date, or in the log's order if a date is lacking."""
    entries, findings = read_entries(file, data, _COLUMNS, ("pour", "volume_m3"), {"volume_m3": VOLUME_RANGE})
    pours: dict[str, LoggedPour] = {}
    for entry in _in_one_date_order(entries):
        place = f"{file}, line {entry.line}"
        pour = _pour(entry, place, findings)
        if first := pours.get(name_key(pour.id)):
            text = (
                f"{place}: pour {pour.id} is also on line {first.line}, so its volume is not known. Give each pour "
                "one row and a name of its own."
            )
            findings.append(error("pour-repeated", text))
            pour = replace(first, volume_m3=None, doubts=(*first.doubts, text))
        pours[name_key(pour.id)] = pour
    if not pours:
        findings.append(warning("no-pours", f"{file} lists no pour. Give each pour a row."))
    if all(each.date for each in pours.values()):
        return sorted(pours.values(), key=lambda each: each.date or datetime.date.min), findings
    return list(pours.values()), findings


def _in_one_date_order(entries: Sequence[Entry]) -> Sequence[Entry]:
    """17/04/2026 tells how to read 06/04/2026 in the same log, unless another date tells otherwise."""
    matches = [_YEAR_LAST.fullmatch(entry.cells.get("date", "")) for entry in entries]
    days = {group for match in matches if match for group in (1, 2) if int(match[group]) > 12}
    if len(days) != 1:
        return entries
    day = days.pop()
    return [
        replace(entry, cells={**entry.cells, "date": f"{match[3]}-{match[3 - day]}-{match[day]}"})
        if match
        else entry
        for entry, match in zip(entries, matches, strict=True)
    ]


def _pour(entry: Entry, place: str, findings: list[Finding]) -> LoggedPour:
    cells, faults = entry.cells, list(entry.faults)
    name = cells.get("pour")
    if name is None or name_key(name) == INITIAL:
        cause = f'"{name}" stands for the initial testing' if name else "the row names no pour"
        faults.append(f"{place}: {cause}. Name the pour, or remove the row.")
        name = f"line {entry.line}"
    if "volume_m3" not in cells and not entry.shifted:
        faults.append(f"{place}: pour {name} has no volume. Give it under volume_m3.")
    findings += [error("sheet-invalid", text) for text in faults]
    date = None
    try:
        date = parse_date(cells["date"]) if "date" in cells and not entry.shifted else None
    except ValueError as fault:
        findings.append(
            warning("date-invalid", f"{place}: {fault}. Until then the charts follow the log's order.")
        )
    mix = None if entry.shifted else cells.get("mix")
    return LoggedPour(
        name, entry.line, date, entry.numbers.get("volume_m3"), cells.get("element"), mix, tuple(faults)
    )
