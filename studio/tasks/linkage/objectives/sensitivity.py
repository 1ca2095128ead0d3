"""The most that the tolerances can add to the weighted error, at any target."""

from studio.core.arrays import Floats
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.tolerance_samples import sensitivities
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.objectives.base import LinkageObjective
from studio.tasks.linkage.targets.base import Target


class Sensitivity(LinkageObjective):
    name = "sensitivity"

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        super().__init__(keys, target)
        self.tolerances = keys.required_tolerances()

    def value(self, figures: Figures) -> Floats:
        return sensitivities(figures, self.tolerances)
