"""The bytes of raw files and reports, kept once by their SHA-256, in chunks that any database can take."""

import hashlib
from collections.abc import Mapping
from itertools import islice

from sqlalchemy import Connection, Table, bindparam, select

from fibrelab.model.batch import Source
from fibrelab.model.finding import FibrelabError
from fibrelab.registry.ledger import Entry
from fibrelab.registry.tables import chunks

CHUNK_BYTES = 1 << 20
_AT_ONCE = 32
_KNOWN = select(chunks.c.sha256).where(chunks.c.sha256.in_(bindparam("digests")), chunks.c.position == 0)


def keep_files(entry: Entry, table: Table, key: Mapping[str, object], source: Source) -> None:
    """As the files of the row that has this key."""
    hashes = source.file_hashes
    _keep(entry, {digest: source.files[name] for name, digest in hashes.items()})
    sizes = {name: len(content) for name, content in source.files.items()}
    entry.add(
        table, *({**key, "name": name, "sha256": hashes[name], "size_bytes": sizes[name]} for name in hashes)
    )


def file_hashes(connection: Connection, table: Table, key: Mapping[str, object]) -> dict[str, str]:
    query = select(table).filter_by(**key).order_by(table.c.name)
    return {row.name: row.sha256 for row in connection.execute(query)}


def files(connection: Connection, table: Table, key: Mapping[str, object]) -> dict[str, bytes]:
    return {name: fetch(connection, each, name) for name, each in file_hashes(connection, table, key).items()}


def _keep(entry: Entry, contents: Mapping[str, bytes]) -> None:
    """Add those of the contents, given by their SHA-256, that are not there yet."""
    digests = iter(contents)
    while some := list(islice(digests, 500)):
        known = set(entry.connection.scalars(_KNOWN, {"digests": some}))
        rows = (
            {"sha256": digest, "position": position, "content": contents[digest][start : start + CHUNK_BYTES]}
            for digest in some
            if digest not in known
            for position, start in enumerate(range(0, len(contents[digest]) or 1, CHUNK_BYTES))
        )
        while group := list(islice(rows, _AT_ONCE)):
            entry.add(chunks, *group)


def fetch(connection: Connection, sha256: str, name: str) -> bytes:
    """A file's bytes, checked against its hash."""
    query = select(chunks.c.content).where(chunks.c.sha256 == sha256).order_by(chunks.c.position)
    content = b"".join(map(as_bytes, connection.scalars(query)))
    if hashlib.sha256(content).hexdigest() != sha256:
        raise FibrelabError.of(
            "registry-damaged",
            f"The registry's copy of {name} does not match its SHA-256.",
            "Run `fibrelab registry verify`, and restore a backup.",
        )
    return content


def as_bytes(content: object) -> bytes:
    """SQLite lets an outside edit leave any type in a column. That must fail the hash, not the program."""
    return content if isinstance(content, bytes) else repr(content).encode()
