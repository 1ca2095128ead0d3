"""pymoo's algorithms, by ask and tell. Feasible designs beat infeasible ones, as Deb ranks them.

A choice is searched as a number and rounded. An algorithm that has converged starts again.
Where the problem can scout, each start is a population round the best of many random designs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pymoo.config import Config
from pymoo.core.duplicate import DefaultDuplicateElimination
from pymoo.core.population import Population
from pymoo.core.problem import Problem as Space
from pymoo.core.termination import NoTermination

from studio.core.arrays import Floats
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import next_seed
from studio.solvers.generations import Generations

Config.warnings["not_compiled"] = False  # it would go to standard output


SCOUTS = 10
PATIENCE = 60  # generations over which gains are judged
BEHIND = 8  # such spans: if it would take longer to catch up with an earlier start, it is given up
FITTING, SPREADING = 300, 150  # generations of a start of NSGA-II, at most


class Evolution(Generations):
    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        super().__init__(problem, seed, given)
        most = 16 if problem.slow_recheck else 50 if problem.scouting else 100
        self.size = min(max(10 * len(problem.variables), 20), most)
        self.memory = self.size // 2
        low, high = problem.bounds
        self.low, self.high = low - 0.499 * problem.discrete, high + 0.499 * problem.discrete
        self.algorithm: Any = None
        self.infills: Any = None
        self.scouts: list[Trial] = []
        self.history: list[tuple[float, float]] = []  # this start's best merit, by generation
        self.record = np.inf
        self.build(np.empty((0, len(low))))  # imports it now, and not on the clock

    def build(self, first: Floats) -> Any:
        """The algorithm, with its first population."""
        raise NotImplementedError

    def space(self) -> Any:
        count = len(self.problem.objectives)
        return Space(len(self.low), count, n_ieq_constr=1, xl=self.low, xu=self.high)

    def designs(self, points: Floats) -> Floats:
        return np.clip(
            np.where(self.problem.discrete, np.rint(points), points), *self.problem.bounds
        )

    def duplicates(self) -> Any:
        """Points that round to one design are one."""
        return DefaultDuplicateElimination(
            func=lambda population: self.designs(population.get("X"))
        )

    def breeding(self) -> dict[str, Any]:
        """The usual crossover takes each variable by itself, and so can't follow a slanting valley."""
        from pymoo.operators.crossover.pcx import PCX
        from pymoo.operators.mutation.pm import PM

        if not self.problem.scouting:
            return {"eliminate_duplicates": self.duplicates()}
        return {
            "crossover": PCX(eta=0.6, zeta=1.0),
            "mutation": PM(prob=0.05, eta=2000),
            "eliminate_duplicates": self.duplicates(),
        }

    def propose(self) -> Floats:
        if self.algorithm is None and self.scouts:
            return self.niche(self.scouts, self.size - 1)
        is_going = self.algorithm and self.algorithm.has_next() and not self.is_stale()
        self.infills = self.algorithm.ask() if is_going else None
        if self.infills is None or not len(self.infills):
            self.algorithm, self.history = None, []
            count = SCOUTS if self.problem.scouting else self.size - len(self.known)
            return self.openers(count, next_seed(self.random(self.logged)))
        return self.designs(self.infills.get("X"))

    def is_stale(self) -> bool:
        """Its gains have become small: at all, or beside its distance from an earlier start's best."""
        if len(self.history) <= PATIENCE or not self.problem.scouting:
            return False
        (was_broken, before), (broken, now) = self.history[-1 - PATIENCE], self.history[-1]
        if was_broken:
            return broken > 0.95 * was_broken
        return before - now <= max(1e-3 * abs(now), (now - self.record) / BEHIND)

    def learn(self, trials: list[Trial]) -> None:
        if self.algorithm is None:
            trials, self.known = self.known + trials, []
            if self.problem.scouting and not self.scouts:
                self.scouts = trials
                return
            self.begin([min(self.scouts, key=self.promise), *trials] if self.scouts else trials)
            self.scouts = []
        else:
            self.advance(trials)
        merits = ((violation, costs[0]) for violation, costs in map(self.merit, trials))
        self.history.append(best := min(*self.history[-1:], *merits, (np.inf, np.inf)))
        self.record = self.record if best[0] else min(self.record, best[1])

    def begin(self, trials: list[Trial]) -> None:
        self.start(trials)
        self.advance(trials)

    def advance(self, trials: list[Trial]) -> None:
        self.mark(trials)
        self.algorithm.tell(infills=self.infills)

    def start(self, trials: list[Trial]) -> None:
        first = np.array([trial.design for trial in trials])
        seed = next_seed(self.random(self.logged, 1))
        self.algorithm = self.build(first).setup(
            self.space(), seed=seed, termination=NoTermination()
        )
        self.algorithm.ask()
        self.infills = Population.new(X=first, n_gen=np.ones(len(first), int))

    def mark(self, trials: list[Trial]) -> None:
        violations, costs = zip(*map(self.merit, trials), strict=True)
        self.infills.set(
            F=np.array(costs), G=np.array(violations)[:, None], H=np.empty((len(trials), 0))
        )


class DifferentialEvolution(Evolution):
    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.de import DE

        # A mechanism's variables act together, so most of them are crossed over at once.
        rates = {"CR": 0.98, "F": 0.6} if self.problem.scouting else {"CR": 0.9, "F": 0.5}
        return DE(self.size, sampling=first, variant="DE/rand/1/bin", **rates)


class Genetic(Evolution):
    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.ga import GA

        return GA(self.size, sampling=first, **self.breeding())


class Swarm(Evolution):
    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.pso import PSO

        return PSO(self.size, sampling=first)


class Nsga2(Evolution):
    """A linkage that misses its target has any angle or size, and such designs would fill the front.

    So each start first goes by the first cost alone, and the best starts then spread along the front.
    They breed by differences, as `DifferentialEvolution` does.
    """

    spread_at = 0  # the generation of this start at which all costs began to count

    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.moo.nsde import NSDE
        from pymoo.algorithms.moo.nsga2 import NSGA2

        self.spread_at = 0
        if self.problem.scouting:
            return NSDE(self.size, sampling=first, CR=0.98, F=(0.4, 0.9))
        return NSGA2(self.size, sampling=first, **self.breeding())

    def mark(self, trials: list[Trial]) -> None:
        super().mark(trials)
        if self.problem.scouting and not self.spread_at:
            costs = self.infills.get("F")
            self.infills.set(costs=costs, F=costs[:, [0] * costs.shape[1]])

    def is_stale(self) -> bool:
        if not self.problem.scouting:
            return False
        if self.spread_at:
            return len(self.history) > self.spread_at + SPREADING
        if len(self.history) <= FITTING and not super().is_stale():
            return False
        if self.history[-1] > (0, self.record):
            return True
        self.spread_at = len(self.history)
        self.algorithm.pop.set(F=self.algorithm.pop.get("costs"))
        return False


class CovarianceAdaptation(Evolution):
    """Starts at the best of a random population, and searches in units of its spread."""

    state: Any = None

    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.cmaes import CMAES

        # It needs two dimensions, so it gets an idle one.
        return CMAES(
            np.zeros(len(self.low) + 1),
            0.3,
            normalize=False,
            pop_size=self.size // (1 if self.problem.scouting else 2),
            tolfun=1e-7,
        )

    def space(self) -> Any:
        low, high = ((bound - self.centre) / self.spread for bound in (self.low, self.high))
        return Space(len(low) + 1, xl=np.append(low, -9), xu=np.append(high, 9))

    def designs(self, points: Floats) -> Floats:
        return super().designs(self.centre + self.spread * points[:, :-1])

    @contextmanager
    def _own_random_numbers(self) -> Iterator[None]:
        """It draws from NumPy's global generator, which belongs to the user."""
        users = np.random.get_state()
        np.random.set_state(self.state or users)
        try:
            yield
        finally:
            self.state = np.random.get_state()
            np.random.set_state(users)

    def begin(self, trials: list[Trial]) -> None:
        best = min(trials, key=self.merit)
        self.centre: Floats = np.array(best.design)
        spread = np.std([trial.design for trial in trials], axis=0)
        self.spread: Floats = np.maximum(spread, 1e-3 * (self.high - self.low))
        with self._own_random_numbers():
            self.start([best])
        self.infills = Population.new(X=np.zeros((1, len(self.low) + 1)))
        self.advance([best])

    def advance(self, trials: list[Trial]) -> None:
        with self._own_random_numbers():
            # It takes no constraints, but goes by rank alone: so one number can hold Deb's order.
            ranks = [
                2 + np.log1p(violation) if violation else np.arcsinh(cost) / 1000
                for violation, (cost,) in map(self.merit, trials)
            ]
            self.infills.set(F=1000 * np.array(ranks)[:, None])
            self.algorithm.tell(infills=self.infills)
