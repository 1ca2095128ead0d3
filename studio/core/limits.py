"""The one way in which a task states a limit."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Constraint

Measured = TypeVar("Measured")  # what a task works out for some designs, before any limit reads it


class Limit(ABC, Generic[Measured]):
    """A design keeps the limit if all of its margins are 0 or above."""

    name: str
    unit: str = ""
    scale: float | None = 1.0  # the margin that counts as large; None for a typical length

    @abstractmethod
    def margins(self, measured: Measured) -> Floats:
        """(design, ...), in `unit`: a margin for each pose, joint or part that could be the worst."""

    def least(self, measured: Measured) -> Floats:
        """(design,): the smallest of each design's margins."""
        margins = self.margins(measured)
        return margins if margins.ndim == 1 else margins.reshape(len(margins), -1).min(axis=1)

    def constraint(self, length: float = 1.0) -> Constraint:
        """What a solver is told of it. `length` is a typical length of the design."""
        return Constraint(self.name, self.unit, length if self.scale is None else self.scale)


@dataclass
class Between(Limit[Measured]):
    """low <= figure <= high. Either end may be left open."""

    name: str
    figure: Callable[[Measured], Floats]  # (design, ...)
    low: float | None = None
    high: float | None = None
    unit: str = ""
    scale: float | None = 1.0

    def margins(self, measured: Measured) -> Floats:
        """Those of the lower end come first, along the last axis."""
        values = self.figure(measured)
        values = values[:, None] if values.ndim == 1 else values
        sides = []
        if self.low is not None:
            sides.append(values - self.low)
        if self.high is not None:
            sides.append(self.high - values)
        return np.concatenate(sides, axis=-1)
