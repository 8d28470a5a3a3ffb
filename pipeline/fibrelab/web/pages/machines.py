"""A machine's columns and units in the form: recognised by the exports' headings, and remembered on saving."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from fibrelab.actions.registry import database_of
from fibrelab.actions.revise import Cells
from fibrelab.model.finding import FibrelabError
from fibrelab.model.lists import files_in
from fibrelab.model.results import Results
from fibrelab.model.settings import Channels
from fibrelab.reading.tables.formats import read_tables
from fibrelab.registry import machines
from fibrelab.registry.ledger import new_entry
from fibrelab.registry.machines import Headings, Machine, key_of
from fibrelab.web.pages.fields import GROUPS, as_typed
from fibrelab.web.pages.form import ROLES, Entry
from fibrelab.web.site import Site


def known(site: Site) -> dict[str, Machine]:
    with database_of(site.registry).reading() as connection:
        return machines.known(connection)


def keep(site: Site, key: str, machine: Machine | None) -> None:
    with new_entry(database_of(site.registry), "keep a machine" if machine else "forget a machine") as entry:
        machines.keep(entry, key, machine)


def read_as(channels: Channels) -> str:
    """Such as "Load: 2, 3 in kN; CMOD: Gauge"."""
    given = channels.model_dump()
    parts = {
        label: (", ".join(map(str, given[role])), given[f"{role}_unit"]) for role, label in ROLES.items()
    }
    told = [
        f"{label}: {columns or 'by its name'}{f' in {unit}' if unit else ''}"
        for label, (columns, unit) in parts.items()
        if columns or unit
    ]
    told += [f"{name}: {given[name]}" for name in ("decimal", "encoding") if given[name]]
    return "; ".join(told)


def headings_of(files: Mapping[str, bytes], rows: Sequence[Cells]) -> Headings:
    """Empty where a record has none, since the number of columns alone tells no machine from another."""
    found: set[tuple[str, ...]] = set()
    for name in {name for row in rows for name in files_in(row.get("file"), files)} & set(files):
        own: list[tuple[str, ...]] = []
        for decimal in (None, ","):
            with suppress(FibrelabError):
                tables = read_tables(name, files[name], decimal)
                own = [tuple(each.heading for each in table.channels) for table in tables if not table.hidden]
                break
        found.update(own or [()])
    return tuple(sorted(found)) if all(map(any, found)) else ()


def recognise(entry: Entry) -> bool:
    """After the files have changed. Gives whether the form's columns and units did too."""
    key = key_of(entry.site.workers.run(headings_of, entry.files, entry.rows))
    if key == entry.machine:
        return False
    was_known, machine = bool(entry.machine), known(entry.site).get(key)
    if was_known:
        _take(entry, "", Channels())
        if entry.rows and not machine:
            entry.mistakes["files"] = (
                "The exports no longer all have one machine's headings. Check their columns."
            )
    if machine is None or entry.chooses_channels:
        return was_known
    _take(entry, key, machine.channels)
    entry.typed["test.machine"] = entry.typed.get("test.machine") or machine.name or ""
    return True


def _take(entry: Entry, key: str, channels: Channels) -> None:
    given = channels.model_dump()
    entry.machine, entry.remember = key, not key
    entry.roles = {str(column): role for role in ROLES for column in given[role]}
    entry.typed |= {each.path: as_typed(given[each.path.partition(".")[2]]) for each in GROUPS["channels"]}


def remember(entry: Entry, results: Results) -> None:
    """What is known of a machine changes only in a form that showed it."""
    if not (
        entry.remember
        and entry.chooses_channels
        and any(each.status == "valid" for each in results.specimens)
    ):
        return
    headings = entry.site.workers.run(headings_of, entry.files, entry.rows)
    if headings and (
        (key := key_of(headings)) == entry.machine or entry.revision or key not in known(entry.site)
    ):
        keep(
            entry.site,
            key,
            Machine(name=results.batch.test.machine, headings=headings, channels=results.batch.channels),
        )
