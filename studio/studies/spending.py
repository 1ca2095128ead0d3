"""How a run's budget is shared between its solver and the polish of its best designs."""

import math
from dataclasses import replace

from studio.core.arrays import Record
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import Job, Solver
from studio.store import reading
from studio.studies import results
from studio.studies.loop import Allowance, Loop
from studio.studies.stopping import StoppingRule

POLISH_SHARE = 0.15  # of a time budget
POLISHED = 12


def spend(loop: Loop, solver: Solver, settings: Record) -> str:
    """Return why it stopped, if it was given no budget."""
    target, sign = settings["target"], solver.problem.signs[0]

    def is_reached(best: Trial) -> bool:
        """A cost may rank by more than the objective, and then differs from it either way."""
        return target is not None and min(best.cost, sign * best.objectives[0]) <= sign * target

    budget = Allowance(
        settings["time"] or math.inf,
        settings["trials"] or math.inf,
        settings["evaluations"] or math.inf,
        is_reached,
    )
    share = 1 - POLISH_SHARE * settings["polish"]
    stopping = StoppingRule(solver.problem)
    if settles := settings.get("settles"):
        budget = replace(budget, is_settled=lambda: stopping.reason)
        stopping.add(reading.all_trials(loop.database, loop.run))

    def tell(trials: list[Trial]) -> None:
        solver.tell(trials)
        stopping.add(trials if settles else ())

    loop.drive(
        solver.ask,
        tell,
        replace(budget, seconds=share * budget.seconds, evaluations=share * budget.evaluations),
    )
    if settings["polish"]:
        jobs = iter(_polishes(loop, solver.problem))
        # The best design is finished whatever is left of the budget.
        for extent in (
            Allowance(trials=loop.trials + 1, is_reached=is_reached),
            replace(budget, trials=math.inf, is_settled=bool),
        ):
            loop.drive(lambda _: next(jobs, None), lambda _: None, extent)
    if settles and not stopping.reason and loop.seconds >= share * budget.seconds:
        return f"It stopped at its cap of {budget.seconds:g} s, and may gain more if resumed."
    return stopping.reason if settles else ""


def _polishes(loop: Loop, problem: Problem) -> list[Job]:
    """The best design of each family, then the next best; or points along the front."""
    from studio.solvers.sqp import Polish  # late: SciPy is slow to import

    database = loop.database
    run = loop.run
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
        Polish(trial.design, _caps(problem, trial))
        for trial in trials
        if trial.objectives and trial.kind != "polish" and trial.design not in done
    ]


def _caps(problem: Problem, trial: Trial) -> list[float]:
    """A polish may worsen no other objective, unless the design must first be brought within its limits."""
    return [] if trial.violation else list((problem.signs * trial.objectives)[1:])
