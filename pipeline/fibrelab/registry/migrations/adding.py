"""What the migrations build their tables with. It never changes, so that each gives what it gave at first."""

from typing import Any

import sqlalchemy as sa
from alembic import op

from fibrelab.registry.guards import guard

NAME = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
BATCH = {"batch_id": NAME, "revision": sa.Integer}
PROJECT = {"project_id": NAME, "revision": sa.Integer}
FILE = {"sha256": NAME, "size_bytes": sa.BigInteger}


def texts(names: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), sa.Text)


def table(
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
