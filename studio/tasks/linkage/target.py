"""The motion wanted of a linkage."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from studio.arrays import Complexes, Floats, Ints

Kind = Literal["angle", "travel", "path", "motion"]


@dataclass(frozen=True)
class Target:
    kind: Kind
    wanted: Floats  # (reading, point): the output; or x, y and, for a motion, the angle
    inputs: Floats | None  # None where only the order is given
    weights: Floats
    segments: Ints  # the segment of each point
    angle_length: float = 0.0  # the distance that weighs as much as one radian
    paired: bool = False  # see `Fit.paired`

    @property
    def floating(self) -> bool:
        return self.kind in ("path", "motion")

    @property
    def unit(self) -> str:
        return "°" if self.kind == "angle" else ""

    @property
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

    @property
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
        weights = np.pad(self.weights, (0, extra))
        return Target(
            self.kind,
            self.wanted[:, kept],
            self.inputs[kept],
            weights,
            self.segments[kept],
            self.angle_length,
        )

    def thinned(self, count: int) -> "Target":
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
        inputs = None if self.inputs is None else self.inputs[kept]
        return Target(
            self.kind, self.wanted[:, kept], inputs, weights, self.segments[kept], self.angle_length
        )
