"""Σe², for the weighted error e at each target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows, sum_of_squares
from studio.tasks.linkage.objectives.base import SmoothObjective


class Sse(SmoothObjective):
    name = "sse"
    fits = True

    @property
    def unit(self) -> str:
        return f"{self.target.unit}²" if self.target.unit else ""

    def value(self, figures: Figures) -> Floats:
        return figures.squares

    def terms(self, rows: Rows) -> Rows:
        return sum_of_squares(rows)
