"""Filtering, sorting and limiting runs and trials, as flat records."""

import heapq
import operator
import re
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import UTC, date, datetime, timedelta
from itertools import chain, islice
from typing import Any, Self

from sqlalchemy import ColumnElement, case, func, null, select

from studio.core.arrays import Record
from studio.core.errors import InputError, suggest
from studio.store.database import Database
from studio.store.reading import BEST_FIRST, get_run, run_record
from studio.store.tables import documents, runs, tags, trials

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "==": operator.eq,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_PLAIN = "run", "trial", "kind", "stop", "feasible", "violation", "family", "evaluations", "seconds"
Condition = tuple[str, Callable[[Any, Any], Any], float | str]


@dataclass(frozen=True)
class Query:
    """`where` holds conditions such as "rms_error < 0.2". Sorting by "objective" is best first."""

    run: int | None = None
    problem: str | None = None
    solver: str | None = None
    study: str | None = None
    tag: str | None = None
    since: str | date | None = None
    until: str | date | None = None
    feasible: bool | None = None
    where: str | Sequence[str] = ()
    sort: str | None = None
    descending: bool = False
    limit: int | None = None

    def __post_init__(self) -> None:
        if self.limit is not None and not 0 <= self.limit < 2**62:
            raise InputError(f"limit: {self.limit} is not a count. Give 0 or more.")

    @classmethod
    def of(cls, **filters: Any) -> Self:
        known = [field.name for field in fields(cls)]
        if unknown := filters.keys() - set(known):
            raise InputError(f"there is no filter '{min(unknown)}'. {suggest(min(unknown), known)}")
        return cls(**filters)

    def conditions(self) -> list[Condition]:
        parsed = [
            _condition(text)
            for text in ([self.where] if isinstance(self.where, str) else self.where)
        ]
        return parsed + (
            [] if self.feasible is None else [("feasible", operator.eq, self.feasible)]
        )

    def check_names(self, known: Iterable[str]) -> None:
        names = list(dict.fromkeys(known))
        for name in [name for name, _, _ in self.conditions()] + [self.sort or "run"]:
            if names and name not in names:
                raise InputError(f"there is no column '{name}'. {suggest(name, names)}")


def _condition(text: str) -> Condition:
    if not (found := re.fullmatch(rf"\s*(.+?)\s*({'|'.join(_COMPARISONS)})\s*(.+?)\s*", text)):
        raise InputError(f"'{text}' is not a condition. Write it like \"objective < 0.2\".")
    name, sign, word = found.groups()
    try:
        value: float | str = float({"true": "1", "false": "0"}.get(word.lower(), word))
    except ValueError:
        value = word.strip("'\"")
    return name, _COMPARISONS[sign], value


def _moment(given: str | date, inclusive_end: bool) -> str:
    try:
        moment = datetime.fromisoformat(str(given))
        if inclusive_end:
            moment += timedelta(days=1) if len(str(given)) <= 10 else timedelta(seconds=1)
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        raise InputError(f"'{given}' is not a date. Write it like 2026-03-31.") from None
    return moment.isoformat()[:19] + "Z"


def _matching_runs(database: Database, query: Query) -> list[Record]:
    if query.run is not None:
        get_run(database, query.run)
    chosen = select(runs, documents.c.outline).join(documents).order_by(runs.c.run)
    for name in "run", "problem", "solver", "study":
        if (value := getattr(query, name)) is not None:
            chosen = chosen.where(runs.c[name] == value)
    if query.tag is not None:
        chosen = chosen.where(runs.c.run.in_(select(tags.c.run).where(tags.c.tag == query.tag)))
    if query.since:
        chosen = chosen.where(runs.c.created >= _moment(query.since, False))
    if query.until:
        chosen = chosen.where(runs.c.created < _moment(query.until, True))
    with database.transaction() as connection:
        return [run_record(database, row) for row in connection.execute(chosen).all()]


class _Columns:
    """The names of one run's flat records, and how to get each in Python and in SQL."""

    def __init__(self, database: Database, run: Record) -> None:
        self.database, self.run = database, run["run"]
        outline = run["outline"]
        # Each name's JSON column, its key there, and the names of its choices.
        self.inside: dict[str, tuple[str, int | str, list[str]]] = {
            "objective": ("objectives", 0, [])
        }
        for k, variable in enumerate(outline["variables"]):
            self._add(variable["name"], "design", k, variable["choices"])
        for k, objective in enumerate(outline["objectives"] if outline["objectives"][1:] else []):
            self._add(f"objective.{objective['name']}", "objectives", k, [])
        self.best = next(iter(list(self.rows(BEST_FIRST, [], 1))), None)
        for name in self.best.metrics if self.best else ():
            self._add(name, "metrics", name, [])
        for k, constraint in enumerate(outline["constraints"]):
            self._add(f"margin.{constraint['name']}", "margins", k, [])
        for k, variable in enumerate(outline["variables"]):
            self._add(f"start.{variable['name']}", "start", k, variable["choices"])

    def _add(self, name: str, column: str, key: int | str, choices: list[str]) -> None:
        taken = name in _PLAIN or name in self.inside or name in runs.c
        self.inside[
            f"{'variable' if column == 'design' else 'metric'}.{name}" if taken else name
        ] = column, key, choices

    def rows(self, order: Sequence[Any], conditions: list[Any], limit: int | None) -> Iterator[Any]:
        chosen = select(trials).where(trials.c.run == self.run, *conditions)
        with self.database.transaction() as connection:
            yield from connection.execute(chosen.order_by(*order).limit(limit))

    def record(self, row: Any) -> Record:
        cells = row._mapping
        record = {name: cells[name] for name in _PLAIN}
        for name, (column, key, choices) in self.inside.items():
            held = cells[column]
            value = None if not held else held.get(key) if isinstance(key, str) else held[key]
            record[name] = choices[round(value)] if choices and value is not None else value
        return record

    def sql(self, name: str) -> ColumnElement[Any]:
        if name not in self.inside:
            return trials.c[name] if name in _PLAIN else null()
        column, key, choices = self.inside[name]
        value = func.json_extract(
            trials.c[column], f'$."{key}"' if isinstance(key, str) else f"$[{key}]"
        )
        return case(dict(enumerate(choices)), value=value) if choices else value


def _sort_key(name: str, descending: bool, sign: dict[int, float]) -> Callable[[Record], Any]:
    def key(record: Record) -> Any:
        value = record.get(name)
        if name == "objective":
            cost = sign[record["run"]] * record[name] if record["feasible"] else record["violation"]
            return not record["feasible"], cost is None, cost or 0
        return (value is None) != descending, isinstance(value, str), value or 0

    return key


def _signs(found: list[Record]) -> dict[int, float]:
    return {r["run"]: -1 if r["outline"]["objectives"][0]["maximise"] else 1 for r in found}


def trial_columns(database: Database, query: Query) -> list[str]:
    tables = [_Columns(database, run) for run in _matching_runs(database, query)]
    return list(dict.fromkeys(chain(_PLAIN, *(table.inside for table in tables))))


def find_trials(database: Database, query: Query) -> Generator[Record, None, None]:
    """Trials in the order logged, unless sorted. The query is checked now, and read as used."""
    found = _matching_runs(database, query)
    tables = [_Columns(database, run) for run in found]
    query.check_names(name for table in tables for name in (*_PLAIN, *table.inside))

    def stream(table: _Columns) -> Iterator[Record]:
        order: Sequence[Any] = [trials.c.trial.desc() if query.descending else trials.c.trial]
        if query.sort == "objective":
            order = (trials.c.feasible, trials.c.cost.desc()) if query.descending else BEST_FIRST
        elif query.sort:
            column = table.sql(query.sort)
            order = [(column.desc() if query.descending else column.asc()).nulls_last()]
        conditions = [
            compare(table.sql(name), value)
            if name != "feasible"
            else compare(trials.c.feasible, bool(value))
            for name, compare, value in query.conditions()
        ]
        return map(table.record, table.rows(order, conditions, query.limit))

    def merged() -> Generator[Record, None, None]:
        with database.transaction():
            streams = map(stream, tables[:: -1 if query.descending else 1])
            if query.sort:
                key = _sort_key(query.sort, query.descending, _signs(found))
                yield from islice(
                    heapq.merge(*streams, key=key, reverse=query.descending), query.limit
                )
            else:
                yield from islice(chain.from_iterable(streams), query.limit)

    return merged()


def find_runs(database: Database, query: Query) -> list[Record]:
    """Runs, each with the objective, variables and metrics of its best trial."""
    found, records = _matching_runs(database, query), []
    for run in found:
        table = _Columns(database, run)
        best = table.record(table.best) if table.best else {}
        record = {name: value for name, value in run.items() if name != "outline"}
        record |= {name: best.get(name) for name in ("objective", "violation", "family")}
        record |= {"feasible": best.get("feasible", False), "best_trial": best.get("trial")}
        shown = [name for name, (column, _, _) in table.inside.items() if column != "start"]
        records.append(record | {name: best.get(name) for name in shown})
    query.check_names(name for record in records for name in record)
    for name, compare, value in query.conditions():
        records = [
            record
            for record in records
            if isinstance(record.get(name), str if isinstance(value, str) else int | float)
            and compare(record[name], value)
        ]
    records.sort(
        key=_sort_key(query.sort or "run", query.descending, _signs(found)),
        reverse=query.descending,
    )
    return records[: query.limit]
