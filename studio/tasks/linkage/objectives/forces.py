"""The largest effort of the input, its root mean square, and the largest force of any pin."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.evaluator import Rows
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.forces import ForceLimit, MaxEffort, MaxPinForce, MaxRmsEffort
from studio.tasks.linkage.objectives.base import Goal
from studio.tasks.linkage.targets.base import Target

if TYPE_CHECKING:
    from studio.tasks.linkage.keys.linkage import LinkageKeys


class _Force(Goal):
    limit: ClassVar[type[ForceLimit]]
    watched: ForceLimit

    def __init__(self, keys: "LinkageKeys", target: Target) -> None:
        super().__init__(keys, target)
        keys.require_loads("objective")
        self.watched = self.limit.gauge(keys, target)

    @property
    def unit(self) -> str:
        return self.watched.unit

    def value(self, figures: Figures) -> Floats:
        return self.watched.figure(figures)

    def terms(self, rows: Rows) -> Rows:
        forces = self.watched.force(rows[0])
        return forces, -np.maximum(forces, self.watched.value)[:, None] * rows[1]

    def bound(self, cost: float) -> ForceLimit:
        most = getattr(self.keys.constraints, self.limit.key) or np.inf
        return self.limit(max(min(cost, most), 1e-12), self.target, self.keys)


class Effort(_Force):
    name, limit = "effort", MaxEffort


class RmsEffort(_Force):
    name, limit = "rms-effort", MaxRmsEffort


class PinForce(_Force):
    name, limit = "pin-force", MaxPinForce
