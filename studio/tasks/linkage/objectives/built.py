"""An error as built: √(error² + scatter²)."""

import math

import numpy as np

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows, root_mean_square
from studio.tasks.linkage.objectives.rms import Rms
from studio.tasks.linkage.objectives.shape import ShapeDistance, shape_of


def built_shape(figures: Figures) -> Floats:
    return np.asarray(np.hypot(shape_of(figures), figures.scatter))


class BuiltRms(Rms):
    name = "built-rms"
    is_built = True

    def value(self, figures: Figures) -> Floats:
        return figures.built_rms


class BuiltShape(ShapeDistance):
    name = "built-shape"
    is_built = True

    def value(self, figures: Figures) -> Floats:
        return built_shape(figures)

    def terms(self, rows: Rows) -> Rows:
        shares = np.array([-1, 1 / math.sqrt(self.target.count)])
        parts = shares * (rows[0] - [1, 0]), shares[:, None] * rows[1]
        return root_mean_square(parts, 1)
