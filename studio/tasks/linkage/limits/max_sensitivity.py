"""What the tolerances can add to the weighted error, at any target, stays under the limit."""

from studio.core.arrays import Floats
from studio.files.schema import Positive
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import LinkageLimit
from studio.tasks.linkage.evaluation.tolerance_samples import sensitivities
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.targets.base import Target


class MaxSensitivity(LinkageLimit):
    key = "max_sensitivity"
    schema = Positive
    example = 2

    def __init__(self, value: float, keys: LinkageKeys, target: Target) -> None:
        super().__init__(value, keys, target)
        self.tolerances = keys.required_tolerances()
        self.unit = target.unit
        self.scale = float(value)

    def margins(self, measured: Figures) -> Floats:
        return float(self.value) - sensitivities(measured, self.tolerances)
