"""The worst transmission angle of any dyad, maximised."""

import numpy as np
from numpy.random import Generator

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.terms import Rows
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.limits.assembly import ASSEMBLED
from studio.tasks.linkage.limits.transmission_angle import MinTransmissionAngle
from studio.tasks.linkage.objectives.base import SmoothObjective
from studio.tasks.linkage.targets.base import Target

_STEEPEST = 0.9999  # past this cosine the angle continues as a straight line


class TransmissionAngle(SmoothObjective):
    name = "transmission-angle"
    maximise = True
    unit = "°"

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        super().__init__(keys, target)
        self.watched = MinTransmissionAngle(0.0, keys, target)
        self.least: float = getattr(keys.constraints, MinTransmissionAngle.key) or 0

    def value(self, figures: Figures) -> Floats:
        # Where it jams, the margin of `assembly` says how badly.
        return np.maximum(figures.angle, 0)

    def terms(self, rows: Rows) -> Rows:
        cosines = ASSEMBLED - rows[0]
        tame = np.clip(cosines, -_STEEPEST, _STEEPEST)
        slopes = np.degrees(1 / np.sqrt(1 - tame**2))
        return slopes * (cosines - tame) - np.degrees(np.arccos(tame)), -slopes[:, None] * rows[1]

    def bound(self, cost: float) -> MinTransmissionAngle:
        return MinTransmissionAngle(max(-cost, self.least), self.keys, self.target)

    def guess(self, random: Generator, length: float) -> float:
        return -random.uniform(self.least or 10, max(self.least, 75))

    def score(self, values: Floats) -> Floats:
        return 91 - values
