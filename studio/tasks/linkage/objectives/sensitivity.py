"""The most that the tolerances can add to the weighted error, at any target."""

from typing import TYPE_CHECKING

from studio.core.errors import InputError
from studio.tasks.linkage.evaluation.tolerance_samples import require_tolerances, sensitivity
from studio.tasks.linkage.objectives.base import Goal
from studio.tasks.linkage.targets.base import Target

if TYPE_CHECKING:
    from studio.tasks.linkage.keys.linkage import LinkageKeys


class Sensitivity(Goal):
    name = "sensitivity"
    differenced = staticmethod(sensitivity)

    def __init__(self, keys: "LinkageKeys", target: Target) -> None:
        super().__init__(keys, target)
        if keys.objective[0] == self.name:
            raise InputError('objective: sensitivity comes second, as in ["rms", "sensitivity"].')
        require_tolerances(keys)
