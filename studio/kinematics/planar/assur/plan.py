"""A drawing as steps for the kernels: its drivers, and then its dyads in order."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.steps import ORIGIN, Locus

NO_LOCUS: Locus = (op.CIRCLE, ORIGIN, ORIGIN, ORIGIN)


class Frame(NamedTuple):
    """A link moves with the node `anchor` and turns with the vector from `tail` to `head`."""

    anchor: int
    tail: int
    head: int


class Dyad(NamedTuple):
    joint: str  # the point or slider between its two links
    kind: str  # its three joints: R is a pin, P a slider
    links: tuple[str, ...]  # two; or one, that a cylinder pushes
    step: int


class AssurGroup(NamedTuple):
    """Four links that are no dyads: see `groups.py`."""

    joints: tuple[str, ...]  # where each bar meets the second link
    links: tuple[str, ...]
    row: tuple[int, ...]


class Gauge(NamedTuple):
    """Moves a drawn node by `aim` times the direction of head - tail, and `stretch` times its length.

    An actuator's helpers follow the points that set its axis in this way, which no blend can.
    """

    node: int
    tail: int
    head: int
    aim: float
    stretch: float = 0.0

    def shift(self, drawn: Complexes) -> Complexes:
        w = drawn[..., self.head] - drawn[..., self.tail]
        return np.asarray(self.aim * w / (abs(w) + 1e-150) + self.stretch * abs(w))


@dataclass(frozen=True)
class Plan:
    """Steps that place every node: the mechanism's points, and helpers that mark directions."""

    steps: Ints
    drawn: Complexes  # (node,)
    blend: Floats  # (node, point): how a drawn node follows the drawn points
    nodes: dict[str, int]
    frames: dict[str, Frame]
    dyads: tuple[Dyad, ...]
    # For each slider: its point, the guide's point drawn under it, and two nodes along the guide.
    tracks: dict[str, tuple[int, int, int, int]]
    unsolved: tuple[str, ...]  # links with no closed form
    loose: dict[int, str]  # the nodes that no step places, each with its link
    travel_unit: float  # an actuator's travel that moves DRIVE by 1; 0 for a crank
    gauges: tuple[Gauge, ...]
    # A linear output, as a track; for `between`, its two points come first.
    output_track: tuple[int, int, int, int] | None
    drives: tuple[int, ...]  # the node that each input moves; the first is DRIVE
    groups: tuple[AssurGroup, ...]
    # For each slider that has an `angle`: the helpers that are drawn along it, and how far.
    aims: dict[str, list[tuple[int, float]]]

    @property
    def joints(self) -> list[str]:
        """Those that have transmission angles, in the order of their cosines."""
        return [dyad.joint for dyad in self.dyads] + [j for g in self.groups for j in g.joints]

    def blended(self, moves: Complexes) -> Complexes:
        """(..., node): the drawing with its points moved (..., point), before the gauges act."""
        drawn = self.drawn + moves @ self.blend.T
        for gauge in self.gauges:
            drawn[..., gauge.node] -= gauge.shift(self.drawn)
        return drawn

    def redrawn(self, moves: Complexes) -> Complexes:
        drawn = self.blended(moves)
        for gauge in self.gauges:
            drawn[..., gauge.node] += gauge.shift(drawn)
        return drawn

    def marked(self, link: str) -> "Plan":
        """With one more node, the last, which a link carries. It is drawn at 0."""
        step = op.CARRY, len(self.drawn), op.CIRCLE, *self.frames[link], *NO_LOCUS, 0, 1
        return replace(
            self,
            steps=np.vstack([self.steps, step]),
            drawn=np.append(self.drawn, 0),
            blend=np.pad(self.blend, ((0, 1), (0, 0))),
        )
