"""What the evolutionary and Bayesian solvers share: propose designs, then learn from them."""

import math
from abc import abstractmethod
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import Solver, next_seed
from studio.solvers.judging import judge

NICHE = 0.5  # of the usual way to a neighbour
CHUNK, SLOW_CHUNK = 50, 10  # designs in one job


@dataclass(frozen=True)
class Candidates:
    designs: Floats
    spent: int = 0  # evaluations that went into choosing each
    record: float = math.inf  # a slow recheck is wasted on a first cost above this

    @property
    def size(self) -> int:
        return len(self.designs)

    def __call__(self, problem: Problem) -> list[Trial]:
        trials = self._judged(problem)
        return (
            [t._replace(evaluations=t.evaluations + self.spent) for t in trials]
            if self.spent
            else trials
        )

    def _judged(self, problem: Problem) -> list[Trial]:
        trials = judge(problem, self.designs, problem.evaluate)
        passed = [k for k, trial in enumerate(trials) if trial.feasible]
        if type(problem).recheck is Problem.recheck or not passed:
            return trials
        if problem.slow_recheck:  # only the best at each objective get one; the rest wait for it
            costs = problem.signs * [trials[k].objectives for k in passed]
            for k in passed:
                trials[k] = trials[k]._replace(stop="unchecked", feasible=False, cost=0.0)
            leaders = costs.argmin(axis=0)
            passed = sorted({passed[best] for best in leaders if costs[best, 0] < self.record})
        rechecked = judge(problem, self.designs[passed]) if passed else []
        for k, trial in zip(passed, rechecked, strict=True):
            trials[k] = trial._replace(evaluations=2)
        return trials


class Generations(Solver):
    """A resumed run starts afresh from its best logged trials, with new random numbers."""

    memory: int  # how many logged trials it takes up

    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        super().__init__(problem, seed, given)
        self.logged = 0
        self.known: list[Trial] = []
        self.unasked: deque[Floats] = deque()
        self.told: list[Trial] = []
        self.due = self.spent = 0
        self.best_cost = math.inf  # of the generations that are told, where there is one objective

    @abstractmethod
    def propose(self) -> Floats:
        """The next designs (design, variable), at least one."""

    @abstractmethod
    def learn(self, trials: list[Trial]) -> None:
        """Take the trials of the last proposal."""

    def openers(self, count: int, seed: int) -> Floats:
        """The given designs, if the run is new, and random ones to make up the count."""
        given = self.given[: 0 if self.logged else count]
        self.spent = self.problem.scouting
        return np.vstack([given, self.problem.scout(count - len(given), seed)])

    def niche(self, trials: list[Trial], count: int) -> Floats:
        """Neighbours of the best. Circuits are separate searches, and mixing them only hinders."""
        random, best = self.random(self.logged, 2), np.array(min(trials, key=self.promise).design)
        return np.asarray(best + NICHE * (self.problem.vary(best, count, next_seed(random)) - best))

    def promise(self, trial: Trial) -> float:
        """As an opener, a design that fits well may break a limit a little."""
        violation, (cost, *_) = self.merit(trial)
        return cost + abs(cost) * 3 * violation

    def merit(self, trial: Trial) -> tuple[float, list[float]]:
        """The violation and the costs, finite even for a failed trial."""
        if trial.violation is None:
            return 1e30, [1e30] * len(self.problem.objectives)
        if trial.feasible and self.problem.size_ladder:  # its cost ranks by its class too
            return 0.0, [trial.cost]
        return trial.violation, (self.problem.signs * trial.objectives).tolist()

    def ask(self, room: int) -> Candidates | None:
        if not self.due:
            self.spent = 0
            designs = self.propose()
            self.unasked, self.due = deque(designs), len(designs)
        count = min(room, SLOW_CHUNK if self.problem.slow_recheck else CHUNK, len(self.unasked))
        designs = np.array([self.unasked.popleft() for _ in range(count)])
        return Candidates(designs, self.spent, self.best_cost) if count else None

    def tell(self, trials: list[Trial]) -> None:
        self.logged += len(trials)
        self.told += trials
        if len(self.told) == self.due:
            if len(self.problem.objectives) == 1:
                self.best_cost = min([self.best_cost, *(t.cost for t in self.told if t.feasible)])
            self.learn(self.told)
            self.told, self.due = [], 0

    def restore(self, logged: Iterable[Trial]) -> None:
        for trial in logged:
            self.logged += 1
            self.known.append(trial)
            if len(self.known) > 10 * self.memory:
                self._forget()
        self._forget()

    def _forget(self) -> None:
        """Keep the best at each objective in turn, so that a front keeps its ends."""
        merits = [self.merit(trial) for trial in self.known]
        rankings = [
            sorted(range(len(merits)), key=lambda k: (merits[k][0], merits[k][1][objective]))
            for objective in range(len(self.problem.objectives))
        ]
        kept = list(dict.fromkeys(k for row in zip(*rankings, strict=True) for k in row))
        self.known = [self.known[k] for k in kept[: self.memory]]
