"""Triggers by which the database itself refuses to change or delete a row, whoever asks."""

from collections.abc import Iterable, Sequence

from sqlalchemy import Connection, Table

_REFUSAL = "the fibrelab registry only adds rows"


def guard(connection: Connection, table: str, key: Sequence[str]) -> None:
    """Protect a table whose only unique constraint is its primary key."""
    for statement in _triggers(connection.dialect.name, table, key).values():
        connection.exec_driver_sql(statement)


def unguarded(connection: Connection, tables: Iterable[Table]) -> list[str]:
    """The tables that have lost a trigger, or in SQLite have one that was changed."""
    dialect = connection.dialect.name
    query = (
        "SELECT sql FROM sqlite_master WHERE type = 'trigger'"
        if dialect == "sqlite"
        else "SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A') AND pg_table_is_visible(tgrelid)"
    )
    present = set(connection.exec_driver_sql(query).scalars())
    wanted = {
        table.name: _triggers(dialect, table.name, table.primary_key.columns.keys()) for table in tables
    }
    return [
        name
        for name, triggers in wanted.items()
        if not present.issuperset(triggers.values() if dialect == "sqlite" else triggers)
    ]


def prepare_guards(connection: Connection) -> None:
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(
            "CREATE OR REPLACE FUNCTION fibrelab_refuse() RETURNS trigger LANGUAGE plpgsql AS "
            f"$$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$"
        )


def _triggers(dialect: str, table: str, key: Sequence[str]) -> dict[str, str]:
    if dialect == "postgresql":
        events = {
            "change": f"UPDATE OR DELETE OR TRUNCATE ON {table} FOR EACH STATEMENT "
            "EXECUTE FUNCTION fibrelab_refuse()"
        }
    else:
        refuse = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        same_key = " AND ".join(f"{column} = NEW.{column}" for column in key)
        events = {
            "update": f"UPDATE ON {table} {refuse}",
            "delete": f"DELETE ON {table} {refuse}",
            # REPLACE deletes without firing a delete trigger, unless the connection asks for recursive
            # triggers. Another program's connection will not, so the insert itself is refused.
            "replace": f"INSERT ON {table} WHEN EXISTS (SELECT 1 FROM {table} WHERE {same_key}) "
            f"OR EXISTS (SELECT 1 FROM {table} WHERE rowid = NEW.rowid) {refuse}",
        }
    return {
        f"{table}_no_{name}": f"CREATE TRIGGER {table}_no_{name} BEFORE {event}"
        for name, event in events.items()
    }
