"""The diagonal of the upright box that holds every point, all through the working range."""

from numpy.random import Generator

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.limits.max_size import MaxSize
from studio.tasks.linkage.objectives.base import SmoothObjective
from studio.tasks.linkage.targets.base import Target


class Size(SmoothObjective):
    name = "size"
    unit = ""

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        super().__init__(keys, target)
        self.watched = MaxSize(1.0, keys, target)
        self.most: float = getattr(keys.constraints, MaxSize.key) or float("inf")

    def value(self, figures: Figures) -> Floats:
        return figures.size

    def terms(self, rows: Rows) -> Rows:
        return 1 - rows[0], -rows[1]

    def bound(self, cost: float) -> MaxSize:
        return MaxSize(max(min(cost, self.most), 1e-12), self.keys, self.target)

    def guess(self, random: Generator, length: float) -> float:
        return float(length * 10 ** random.uniform(0, 1))
