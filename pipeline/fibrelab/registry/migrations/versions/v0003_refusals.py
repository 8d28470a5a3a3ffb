"""The batches that were refused, and which of those have been settled."""

import sqlalchemy as sa

from fibrelab.registry.migrations.adding import NAME, table, texts

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    key = {"batch_id": NAME, "number": sa.Integer}
    table("refusals", key, {"since": sa.Integer, **texts("origin folder_name results_json")})
    table("settlements", key, {}, parent=("refusals", *key))
