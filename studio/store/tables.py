"""The schema as queries see it. Migrations make it, and a test holds the two together."""

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Float,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
)

REVISION = "0001"
APPLICATION_ID = 0x4D535455  # "MSTU" in the file's header marks it as ours


class RunNumber(TypeDecorator[int]):
    """SQLite would take one of NumPy's integers, as pandas gives them, for a blob."""

    impl, cache_ok = Integer, True

    def process_bind_param(self, value: int | None, dialect: object) -> int | None:
        return None if value is None else int(value)


metadata = MetaData()

runs = Table(
    "runs",
    metadata,
    Column("run", RunNumber, primary_key=True),
    Column("created", Text, nullable=False),
    Column("problem", Text, nullable=False),
    Column("task", Text, nullable=False),
    Column("fingerprint", Text, nullable=False),
    Column("solver", Text, nullable=False),
    Column("seed", Integer, nullable=False),
    Column("study", Text),
    Column("status", Text, nullable=False),
    Column("owner", JSON(none_as_null=True)),
    Column("heartbeat", Float, nullable=False),
    Column("trials", Integer, nullable=False),
    Column("evaluations", Integer, nullable=False),
    Column("search_seconds", Float, nullable=False),
    Column("logging_seconds", Float, nullable=False),
    sqlite_autoincrement=True,
)

# Apart from `runs`, whose row is rewritten with every batch of trials.
documents = Table(
    "documents",
    metadata,
    Column("run", RunNumber, ForeignKey("runs.run", ondelete="CASCADE"), primary_key=True),
    Column("outline", JSON, nullable=False),
    Column("settings", JSON, nullable=False),
    Column("versions", JSON, nullable=False),
    Column("definition", JSON(none_as_null=True)),
    Column("result", JSON(none_as_null=True)),
)

trials = Table(
    "trials",
    metadata,
    Column("run", RunNumber, ForeignKey("runs.run", ondelete="CASCADE"), primary_key=True),
    Column("trial", Integer, primary_key=True),
    Column("seconds", Float, nullable=False),
    Column("kind", Text, nullable=False),
    Column("stop", Text, nullable=False),
    Column("feasible", Boolean, nullable=False),
    Column("cost", Float, nullable=False),
    Column("violation", Float),
    Column("family", Text, nullable=False),
    Column("evaluations", Integer, nullable=False),
    Column("score", Float, nullable=False),
    Column("objectives", JSON, nullable=False),
    Column("margins", JSON, nullable=False),
    Column("metrics", JSON, nullable=False),
    Column("design", JSON, nullable=False),
    Column("start", JSON(none_as_null=True)),
)
Index("trials_by_standing", trials.c.run, trials.c.feasible.desc(), trials.c.cost)

tags = Table(
    "tags",
    metadata,
    Column("run", RunNumber, ForeignKey("runs.run", ondelete="CASCADE"), primary_key=True),
    Column("tag", Text, primary_key=True),
)
