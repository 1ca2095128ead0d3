"""Reading runs and trials back."""

import math
from collections.abc import Iterator
from typing import Any

from sqlalchemy import JSON, Row, Select, func, select

from studio.core.arrays import Record
from studio.core.errors import whole
from studio.core.results import (
    Improvement,
)
from studio.core.trial import Trial
from studio.store.database import Database
from studio.store.owner import is_alive
from studio.store.tables import documents, runs, tags, trials

BEST_FIRST = trials.c.feasible.desc(), trials.c.cost
_TRIAL = select(trials.c.trial, *(trials.c[name] for name in Trial._fields))


def _with_status(row: Row[Any]) -> Record:
    record = row._asdict()
    owner, heartbeat = record.pop("owner"), record.pop("heartbeat")
    if record["status"] == "running" and not is_alive(owner, heartbeat):
        record["status"] = "interrupted"
    return record


def run_record(database: Database, row: Row[Any]) -> Record:
    record = _with_status(row)
    with database.transaction() as connection:
        names = select(tags.c.tag).where(tags.c.run == record["run"]).order_by(tags.c.tag)
        return {**record, "tags": list(connection.scalars(names))}


def get_run(database: Database, run: int) -> Record:
    """A run with its documents."""
    run = whole("run", run, 1)
    query = select(runs, *list(documents.c)[1:]).join(documents).where(runs.c.run == run)
    with database.transaction() as connection:
        if row := connection.execute(query).first():
            return run_record(database, row)
    raise database.error(f"has no run {run}. `studio runs` lists those it has.")


def newest_run(database: Database) -> int:
    with database.transaction() as connection:
        if run := connection.scalar(select(func.max(runs.c.run))):
            return int(run)
    raise database.error("has no runs. Start a study with `studio run`.")


def overview(database: Database) -> list[Record]:
    """A short record of every run, the newest first, in one query."""
    best = select(trials.c.trial).where(trials.c.run == runs.c.run).order_by(*BEST_FIRST).limit(1)
    leader, named = trials.alias(), select(func.json_group_array(tags.c.tag, type_=JSON))
    query = (
        select(
            runs,
            func.coalesce(leader.c.feasible, False).label("feasible"),
            func.json_extract(leader.c.objectives, "$[0]").label("objective"),
            func.json_extract(documents.c.outline, "$.objectives[0].name").label("aim"),
            func.json_extract(documents.c.settings, "$.start_from").label("start_from"),
            named.where(tags.c.run == runs.c.run).scalar_subquery().label("tags"),
        )
        .join(documents)
        .outerjoin(
            leader, (leader.c.run == runs.c.run) & (leader.c.trial == best.scalar_subquery())
        )
    )
    with database.transaction() as connection:
        return [_with_status(row) for row in connection.execute(query.order_by(runs.c.run.desc()))]


def _numbered(database: Database, query: Select[Any]) -> Iterator[tuple[int, Trial]]:
    with database.transaction() as connection:
        for row in connection.execute(query):
            yield row[0], Trial._make(row[1:])


def all_trials(database: Database, run: int, **equal: object) -> Iterator[Trial]:
    """In the order they were logged, and only those whose columns equal these values."""
    query = _TRIAL.filter_by(run=run, **equal).order_by(trials.c.trial)
    return (trial for _, trial in _numbered(database, query))


def get_trial(database: Database, run: int, number: int) -> Trial:
    found = list(all_trials(database, run, trial=whole("trial", number, 1)))
    if not found:
        raise database.error(f"run {run} has no trial {number}. `studio trials {run}` lists them.")
    return found[0]


def best_trials(database: Database, run: int, count: int) -> list[tuple[int, Trial]]:
    query = _TRIAL.where(trials.c.run == run).order_by(*BEST_FIRST).limit(count)
    return list(_numbered(database, query))


def leaders(database: Database, run: int) -> list[tuple[int, str, float]]:
    """The best feasible trial of each family at each level of cost, best first."""
    least = func.min(trials.c.cost)
    query = (
        select(trials.c.trial, trials.c.family, least)
        .where(trials.c.run == run, trials.c.feasible)
        .group_by(trials.c.family, func.printf("%.1e", trials.c.cost))
        .order_by(least, trials.c.trial)
    )
    with database.transaction() as connection:
        return [(number, family, cost) for number, family, cost in connection.execute(query)]


def nearest(database: Database, run: int) -> list[tuple[int, str]]:
    """Of each family, the trial that breaks its limits least, nearest first."""
    least = func.min(trials.c.violation)
    query = (
        select(trials.c.trial, trials.c.family, least)
        .where(trials.c.run == run, trials.c.violation > 0)
        .group_by(trials.c.family)
        .order_by(least, trials.c.trial)
    )
    with database.transaction() as connection:
        return [(number, family) for number, family, _ in connection.execute(query)]


def feasible_objectives(database: Database, run: int) -> Iterator[tuple[int, list[float]]]:
    """By rising first cost."""
    query = select(trials.c.trial, trials.c.objectives).where(
        trials.c.run == run, trials.c.feasible
    )
    with database.transaction() as connection:
        yield from connection.execute(query.order_by(*BEST_FIRST))


def history(database: Database, run: int) -> tuple[list[Improvement], int]:
    """Each trial that beat all before it, with the effort so far; and the number that failed."""
    columns = "trial", "seconds", "evaluations", "feasible", "cost", "violation", "objectives"
    query = select(*(trials.c[name] for name in columns)).where(trials.c.run == run)
    steps: list[Improvement] = []
    spent = failed = 0
    least = math.inf
    with database.transaction() as connection:
        rows = connection.execute(query.order_by(trials.c.trial))
        for number, seconds, evaluations, feasible, cost, violation, objectives in rows:
            spent, failed = spent + evaluations, failed + (violation is None)
            if steps and steps[-1]["seconds"] == seconds:  # a job's trials are paid for together
                steps[-1]["evaluations"] = spent
            if feasible and cost < least:
                least = cost
                steps = [step for step in steps if step["seconds"] < seconds]
                steps.append(
                    {
                        "objective": objectives[0],
                        "trial": number,
                        "seconds": seconds,
                        "evaluations": spent,
                    }
                )
    return steps, failed
