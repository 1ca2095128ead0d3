"""A drawing as steps for the kernels: its drivers, and then its Assur groups in order."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.steps import ORIGIN, Locus
from studio.kinematics.planar.model.coordinates import Coordinate, Offset

NO_LOCUS: Locus = (op.CIRCLE, ORIGIN, ORIGIN, ORIGIN)


class Frame(NamedTuple):
    """A link moves with the node `anchor` and turns with the vector from `tail` to `head`."""

    anchor: int
    tail: int
    head: int


class Track(NamedTuple):
    """The nodes of an `Offset`: its point, the base's point drawn under it, and two along its axis."""

    node: int
    under: int
    tail: int
    head: int


class Dyad(NamedTuple):
    joint: str  # the point or slider between its two links
    kind: str  # its three joints: R is a pin, P a slider
    links: tuple[str, ...]  # two; or one, that a cylinder pushes
    step: int


class Unknown(NamedTuple):
    dial: int  # the node that holds it
    is_turn: bool
    # A unit of it moves each of these nodes by the vector between two others, turned to the left.
    levers: dict[int, tuple[int, int]]


class Bar(NamedTuple):
    """A distance in an Assur group that has a transmission angle: see `solving/group_angles.py`."""

    joint: str
    head: int
    tail: int
    equation: int = -1  # the one that keeps the distance
    unknown: int = -1  # or else the one that turns it


@dataclass(frozen=True, kw_only=True)
class AssurGroup:
    """Links that no closed form places. Its `steps` place them once its unknowns are found."""

    links: tuple[str, ...]
    steps: range
    unknowns: list[Unknown]
    equations: list[tuple[int, Locus]]  # each node must lie on its locus
    bars: list[Bar]
    driven: list[Coordinate]  # the inputs that act within it


class Pointer(NamedTuple):
    """A helper that is drawn along a guide from another node."""

    axis: str
    start: int
    node: int


class AxisFollower(NamedTuple):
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


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Steps that place every node: the mechanism's points, and helpers that mark directions."""

    steps: Ints
    drawn: Complexes  # (node,)
    blend: Floats  # (node, point): how a drawn node follows the drawn points
    nodes: dict[str, int]
    frames: dict[str, Frame]  # in the order in which the links are placed
    modules: list[tuple[str, ...]]  # the moving links in that order, as they are placed together
    dyads: tuple[Dyad, ...]
    groups: tuple[AssurGroup, ...]
    tracks: dict[Offset, Track]
    drives: tuple[int, ...]  # the node that each input moves; the first is DRIVE
    travel_unit: float  # an actuator's travel that moves DRIVE by 1; 0 for a crank
    followers: tuple[AxisFollower, ...]
    # For each axis that has an `angle`: the helpers that are drawn along it, and how far.
    aims: dict[str, list[tuple[int, float]]]
    pointers: tuple[Pointer, ...]

    @cached_property
    def joints(self) -> list[str]:
        """Those that have transmission angles, in the order of their cosines."""
        bars = [bar.joint for group in self.groups for bar in group.bars]
        return [dyad.joint for dyad in self.dyads] + bars

    def track(self, offset: Offset) -> Track:
        return self.tracks[replace(offset, across=False)]

    def blended(self, moves: Complexes) -> Complexes:
        """(..., node): the drawing with its points moved (..., point), before the followers act."""
        drawn = self.drawn + moves @ self.blend.T
        for follower in self.followers:
            drawn[..., follower.node] -= follower.shift(self.drawn)
        return drawn

    def redrawn(self, moves: Complexes) -> Complexes:
        drawn = self.blended(moves)
        for follower in self.followers:
            drawn[..., follower.node] += follower.shift(drawn)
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
