"""A linkage problem as smooth rows with exact gradients."""

from collections.abc import Sequence

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import MARGIN, Model, Problem
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.evaluator import FINISH, RECHECK, Evaluator, Rows
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.objectives.base import Goal

SECTORS = 4


class LinkageModel(Model):
    def __init__(
        self,
        problem: Problem,
        design: Floats,
        configuration: Configuration,
        goals: Sequence[Goal],
        more: Sequence[Limit] = (),
    ) -> None:
        self.problem, self.origin = problem, design
        self.configuration, self.goals = configuration, goals
        self.free = configuration.columns
        self.low, self.high, self.scale = configuration.layout.box[:, configuration.layout.free]
        self.logarithmic = bool(goals) and goals[0].fits
        self.ruled = [
            limit.near(configuration, configuration.local(design))
            for limit in configuration.ruled()
        ]
        self.watched = [goal.watched for goal in goals if goal.watched] + list(more)
        self._use(FINISH)
        blocks = self._blocks(design[self.free], with_jacobian=False)
        owners = [*range(len(goals)), *[MARGIN] * (len(blocks) - len(goals))]
        self.owners = np.repeat(owners, [len(values) for values, _ in blocks])

    def _use(self, steps: int) -> None:
        self.steps = steps
        self.evaluator = Evaluator(
            self.configuration, steps, self.ruled + self.watched, sectors=SECTORS
        )

    def rows(self, points: Floats) -> Floats:
        return np.array([np.concatenate([v for v, _ in self._blocks(x, False)]) for x in points])

    def jacobian(self, point: Floats) -> Floats:
        return np.vstack([jacobian for _, jacobian in self._blocks(point, True)])[
            :, self.configuration.layout.free
        ]

    def refine(self, point: Floats) -> bool:
        if self.steps == RECHECK:
            return False
        figures = self.configuration.figures(self.configuration.whole(point[None]), RECHECK)
        if all(limit.margin(figures)[0] >= 0 for limit in self.ruled if limit.is_swept):
            return False
        self._use(RECHECK)
        return True

    def _blocks(self, point: Floats, with_jacobian: bool) -> list[Rows]:
        errors, margins = self.evaluator.linearise(self.configuration.whole(point), with_jacobian)
        watched = iter(margins[len(self.ruled) :])
        return [
            *(goal.terms(next(watched) if goal.watched else errors) for goal in self.goals),
            *filter(None, (limit.error_rows(errors) for limit in self.configuration.limits)),
            *margins[: len(self.ruled)],
        ]
