"""Optuna's samplers, by ask and tell. The study stays in memory; our store keeps the trials."""

import warnings
from importlib.util import find_spec

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution
from optuna.samplers import BaseSampler, GPSampler, TPESampler
from optuna.trial import TrialState, create_trial

from studio.arrays import Floats
from studio.errors import InputError
from studio.problem import Problem
from studio.solvers.base import next_seed
from studio.solvers.generations import Generations
from studio.trial import Trial

OPENERS = 16
warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)


class Parzen(Generations):
    memory, width = 1000, 4

    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        super().__init__(problem, seed, given)
        self.space: dict[str, BaseDistribution] = {
            v.name: CategoricalDistribution(range(len(v.choices)))
            if v.choices
            else FloatDistribution(v.low, v.high)
            for v in problem.variables
        }
        self.study: optuna.Study | None = None
        self.asked: list[optuna.Trial] = []

    def sampler(self, seed: int) -> BaseSampler:
        return TPESampler(seed=seed, multivariate=True, constant_liar=True)

    def propose(self) -> Floats:
        if self.study is None:
            return self.openers(
                max(OPENERS - len(self.known), 1), next_seed(self.random(self.logged))
            )
        self.asked = [self.study.ask(self.space) for _ in range(self.width)]
        return np.array(
            [[asked.params[name] for name in self.space] for asked in self.asked], float
        )

    def learn(self, trials: list[Trial]) -> None:
        if self.study is None:
            self._begin(self.known + trials)
            return
        for asked, trial in zip(self.asked, trials, strict=True):
            if trial.violation is None:
                self.study.tell(asked, state=TrialState.FAIL)
                continue
            for name, excess in self._excesses(trial).items():
                asked.set_constraint(name, excess)
            self.study.tell(asked, self.merit(trial)[1])

    def _excesses(self, trial: Trial) -> dict[str, float]:
        limits = zip(self.problem.constraints, trial.margins, strict=True)
        return {limit.name: -margin / limit.scale for limit, margin in limits}

    def _begin(self, trials: list[Trial]) -> None:
        verbosity = optuna.logging.get_verbosity()
        optuna.logging.set_verbosity(optuna.logging.WARNING)  # it announces every new study
        directions = [optuna.study.StudyDirection.MINIMIZE] * len(self.problem.objectives)
        sampler = self.sampler(next_seed(self.random(self.logged, 1)))
        self.study = optuna.create_study(sampler=sampler, directions=directions)
        optuna.logging.set_verbosity(verbosity)
        for trial in trials:
            if trial.violation is not None:
                values = zip(
                    self.problem.variables,
                    np.clip(trial.design, *self.problem.bounds).tolist(),
                    strict=True,
                )
                past = create_trial(
                    params={v.name: round(value) if v.choices else value for v, value in values},
                    distributions=self.space,
                    values=self.merit(trial)[1],
                    constraints=self._excesses(trial),
                )
                self.study.add_trial(past)


class GaussianProcess(Parzen):
    memory, width = 200, 1

    def __init__(self, problem: Problem, seed: int, given: Floats) -> None:
        if find_spec("torch") is None:  # Optuna itself would only fail at the eleventh trial
            raise InputError(
                "the gp solver needs PyTorch. Install it with `pip install torch`, "
                "or from the project's folder with `pip install '.[gp]'`."
            )
        super().__init__(problem, seed, given)

    def sampler(self, seed: int) -> BaseSampler:
        return GPSampler(seed=seed, deterministic_objective=True, warn_independent_sampling=False)
