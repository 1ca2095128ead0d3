"""Σe², for the weighted error e at each target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.objectives.base import Goal
from studio.tasks.linkage.search.bench import Rows
from studio.tasks.linkage.search.survey import Figures
from studio.tasks.linkage.search.terms import sum_of_squares


class Sse(Goal):
    name, fits = "sse", True

    @property
    def unit(self) -> str:
        return f"{self.target.unit}²" if self.target.unit else ""

    def value(self, figures: Figures) -> Floats:
        return figures.squares

    def terms(self, rows: Rows) -> Rows:
        return sum_of_squares(rows)
