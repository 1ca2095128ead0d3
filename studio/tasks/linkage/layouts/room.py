"""What a problem says of where, and how large, its linkage may be."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from studio.geometry.regions import Box
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.mechanism import Mechanism


@dataclass
class Room:
    lengths: tuple[float, float] | None = None
    ratio: float | None = None
    pivots: Box | None = None
    # Boxes, each with the points of a drawing that must be drawn in it.
    homes: list[tuple[Box, Callable[[Mechanism], Iterable[str]]]] = field(default_factory=list)
    is_placed: bool = False  # a moved, turned or mirrored copy might not do
    is_anchored: bool = False  # so starts are drawn in their place, and not fitted to the target
    landmark: complex = 0j  # somewhere near, if there are no homes
    hints: list[float] = field(default_factory=list)  # lengths that suit; with one, size matters
    circuit: Callable[[Plan], dict[str, bool]] | None = None  # the side of each dyad

    @property
    def centre(self) -> complex:
        boxes = [self.pivots] if self.pivots else [box for box, _ in self.homes]
        return complex(*np.mean(boxes, axis=(0, 2))) if boxes else self.landmark

    def homes_in(self, drawing: Mechanism) -> dict[str, Box]:
        homes: dict[str, Box] = {}
        for box, points in self.homes:
            for point in points(drawing):
                homes[point] = overlap(box, homes.get(point, box)) or box
        return homes


def overlap(one: Box, other: Box) -> Box | None:
    (x0, y0), (x1, y1) = np.max([one, other], axis=0)[:, 0], np.min([one, other], axis=0)[:, 1]
    return ((float(x0), float(x1)), (float(y0), float(y1))) if x0 < x1 and y0 < y1 else None
