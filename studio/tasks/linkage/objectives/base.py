"""What every objective of a linkage is."""

from typing import TYPE_CHECKING, ClassVar

from numpy.random import Generator

from studio.core.arrays import Floats
from studio.core.problem import Objective
from studio.tasks.linkage.evaluation.evaluator import Rows
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.base import Differenced, Limit
from studio.tasks.linkage.targets.base import Target

if TYPE_CHECKING:
    from studio.tasks.linkage.keys.linkage import LinkageKeys


class Goal:
    """The screen only fits errors under limits. So it meets any other objective as a `bound`."""

    name: ClassVar[str]
    maximise: ClassVar[bool] = False
    is_surveyed: ClassVar[bool] = False  # evaluations must measure `watched` for it
    fits = False  # it is a measure of the error
    differenced: Differenced | None = None  # its value, where it has no terms
    watched: Limit | None = None  # the limit whose rows its terms come from; else the errors

    def __init__(self, keys: "LinkageKeys", target: Target) -> None:
        self.keys, self.target = keys, target

    @property
    def unit(self) -> str:
        return self.target.unit

    @property
    def objective(self) -> Objective:
        return Objective(self.name, self.unit, self.maximise)

    def value(self, figures: Figures) -> Floats:
        raise NotImplementedError

    def terms(self, rows: Rows) -> Rows:
        """Smooth terms, the largest of which is the cost."""
        raise NotImplementedError

    def bound(self, cost: float) -> Limit | None:
        """The limit that keeps its cost under this."""
        return None

    def guess(self, random: Generator, length: float) -> float | None:
        """A cost to try for, with links of about this length. With none, the starts are measured first."""
        return None

    def score(self, values: Floats) -> Floats:
        """Above 0, and lower for a better design."""
        return values
