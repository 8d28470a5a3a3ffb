"""The tables as they are today. A change here needs a migration, and may add but never rewrite.

Every row names the ledger entry, one per transaction, whose hash covers it. Times are ISO 8601 text in UTC,
so that they hash alike in every database. Long columns come last, where SQLite need not read past them.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)
from sqlalchemy.types import TypeEngine

SCHEMA_VERSION = "0001"
"""The last migration."""
VERSION_TABLE = "fibrelab_version"

metadata = MetaData()

# Sorted by code point, as SQLite does, whatever the server's locale.
_NAME = Text().with_variant(Text(collation="C"), "postgresql")
_Type = TypeEngine[Any] | type[TypeEngine[Any]]


def _key(name: str, kind: _Type = _NAME) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _required(name: str, kind: _Type = Text) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _belongs_to(parent: Table) -> ForeignKeyConstraint:
    return ForeignKeyConstraint(parent.primary_key.columns.keys(), list(parent.primary_key))


ledger = Table(
    "ledger",
    metadata,
    _key("entry", Integer),
    _required("written_at"),
    _required("action"),
    _required("program_version"),
    _required("sha256"),
)

chunks = Table(
    "chunks",
    metadata,
    _key("sha256"),
    _key("position", Integer),
    _required("entry", Integer),
    _required("content", LargeBinary),
)

revisions = Table(
    "revisions",
    metadata,
    _key("batch_id"),
    _key("revision", Integer),
    _required("entry", Integer),
    _required("mix_id", _NAME),
    Column("version", Integer),
    _required("purpose"),
    _required("kind"),
    Column("tested", Text),
    _required("valid_beams", Integer),
    _required("complete", Boolean),
    Column("ss674_class", Text),
    Column("annex_l_class", Text),
    _required("input_sha256"),
    _required("program_version"),
    _required("stored_by"),
    _required("stored_at"),
    _required("folder_name"),
    _required("unread_json"),
    _required("results_json"),
    Index("revisions_by_mix", "mix_id"),
    Index("revisions_by_entry", "entry"),
)

batch_files = Table(
    "batch_files",
    metadata,
    _key("batch_id"),
    _key("revision", Integer),
    _key("name"),
    _required("entry", Integer),
    _required("sha256", _NAME),
    _required("size_bytes", BigInteger),
    _belongs_to(revisions),
)

versions = Table(
    "versions",
    metadata,
    _key("mix_id"),
    _key("version", Integer),
    _required("entry", Integer),
    Column("f_ck_mpa", Double),
    Column("f_r1k_mpa", Double),
    Column("f_r3k_mpa", Double),
    Column("f_r4k_mpa", Double),
    _required("search_text"),
    _required("material_json"),
)

steps = Table(
    "steps",
    metadata,
    _key("mix_id"),
    _key("version", Integer),
    _key("status"),
    _required("entry", Integer),
    _required("taken_by"),
    _required("taken_at"),
    Column("reason", Text),
    _belongs_to(versions),
    Index("steps_by_status", "mix_id", "status", "entry"),
)

reports = Table(
    "reports",
    metadata,
    _key("number"),
    _required("entry", Integer),
    _required("series", _NAME),
    _required("batch_id", _NAME),
    _required("revision", Integer),
    _required("issued_by"),
    _required("issued_at"),
    Column("replaces", _NAME),
    Column("changes", Text),
    _belongs_to(revisions),
    Index("reports_by_batch", "batch_id"),
)

report_files = Table(
    "report_files",
    metadata,
    _key("number"),
    _key("name"),
    _required("entry", Integer),
    _required("sha256", _NAME),
    _required("size_bytes", BigInteger),
    _belongs_to(reports),
)

projects = Table(
    "projects",
    metadata,
    _key("project_id"),
    _key("revision", Integer),
    _required("entry", Integer),
    _required("stored_at"),
    _required("check_json"),
)

verdicts = Table(
    "verdicts",
    metadata,
    _key("project_id"),
    _key("revision", Integer),
    _key("pour"),
    _required("entry", Integer),
    _required("position", Integer),
    _required("verdict"),
    _belongs_to(projects),
)
