"""Runs a solver on a problem within a budget, and logs each trial."""

import math
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from pathlib import Path

import numpy as np

from studio import results, solvers
from studio import workers as pools
from studio.arrays import Floats, Record
from studio.cluster import connect
from studio.errors import InputError, whole
from studio.problem import Problem
from studio.search import Budget, Progress, Search
from studio.solvers.base import Job, Solver
from studio.solvers.judging import judge
from studio.store import log, reading
from studio.store.database import DEFAULT_PATH, Database
from studio.tasks import load_problem
from studio.trial import Trial

DEFAULT_SECONDS = 10.0
POLISH = "+polish"
POLISH_SHARE = 0.15  # of a time budget
POLISHED = 12
Report = Callable[[Progress], None]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a run. Its trials are saved, and `result` is what it had found."""

    def __init__(self, result: Record) -> None:
        super().__init__(f"run {result['run']} is saved and can be resumed")
        self.result = result


def as_problem(given: Problem | str | Path) -> Problem:
    if isinstance(given, str | Path):
        return load_problem(given)
    if not isinstance(given, Problem):
        raise InputError(f"{given!r:.40} is not a problem. Give a file, an example or a Problem().")
    given.check()
    return given


def run(
    problem: Problem | str | Path,
    *,
    solver: str = "sqp",
    seed: int = 0,
    time: float | None = None,
    trials: int | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    polish: bool = False,
    start_from: int | None = None,
    study: str | None = None,
    tags: Sequence[str] = (),
    workers: int | None = None,
    cluster: str | None = None,
    db: str | Path = DEFAULT_PATH,
    progress: Report | None = None,
) -> Record:
    """Search a problem until the first budget is spent, and return what `show` would."""
    problem = as_problem(problem)
    solver, polish = solver.removesuffix(POLISH), polish or solver.endswith(POLISH)
    budget = _budget(time, trials, evaluations, target)
    if (time, trials, evaluations) == (None, None, None):
        enough = problem.enough_starts if solver == "sqp" else None
        budget |= {"time": DEFAULT_SECONDS, "trials": enough}
    given = problem.given_starts()
    if start_from is not None:
        given = np.vstack([_earlier_designs(problem, start_from, db), given])
    settings = {"solver": solver, "seed": whole("seed", seed, 0), "study": study, **budget}
    settings |= {"polish": bool(polish), "start_from": start_from, "given": given.tolist()}
    return _search(
        problem,
        settings,
        None,
        [tags] if isinstance(tags, str) else tags,
        workers,
        cluster,
        db,
        progress,
    )


def resume(
    run: int,
    *,
    time: float | None = None,
    trials: int | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    problem: Problem | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    db: str | Path = DEFAULT_PATH,
    progress: Report | None = None,
) -> Record:
    """Go on with a run: to the end of its budget, or to a new budget for the whole run."""
    stored, problem = _recall(run, problem, db)
    settings, budget = stored["settings"], _budget(time, trials, evaluations, target)
    if (time, trials, evaluations) != (None, None, None):
        spent = {
            "time": stored["search_seconds"],
            "trials": stored["trials"],
            "evaluations": stored["evaluations"],
        }
        for name, used in spent.items():
            if budget[name] is not None and budget[name] < used:
                raise InputError(
                    f"{name}: a budget counts from the run's start, and run {run} has used "
                    f"{used:.8g} already. Give more than that."
                )
        settings |= budget
    elif target is not None:
        settings["target"] = budget["target"]
    elif stored["status"] == "finished":
        return results.show(run, db=db)
    return _search(problem, settings, stored["run"], (), workers, cluster, db, progress)


def rerun(
    run: int,
    *,
    seed: int | None = None,
    problem: Problem | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    db: str | Path = DEFAULT_PATH,
    progress: Report | None = None,
) -> Record:
    """Make a run again as a new one, from the database alone. Its seed gives the same trials."""
    stored, problem = _recall(run, problem, db)
    settings = stored["settings"] | {"study": None}
    if seed is not None:
        settings["seed"] = whole("seed", seed, 0)
    elif stored["status"] == "finished" and not settings["polish"]:
        settings |= {"time": None, "trials": stored["trials"]}
    return _search(problem, settings, None, (), workers, cluster, db, progress)


def _budget(
    time: float | None, trials: int | None, evaluations: int | None, target: float | None
) -> Record:
    if time is not None and not (isinstance(time, Real) and 0 < time < math.inf):
        raise InputError(f"time: {time} won't do. Give a number of seconds above 0.")
    if target is not None and not math.isfinite(target):
        raise InputError(f"target: {target} won't do. Give a finite number.")
    return {
        "time": None if time is None else float(time),
        "trials": None if trials is None else whole("trials", trials, 1),
        "evaluations": None if evaluations is None else whole("evaluations", evaluations, 1),
        "target": None if target is None else float(target),
    }


def _recall(run: int, given: Problem | None, db: str | Path) -> tuple[Record, Problem]:
    problem = None if given is None else as_problem(given)
    with Database(db) as database:
        stored = reading.get_run(database, run)
        best = [trial for _, trial in reading.best_trials(database, run, 1) if trial.feasible]
    if problem is None and stored["outline"]["needs_code"]:
        raise InputError(
            f"run {run} used Python code, which is never stored. Do this from Python, "
            "and pass the same problem as `problem=`."
        )
    if problem and not (
        log.fingerprint(problem) == stored["fingerprint"] and _agrees(problem, best)
    ):
        raise InputError(f"run {run} searched another problem. Pass the one that it was given.")
    return stored, problem or results.stored_problem(stored)


def _agrees(problem: Problem, trials: list[Trial]) -> bool:
    """Whether a user's code still measures these trials as it did. Its names can't tell."""
    again = (judge(problem, np.array([trial.design]))[0] for trial in trials)
    return all(
        new.feasible and np.allclose(new.objectives + new.margins, old.objectives + old.margins)
        for new, old in zip(again, trials, strict=True)
    )


def _earlier_designs(problem: Problem, run: int, db: str | Path) -> Floats:
    """An earlier run's best designs, carried over by the names of their variables."""
    found = results.show(run, db=db)
    carried = []
    for entry in [found["best"], *found["alternatives"]] if found["best"] else []:
        values, design = entry["variables"], problem.sample(1)[0]
        for k, variable in enumerate(problem.variables):
            value = values.get(variable.name, entry.get(variable.name))
            if value in variable.choices:
                design[k] = variable.choices.index(value)
            elif isinstance(value, float) and not variable.choices:
                design[k] = min(max(value, variable.low), variable.high)
        if values.keys() & {variable.name for variable in problem.variables}:
            carried.append(design)
    if not carried:
        raise InputError(f"run {run} has no designs with this problem's variables. Choose another.")
    return np.array(carried)


def _search(
    problem: Problem,
    settings: Record,
    run: int | None,
    tags: Sequence[str],
    workers: int | None,
    cluster: str | None,
    db: str | Path,
    progress: Report | None,
) -> Record:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = whole("workers", cores or 1 if workers is None else workers, 1, 1024)
    given = np.array(settings["given"]).reshape(-1, len(problem.variables))
    solver = solvers.create(settings["solver"], problem, settings["seed"], given)
    with Database(db, "create") as database:
        problem.warm_up()
        with connect(problem, cluster) if cluster else pools.local(problem, count) as pool:
            if run is None:
                run = log.add_run(database, problem, settings, tags)
            else:
                log.reopen_run(database, run, settings)
            try:
                solver.restore(reading.all_trials(database, run))
                search = Search(database, run, pool, progress)
                with search.stopping_gently():
                    _spend(search, solver, settings)
            except BaseException:
                with suppress(InputError):  # the first error is the one to tell
                    log.close_run(database, run, "interrupted")
                raise
        found = results.findings(database, reading.get_run(database, run), problem)
        log.close_run(database, run, "interrupted" if search.interrupted else "finished", found)
        result = results.result(database, run)
    if search.interrupted:
        raise Interrupted(result)
    return result


def _spend(search: Search, solver: Solver, settings: Record) -> None:
    target = settings["target"]
    budget = Budget(
        settings["time"] or math.inf,
        settings["trials"] or math.inf,
        settings["evaluations"] or math.inf,
        -math.inf if target is None else target * solver.problem.signs[0],
    )
    share = 1 - POLISH_SHARE * settings["polish"]
    search.drive(
        solver.ask,
        solver.tell,
        replace(budget, seconds=share * budget.seconds, evaluations=share * budget.evaluations),
    )
    if settings["polish"]:
        jobs = iter(_polishes(search, solver.problem))
        # The best design is finished whatever is left of the budget.
        for extent in (
            Budget(trials=search.trials + 1, cost=budget.cost),
            replace(budget, trials=math.inf),
        ):
            search.drive(lambda _: next(jobs, None), lambda _: None, extent)


def _polishes(search: Search, problem: Problem) -> list[Job]:
    """The best design of each family, then the next best; or points along the front."""
    from studio.solvers.sqp import Polish  # late: SciPy is slow to import

    database, run = search.database, search.run
    if len(problem.objectives) > 1:
        front = results.non_dominated(reading.feasible_objectives(database, run), problem.signs)
        numbers = front[:: len(front) // POLISHED + 1]
    else:
        leaders = reading.leaders(database, run)
        firsts = {family: number for number, family, _ in reversed(leaders)}
        numbers = sorted((n for n, _, _ in leaders), key=lambda n: n not in firsts.values())
    numbers += [number for number, _ in reading.best_trials(database, run, 3)]
    done = [trial.start for trial in reading.all_trials(database, run, kind="polish")]
    trials = [reading.get_trial(database, run, n) for n in list(dict.fromkeys(numbers))[:POLISHED]]
    return [
        Polish(
            trial.design, trial.objectives[1] * problem.signs[1] if trial.objectives[1:] else None
        )
        for trial in trials
        if trial.objectives and trial.kind != "polish" and trial.design not in done
    ]
