"""The weighted error stays under the limit at every target."""

from studio.core.arrays import Floats
from studio.files.schema import Positive
from studio.tasks.linkage.evaluation import terms
from studio.tasks.linkage.evaluation.evaluator import Rows
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.targets.base import ACCURACY, Target


class MaxError(Limit):
    key, schema, example, holds_to_target = "max_error", Positive, 2, True

    def __init__(self, value: float, target: Target) -> None:
        super().__init__(value, target)
        self.unit = target.unit
        # A stroke task sets this limit by itself. No build could keep to that.
        self.feels_tolerances = not (target.paired and value == ACCURACY * target.wanted.max())

    def advice(self, figures: Figures, feasible: bool) -> str:
        if self.feels_tolerances or self.margin(figures)[0] >= 0:
            return ""
        return (
            "It misses the stroke or the time ratio, which the limit max_error stands for. "
            "Give the search more time. If that fails, loosen a limit, or ask for less."
        )

    def scale(self, length: float) -> float:
        return self.target.size / 10

    def margin(self, figures: Figures) -> Floats:
        return float(self.value) - figures.largest

    def terms(self, errors: Rows) -> Rows:
        return terms.distances(errors)

    def error_rows(self, errors: Rows) -> Rows:
        values, jacobian = self.terms(errors)
        scale = max(self.value, 1e-3 * self.target.size)
        return (self.value - values) / scale, -jacobian / scale
