"""Optuna's samplers, by ask and tell. The study stays in memory; our store keeps the trials."""

import warnings
from importlib.util import find_spec

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution
from optuna.samplers import BaseSampler, GPSampler, TPESampler
from optuna.trial import create_trial

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.core.trial import Trial
from studio.solvers.base import next_seed
from studio.solvers.generations import Generations

OPENERS = 16
warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)


class Parzen(Generations):
    memory, width = 1000, 4

    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        super().__init__(problem, seed, given)
        self.space: dict[str, BaseDistribution] = {}
        self.study: optuna.Study | None = None
        self.asked: list[optuna.Trial] = []
        self.worst = np.full(len(problem.objectives) + len(problem.constraints), np.nan)

    def sampler(self, seed: int) -> BaseSampler:
        return TPESampler(seed=seed, multivariate=True, constant_liar=True)

    def propose(self) -> Floats:
        if self.study is None:
            return self.openers(
                max(OPENERS * (1 + 9 * bool(self.problem.scouting)) - len(self.known), 1),
                next_seed(self.random(self.logged)),
            )
        self.asked = [self.study.ask(self.space) for _ in range(self.width)]
        return np.array(
            [[asked.params[name] for name in self.space] for asked in self.asked], float
        )

    def learn(self, trials: list[Trial]) -> None:
        if self.study is None:
            self._begin(self.known + trials)
            return
        self._note_worst(trials)
        for asked, trial in zip(self.asked, trials, strict=True):
            costs, excesses = self._outcome(trial)
            for name, excess in excesses.items():
                asked.set_constraint(name, excess)
            self.study.tell(asked, costs)

    def _figures(self, trial: Trial) -> Floats:
        """The costs, and then by how much each limit is passed."""
        excesses = -np.array(trial.margins) / self.problem.scales
        return np.append(self.merit(trial)[1], excesses)

    def _note_worst(self, trials: list[Trial]) -> None:
        for trial in trials:
            if trial.violation is not None:
                self.worst = np.fmax(self.worst, self._figures(trial))

    def _outcome(self, trial: Trial) -> tuple[list[float], dict[str, float]]:
        """Samplers ignore a failed trial, and so go back to its place. It is told as the worst."""
        failed = trial.violation is None
        figures = np.nan_to_num(self.worst) if failed else self._figures(trial)
        costs, excesses = np.split(figures, [len(self.problem.objectives)])
        named = {str(k): excess for k, excess in enumerate(excesses.tolist())}
        return costs.tolist(), named | {"failed": 1.0 if failed else -1.0}

    def _reach(self, trials: list[Trial]) -> tuple[Floats, Floats]:
        """A sampler's kernels are a share of the bounds, and a linkage's are far too wide for that."""
        if not self.problem.scouting:
            return self.problem.bounds
        low, high = np.quantile(self.niche(trials, 200), [0.03, 0.97], axis=0)
        best = min(trials, key=self.promise).design
        return np.minimum(low, best), np.maximum(high, best)

    def _begin(self, trials: list[Trial]) -> None:
        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.WARNING)  # it announces every new study
        directions = [optuna.study.StudyDirection.MINIMIZE] * len(self.problem.objectives)
        sampler = self.sampler(next_seed(self.random(self.logged, 1)))
        self.study = optuna.create_study(sampler=sampler, directions=directions)
        optuna.logging.set_verbosity(verbosity)
        self._note_worst(trials)
        low, high = self._reach(trials)
        self.space = {
            v.name: CategoricalDistribution(range(round(a), round(b) + 1))
            if v.choices
            else FloatDistribution(a, b)
            for v, a, b in zip(self.problem.variables, low.tolist(), high.tolist(), strict=True)
        }
        for trial in trials:
            design = np.clip(trial.design, low, high).tolist()
            if self.problem.scouting and design != trial.design:
                continue
            values = zip(self.problem.variables, design, strict=True)
            costs, excesses = self._outcome(trial)
            past = create_trial(
                params={v.name: round(value) if v.choices else value for v, value in values},
                distributions=self.space,
                values=costs,
                constraints=excesses,
            )
            self.study.add_trial(past)


class GaussianProcess(Parzen):
    memory, width = 200, 1

    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        if find_spec("torch") is None:  # Optuna itself would only fail at the eleventh trial
            raise InputError(
                "the gp solver needs PyTorch. Install it with `pip install torch greenlet`, "
                "or from the project's folder with `pip install '.[gp]'`."
            )
        super().__init__(problem, seed, given)

    def sampler(self, seed: int) -> BaseSampler:
        return GPSampler(seed=seed, deterministic_objective=True, warn_independent_sampling=False)
