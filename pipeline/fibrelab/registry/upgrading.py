"""Bringing a database to this program's schema. Alembic is loaded only where there is something to migrate."""

from pathlib import Path

from sqlalchemy import Column, Connection, MetaData, PrimaryKeyConstraint, String, Table, inspect, select

from fibrelab.model.finding import FibrelabError
from fibrelab.registry import tables
from fibrelab.registry.database import Database, no_registry
from fibrelab.registry.guards import guard, prepare_guards
from fibrelab.version import VERSION

_stamp = Table(
    tables.VERSION_TABLE,
    MetaData(),
    Column("version_num", String(32), nullable=False),
    PrimaryKeyConstraint("version_num", name=f"{tables.VERSION_TABLE}_pkc"),
)
_STAMPED = select(_stamp.c.version_num)
_BEFORE_FIRST = "0000"


def open_registry(database: Database, *, create: bool) -> None:
    """An older one is left as it is until something is written, so that it opens for those who may only read."""
    with database.reading() as connection:
        found = _version(connection, database.location)
        if create or found is None:
            _refuse_other_encodings(connection, database.location)
    if found is None and not create:
        raise no_registry(database.location)
    if found in (None, _BEFORE_FIRST):
        with database.writing() as connection:
            # Another program may have done the work while this one waited its turn.
            if _version(connection, database.location) is None:
                _create(connection)
            make_current(connection, database.location)


def make_current(connection: Connection, location: str) -> None:
    """Within each write, since the file may have been replaced, or migrated by a newer program, meanwhile."""
    if refuse_newer(connection, location) != tables.SCHEMA_VERSION:
        _refuse_other_encodings(connection, location)
        migrate(connection)


def present(connection: Connection) -> list[Table]:
    """The tables that this registry has, each after those that it refers to."""
    found = connection.scalar(_STAMPED) or _BEFORE_FIRST
    return [each for each in tables.metadata.sorted_tables if tables.ADDED_BY.get(each, "") <= found]


def _refuse_other_encodings(connection: Connection, location: str) -> None:
    if connection.dialect.name != "postgresql":
        return
    if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
        raise FibrelabError.of(
            "registry-invalid",
            f"The database {location} has the encoding {encoding}. The registry needs UTF-8, to keep every name.",
            "Make one with: createdb --encoding UTF8 --template template0 NAME",
        )


def refuse_newer(connection: Connection, location: str) -> str:
    """The schema's version, if this program knows it."""
    found: str = connection.scalar(_STAMPED) or _BEFORE_FIRST
    if not (found.isdecimal() and int(found) <= int(tables.SCHEMA_VERSION)):
        raise FibrelabError.of(
            "registry-newer",
            f"The registry {location} was written by a newer fibrelab (schema {found}; fibrelab {VERSION} "
            f"knows {tables.SCHEMA_VERSION}). It was left untouched.",
            "Upgrade fibrelab to use it.",
        )
    return found


def migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def _version(connection: Connection, location: str) -> str | None:
    names = inspect(connection).get_table_names()
    if tables.VERSION_TABLE in names:
        return refuse_newer(connection, location)
    if names:
        statement = f"{location} holds another program's tables, and was left untouched."
        advice = "Give the registry a file or a database of its own."
        raise FibrelabError.of("registry-invalid", statement, advice)
    return None


def _create(connection: Connection) -> None:
    tables.metadata.create_all(connection, checkfirst=False)
    prepare_guards(connection)
    for table in tables.metadata.sorted_tables:
        guard(connection, table.name, table.primary_key.columns.keys())
    _stamp.create(connection)
    connection.execute(_stamp.insert().values(version_num=tables.SCHEMA_VERSION))
