"""What solvers produce and the store keeps."""

import math
from typing import NamedTuple


class Trial(NamedTuple):
    """One start of a multistart, or one candidate of another solver."""

    kind: str  # start, restart, given, candidate or polish
    stop: str  # why it ended
    feasible: bool  # passed the dense recheck
    cost: float  # the first objective, signed for minimising; the violation if not feasible
    violation: float | None  # None if it failed
    objectives: list[float]
    margins: list[float]
    metrics: dict[str, float]
    design: list[float]
    start: list[float] | None
    family: str
    evaluations: int  # a gradient counts as one for each variable
    score: float = math.inf  # what the screen made of it

    @property
    def standing(self) -> tuple[bool, float]:
        """Sorts the best first."""
        return not self.feasible, self.cost
