"""What every objective of a linkage is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from numpy.random import Generator

from studio.core.arrays import Floats
from studio.core.problem import Objective
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import KernelLimit, RuledLimit
from studio.tasks.linkage.evaluation.terms import Rows
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.targets.base import Target


class LinkageObjective(ABC):
    """By itself it needs only `value`, and a search takes its derivatives by differences."""

    name: ClassVar[str]
    maximise: ClassVar[bool] = False
    fits = False  # it is a measure of the error
    is_built = False  # it counts the scatter too, which then follows its rows
    gauges: Sequence[KernelLimit] = ()  # what each evaluation must measure for `value`

    def __init__(self, keys: LinkageKeys, target: Target) -> None:
        self.keys, self.target = keys, target
        if self.is_built:
            keys.required_tolerances(f"objective: {self.name}")

    @property
    def unit(self) -> str:
        return self.target.unit

    @property
    def objective(self) -> Objective:
        return Objective(self.name, self.unit, self.maximise)

    @abstractmethod
    def value(self, figures: Figures) -> Floats: ...


class SmoothObjective(LinkageObjective):
    """It has exact derivatives. The screen only fits errors, so it meets any other as a `bound`."""

    watched: RuledLimit | None = None  # the limit whose rows its terms come from; else the errors

    @abstractmethod
    def terms(self, rows: Rows) -> Rows:
        """Smooth terms, the largest of which is the cost."""

    def bound(self, cost: float) -> RuledLimit | None:
        """The limit that keeps its cost under this."""
        return None

    def guess(self, random: Generator, length: float) -> float | None:
        """A cost to try for, with links of about this length. With none, the starts are measured first."""
        return None

    def score(self, values: Floats) -> Floats:
        """Above 0, and lower for a better design."""
        return values

    def cost_of(self, score: float) -> float:
        return score
