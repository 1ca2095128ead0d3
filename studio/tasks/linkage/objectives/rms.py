"""√(Σe² / N), for the weighted error e at each of N targets."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows, root_mean_square
from studio.tasks.linkage.objectives.base import SmoothObjective


class Rms(SmoothObjective):
    name = "rms"
    fits = True

    def value(self, figures: Figures) -> Floats:
        return figures.rms

    def terms(self, rows: Rows) -> Rows:
        return root_mean_square(rows, self.target.count)
