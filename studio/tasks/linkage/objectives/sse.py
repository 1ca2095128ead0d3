"""Σe², for the weighted error e at each target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.evaluator import Rows
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.evaluation.terms import sum_of_squares
from studio.tasks.linkage.objectives.base import Goal


class Sse(Goal):
    name, fits = "sse", True

    @property
    def unit(self) -> str:
        return f"{self.target.unit}²" if self.target.unit else ""

    def value(self, figures: Figures) -> Floats:
        return figures.squares

    def terms(self, rows: Rows) -> Rows:
        return sum_of_squares(rows)
