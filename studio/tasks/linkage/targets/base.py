"""The motion wanted of a linkage."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.problem import Variable
from studio.core.results import (
    Segment,
)
from studio.kinematics.planar.mechanism import Mechanism, Port

if TYPE_CHECKING:
    from studio.kinematics.planar.plan import Plan
    from studio.tasks.linkage.types import LinkageType

OFFSET = "output_offset"
Reading = tuple[int, int, int, int, int, int]  # see `state.Wanted`


@dataclass(frozen=True, eq=False)
class Target(ABC):
    wanted: Floats  # (reading, point)
    inputs: Floats | None  # None where only the order is given
    weights: Floats
    segments: Ints  # the segment of each point
    angle_length: float = 0.0  # the distance that weighs as much as one radian
    paired: bool = False  # see `state.Wanted`

    unit: ClassVar[str] = ""  # of the error; none for the user's unit of length
    floating: ClassVar[bool] = False  # it is a point of a floating link that must follow it
    has_scale: ClassVar[bool] = True  # else a linkage of any size follows it as well
    counts_turns: ClassVar[bool] = False

    @abstractmethod
    def equip(self, kind: "LinkageType") -> tuple[str, Mechanism]:
        """The name and the links of a type, once it has this output. Its points are not yet drawn."""

    @abstractmethod
    def readings(self, drawing: Mechanism, plan: "Plan", offset: int) -> list[Reading]:
        """What the kernels read for each row of `wanted`. `offset` is that variable's place."""

    def gains(self, sense: int) -> list[tuple[float, float]]:
        """Each reading's sense, and its weight in the error."""
        return [(sense, 1.0)]

    def offset(self, slack: float) -> list[Variable]:
        """The reading of the output in the drawing, where it has one. `slack` is a drawing's size."""
        middle = float(self.first[-1])
        return [Variable(OFFSET, middle - 270.0, middle + 270.0, "°")]

    def require_output(self, output: Port) -> None:
        """Refuse a user's mechanism whose output can't follow this."""
        return

    def comparable(self, places: Floats, laps: Floats) -> Floats:
        """What is wanted, in the unit of the error, so that one pose has one value."""
        return self.wanted

    def add_errors(self, segment: Segment, errors: Floats) -> None:
        """Report more than the largest and the rms distance, from (reading, point)."""
        return

    @cached_property
    def plain(self) -> Self:
        """With no weights and no slopes."""
        return replace(self, weights=np.ones(len(self.weights)), paired=False)

    def taken(self, points: Ints, weights: Floats) -> Self:
        inputs = None if self.inputs is None else self.inputs[points]
        wanted, segments = self.wanted[:, points], self.segments[points]
        return replace(self, wanted=wanted, inputs=inputs, weights=weights, segments=segments)

    @cached_property
    def start(self) -> float:
        """The input at which designs are drawn."""
        return 0.0 if self.inputs is None else float(self.inputs.min())

    @property
    def first(self) -> Floats:
        """What is wanted in the drawn pose."""
        return self.wanted[:, 0 if self.inputs is None else int(self.inputs.argmin())]

    @property
    def points(self) -> Complexes:
        return np.asarray(self.wanted[0] + 1j * self.wanted[1])

    @cached_property
    def size(self) -> float:
        """The extent of the motion, in the unit of the error."""
        extents = np.ptp(self.wanted[:2], axis=1)
        return float(np.linalg.norm(extents)) or self.angle_length or 1.0

    @cached_property
    def padded(self) -> "Target":
        """With weightless points added, so that loops over poses are whole vectors."""
        if self.inputs is None or self.paired:
            return self
        extra = -len(self.weights) % 8
        kept = np.append(np.arange(len(self.weights)), np.zeros(extra, np.int64))
        return self.taken(kept, np.pad(self.weights, (0, extra)))

    @cached_property
    def _thinned(self) -> dict[int, "Target"]:
        return {}

    def thinned(self, count: int) -> "Target":
        if count not in self._thinned:
            self._thinned[count] = self._thin(count)
        return self._thinned[count]

    def _thin(self, count: int) -> "Target":
        """About `count` of the points, weighted so that the rms error stays about the same."""
        total = len(self.weights)
        if total <= count:
            return self
        order = np.arange(total) if self.inputs is None else np.argsort(self.inputs, kind="stable")
        # Half the picks go by count and half by input, so that sparse stretches keep their shape.
        share = np.full(total, 1 / total)
        if self.inputs is not None and np.ptp(self.inputs) > 0:
            gaps = np.gradient(self.inputs[order])
            share = (share + gaps / gaps.sum()) / 2
        reach = np.cumsum(share) - share[0]
        picks = np.unique(
            np.searchsorted(reach, np.linspace(0, reach[-1], count)).clip(0, total - 1)
        )
        stands_for = np.maximum(1 / (count * share[picks]), 1)
        kept = order[picks]
        weights = self.weights[kept] * np.sqrt(stands_for / stands_for.mean())
        return self.taken(kept, weights)
