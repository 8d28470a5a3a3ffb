"""A copy of the registry as it stood at one entry, made while others go on writing."""

import uuid
from contextlib import closing
from pathlib import Path

from fibrelab.model.finding import FibrelabError
from fibrelab.registry.database import Database
from fibrelab.registry.ledger import head, pages
from fibrelab.registry.location import is_url
from fibrelab.registry.records import Verification
from fibrelab.registry.tables import metadata
from fibrelab.registry.upgrading import make_current, refuse_newer
from fibrelab.registry.verification import verify


def backup(database: Database, target: str) -> Verification:
    if is_url(target):
        return _copy(database, target)
    path = Path(target).expanduser().absolute()
    if path.exists():
        raise _occupied(str(path))
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        verification = _copy(database, str(partial))
        partial.rename(path)
    finally:
        partial.unlink(missing_ok=True)
    return verification


def _copy(database: Database, target: str) -> Verification:
    with database.reading() as connection:
        refuse_newer(connection, database.location)
        last, _ = head(connection)
    with closing(Database(target, create=True)) as copy:
        make_current(copy, create=True)
        with copy.writing() as connection:
            if head(connection)[0]:
                raise _occupied(copy.location)
            for table in metadata.sorted_tables:
                for page in pages(database, table):
                    if rows := [dict(row) for row in page if row["entry"] <= last]:
                        connection.execute(table.insert(), rows)
        return verify(copy)


def _occupied(target: str) -> FibrelabError:
    statement = f"{target} is in use already, and a backup never overwrites."
    return FibrelabError.of("target-exists", statement, "Give a new name.")
