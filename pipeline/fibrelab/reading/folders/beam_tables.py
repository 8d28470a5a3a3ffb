"""Which of a file's tables are beams, and which of them is meant."""

from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from fibrelab.model.batch import Specimen
from fibrelab.model.finding import FibrelabError, Finding, warning
from fibrelab.model.notation import listed
from fibrelab.model.settings import Channels
from fibrelab.reading.tables.table import Table
from fibrelab.reading.vocabulary import fold


def beam_tables(tables: list[Table], channels: Channels) -> list[Table]:
    """Those with a load channel, or failing that the longest, whose channels the user is then told."""
    loaded = [each for each in tables if channels.load or each.columns("load")]
    if shown(loaded) or not shown(tables):
        return loaded or [max(tables, key=lambda each: len(each.lines))]
    return [*loaded, max(shown(tables), key=lambda each: len(each.lines))]


def shown(tables: Sequence[Table]) -> list[Table]:
    return [each for each in tables if not each.hidden]


def hidden_tables(name: str, unused: Sequence[Table], where: str) -> Iterator[Finding]:
    for table in (each for each in unused if each.hidden):
        statement = f'{name}: the sheet "{table.name}" is hidden, and was left out.'
        yield warning("file-ignored", statement, f"If it is a beam, unhide it or name it {where}.", doubts=())


def table_of(row: Specimen, name: str, tables: Sequence[Table], *, cure: str, among: int = 1) -> Table:
    """`among` is the number of the beam's files. Of several, the row's table is sought only where there is a choice."""
    wanted, visible = fold(row.table or row.id), shown(tables)
    # An id that only repeats the file's name does not ask for a hidden sheet.
    asked = row.table or wanted != fold(PurePosixPath(name).stem)
    matches = [table for table in (tables if asked else visible) if fold(table.name) == wanted]
    if not matches and row.table:
        matches = [table for count, table in enumerate(tables, 1) if str(count) == wanted]
    if not matches and len(visible) == 1 and (not row.table or among > 1):
        matches = visible
    if len(matches) == 1:
        return matches[0]
    names = listed((f'"{table.name}"' + " (hidden)" * table.hidden for table in tables), most=16)
    statement = f"{name}: it is not clear which table is beam {row.id}. The file holds {names}."
    raise FibrelabError.of("table-ambiguous", statement, f"{cure}.")
