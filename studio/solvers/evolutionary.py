"""pymoo's algorithms, by ask and tell. Feasible designs beat infeasible ones, as Deb ranks them.

A choice is searched as a number and rounded. An algorithm that has converged starts again.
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


class Evolution(Generations):
    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        super().__init__(problem, seed, given)
        self.size = int(
            np.clip(10 * len(problem.variables), 20, 40 if problem.slow_recheck else 100)
        )
        self.memory = self.size // 2
        low, high = problem.bounds
        self.low, self.high = low - 0.499 * problem.discrete, high + 0.499 * problem.discrete
        self.algorithm: Any = None
        self.infills: Any = None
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

    def propose(self) -> Floats:
        self.infills = (
            self.algorithm.ask() if self.algorithm and self.algorithm.has_next() else None
        )
        if self.infills is None or not len(self.infills):
            self.algorithm = None
            return self.openers(self.size - len(self.known), next_seed(self.random(self.logged)))
        return self.designs(self.infills.get("X"))

    def learn(self, trials: list[Trial]) -> None:
        if self.algorithm is None:
            trials, self.known = self.known + trials, []
            self.start(trials)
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
        return DE(self.size, sampling=first, variant="DE/rand/1/bin", CR=0.9, F=0.5)


class Genetic(Evolution):
    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.ga import GA

        return GA(self.size, sampling=first, eliminate_duplicates=self.duplicates())


class Swarm(Evolution):
    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.pso import PSO

        return PSO(self.size, sampling=first)


class Nsga2(Evolution):
    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.moo.nsga2 import NSGA2

        return NSGA2(self.size, sampling=first, eliminate_duplicates=self.duplicates())


class CovarianceAdaptation(Evolution):
    """Starts at the best of a random population, and searches in units of its spread."""

    state: Any = None

    def build(self, first: Floats) -> Any:
        from pymoo.algorithms.soo.nonconvex.cmaes import CMAES

        # It needs two dimensions, so it gets an idle one.
        return CMAES(
            np.zeros(len(self.low) + 1), 0.3, normalize=False, pop_size=self.size // 2, tolfun=1e-7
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

    def learn(self, trials: list[Trial]) -> None:
        with self._own_random_numbers():
            if self.algorithm is None:
                everything, self.known = self.known + trials, []
                trials = [min(everything, key=self.merit)]
                self.centre: Floats = np.array(trials[0].design)
                spread = np.std([trial.design for trial in everything], axis=0)
                self.spread: Floats = np.maximum(spread, 1e-3 * (self.high - self.low))
                self.start(trials)
                self.infills = Population.new(X=np.zeros((1, len(self.low) + 1)))
            # It takes no constraints, but goes by rank alone: so one number can hold Deb's order.
            ranks = [
                2 + np.log1p(violation) if violation else np.arcsinh(cost) / 1000
                for violation, (cost,) in map(self.merit, trials)
            ]
            self.infills.set(F=1000 * np.array(ranks)[:, None])
            self.algorithm.tell(infills=self.infills)
