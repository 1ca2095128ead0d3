"""The largest size of the weighted error at any target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.evaluator import Rows
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.evaluation.terms import distances
from studio.tasks.linkage.objectives.base import Goal


class Largest(Goal):
    name, fits = "max", True

    def value(self, figures: Figures) -> Floats:
        return figures.largest

    def terms(self, rows: Rows) -> Rows:
        return distances(rows)
