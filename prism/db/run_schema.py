"""The tables that hold runs, nowcasts, mail and the scheduler's memory. A change here needs a migration."""

from datetime import UTC, datetime

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Integer,
    LargeBinary,
    String,
    Table,
    Text,
    TypeDecorator,
)

from prism.db.schema import metadata


class Instant(TypeDecorator[datetime]):
    """A moment, kept in UTC: SQLite would drop a time zone, and PostgreSQL would apply its own."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


runs = Table(
    "runs",
    metadata,
    Column("number", Integer, primary_key=True),  # the order of storing, whatever the clock said
    Column("run_id", String(40), nullable=False, unique=True),
    Column("created", Instant, nullable=False),
    Column("model", Text, nullable=False),
    Column("model_sha256", String(64), nullable=False),
    Column("quarter", String(8), nullable=False),
    Column("source", String(20), nullable=False),
    Column("quick", Boolean, nullable=False),
    Column("status", String(20), nullable=False),
    # Model and quarter, for scheduled runs only. Were every lock to fail, this still admits just one.
    Column("slot", Text, unique=True),
    Column("manifest", Text, nullable=False),
)

run_files = Table(
    "run_files",
    metadata,
    Column("run_id", String(40), ForeignKey("runs.run_id"), primary_key=True),
    Column("name", String(200), primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

# A mail is kept as the bytes to send, so that a repeat is the same message with the same Message-ID.
mails = Table(
    "mails",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("key", Text, nullable=False, unique=True),
    Column("created", Instant, nullable=False),
    Column("subject", Text, nullable=False),
    Column("content", LargeBinary, nullable=False),
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("mail_id", Integer, ForeignKey("mails.id"), primary_key=True),
    Column("recipient", String(320), primary_key=True),
    Column("status", String(20), nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("last_attempt", Instant),
    Column("error", Text, nullable=False),
)

scheduler_state = Table(
    "scheduler_state",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)

problems = Table(
    "problems",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("key", Text, nullable=False),
    Column("summary", Text, nullable=False),
    Column("detail", Text, nullable=False),
    Column("began", Instant, nullable=False),
    Column("ended", Instant),
)

nowcast_models = Table(
    "nowcast_models",
    metadata,
    Column("key", String(64), primary_key=True),
    Column("day", Date, primary_key=True),  # of the data that it was estimated on
    Column("content", LargeBinary, nullable=False),
)

nowcasts = Table(
    "nowcasts",
    metadata,
    Column("day", Date, primary_key=True),
    Column("variable", String(64), primary_key=True),
    Column("quarter", String(8), primary_key=True),
    Column("mean", Double, nullable=False),
    Column("p05", Double, nullable=False),
    Column("p95", Double, nullable=False),
)
