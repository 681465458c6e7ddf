"""Series, their vintages, and vintages set aside."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _series_id(table: str) -> sa.Column[str]:
    link = sa.ForeignKey("series.series_id", name=f"fk_{table}_series_id")
    return sa.Column("series_id", sa.String(200), link, nullable=False)


def upgrade() -> None:
    op.create_table(
        "series",
        sa.Column("series_id", sa.String(200), nullable=False),
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("publisher", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("series_id", name="pk_series"),
    )
    op.create_table(
        "vintages",
        _series_id("vintages"),
        sa.Column("vintage", sa.Date, nullable=False),
        sa.Column("checksum", sa.String(64), nullable=False),
        sa.Column("changed", sa.Boolean, nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("series_id", "vintage", name="pk_vintages"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "observations",
        _series_id("observations"),
        sa.Column("valid_until", sa.Date, nullable=False),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("valid_from", sa.Date, nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("series_id", "valid_until", "date", name="pk_observations"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "set_aside",
        sa.Column("id", sa.Integer, nullable=False),
        _series_id("set_aside"),
        sa.Column("vintage", sa.Date, nullable=False),
        sa.Column("checksum", sa.String(64), nullable=False),
        sa.Column("source", sa.Text, nullable=False),
        sa.Column("status", sa.String(20), nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("values_json", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_set_aside"),
    )
    op.create_index("ix_set_aside_series_id", "set_aside", ["series_id"])
