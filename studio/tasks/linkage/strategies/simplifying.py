"""The simplest design: the fewest links that meet every limit, and then the smallest of those."""

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Evaluation
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.strategies.fitting import Fitting
from studio.tasks.linkage.types import SIZES

TWO_LINKS = 1e6  # what they multiply a cost by, so that no saving of size makes up for them


class Simplifying(Fitting):
    @property
    def ladder(self) -> list[str]:
        return [size for size in SIZES.values() if size in self.size_classes.values()]

    def costs(self, measured: Evaluation) -> Floats:
        dyads = (measured.metrics["links"] - 4) / 2
        return np.asarray(super().costs(measured) * TWO_LINKS**dyads)

    def more_metrics(self, figures: Figures) -> dict[str, Floats]:
        links = len(figures.layout.drawing.links)
        return super().more_metrics(figures) | {"links": np.full(len(figures.x), float(links))}
