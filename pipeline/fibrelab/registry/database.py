"""Connections and transactions, alike for SQLite and PostgreSQL, with their faults put into words."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from urllib.parse import quote, unquote

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, exc, make_url

from fibrelab.model.finding import FibrelabError, Finding, UnavailableError, missing_extra
from fibrelab.registry.location import is_url, printable
from fibrelab.registry.sharing import ABANDONED_AFTER_S, cautions, sole_writer

PATIENCE_S = 60.0
"""How long to wait for another writer."""

_WRITERS_LOCK = int.from_bytes(b"fibrelab")
_SQLITE_PASSING = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN}
_POSTGRES_LASTING = ("authentication failed", "does not exist", "no password supplied", "pg_hba.conf")


class Database:
    def __init__(self, location: str, *, create: bool) -> None:
        self.location = printable(location)
        self._turn = threading.Lock()
        target = _parse(location)
        self.path = _file(target, create) if isinstance(target, Path) else None
        if isinstance(target, Path):
            self._readers, self._writers = _sqlite(target, "ro"), _sqlite(target, "rw")
        else:
            self._readers = self._writers = _postgres(target)

    @property
    def cautions(self) -> tuple[Finding, ...]:
        return cautions(self.path) if self.path else ()

    def close(self) -> None:
        self._writers.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view. Keep it short: in SQLite, a writer cannot commit until it ends."""
        with self._explained():
            while (connection := self._begin_reading()) is None:
                with self.writing():
                    pass
            with connection:
                yield connection

    def _begin_reading(self) -> Connection | None:
        """None where a write is half done. Only the next writer may undo it: without locks it may be under way."""
        connection = None
        try:
            connection = self._readers.connect()
            if self.path:
                connection.exec_driver_sql("BEGIN")
                connection.exec_driver_sql("PRAGMA schema_version")
            else:
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        except exc.DBAPIError as fault:
            if connection is not None:
                connection.close()
            if getattr(fault.orig, "sqlite_errorcode", None) != sqlite3.SQLITE_READONLY_ROLLBACK:
                raise
            return None
        return connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing, and one writer at a time, because the hash chain has only one end."""
        alone = sole_writer(self.path, PATIENCE_S) if self.path else nullcontext(lambda: None)
        with self._turn, self._explained(), alone as confirm, self._writers.begin() as connection:
            if self.path:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                # A writer whose machine vanishes would otherwise hold the lock until TCP gives up, hours later.
                connection.exec_driver_sql(
                    f"SELECT set_config('lock_timeout', '{round(PATIENCE_S * 1000)}', true), "
                    f"set_config('idle_in_transaction_session_timeout', '{ABANDONED_AFTER_S}s', true)"
                )
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
            yield connection
            confirm()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (exc.DataError, OverflowError, UnicodeEncodeError):
            statement = (
                f"{self.location}: a name holds a character that is not text, or a number is too large."
            )
            raise FibrelabError.of("value-invalid", statement, "Check what was typed.") from None
        except (exc.DBAPIError, exc.TimeoutError) as fault:
            # SQLAlchemy's own message quotes the statement's data, so it is not passed on.
            raise _in_words(fault, self.location) from None


def _in_words(fault: exc.DBAPIError | exc.TimeoutError, location: str) -> FibrelabError:
    cause = getattr(fault, "orig", None)
    text = str(cause or "every connection is in use").strip().partition("\n")[0].rstrip(".")
    if isinstance(cause, sqlite3.Error):
        code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
        if code in (sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_CORRUPT):
            statement = f"{location} is damaged or is no registry ({text})."
            return FibrelabError.of("registry-damaged", statement, "Check the path, or restore a backup.")
        passing = code in _SQLITE_PASSING
    else:
        lost = isinstance(fault, exc.OperationalError | exc.InterfaceError | exc.TimeoutError)
        passing = lost and not any(sign in text for sign in _POSTGRES_LASTING)
    if passing:
        statement = f"The registry {location} is busy or out of reach ({text})."
        return UnavailableError.of("registry-unavailable", statement, "Try again in a moment.")
    return FibrelabError.of(
        "registry-failed",
        f"The registry {location} refused ({text}). Nothing was changed.",
        "Check its location, your permissions and the free space.",
    )


def _parse(location: str) -> Path | URL:
    # A connection string with a password must not become the name of a new file.
    if not is_url(location) and printable(location) == location:
        return Path(location)
    try:
        url = make_url(location)
    except (exc.ArgumentError, ValueError):
        url = None
    if url and url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return Path(str(url.database)).absolute()
    if url and url.get_backend_name() in ("postgresql", "postgres") and _is_unambiguous(url, location):
        return url.set(drivername="postgresql+psycopg")
    raise FibrelabError.of(
        "registry-invalid",
        f"{printable(location)} is no registry's address.",
        "Give a file, or postgresql://USER:PASSWORD@HOST/DATABASE with any @ in the password written as %40.",
    )


def _is_unambiguous(url: URL, location: str) -> bool:
    """Part of a password with a bare @ would be taken for the host, and then be quoted by the driver."""
    return url.password is None or unquote(location.rpartition("@")[0]).endswith(f":{url.password}")


def _file(path: Path, create: bool) -> Path:
    """It is made only here, since one that vanishes later must not come back empty."""
    if path.is_dir():
        advice = f"Name the registry's file, such as {path / 'registry.db'}."
        raise FibrelabError.of("registry-invalid", f"{path} is a folder.", advice)
    if not path.exists():
        if not create:
            raise no_registry(str(path))
        path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(sqlite3.Error):  # Opening it says why.
            sqlite3.connect(path).close()
    return path.resolve()


def _sqlite(path: Path, mode: str) -> Engine:
    escaped = quote(os.fsencode(path.as_posix()))
    address = f"file://{'' if escaped.startswith('/') else '/'}{escaped}?mode={mode}"

    def connect() -> sqlite3.Connection:
        # The rollback journal stays, because WAL is unsafe on the network shares where laboratories keep files.
        connection = sqlite3.connect(address, uri=True, timeout=PATIENCE_S, isolation_level=None)
        if mode == "rw":
            connection.execute("PRAGMA foreign_keys = ON")
            # With the default, a power cut just after a commit can undo it, and a report's number be given twice.
            connection.execute("PRAGMA synchronous = EXTRA")
        return connection

    # Each transaction opens the file anew, and so sees one that was replaced, or changed by another machine.
    return create_engine("sqlite://", creator=connect, poolclass=NullPool)


def _postgres(url: URL) -> Engine:
    options = {"connect_timeout": "10", "application_name": "fibrelab", "client_encoding": "utf8"}
    try:
        return create_engine(
            url.update_query_dict({name: value for name, value in options.items() if name not in url.query}),
            isolation_level="READ COMMITTED",
            pool_pre_ping=True,
            pool_timeout=PATIENCE_S,
        )
    except ImportError:
        raise missing_extra("postgres", "A registry in PostgreSQL") from None


def no_registry(location: str) -> FibrelabError:
    advice = "`fibrelab run` starts one; name another with --registry or FIBRELAB_REGISTRY."
    return FibrelabError.of("not-found", f"There is no registry at {printable(location)}.", advice)
