"""The tables as they are today. A change here needs a migration, which may add tables and nothing else.

Every row names the ledger entry, one per transaction, whose hash covers it. Times are ISO 8601 text in UTC,
so that they hash alike in every database. Long columns come last, where SQLite need not read past them.
"""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Column, Index, Integer, Table, Text, exists
from sqlalchemy.schema import SchemaItem
from sqlalchemy.types import TypeEngine

SCHEMA_VERSION = "0003"
"""The last migration."""
VERSION_TABLE = "fibrelab_version"

metadata = sa.MetaData()

# Sorted by code point, as SQLite does, whatever the server's locale.
_NAME = Text().with_variant(Text(collation="C"), "postgresql")
_Type = TypeEngine[Any] | type[TypeEngine[Any]]
_MIX_VERSION = {"mix_id": _NAME, "version": Integer}
_PROJECT_REVISION = {"project_id": _NAME, "revision": Integer}


def _key(name: str, kind: _Type) -> Column[Any]:
    return Column(name, kind, primary_key=True, autoincrement=False)


def _required(name: str, kind: _Type = Text) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _table(name: str, key: Mapping[str, Any], *rest: SchemaItem, within: Table | None = None) -> Table:
    """The key, the ledger entry, then the rest. Each row belongs to one of the table `within`."""
    columns = (_key(column, kind) for column, kind in key.items())
    table = Table(name, metadata, *columns, _required("entry", Integer), *rest)
    if within is not None:
        parent = within.primary_key.columns
        table.append_constraint(sa.ForeignKeyConstraint(parent.keys(), list(parent)))
    return table


def _files(name: str, owner: Table) -> Table:
    """The files of each row of `owner`, whose content lies in `chunks`."""
    key = {column.name: column.type for column in owner.primary_key} | {"name": _NAME}
    return _table(name, key, _required("sha256", _NAME), _required("size_bytes", sa.BigInteger), within=owner)


ledger = Table(
    "ledger",
    metadata,
    _key("entry", Integer),
    *map(_required, ("written_at", "action", "program_version", "sha256")),
)

chunks = _table("chunks", {"sha256": _NAME, "position": Integer}, _required("content", sa.LargeBinary))

revisions = _table(
    "revisions",
    {"batch_id": _NAME, "revision": Integer},
    _required("mix_id", _NAME),
    Column("version", Integer),
    _required("purpose"),
    _required("kind"),
    Column("tested", Text),
    _required("valid_beams", Integer),
    _required("complete", sa.Boolean),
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

batch_files = _files("batch_files", revisions)

versions = _table(
    "versions",
    _MIX_VERSION,
    *(Column(name, sa.Double) for name in ("f_ck_mpa", "f_r1k_mpa", "f_r3k_mpa", "f_r4k_mpa")),
    _required("search_text"),
    _required("material_json"),
)

steps = _table(
    "steps",
    _MIX_VERSION | {"status": _NAME},
    _required("taken_by"),
    _required("taken_at"),
    Column("reason", Text),
    Index("steps_by_status", "mix_id", "status", "entry"),
    within=versions,
)

reports = _table(
    "reports",
    {"number": _NAME},
    _required("series", _NAME),
    _required("batch_id", _NAME),
    _required("revision", Integer),
    _required("issued_by"),
    _required("issued_at"),
    Column("replaces", _NAME),
    Column("changes", Text),
    Index("reports_by_batch", "batch_id"),
    within=revisions,
)

report_files = _files("report_files", reports)

projects = _table("projects", _PROJECT_REVISION, _required("stored_at"), _required("check_json"))

verdicts = _table(
    "verdicts",
    _PROJECT_REVISION | {"pour": _NAME},
    _required("position", Integer),
    _required("verdict"),
    within=projects,
)

origins = _table(
    "origins",
    {"batch_id": _NAME, "revision": Integer},
    _required("origin"),
    Column("lab_file", Text),
    within=revisions,
)

machines = _table("machines", {"headings_sha256": _NAME, "revision": Integer}, Column("machine_json", Text))

numbering = _table("numbering", {"series": _NAME, "next_number": Integer}, _required("set_by"))

project_inputs = _table(
    "project_inputs",
    _PROJECT_REVISION,
    *map(_required, ("origin", "stored_by", "input_sha256", "folder_name", "folder_json")),
    within=projects,
)

project_files = _files("project_files", projects)

project_reports = _table(
    "project_reports",
    {"number": _NAME},
    _required("series", _NAME),
    _required("project_id", _NAME),
    _required("revision", Integer),
    _required("issued_by"),
    _required("issued_at"),
    Column("replaces", _NAME),
    Column("changes", Text),
    Column("period_start", Text),
    Column("period_end", Text),
    within=projects,
)

project_report_files = _files("project_report_files", project_reports)

_REFUSAL = {"batch_id": _NAME, "number": Integer}

refusals = _table(
    "refusals",
    _REFUSAL,
    _required("since", Integer),
    *map(_required, ("origin", "folder_name", "results_json")),
)

settlements = _table("settlements", _REFUSAL, within=refusals)

ADDED_BY = dict.fromkeys(
    (origins, machines, numbering, project_inputs, project_files, project_reports, project_report_files),
    "0002",
) | dict.fromkeys((refusals, settlements), "0003")
"""The migration that added a table. A registry that has only been read since may lack it."""

_later = revisions.alias("later")
IS_LATEST = ~exists().where(
    _later.c.batch_id == revisions.c.batch_id, _later.c.revision > revisions.c.revision
)
