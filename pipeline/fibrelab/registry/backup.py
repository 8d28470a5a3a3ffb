"""A copy of the registry as it stood at one entry, made while others go on writing."""

from contextlib import closing
from pathlib import Path

from fibrelab.files import clear_partials, partial_beside
from fibrelab.model.finding import FibrelabError
from fibrelab.registry.database import Database
from fibrelab.registry.ledger import head, pages
from fibrelab.registry.location import is_url
from fibrelab.registry.records import Verification
from fibrelab.registry.upgrading import make_current, open_registry, present, refuse_newer
from fibrelab.registry.verification import verify


def backup(database: Database, target: str) -> Verification:
    if is_url(target):
        return _copy(database, target)
    path = Path(target).expanduser().absolute()
    if path.exists():
        raise _occupied(str(path))
    clear_partials(path.parent)
    partial = partial_beside(path)
    try:
        verification = _copy(database, str(partial))
        partial.rename(path)
    finally:
        partial.unlink(missing_ok=True)
    return verification


def _copy(database: Database, target: str) -> Verification:
    with database.reading() as connection:
        refuse_newer(connection, database.location)
        (last, _), tables = head(connection), present(connection)
    with closing(Database(target, create=True)) as copy:
        open_registry(copy, create=True)
        with copy.writing() as connection:
            if head(connection)[0]:
                raise _occupied(copy.location)
            make_current(connection, copy.location)
            for table in tables:
                for page in pages(database, table):
                    if rows := [dict(row) for row in page if row["entry"] <= last]:
                        connection.execute(table.insert(), rows)
        return verify(copy)


def _occupied(target: str) -> FibrelabError:
    statement = f"{target} is in use already, and a backup never overwrites."
    return FibrelabError.of("target-exists", statement, "Give a new name.")
