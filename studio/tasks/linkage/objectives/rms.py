"""√(Σe² / N), for the weighted error e at each of N targets."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.evaluator import Rows
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.evaluation.terms import root_mean_square
from studio.tasks.linkage.objectives.base import Goal


class Rms(Goal):
    name, fits = "rms", True

    def value(self, figures: Figures) -> Floats:
        return figures.rms

    def terms(self, rows: Rows) -> Rows:
        return root_mean_square(rows, self.target.count)
