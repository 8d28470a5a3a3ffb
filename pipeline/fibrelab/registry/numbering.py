"""Report numbers: PREFIX-YEAR-0001, counted on within each prefix and year."""

import re
from datetime import datetime

from sqlalchemy import Connection, select

from fibrelab.model.finding import FibrelabError
from fibrelab.registry.ledger import Entry
from fibrelab.registry.tables import numbering, project_reports, reports
from fibrelab.registry.wording import required_text

_NUMBER = re.compile(r"(.+-[0-9]{4})-([0-9]{1,9})")


def next_number(entry: Entry, prefix: str) -> str:
    """The year is that of the computer's own time zone, which is the laboratory's."""
    series = f"{prefix}-{datetime.fromisoformat(entry.at).astimezone().year}"
    return f"{series}-{_next(entry.connection, series):04}"


def series_of(number: str) -> str:
    return number.rpartition("-")[0]


def _next(connection: Connection, series: str) -> int:
    given = (
        int(number.rpartition("-")[2]) + 1
        for table in (reports, project_reports)
        for number in connection.scalars(select(table.c.number).where(table.c.series == series))
    )
    starts = connection.scalars(select(numbering.c.next_number).where(numbering.c.series == series)).all()
    return max([1, *starts, *given])


def set_next(entry: Entry, number: str, by: str) -> str:
    """Only upwards, so that no number is given twice."""
    by = required_text(by, "Setting the next number needs the name of the person who does it.")
    if not (parts := _NUMBER.fullmatch(required_text(number, "No number is given."))):
        advice = "Write it whole, with its prefix and year, such as TR-2026-0042."
        raise FibrelabError.of("value-invalid", f'"{number}" is no report number.', advice)
    series, wanted = parts[1], int(parts[2])
    if wanted < (now := _next(entry.connection, series)):
        statement = f"The numbers under {series}-{now:04} are used up."
        raise FibrelabError.of("number-taken", statement, "Give that number, or a higher one.")
    if wanted > now:
        entry.add(numbering, {"series": series, "next_number": wanted, "set_by": by})
    return f"{series}-{wanted:04}"
