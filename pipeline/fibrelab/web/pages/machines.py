"""A machine's columns and units in the form: recognised by the exports' headings, and remembered on saving."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from fibrelab.actions.registry import database_of
from fibrelab.actions.revise import Cells
from fibrelab.model.finding import FibrelabError
from fibrelab.model.lists import files_in
from fibrelab.model.results import Results
from fibrelab.model.settings import Channels
from fibrelab.reading.tables.formats import read_tables
from fibrelab.reading.tables.table import Channel
from fibrelab.reading.units import split_heading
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


def _with_unit(column: Channel) -> str:
    """A unit may stand in a row of its own, or in the cells."""
    stated = not column.heading or not column.unit or column.unit == split_heading(column.heading)[1]
    return column.heading if stated else f"{column.heading} ({column.unit})"


def headings_of(files: Mapping[str, bytes], rows: Sequence[Cells]) -> Headings:
    """Empty where a record has none, since the number of columns alone tells no machine from another."""
    found: set[tuple[str, ...]] = set()
    for name in {name for row in rows for name in files_in(row.get("file"), files)} & set(files):
        own: list[tuple[str, ...]] = []
        for decimal in (None, ","):
            with suppress(FibrelabError):
                tables = read_tables(name, files[name], decimal)
                own = [tuple(map(_with_unit, table.channels)) for table in tables if not table.hidden]
                break
        found.update(own or [()])
    return tuple(sorted(found)) if all(map(any, found)) else ()


def _kinds(entry: Entry, headings: Headings) -> set[str]:
    """Of the exports. Those without headings are one kind."""
    has_records = any(row.get("file") for row in entry.rows)
    return {key_of((each,))[:16] for each in headings or [()] * has_records}


def reopened(entry: Entry, channels: Channels) -> None:
    """A stored batch. Where it was read as its machine is, a correction of its columns is one of the machine's."""
    if entry.chooses_channels:
        headings = entry.site.workers.run(headings_of, entry.files, entry.rows)
        machine = known(entry.site).get(key_of(headings))
        entry.chosen_for = _kinds(entry, headings)
        entry.remember = machine is not None and machine.channels == channels


def recognise(entry: Entry) -> bool:
    """After the files have changed. Gives whether the form's columns and units did too."""
    headings = entry.site.workers.run(headings_of, entry.files, entry.rows)
    key, kinds, saved = key_of(headings), _kinds(entry, headings), known(entry.site)
    if key == entry.machine:
        return False
    others = kinds - entry.chosen_for if entry.chosen_for and entry.chooses_channels else set()
    if lapsed := bool(entry.machine or (others and others == kinds)):
        entry.forget_channels()
    if others and (not lapsed or key not in saved):
        entry.mistakes["files"] = "The columns and units were chosen for exports with other headings. " + (
            "Choose them again, where they are unclear." if lapsed else "Check that they fit them all."
        )
    if not (entry.chosen_for and entry.chooses_channels):
        entry.chosen_for = kinds
    machine = None if entry.chooses_channels else saved.get(key)
    if lapsed or (kinds and not entry.chooses_channels and not entry.revision):
        _name(entry, machine, saved.values())
    if machine:
        _take(entry, key, machine.channels)
    return lapsed or machine is not None


def _name(entry: Entry, machine: Machine | None, saved: Iterable[Machine]) -> None:
    """The name of a saved machine does not stay with exports that are not its own."""
    if entry.typed.get("test.machine", "") in ("", *(each.name for each in saved)):
        entry.typed["test.machine"] = (machine and machine.name) or ""


def _take(entry: Entry, key: str, channels: Channels) -> None:
    given = channels.model_dump()
    entry.machine, entry.remember = key, False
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
