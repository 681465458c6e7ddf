"""The tables that hold data. A change here needs a migration in `migrations/versions`."""

from datetime import date

from sqlalchemy import Boolean, Column, Date, Double, ForeignKey, Integer, MetaData, String, Table, Text

# Named constraints can be altered later, on SQLite too.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)

STILL_VALID = date(9999, 12, 31)
MAX_ID_LENGTH = 200

series = Table(
    "series",
    metadata,
    Column("series_id", String(MAX_ID_LENGTH), primary_key=True),
    Column("title", Text, nullable=False),
    Column("publisher", Text, nullable=False),
)

# One row for each day on which a series was seen. Days without change count too: a vintage that
# arrives out of order holds only until the next of them.
vintages = Table(
    "vintages",
    metadata,
    Column("series_id", String(MAX_ID_LENGTH), ForeignKey("series.series_id"), primary_key=True),
    Column("vintage", Date, primary_key=True),
    Column("checksum", String(64), nullable=False),
    Column("changed", Boolean, nullable=False),
    Column("source", Text, nullable=False),
    sqlite_with_rowid=False,
)

# A value is stored once for the whole time it stood, valid_from <= day < valid_until. The key's
# order lets a read of the newest vintage skip all the older ones.
observations = Table(
    "observations",
    metadata,
    Column("series_id", String(MAX_ID_LENGTH), ForeignKey("series.series_id"), primary_key=True),
    Column("valid_until", Date, primary_key=True),
    Column("date", Date, primary_key=True),
    Column("valid_from", Date, nullable=False),
    Column("value", Double, nullable=False),
    sqlite_with_rowid=False,
)

# Whole vintages that as-of reads do not see: held back, rejected, replaced or withdrawn.
set_aside = Table(
    "set_aside",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("series_id", String(MAX_ID_LENGTH), ForeignKey("series.series_id"), nullable=False, index=True),
    Column("vintage", Date, nullable=False),
    Column("checksum", String(64), nullable=False),
    Column("source", Text, nullable=False),
    Column("status", String(20), nullable=False),
    Column("reason", Text, nullable=False),
    Column("values_json", Text, nullable=False),
)
