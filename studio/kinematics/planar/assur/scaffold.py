"""The nodes and steps of a plan while it is being built."""

from typing import NamedTuple

import numpy as np

from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.plan import NO_LOCUS, Dyad, Frame
from studio.kinematics.planar.assur.steps import ORIGIN, Locus
from studio.kinematics.planar.model.mechanism import Mechanism


class Tie(NamedTuple):
    """How a link hangs on what is already placed: by a pin, or by a slider on `host`."""

    joint: str
    host: str | None = None


class Scaffold:
    def __init__(self, mechanism: Mechanism) -> None:
        self.mechanism, self.size = mechanism, mechanism.size
        self.nodes = {name: 2 + k for k, name in enumerate(mechanism.points)}
        count = len(self.nodes)
        self.drawn = [0j, 1 + 0j, *mechanism.points.values()]
        self.blend = [np.zeros(count), np.zeros(count), *np.eye(count)]
        self.steps: list[tuple[int, ...]] = []
        self.known: set[int] = set()
        self.frames: dict[str, Frame] = {}
        self.dyads: list[Dyad] = []
        self.aims: dict[str, list[tuple[int, float]]] = {}

    def step(self, operation: int, node: int, one: Locus = NO_LOCUS, two: Locus = NO_LOCUS) -> int:
        self.steps.append((operation, node, *one, *two, len(self.dyads), 1))
        self.known.add(node)
        return node

    def helper(self, start: int, slider: str | None = None) -> int:
        """A new node, drawn on `start` or one step from it along a slider."""
        node = len(self.drawn)
        self.drawn.append(self.drawn[start])
        self.blend.append(self.blend[start])
        if slider and (along := self.mechanism.sliders[slider].along):
            tail, head = (self.nodes[point] for point in along)
            self.drawn[node] += self.drawn[head] - self.drawn[tail]
            self.blend[node] = self.blend[node] + self.blend[head] - self.blend[tail]
        elif slider:
            self.aim(node, slider, self.size)
        return node

    def aim(self, node: int, slider: str, distance: float) -> None:
        self.drawn[node] += distance * self.mechanism.slider_direction(slider)
        self.aims.setdefault(slider, []).append((node, distance))

    def dial(self) -> int:
        """A new node that is drawn at 1, as DRIVE is, and that no step places."""
        node = self.helper(ORIGIN)
        self.drawn[node] = 1 + 0j
        return node

    def carry(self, node: int, frame: Frame) -> int:
        return self.step(op.CARRY, node, (op.CIRCLE, *frame))

    def place(self, link: str, frame: Frame) -> None:
        self.frames[link] = frame
        for point in self.mechanism.links[link]:
            if not self.is_known(point):
                self.carry(self.nodes[point], frame)

    def is_known(self, point: str) -> bool:
        return self.nodes[point] in self.known

    def locus(self, tie: Tie) -> Locus:
        if not tie.host:
            return (op.CIRCLE, self.nodes[tie.joint], ORIGIN, ORIGIN)
        frame = self.frames[tie.host]
        ahead = self.carry(self.helper(frame.anchor, tie.joint), frame)
        return (op.LINE, frame.anchor, frame.anchor, ahead)

    def cross(self, node: int, loci: list[Locus], joint: str, kind: str, links: list[str]) -> None:
        one, two = sorted(loci, key=lambda locus: (op.STRUT, op.CIRCLE, op.LINE).index(locus[0]))
        lines = (one[0] == op.LINE) + (two[0] == op.LINE)
        self.step((op.CIRCLES, op.CIRCLE_LINE, op.LINES)[lines], node, one, two)
        self.dyads.append(Dyad(joint, kind, tuple(links), len(self.steps) - 1))

    def hang(self, link: str, tie: Tie, node: int) -> None:
        """Place a link, now that `node` on it is known too."""
        if tie.host:
            self.place(link, self.frames[tie.host]._replace(anchor=node))
        else:
            self.place(link, Frame(self.nodes[tie.joint], self.nodes[tie.joint], node))
