"""Runs, their documents, trials and tags, and the views for SQL clients."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_VIEWS = {
    "run_overview": """
        SELECT r.run, created, problem, task, solver, seed, study, status, trials, r.evaluations,
               search_seconds, t.trial AS best_trial, t.feasible,
               json_extract(t.objectives, '$[0]') AS objective,
               (SELECT group_concat(tag, ',') FROM tags WHERE tags.run = r.run) AS tags
        FROM runs r LEFT JOIN trials t ON t.rowid = (
            SELECT rowid FROM trials WHERE run = r.run ORDER BY feasible DESC, cost LIMIT 1)""",
    "trial_overview": """
        SELECT run, trial, kind, stop, feasible, json_extract(objectives, '$[0]') AS objective,
               cost, violation, family, evaluations, seconds
        FROM trials""",
    "trial_variables": """
        SELECT t.run, t.trial, json_extract(v.value, '$.name') AS name,
               coalesce(json_extract(v.value, '$.choices['
                            || max(0, CAST(json_extract(t.design, '$[' || v.key || ']') AS INT))
                            || ']'),
                        json_extract(t.design, '$[' || v.key || ']')) AS value
        FROM trials t JOIN documents d USING (run), json_each(d.outline, '$.variables') v""",
    "trial_objectives": """
        SELECT t.run, t.trial, json_extract(d.outline, '$.objectives[' || o.key || '].name') AS name,
               o.value
        FROM trials t JOIN documents d USING (run), json_each(t.objectives) o""",
    "trial_margins": """
        SELECT t.run, t.trial, json_extract(d.outline, '$.constraints[' || m.key || '].name') AS name,
               m.value
        FROM trials t JOIN documents d USING (run), json_each(t.margins) m""",
    "trial_metrics": """
        SELECT t.run, t.trial, m.key AS name, m.value FROM trials t, json_each(t.metrics) m""",
}


def _run() -> sa.Column[int]:
    return sa.Column(
        "run", sa.Integer, sa.ForeignKey("runs.run", ondelete="CASCADE"), primary_key=True
    )


def upgrade() -> None:
    op.create_table(
        "runs",
        sa.Column("run", sa.Integer, primary_key=True),
        sa.Column("created", sa.Text, nullable=False),
        sa.Column("problem", sa.Text, nullable=False),
        sa.Column("task", sa.Text, nullable=False),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("solver", sa.Text, nullable=False),
        sa.Column("seed", sa.Integer, nullable=False),
        sa.Column("study", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("owner", sa.JSON),
        sa.Column("heartbeat", sa.Float, nullable=False),
        sa.Column("trials", sa.Integer, nullable=False),
        sa.Column("evaluations", sa.Integer, nullable=False),
        sa.Column("search_seconds", sa.Float, nullable=False),
        sa.Column("logging_seconds", sa.Float, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "documents",
        _run(),
        sa.Column("outline", sa.JSON, nullable=False),
        sa.Column("settings", sa.JSON, nullable=False),
        sa.Column("versions", sa.JSON, nullable=False),
        sa.Column("definition", sa.JSON),
        sa.Column("result", sa.JSON),
    )
    op.create_table(
        "trials",
        _run(),
        sa.Column("trial", sa.Integer, primary_key=True),
        sa.Column("seconds", sa.Float, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("stop", sa.Text, nullable=False),
        sa.Column("feasible", sa.Boolean, nullable=False),
        sa.Column("cost", sa.Float, nullable=False),
        sa.Column("violation", sa.Float),
        sa.Column("family", sa.Text, nullable=False),
        sa.Column("evaluations", sa.Integer, nullable=False),
        sa.Column("score", sa.Float, nullable=False),
        sa.Column("objectives", sa.JSON, nullable=False),
        sa.Column("margins", sa.JSON, nullable=False),
        sa.Column("metrics", sa.JSON, nullable=False),
        sa.Column("design", sa.JSON, nullable=False),
        sa.Column("start", sa.JSON),
    )
    op.create_index("trials_by_standing", "trials", ["run", sa.text("feasible DESC"), "cost"])
    op.create_table("tags", _run(), sa.Column("tag", sa.Text, primary_key=True))
    for name, query in _VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")
