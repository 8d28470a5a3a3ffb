"""The sheet of dispositions: what was decided about a pour, by whom, when and why. A faulty row decides nothing."""

from collections import defaultdict
from collections.abc import Sequence

from fibrelab.model.finding import FibrelabError, Finding, error
from fibrelab.model.qa import Disposition
from fibrelab.qa.pour_log import LoggedPour
from fibrelab.validation.cells import name_key
from fibrelab.validation.schemas import DISPOSITIONS
from fibrelab.validation.typed import read_table


def read_dispositions(
    file: str, data: bytes, pours: Sequence[LoggedPour], encoding: str | None
) -> tuple[dict[str, list[Disposition]], list[Finding]]:
    """By the pours' names as the log spells them, each in order of date."""
    try:
        sheet = read_table(file, data, DISPOSITIONS, encoding)
    except FibrelabError as fault:
        return {}, list(fault.findings)
    logged = {name_key(pour.id): pour for pour in pours}
    found: dict[str, dict[object, Disposition]] = defaultdict(dict)
    findings = list(sheet.findings)
    for row in sheet.rows:
        given = dict(row.values)
        if row.faults:
            findings += row.faults
        elif (pour := logged.get(name_key(name := given.pop("pour")))) is None:
            statement = f'{row.place}: the log has no pour "{name}", so this disposition resolves nothing.'
            findings.append(error("pour-unknown", statement, "Correct the name, or add the pour to the log."))
        elif pour.date and given["date"] < pour.date:
            cause = f"the disposition is of {given['date']}, before pour {pour.id} was cast on {pour.date}"
            statement = f"{row.place}: {cause}, so it resolves nothing."
            findings.append(error("disposition-before-pour", statement, "Correct the date or the pour."))
        else:
            given["action"] = given["action"].lower()
            # A row that was pasted twice is one decision.
            found[pour.id].setdefault(frozenset(given.items()), Disposition(line=row.line, **given))
    by_date = {name: sorted(each.values(), key=lambda one: one.date) for name, each in found.items()}
    return by_date, findings
