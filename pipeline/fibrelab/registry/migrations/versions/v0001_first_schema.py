"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

from fibrelab.registry.guards import guard, prepare_guards

revision = "0001"
down_revision = None

_NAME = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
_BATCH = {"batch_id": _NAME, "revision": sa.Integer}
_VERSION = {"mix_id": _NAME, "version": sa.Integer}
_PROJECT = {"project_id": _NAME, "revision": sa.Integer}
_FILE = {"sha256": _NAME, "size_bytes": sa.BigInteger}


def upgrade() -> None:
    prepare_guards(op.get_bind())
    _table("ledger", {"entry": sa.Integer}, _texts("written_at action program_version sha256"))
    _table("chunks", {"sha256": _NAME, "position": sa.Integer}, {"content": sa.LargeBinary})
    _table(
        "revisions",
        _BATCH,
        {
            **_VERSION,
            **_texts("purpose kind tested"),
            "valid_beams": sa.Integer,
            "complete": sa.Boolean,
            **_texts("ss674_class annex_l_class input_sha256 program_version stored_by stored_at"),
            **_texts("folder_name unread_json results_json"),
        },
        optional="version tested ss674_class annex_l_class",
    )
    _table("batch_files", {**_BATCH, "name": _NAME}, _FILE, parent=("revisions", *_BATCH))
    strengths = "f_ck_mpa f_r1k_mpa f_r3k_mpa f_r4k_mpa"
    _table(
        "versions",
        _VERSION,
        {**dict.fromkeys(strengths.split(), sa.Double), **_texts("search_text material_json")},
        optional=strengths,
    )
    _table(
        "steps",
        {**_VERSION, "status": _NAME},
        _texts("taken_by taken_at reason"),
        optional="reason",
        parent=("versions", *_VERSION),
    )
    _table(
        "reports",
        {"number": _NAME},
        {"series": _NAME, **_BATCH, **_texts("issued_by issued_at"), "replaces": _NAME, "changes": sa.Text},
        optional="replaces changes",
        parent=("revisions", *_BATCH),
    )
    _table("report_files", {"number": _NAME, "name": _NAME}, _FILE, parent=("reports", "number"))
    _table("projects", _PROJECT, _texts("stored_at check_json"))
    _table(
        "verdicts",
        {**_PROJECT, "pour": _NAME},
        {"position": sa.Integer, "verdict": sa.Text},
        parent=("projects", *_PROJECT),
    )
    op.create_index("revisions_by_mix", "revisions", ["mix_id"])
    op.create_index("revisions_by_entry", "revisions", ["entry"])
    op.create_index("steps_by_status", "steps", ["mix_id", "status", "entry"])
    op.create_index("reports_by_batch", "reports", ["batch_id"])


def _texts(names: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), sa.Text)


def _table(
    name: str,
    key: dict[str, Any],
    others: dict[str, Any],
    *,
    optional: str = "",
    parent: tuple[str, ...] = (),
) -> None:
    """`parent` is a table and the columns that refer to it."""
    columns = [
        sa.Column(
            column, kind, primary_key=column in key, nullable=column in optional.split(), autoincrement=False
        )
        for column, kind in {**key, "entry": sa.Integer, **others}.items()
    ]
    references = [f"{parent[0]}.{column}" for column in parent[1:]]
    op.create_table(name, *columns, *([sa.ForeignKeyConstraint(parent[1:], references)] if parent else []))
    guard(op.get_bind(), name, list(key))
