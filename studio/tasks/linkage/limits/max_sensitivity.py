"""What the tolerances can add to the weighted error, at any target, stays under the limit."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Self

from studio.files.schema import Positive
from studio.tasks.linkage.evaluation.tolerance_samples import require_tolerances, sensitivity
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.targets.base import Target

if TYPE_CHECKING:
    from studio.tasks.linkage.keys.linkage import LinkageKeys


class MaxSensitivity(Limit):
    key, schema, example = "max_sensitivity", Positive, 2
    differenced = staticmethod(sensitivity)

    @classmethod
    def given(cls, keys: "LinkageKeys", target: Target) -> Sequence[Self]:
        for limit in (limits := super().given(keys, target)):
            require_tolerances(keys)
            limit.unit = target.unit
        return limits

    def scale(self, length: float) -> float:
        return float(self.value)
