"""One linkage as a search sees it: a drawing, the coordinates that may move, and its output."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.problem import Variable
from studio.kinematics.planar.mechanism import Mechanism
from studio.kinematics.planar.plan import Plan, decompose
from studio.tasks.linkage.targets.base import OFFSET, Target

SPAN, PHASE = "input_span", "input_offset"
Box = tuple[tuple[float, float], tuple[float, float]]


@dataclass
class Room:
    """What the limits say of where, and how large, a linkage may be."""

    lengths: tuple[float, float] | None = None
    ratio: float | None = None
    pivots: Box | None = None


@dataclass(frozen=True)
class Layout:
    name: str
    size_class: str
    drawing: Mechanism  # holds the coordinates that don't move
    variables: tuple[Variable, ...]  # coordinates first; then OFFSET, SPAN and PHASE if they apply
    coordinates: tuple[tuple[str, complex], ...]  # each one's point, and its axis: 1 or 1j
    unit: float  # a typical length
    room: Room | None  # None for a user's own drawing

    @property
    def generated(self) -> bool:
        return self.room is not None

    @cached_property
    def plan(self) -> Plan:
        return decompose(self.drawing)

    @cached_property
    def box(self) -> Floats:
        """(3, variable): lower bounds, upper bounds and typical sizes."""
        rows = [
            (v.low, v.high, np.degrees(1) if v.unit == "°" else self.unit) for v in self.variables
        ]
        return np.array(rows, float).reshape(-1, 3).T.copy()

    @property
    def bounds(self) -> Floats:
        return self.box[:2]

    @cached_property
    def moves(self) -> Complexes:
        """(variable, point): how each variable moves the drawn points."""
        moves = np.zeros((len(self.variables), len(self.drawing.points)), complex)
        for k, (point, axis) in enumerate(self.coordinates):
            moves[k, self.place(point)] = axis
        return moves

    @cached_property
    def still(self) -> Complexes:
        """(point,): the drawing with every variable at zero."""
        points = np.array(list(self.drawing.points.values()))
        return np.asarray(points - self.locate(points[None])[0] @ self.moves)

    def index(self, name: str) -> int:
        return next((k for k, variable in enumerate(self.variables) if variable.name == name), -1)

    def place(self, point: str) -> int:
        return list(self.drawing.points).index(point)

    def points(self, x: Floats) -> Complexes:
        """(design, point) for (design, variable)."""
        return np.asarray(self.still + x @ self.moves)

    def locate(self, points: Complexes) -> Floats:
        """The variables that draw these points, with zero for those that aren't coordinates."""
        return np.ascontiguousarray((points @ self.moves.conj().T).real)

    @cached_property
    def pairs(self) -> Ints:
        """(length, 2): the points whose distance is a length of some link."""
        pairs = [(self.place(p), self.place(q)) for _, p, q in self.drawing.pairs()]
        return np.array(pairs, np.int64).reshape(-1, 2)

    @cached_property
    def node_pairs(self) -> Ints:
        return np.array(list(self.plan.nodes.values()))[self.pairs]

    @cached_property
    def base(self) -> Complexes:
        """(node,): the plan's drawing with every variable at zero, before its gauges act."""
        return self.plan.blended(self.still - list(self.drawing.points.values()))

    @cached_property
    def basis(self) -> Complexes:
        """(variable, node)."""
        return np.asarray(self.moves @ self.plan.blend.T)

    def mechanism(self, x: Floats, target: Target, senses: tuple[int, int]) -> Mechanism:
        points = dict(zip(self.drawing.points, self.points(x[None])[0].tolist(), strict=True))
        output = self.drawing.output
        assert output
        if (offset := self.index(OFFSET)) >= 0:
            output = replace(output, sense=senses[1], value=float(x[offset]))
        drive = replace(self.drawing.input, sense=senses[0])
        if drive.link:
            ahead = -senses[0] * x[phase] % 360 if (phase := self.index(PHASE)) >= 0 else 0.0
            drive = replace(drive, value=target.start + float(ahead))
        elif self.drawing.reads_length and (pins := self.drawing.cylinder_pins):
            grown = abs(points[pins[0]] - points[pins[1]]) - self.drawing.distance(*pins)
            drive = replace(drive, value=drive.value + grown)
        return replace(self.drawing, points=points, input=drive, output=output)
