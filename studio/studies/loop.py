"""The loop of a study: hand out jobs, take their trials in order, log them, watch the budget."""

import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from typing import NamedTuple

from studio.core.arrays import Record
from studio.core.trial import Trial
from studio.solvers.base import Job
from studio.store import log, reading
from studio.store.database import Database
from studio.studies.workers import Pending, Pool

FLUSH_SECONDS = 0.25


class Progress(NamedTuple):
    run: int
    trials: int
    seconds: float
    objective: float | None  # of the best feasible design


@dataclass(frozen=True)
class Allowance:
    seconds: float = math.inf
    trials: float = math.inf
    evaluations: float = math.inf
    is_reached: Callable[[Trial], bool] = lambda best: False  # the target, by a feasible design
    is_settled: Callable[[], object] = bool


class Loop:
    """One run's clock, counts and best trial. Only this writes its trials."""

    def __init__(
        self,
        database: Database,
        run: int,
        pool: Pool,
        report: Callable[[Progress], None],
        cancelled: Event,
    ) -> None:
        self.database, self.run, self.pool, self.report = database, run, pool, report
        self.cancelled = cancelled
        stored = reading.get_run(database, run)
        self.trials: int = stored["trials"]
        self.evaluations: int = stored["evaluations"]
        self.logging_seconds: float = stored["logging_seconds"]
        self.best = next((trial for _, trial in reading.best_trials(database, run, 1)), None)
        self.unlogged: list[tuple[float, Trial]] = []
        self.flushed: float = stored["search_seconds"]
        self.start_clock()

    def start_clock(self) -> None:
        self.origin = time.perf_counter() - self.flushed

    @property
    def progress(self) -> Progress:
        objective = self.best.objectives[0] if self.best and self.best.feasible else None
        return Progress(self.run, self.trials, self.flushed, objective)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.origin

    def _spent(self, budget: Allowance) -> bool:
        # However short the time, a run ends with a trial to show.
        if self.cancelled.is_set() or self.best is None:
            return self.cancelled.is_set()
        return (
            self.seconds >= budget.seconds
            or bool(budget.is_settled())
            or self.evaluations >= budget.evaluations
            or (self.best.feasible and budget.is_reached(self.best))
        )

    def drive(
        self,
        ask: Callable[[int], Job | None],
        tell: Callable[[list[Trial]], None],
        budget: Allowance,
    ) -> None:
        """Run jobs until the budget is spent or there are no more."""
        under_way: deque[Pending] = deque()
        asked = self.trials
        try:
            while not self._spent(budget):
                while len(under_way) < self.pool.depth and asked < budget.trials:
                    if (job := ask(int(min(budget.trials - asked, 2**31)))) is None:
                        break
                    under_way.append(self.pool.submit(job))
                    asked += job.size
                if not under_way:
                    break
                try:
                    trials = under_way[0].result(timeout=0.05)
                except TimeoutError:
                    pass
                else:
                    under_way.popleft()
                    self._take(trials)
                    tell(trials)
                if self.seconds - self.flushed >= FLUSH_SECONDS:
                    self.flush()
        finally:
            for pending in under_way:
                pending.cancel()
        self.flush()

    def _take(self, trials: list[Trial]) -> None:
        seconds = round(self.seconds, 6)
        self.unlogged += [(seconds, trial) for trial in trials]
        self.trials += len(trials)
        self.evaluations += sum(trial.evaluations for trial in trials)
        self.best = min([*([self.best] if self.best else []), *trials], key=lambda t: t.standing)

    def flush(self) -> None:
        began = self.seconds
        totals: Record = {
            "trials": self.trials,
            "evaluations": self.evaluations,
            "search_seconds": began,
            "logging_seconds": self.logging_seconds,
        }
        first = self.trials - len(self.unlogged) + 1
        log.add_trials(self.database, self.run, first, self.unlogged, totals)
        self.unlogged, self.flushed = [], self.seconds
        self.logging_seconds += self.flushed - began
        self.report(self.progress)
