"""Nowcasts, and the parameters that they were made with."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "nowcast_models",
        sa.Column("key", sa.String(64), nullable=False),
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("key", "day", name="pk_nowcast_models"),
    )
    op.create_table(
        "nowcasts",
        sa.Column("day", sa.Date, nullable=False),
        sa.Column("variable", sa.String(64), nullable=False),
        sa.Column("quarter", sa.String(8), nullable=False),
        sa.Column("mean", sa.Double, nullable=False),
        sa.Column("p05", sa.Double, nullable=False),
        sa.Column("p95", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("day", "variable", "quarter", name="pk_nowcasts"),
    )
