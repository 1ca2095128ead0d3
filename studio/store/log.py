"""Writing runs and trials."""

import platform
import time
from collections.abc import Iterable
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache
from hashlib import sha256
from importlib.metadata import PackageNotFoundError, version
from json import dumps

from pydantic_core import to_json
from sqlalchemy import delete, insert, update

from studio.core.arrays import Record
from studio.core.problem import Problem
from studio.core.results import (
    Findings,
)
from studio.core.trial import Trial
from studio.store import tables
from studio.store.database import Database
from studio.store.owner import this_process
from studio.store.reading import get_run

_LIBRARIES = "mechanism-studio", "numpy", "scipy", "numba", "pymoo", "optuna"
_INSERT = f"INSERT INTO trials VALUES ({', '.join('?' * len(tables.trials.columns))})"


def outline(problem: Problem) -> Record:
    """What is needed to read a problem's trials without the problem."""
    return {
        "variables": [asdict(variable) for variable in problem.variables],
        "objectives": [asdict(objective) for objective in problem.objectives],
        "constraints": [asdict(constraint) for constraint in problem.constraints],
        "notes": list(problem.notes),
        "needs_code": problem.needs_code,
    }


def fingerprint(problem: Problem) -> str:
    """Equal for runs that may be ranked against each other."""
    parts = {**outline(problem), "notes": None, "what": problem.definition or problem.name}
    return sha256(dumps(parts, sort_keys=True, default=float).encode()).hexdigest()[:16]


@cache
def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for library in _LIBRARIES:
        try:
            versions[library] = version(library)
        except PackageNotFoundError:
            continue
    return versions


def add_run(database: Database, problem: Problem, settings: Record, tags: Iterable[str]) -> int:
    row = {
        "created": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        "problem": problem.name,
        "task": problem.task,
        "fingerprint": fingerprint(problem),
        "solver": settings["solver"] + "+polish" * settings["polish"],
        **{key: settings[key] for key in ("seed", "study")},
        **dict.fromkeys(("trials", "evaluations", "search_seconds", "logging_seconds"), 0),
        **_claim(),
    }
    described = outline(problem) | {"assumed": dict(problem.assumed)}
    papers = {"outline": described, "settings": settings, "versions": _versions()}
    with database.transaction(writing=True) as connection:
        run = connection.execute(insert(tables.runs), row).lastrowid
        connection.execute(
            insert(tables.documents), {"run": run, "definition": problem.definition, **papers}
        )
        set_tags(database, run, add=tags)
    return run


def _claim() -> Record:
    return {"status": "running", "owner": this_process(), "heartbeat": time.time()}


def _update(database: Database, run: int, row: Record, papers: Record) -> None:
    with database.transaction(writing=True) as connection:
        for table, values in (tables.runs, row), (tables.documents, papers):
            if values:
                connection.execute(update(table).where(table.c.run == run), values)


def _idle_run(database: Database, run: int) -> Record:
    stored = get_run(database, run)
    if stored["status"] == "running":
        raise database.error(f"run {run} is still running. Wait for it, or stop it first.")
    return stored


def reopen_run(database: Database, run: int, settings: Record) -> None:
    with database.transaction(writing=True):
        _idle_run(database, run)
        _update(database, run, _claim(), {"settings": settings, "result": None})


def close_run(database: Database, run: int, status: str, result: Findings | None = None) -> None:
    _update(database, run, {"status": status, "owner": None}, {"result": result})


def add_trials(
    database: Database, run: int, first: int, timed: list[tuple[float, Trial]], totals: Record
) -> None:
    """Log trials, numbered from `first`, and the run's totals, all or nothing."""
    rows = [
        (
            run,
            number,
            seconds,
            t.kind,
            t.stop,
            int(t.feasible),  # the driver looks for an adapter for anything but the plainest types
            t.cost,
            t.violation,
            t.family,
            t.evaluations,
            t.score,
            # Far faster than the standard library at printing floats, and as exact.
            to_json(t.objectives).decode(),
            to_json(t.margins).decode(),
            to_json(t.metrics).decode(),
            to_json(t.design).decode(),
            to_json(t.start).decode() if t.start else None,
        )
        for number, (seconds, t) in enumerate(timed, first)
    ]
    with database.transaction(writing=True) as connection:
        if rows:
            connection.exec_driver_sql(_INSERT, rows)
        _update(database, run, {**totals, "heartbeat": time.time()}, {})


def set_tags(
    database: Database, run: int, add: Iterable[str] = (), remove: Iterable[str] = ()
) -> None:
    tags = tables.tags
    with database.transaction(writing=True) as connection:
        get_run(database, run)
        for tag in add:
            connection.execute(insert(tags).prefix_with("OR IGNORE"), {"run": run, "tag": tag})
        connection.execute(delete(tags).where(tags.c.run == run, tags.c.tag.in_(list(remove))))


def delete_runs(database: Database, runs: Iterable[int]) -> None:
    with database.transaction(writing=True) as connection:
        for run in dict.fromkeys(runs):
            _idle_run(database, run)
            connection.execute(delete(tables.runs).where(tables.runs.c.run == run))
