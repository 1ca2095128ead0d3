"""The largest size of the weighted error at any target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows, distances
from studio.tasks.linkage.objectives.base import SmoothObjective


class Largest(SmoothObjective):
    name = "max"
    fits = True

    def value(self, figures: Figures) -> Floats:
        return figures.largest

    def terms(self, rows: Rows) -> Rows:
        return distances(rows)
