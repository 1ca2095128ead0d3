"""The nodes and steps of a plan while it is being built."""

from dataclasses import replace

import numpy as np

from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.plan import NO_LOCUS, AxisFollower, Dyad, Frame, Pointer, Track
from studio.kinematics.planar.assur.steps import ORIGIN, Locus
from studio.kinematics.planar.model.coordinates import GuideAxis, Offset
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism


class Scaffold:
    """It starts with the ground placed."""

    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism, self.size = mechanism, mechanism.size
        self.nodes = {name: 2 + k for k, name in enumerate(mechanism.points)}
        count = len(self.nodes)
        self.drawn = [0j, 1 + 0j, *mechanism.points.values()]
        self.blend = [np.zeros(count), np.zeros(count), *np.eye(count)]
        self.steps: list[tuple[int, ...]] = []
        self.known: set[int] = set()
        self.dyads: list[Dyad] = []
        self.tracks: dict[Offset, Track] = {}
        self.followers: list[AxisFollower] = []
        self.aims: dict[str, list[tuple[int, float]]] = {}
        self.pointers: list[Pointer] = []
        self.holders: dict[str, list[str]] = {name: [] for name in mechanism.points}
        for link, points in mechanism.links.items():
            for point in points:
                self.holders[point].append(link)
        for node in ORIGIN, *(self.nodes[point] for point in mechanism.links[GROUND]):
            self.fix(node)
        self.frames = {GROUND: Frame(ORIGIN, ORIGIN, self.fix(self.constant(self.size)))}

    def step(
        self, operation: int, node: int, one: Locus, two: Locus = NO_LOCUS, side: int = 1
    ) -> int:
        self.steps.append((operation, node, *one, *two, len(self.dyads), side))
        self.known.add(node)
        return node

    def fix(self, node: int) -> int:
        return self.step(op.FIX, node, NO_LOCUS)

    def carry(self, node: int, frame: Frame) -> int:
        return self.step(op.CARRY, node, (op.CIRCLE, *frame))

    def rotate(self, node: int, frame: Frame, rotor: int, side: int = 1) -> int:
        by = op.CIRCLE, rotor, ORIGIN, ORIGIN
        return self.step(op.ROTATE, node, (op.CIRCLE, *frame), by, side)

    def helper(self, start: int, axis: GuideAxis | None = None) -> int:
        """A new node, drawn on `start` or one step from it along an axis."""
        node = len(self.drawn)
        self.drawn.append(self.drawn[start])
        self.blend.append(self.blend[start])
        if axis:
            self.pointers.append(Pointer(axis.name, start, node))
        if axis and axis.along:
            tail, head = (self.nodes[point] for point in axis.along)
            self.drawn[node] += self.drawn[head] - self.drawn[tail]
            self.blend[node] = self.blend[node] + self.blend[head] - self.blend[tail]
        elif axis:
            self.aim(node, axis, self.size)
        return node

    def aim(self, node: int, axis: GuideAxis, distance: float) -> None:
        self.drawn[node] += distance * axis.direction(self.mechanism)
        self.aims.setdefault(axis.name, []).append((node, distance))

    def constant(self, drawn: complex) -> int:
        """A new node that is drawn in the same place for any design."""
        node = self.helper(ORIGIN)
        self.drawn[node] = complex(drawn)
        return node

    def dial(self) -> int:
        """A node that no step places. It is drawn at 1, and turns about 0 or slides along x."""
        return self.constant(1)

    def rotor(self, frame: Frame, length: float = 1.0) -> int:
        """A node that turns about 0 as a frame does. It is drawn on the x axis."""
        return self.carry(self.constant(length), frame._replace(anchor=ORIGIN))

    def place(self, link: str, frame: Frame) -> None:
        self.frames[link] = frame
        for point in self.mechanism.links[link]:
            if not self.is_known(point):
                self.carry(self.nodes[point], frame)

    def is_known(self, point: str) -> bool:
        return self.nodes[point] in self.known

    def track(self, offset: Offset) -> Track:
        """Its base must have been placed."""
        if (offset := replace(offset, across=False)) not in self.tracks:
            node = self.nodes[offset.point]
            under = self.carry(self.helper(node), self.frames[offset.base])
            ahead = self.carry(self.helper(node, offset.axis), self.frames[offset.base])
            self.tracks[offset] = Track(node, under, under, ahead)
        return self.tracks[offset]
