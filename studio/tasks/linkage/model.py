"""A linkage problem as smooth rows with exact gradients."""

import math
from collections.abc import Sequence

import numpy as np

from studio.arrays import Floats
from studio.problem import MARGIN, Model, Problem
from studio.tasks.linkage.case import FINISH, RECHECK, Case
from studio.tasks.linkage.descent import LINEARISE, MEASURE, run
from studio.tasks.linkage.fit import NO_ERRORS
from studio.tasks.linkage.measure import COSINE

Rows = tuple[Floats, Floats]  # values (row,), and their Jacobian (row, variable) or no columns
SECTORS = 4  # so that two equal peaks of one dyad are two smooth rows
_STEEPEST = 0.9999  # past this cosine the angle continues as a straight line


class LinkageModel(Model):
    def __init__(self, problem: Problem, design: Floats, case: Case, goals: Sequence[str]) -> None:
        self.problem, self.origin, self.case, self.goals = problem, design, case, goals
        self.free = case.columns
        self.low, self.high = case.layout.bounds
        self.scale = case.layout.scale
        self.logarithmic = bool(goals) and goals[0] != "transmission-angle"
        self.fit, self.work = case.prepare(FINISH, sectors=SECTORS)
        self.steps = FINISH
        blocks = self._blocks(case.local(design), with_jacobian=False)
        owners = [*range(len(goals)), *[MARGIN] * (len(blocks) - len(goals))]
        self.owners = np.repeat(owners, [len(values) for values, _ in blocks])

    def rows(self, points: Floats) -> Floats:
        return np.array([np.concatenate([v for v, _ in self._blocks(x, False)]) for x in points])

    def jacobian(self, point: Floats) -> Floats:
        return np.vstack([jacobian for _, jacobian in self._blocks(point, True)])

    def refine(self, point: Floats) -> bool:
        if self.steps == RECHECK or self._holds(point):
            return False
        self.steps = RECHECK
        self.fit, self.work = self.case.prepare(RECHECK, sectors=SECTORS)
        return True

    def _holds(self, point: Floats) -> bool:
        """Whether the recheck's poses keep the transmission limit."""
        return bool(self.case.summary(point[None], RECHECK)[0, COSINE] < self.fit.cosine_limit)

    def _blocks(self, point: Floats, with_jacobian: bool) -> list[Rows]:
        work, limits = self.work, self.case.limits
        stage = LINEARISE if with_jacobian else MEASURE
        run(self.fit, work, stage, np.array([point]), np.empty((1, 5)), NO_ERRORS)
        columns = slice(None if with_jacobian else 0)
        errors = work.errors, work.error_jacobian[columns].T
        margins = work.margins, work.margin_jacobian[:, columns]
        blocks = [
            self._angles(*margins) if goal == "transmission-angle" else _error(goal, *errors)
            for goal in self.goals
        ]
        for goal, limit in ("max", limits.max_error), ("rms", limits.max_rms_error):
            if limit:
                values, jacobian = _error(goal, *errors)
                scale = max(limit, 1e-3 * self.case.target.size)
                blocks.append(((limit - values) / scale, -jacobian / scale))
        return [*blocks, margins]

    def _angles(self, margins: Floats, jacobian: Floats) -> Rows:
        """Minus each extreme transmission angle."""
        count = len(self.work.peaks)
        cosines = self.fit.cosine_limit - margins[:count]
        tame = np.clip(cosines, -_STEEPEST, _STEEPEST)
        slopes = np.degrees(1 / np.sqrt(1 - tame**2))
        costs = slopes * (cosines - tame) - np.degrees(np.arccos(tame))
        return costs, -slopes[:, None] * jacobian[:count]


def _error(goal: str, errors: Floats, jacobian: Floats) -> Rows:
    """The terms whose largest is the error measure. `errors` is (reading, target)."""
    flat = errors.ravel()
    if goal != "max":
        total, slope = flat @ flat, 2 * flat @ jacobian
        if goal == "sse":
            return np.array([total]), slope[None]
        rms = math.sqrt(total / errors.shape[1]) + 1e-300
        return np.array([rms]), slope[None] / (2 * rms * errors.shape[1])
    if len(errors) == 1:
        return np.concatenate([flat, -flat]), np.vstack([jacobian, -jacobian])
    distances = np.sqrt(np.sum(errors**2, axis=0)) + 1e-300
    by_reading = jacobian.reshape(*errors.shape, jacobian.shape[1])
    return distances, np.einsum("ci,civ->iv", errors / distances, by_reading)
