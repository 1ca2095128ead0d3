"""The motion wanted of a linkage."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.problem import Variable
from studio.core.results.linkage import SegmentErrors
from studio.geometry.polylines import simplified
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.coordinates import Coordinate
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import Port
from studio.tasks.linkage.types import LinkageType

OFFSET = "output_offset"
LINE_SIDES = 500
ACCURACY = 1e-6  # of a stroke: how closely it is held, unless max_error says otherwise
# What a reading measures. Its row is: kind, node, anchor, tail, head, offset variable or -1.
X, Y, ANGLE, TRAVEL, GROWTH = range(5)
Reading = tuple[int, int, int, int, int, int]


@dataclass(frozen=True, eq=False)
class Target(ABC):
    wanted: Floats  # (reading, point)
    inputs: Floats | None  # None where only the order is given
    weights: Floats
    segments: Ints  # the segment of each point
    angle_length: float = 0.0  # the distance that weighs as much as one radian
    paired: bool = False  # every second point asks for a rest: no change from the one before
    is_closed: bool = False  # the line through a path's points returns to its start
    # A rate is two points close together. The first has no weight, and these are the second.
    rates: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    # The points that don't say where the output is.
    loose: Ints = field(default_factory=lambda: np.empty(0, np.int64))

    output_unit: ClassVar[str] = ""  # none for the user's unit of length
    floating: ClassVar[bool] = False  # it is a point of a floating link that must follow it
    has_scale: ClassVar[bool] = True  # else a linkage of any size follows it as well
    counts_turns: ClassVar[bool] = False

    @abstractmethod
    def equip(self, kind: LinkageType) -> tuple[str, Mechanism]:
        """The name and the links of a type, once it has this output. Its points are not yet drawn."""

    @abstractmethod
    def readings(self, drawing: Mechanism, plan: Plan, offset: int) -> list[Reading]:
        """What the kernels read for each row of `wanted`. `offset` is that variable's place."""

    def coordinates(self, drawing: Mechanism) -> list[Coordinate]:
        """The same readings, as the planar core knows them."""
        assert drawing.output
        return [drawing.output.coordinate(drawing)]

    def gains(self, sense: int) -> list[tuple[float, float]]:
        """Each reading's sense, and its weight in the error."""
        return [(sense, 1.0)]

    def offset(self, slack: float) -> list[Variable]:
        """The reading of the output in the drawing, where it has one. `slack` is a drawing's size."""
        middle = float(self.first[-1])
        return [Variable(OFFSET, middle - 270.0, middle + 270.0, "°")]

    def require_output(self, output: Port | None) -> None:
        """Refuse a user's mechanism whose output can't follow this."""
        return

    def comparable(self, places: Floats, laps: Floats) -> Floats:
        """What is wanted, in the unit of the error, so that one pose has one value."""
        return self.wanted

    def add_errors(self, segment: SegmentErrors, errors: Floats) -> None:
        """Report more than the largest and the rms distance, from (reading, point)."""
        return

    @cached_property
    def plain(self) -> Self:
        """With no weights and no rests. A rate's error is still that of the rate."""
        weights = np.ones(len(self.weights))
        weights[self.loose] = 0
        if self.inputs is not None:
            weights[self.rates] = 1 / (self.inputs[self.rates] - self.inputs[self.rates - 1])
        return replace(self, weights=weights, paired=False)

    @property
    def unit(self) -> str:
        """Of the error. That of a rate has none."""
        return "" if len(self.rates) else self.output_unit

    def error_unit(self, length_unit: str | None) -> str:
        return "" if len(self.rates) else self.output_unit or length_unit or ""

    @property
    def relative(self) -> Ints:
        return np.arange(1, len(self.weights), 2) if self.paired else self.rates

    @property
    def counted(self) -> Ints:
        """The points that the user gave."""
        return np.delete(np.arange(len(self.weights)), self.rates - 1)

    @property
    def count(self) -> int:
        return len(self.weights) - len(self.rates)

    @property
    def given_weights(self) -> Floats:
        return np.asarray(self.weights / np.where(self.plain.weights, self.plain.weights, 1))

    @cached_property
    def leader(self) -> int:
        """The point at the lowest input, of those that say where the output is."""
        if self.inputs is None:
            return 0
        is_loose = np.isin(np.arange(len(self.inputs)), self.loose)
        return int(np.lexsort((self.inputs, is_loose))[0])

    def taken(self, points: Ints, weights: Floats) -> Self:
        inputs = None if self.inputs is None else self.inputs[points]
        wanted, segments = self.wanted[:, points], self.segments[points]
        rates, loose = (np.flatnonzero(np.isin(points, kind)) for kind in (self.rates, self.loose))
        return replace(
            self,
            wanted=wanted,
            inputs=inputs,
            weights=weights,
            segments=segments,
            rates=rates,
            loose=loose,
        )

    @cached_property
    def start(self) -> float:
        """The input at which designs are drawn."""
        return 0.0 if self.inputs is None else float(self.inputs.min())

    @property
    def first(self) -> Floats:
        """What is wanted in the drawn pose."""
        return self.wanted[:, self.leader]

    @property
    def points(self) -> Complexes:
        return np.asarray(self.wanted[0] + 1j * self.wanted[1])

    @cached_property
    def line(self) -> Complexes:
        """Through a path's points, without those that make no difference to it."""
        points = np.append(self.points, self.points[: self.is_closed])
        return simplified(points, 2e-5 * self.size, LINE_SIDES)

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
        total, order = self.count, self.counted
        if total <= count:
            return self
        if self.inputs is not None:
            order = order[np.argsort(self.inputs[order], kind="stable")]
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
        rates = np.flatnonzero(np.isin(kept, self.rates))
        return self.taken(np.insert(kept, rates, kept[rates] - 1), np.insert(weights, rates, 0))
