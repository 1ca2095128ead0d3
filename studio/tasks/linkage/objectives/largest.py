"""The largest size of the weighted error at any target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.objectives.base import Goal
from studio.tasks.linkage.search.bench import Rows
from studio.tasks.linkage.search.survey import Figures
from studio.tasks.linkage.search.terms import distances


class Largest(Goal):
    name, fits = "max", True

    def value(self, figures: Figures) -> Floats:
        return figures.largest

    def terms(self, rows: Rows) -> Rows:
        return distances(rows)
