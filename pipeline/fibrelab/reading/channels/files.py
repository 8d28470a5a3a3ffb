"""One beam from several files. Those with the same channels follow each other, and the others stand side by side."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fibrelab.model.finding import FibrelabError, Finding, info
from fibrelab.model.lists import file_cell, items_of
from fibrelab.model.notation import listed
from fibrelab.model.record import Expectation, Floats, Record
from fibrelab.model.settings import Channels
from fibrelab.reading import limits
from fibrelab.reading.channels.columns import Columns
from fibrelab.reading.channels.parts import Layout, Part, in_sequence
from fibrelab.reading.channels.record import Origin, to_record
from fibrelab.reading.tables.table import Channel, Table, beside
from fibrelab.reading.units import FACTORS, dimension
from fibrelab.reading.vocabulary import Role, fold

Files = Sequence[tuple[str, Table]]
"""Each table with its place, for messages."""


def record_of(files: Files, given: Channels, expects: Expectation) -> Record:
    table, origins = joined(files, given)
    return to_record(file_cell(name for name, _ in files), table, given, expects, origins)


def joined(files: Files, given: Channels) -> tuple[Table, dict[int, Origin]]:
    """As one table, whose columns are numbered on from file to file, with where each column's rows stand."""
    if len(files) == 1:
        return files[0][1], {}
    names = [name for name, _ in files]
    if twice := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise FibrelabError.of(
            "parts-mismatch", f"{listed(twice)} is listed twice for one beam.", "List it once."
        )
    limits.check(file_cell(names), sum(len(table.lines) for _, table in files), limits.ROWS, "rows")
    loggers: dict[object, list[tuple[str, Table]]] = {}
    channels: tuple[Channel, ...] = ()
    for name, table in files:
        # A logger may write its header to the first part alone.
        bare = len(table.channels) == len(channels) and not any(each.name for each in table.channels)
        channels = channels if bare else table.channels
        loggers.setdefault(_kind(channels), []).append((name, replace(table, channels=channels)))
    runs = [_one_run(parts, given, alone=len(loggers) == 1) for parts in loggers.values()]
    values = beside([table.values for table, _ in runs])
    rows = np.arange(len(values))
    whole = Table(
        "",
        tuple(each for table, _ in runs for each in table.channels),
        values,
        rows + 1,
        findings=tuple(each for table, _ in runs for each in table.findings),
    )
    padded = [
        (
            table,
            replace(each, parts=each.parts.take(rows, mode="clip"), lines=each.lines.take(rows, mode="clip")),
        )
        for table, each in runs
    ]
    return whole, dict(enumerate(origin for table, origin in padded for _ in table.channels))


def _kind(channels: Sequence[Channel]) -> object:
    """What the parts of one logger have in common. Whole records may differ in their words."""
    roles = {each.role for each in channels}
    gauge = next((each for each in ("cmod", "deflection") if each in roles), None)
    return gauge if gauge and "load" in roles else tuple(sorted(fold(each.name) for each in channels))


def _one_run(files: Files, given: Channels, *, alone: bool) -> tuple[Table, Origin]:
    name, first = files[0]
    reader = Columns(name, first, given)

    def columns(*roles: Role) -> list[int]:
        """What is named may stand in another logger's file, and is then numbered with it."""
        wanted = [each for role in roles for each in getattr(given, role)]
        items = [item for each in wanted for item in items_of(str(each), ",", reader.matches)]
        named = [column for item in items if alone or not item.isdecimal() for column in reader.matches(item)]
        return named or first.columns(*roles[:1]) or first.columns(*roles)

    layout = Layout(
        sorted({*columns("time"), *first.columns("time")}),
        columns("load"),
        columns("cmod", "deflection"),
        alone,
    )
    parts = [Part(each, _in_columns_of(files[0], each, table, layout), table.lines) for each, table in files]
    ordered = in_sequence(parts, layout) if len(parts) > 1 else parts
    names = tuple(each.file for each in ordered)
    findings: list[Finding] = [each for _, table in files for each in table.findings]
    findings += [each for part in ordered for each in part.findings]
    findings += [
        info(
            "trailer-dropped",
            f"Not readings, and left out: line {listed(table.trailer)} at the end of {each}.",
        )
        for each, table in files
        if table.trailer
    ]
    if len(names) > 1:
        findings.append(info("parts-joined", f"Read as one test, in this order: {listed(names)}."))
    channels = tuple(
        replace(each, source=f"{name} {each.source}", unscaled=_unscaled(files, column))
        for column, each in enumerate(first.channels)
    )
    lines = np.concatenate([each.lines for each in ordered])
    origin = Origin(names, np.repeat(np.arange(len(names)), [len(each.lines) for each in ordered]), lines)
    return Table(
        "", channels, np.concatenate([each.values for each in ordered]), lines, findings=tuple(findings)
    ), origin


def _unscaled(files: Files, column: int) -> str:
    """A channel is raw if it is so in any part."""
    matches = ((name, table, _match(files[0][1], column, table)) for name, table in files)
    causes = ((name, table.channels[own].unscaled) for name, table, own in matches if own is not None)
    return next((f"in {name} {cause}" for name, cause in causes if cause), "")


def _match(first: Table, column: int, table: Table) -> int | None:
    """The same channel in another part: by its name, or else by its role. Namesakes are taken in turn."""
    channel = first.channels[column]
    tests: list[Callable[[Channel], bool]] = [
        lambda each: fold(each.name) == fold(channel.name),
        lambda each: each.role == channel.role if channel.role else each is channel,
    ]
    for alike in tests:
        mine, theirs = (
            [index for index, each in enumerate(one.channels) if alike(each)] for one in (first, table)
        )
        if len(mine) == len(theirs):
            return theirs[mine.index(column)]
    return None


def _in_columns_of(model: tuple[str, Table], name: str, table: Table, layout: Layout) -> Floats:
    """A part's values in the columns and units of the first. What it lacks, or gives in no known unit, is NaN."""
    file, first = model
    values = np.full((len(table.lines), len(first.channels)), np.nan)
    for column, channel in enumerate(first.channels):
        own = _match(first, column, table)
        factor = None if own is None else _factor(table.channels[own].unit, channel.unit)
        if own is not None and factor:
            values[:, column] = factor * table.values[:, own]
            if channel.epoch is not None and (epoch := table.channels[own].epoch) is not None:
                values[:, column] += epoch - channel.epoch
        elif column in (*layout.loads, *layout.gauges):
            found = listed(each.label(number) for number, each in enumerate(table.channels, 1))
            raise FibrelabError.of(
                "parts-mismatch",
                f"{name} has no column to carry on {channel.label(column + 1)} of {file}. Found {found}.",
                "Export every part with the same channels, and with their units.",
            )
    return values


def _factor(unit: str | None, wanted: str | None) -> float | None:
    if unit == wanted:
        return 1.0
    measures = dimension(unit)
    return (
        FACTORS[measures][str(unit)] / FACTORS[measures][str(wanted)]
        if measures and measures == dimension(wanted)
        else None
    )
