"""The first schema."""

import sqlalchemy as sa
from alembic import op

from fibrelab.registry.guards import prepare_guards
from fibrelab.registry.migrations.adding import BATCH, FILE, NAME, PROJECT, table, texts

revision = "0001"
down_revision = None

_VERSION = {"mix_id": NAME, "version": sa.Integer}


def upgrade() -> None:
    prepare_guards(op.get_bind())
    table("ledger", {"entry": sa.Integer}, texts("written_at action program_version sha256"))
    table("chunks", {"sha256": NAME, "position": sa.Integer}, {"content": sa.LargeBinary})
    table(
        "revisions",
        BATCH,
        {
            **_VERSION,
            **texts("purpose kind tested"),
            "valid_beams": sa.Integer,
            "complete": sa.Boolean,
            **texts("ss674_class annex_l_class input_sha256 program_version stored_by stored_at"),
            **texts("folder_name unread_json results_json"),
        },
        optional="version tested ss674_class annex_l_class",
    )
    table("batch_files", {**BATCH, "name": NAME}, FILE, parent=("revisions", *BATCH))
    strengths = "f_ck_mpa f_r1k_mpa f_r3k_mpa f_r4k_mpa"
    table(
        "versions",
        _VERSION,
        {**dict.fromkeys(strengths.split(), sa.Double), **texts("search_text material_json")},
        optional=strengths,
    )
    table(
        "steps",
        {**_VERSION, "status": NAME},
        texts("taken_by taken_at reason"),
        optional="reason",
        parent=("versions", *_VERSION),
    )
    table(
        "reports",
        {"number": NAME},
        {"series": NAME, **BATCH, **texts("issued_by issued_at"), "replaces": NAME, "changes": sa.Text},
        optional="replaces changes",
        parent=("revisions", *BATCH),
    )
    table("report_files", {"number": NAME, "name": NAME}, FILE, parent=("reports", "number"))
    table("projects", PROJECT, texts("stored_at check_json"))
    table(
        "verdicts",
        {**PROJECT, "pour": NAME},
        {"position": sa.Integer, "verdict": sa.Text},
        parent=("projects", *PROJECT),
    )
    op.create_index("revisions_by_mix", "revisions", ["mix_id"])
    op.create_index("revisions_by_entry", "revisions", ["entry"])
    op.create_index("steps_by_status", "steps", ["mix_id", "status", "entry"])
    op.create_index("reports_by_batch", "reports", ["batch_id"])
