"""The mean distance from the trace to the target line, plus that from the line to the trace."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.limits.max_stray import MaxShape
from studio.tasks.linkage.objectives.base import SmoothObjective
from studio.tasks.linkage.targets.base import Target


def shape_of(figures: Figures) -> Floats:
    return 1 - figures.least[MaxShape.key]


class ShapeDistance(SmoothObjective):
    name = "shape"

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        super().__init__(keys, target)
        self.watched = gauge = MaxShape(1.0, keys, target)
        self.gauges = [gauge]
        self.fits = len(target.wanted) == 2  # it says nothing of a motion's angles

    def value(self, figures: Figures) -> Floats:
        return shape_of(figures)

    def terms(self, rows: Rows) -> Rows:
        return 1 - rows[0], -rows[1]

    def bound(self, cost: float) -> MaxShape:
        return MaxShape(max(cost, 1e-12), self.keys, self.target)
