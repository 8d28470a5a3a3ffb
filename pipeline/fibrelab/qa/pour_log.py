"""The pour log. A faulty row stays a pour, which cannot pass: to leave it out would hide it."""

import datetime
from dataclasses import dataclass, replace

from fibrelab.model.finding import Finding, error, warning
from fibrelab.qa.evidence import Doubt
from fibrelab.reading.folders.sheet import Row
from fibrelab.validation.cells import name_key
from fibrelab.validation.schemas import POUR_LOG
from fibrelab.validation.typed import read_table


@dataclass(frozen=True)
class LoggedPour:
    id: str
    line: int
    date: datetime.date | None
    volume_m3: float | None
    element: str | None
    mix: str | None
    doubts: tuple[Doubt, ...]


def read_pours(file: str, data: bytes, encoding: str | None = None) -> tuple[list[LoggedPour], list[Finding]]:
    """Each pour once: by date, or in the log's order if a date is lacking."""
    sheet = read_table(file, data, POUR_LOG, encoding)
    findings = list(sheet.findings)
    pours: dict[str, LoggedPour] = {}
    for row in sheet.rows:
        findings += (faults := [_graded(each) for each in row.faults])
        pour = _pour(row, tuple(Doubt.of(each) for each in faults if each.severity == "error"))
        if first := pours.get(name_key(pour.id)):
            cause = f"pour {pour.id} is also on line {first.line}, so its volume is not known."
            advice = "Give each pour one row and a name of its own."
            findings.append(error("pour-repeated", f"{row.place}: {cause}", advice))
            date = first.date if first.date == pour.date else None
            pour = replace(first, date=date, volume_m3=None, doubts=(*first.doubts, Doubt.of(findings[-1])))
        pours[name_key(pour.id)] = pour
    if not pours:
        findings.append(warning("no-pours", f"{file} lists no pour.", "Give each pour a row."))
    if all(each.date for each in pours.values()):
        return sorted(pours.values(), key=lambda each: each.date or datetime.date.min), findings
    return list(pours.values()), findings


def _graded(fault: Finding) -> Finding:
    """The pour can still be judged. What rests on its date is held where it is needed."""
    if fault.code != "date-invalid":
        return fault
    advice = f"{fault.advice} Until then the charts follow the log's order."
    return warning(fault.code, fault.statement, advice)


def _pour(row: Row, doubts: tuple[Doubt, ...]) -> LoggedPour:
    name, sure = row.values.get("pour", f"line {row.line}"), {} if row.fault else row.values
    date, volume, mix = map(sure.get, ("date", "volume_m3", "mix"))
    return LoggedPour(name, row.line, date, volume, row.values.get("element"), mix, doubts)
