"""One linkage as a search sees it: a drawing, the coordinates that may move, and its output."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.problem import Variable
from studio.geometry.regions import Box
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.assur.steps import DRIVE
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.joints.base import Joint
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.group_solver import GroupSolver, group_solver
from studio.tasks.linkage.layouts.construction import Construction
from studio.tasks.linkage.layouts.room import Room
from studio.tasks.linkage.targets.base import OFFSET, Target

SPAN, PHASE = "input_span", "input_offset"


@dataclass(frozen=True)
class Layout:
    name: str
    size_class: str
    drawing: Mechanism  # holds the coordinates that don't move
    # The coordinates come first; then OFFSET, SPAN, PHASE and those of `constructed` and `guides`.
    variables: tuple[Variable, ...]
    coordinates: tuple[tuple[str, complex], ...]  # each one's point, and its axis: 1 or 1j
    unit: float  # a typical length
    room: Room | None  # None for a user's own drawing
    pinned: dict[str, float] = field(default_factory=dict)  # variables that no search may change
    constructed: tuple[Construction, ...] = ()  # points, and DRIVE
    point_bounds: dict[str, Box] = field(default_factory=dict)  # bounds of the constructed points
    exact: frozenset[str] = frozenset()  # the given lengths that hold for any design
    keeps_readings: bool = False  # its input and output read as in the user's file
    keeps_pose: bool = False  # what is given holds only in the pose that the user drew
    stroke: float = 0.0  # of a generated linkage's cylinder
    guides: dict[str, int] = field(default_factory=dict)  # sliders, and their angles' variables
    body_angle: float | None = None  # the reading at which a carried body is drawn

    @property
    def generated(self) -> bool:
        return self.room is not None

    @cached_property
    def plan(self) -> Plan:
        plan = decompose(self.drawing)
        return plan if self.body_angle is None else plan.marked(self.drawing.output_link)

    @cached_property
    def idle_solver(self) -> GroupSolver:
        """For a plan of dyads alone. Nothing is written to it, so all threads may share it."""
        return group_solver(self.plan, 0)

    def node(self, point: str) -> int:
        return DRIVE + 1 + self.place(point)

    @cached_property
    def constructions(self) -> list[Construction]:
        """Those of the points, the axis followers and the guides; last, a node along a body's x axis."""
        found = [*self.constructed]
        for node, tail, head, aim, stretch in self.plan.followers:
            line = Construction(node, tail=tail, head=head, factor=aim or stretch)
            found.append(line._replace(is_aimed=bool(aim), is_sized=not aim))
        for slider, angle in self.guides.items():
            found += [
                Construction(node, angle=angle, factor=far) for node, far in self.plan.aims[slider]
            ]
        if self.body_angle is not None:
            assert self.drawing.output and self.drawing.output.point
            last, centre = len(self.plan.drawn) - 1, self.node(self.drawing.output.point)
            arm = self.unit * np.exp(-1j * np.radians(self.body_angle))
            found.append(Construction(last, centre, angle=self.index(OFFSET), factor=arm))
        return found

    @cached_property
    def spread(self) -> Floats:
        """(construction, node)."""
        spread = np.eye(len(self.plan.drawn))
        spread[DRIVE + 1 :][: len(self.drawing.points)] = self.plan.blend.T
        return spread[[construction.node for construction in self.constructions]]

    @cached_property
    def box(self) -> Floats:
        """(3, variable): lower bounds, upper bounds and typical sizes."""
        rows = [
            (v.low, v.high, np.degrees(1) if v.unit == "°" else self.unit) for v in self.variables
        ]
        box = np.array(rows, float).reshape(-1, 3).T.copy()
        for name, (low, high) in self.drawing.loading.ranges.items():
            box[2, self.index(name)] = high - low
        for name, value in self.pinned.items():
            box[:2, self.index(name)] = value
        return box

    @cached_property
    def free(self) -> Ints:
        return np.flatnonzero([variable.name not in self.pinned for variable in self.variables])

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
        """(point,): the drawing with every variable at zero, and each constructed point at 0."""
        points = np.array(list(self.drawing.points.values()))
        points[[c.node - DRIVE - 1 for c in self.constructed if c.node != DRIVE]] = 0
        return np.asarray(points - (points @ self.moves.conj().T).real @ self.moves)

    @cached_property
    def settled(self) -> dict[str, complex]:
        """The fixed pivots that no variable moves."""
        drawn = self.points(self.box[:1])[0]
        moves = abs(self.moves[self.free]).sum(axis=0)
        pivots = [p for p in self.drawing.links[GROUND] if p not in self.point_bounds]
        return {p: complex(drawn[self.place(p)]) for p in pivots if not moves[self.place(p)]}

    def index(self, name: str) -> int:
        return next((k for k, variable in enumerate(self.variables) if variable.name == name), -1)

    def place(self, point: str) -> int:
        return list(self.drawing.points).index(point)

    def _nodes(self, x: Floats) -> Complexes:
        drawn = _as_nodes(self.still + x @ self.moves)
        for construction in self.constructed:
            drawn[:, construction.node] = construction.value(drawn, x)
        return drawn

    def points(self, x: Floats) -> Complexes:
        """(design, point) for (design, variable)."""
        return self._nodes(x)[:, DRIVE + 1 :]

    def locate(self, points: Complexes) -> Floats:
        """The variables that draw these points, or come near, with zero for those that draw none."""
        x = np.ascontiguousarray((points @ self.moves.conj().T).real)
        for construction in self.constructed:
            construction.locate(_as_nodes(points), x)
        return x

    def shifted(self, x: Floats, moves: Complexes) -> Floats:
        points = self.points(x)
        return x + self.locate(points + moves) - self.locate(points)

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
        """(node,): the plan's drawing with every variable at zero, before its constructions act."""
        base = self.plan.blended(self.still - list(self.drawing.points.values()))
        if self._aims_drive:
            base[DRIVE] = 0
        for node, far in (aim for slider in self.guides for aim in self.plan.aims[slider]):
            base[node] -= far
        return base

    def drawn(self, x: Floats) -> Complexes:
        """(design, node): the plan's drawing."""
        drawn = self.plan.redrawn(self.points(x) - list(self.drawing.points.values()))
        for slider, angle in self.guides.items():
            for node, far in self.plan.aims[slider]:
                drawn[:, node] += far * (np.exp(1j * np.radians(x[:, angle])) - 1)
        return drawn

    @property
    def _aims_drive(self) -> bool:
        return any(construction.node == DRIVE for construction in self.constructed)

    def phase(self, x: Floats) -> float:
        """How far the crank turns from the drawing to the start of the range."""
        if self._aims_drive:
            return -float(np.angle(self._nodes(x[None])[0, DRIVE], deg=True))
        return float(x[self.index(PHASE)]) if self.index(PHASE) >= 0 else 0.0

    def frozen(self, x: Floats, drawn: Mechanism) -> "Layout":
        """With its constructed points held as they are in one design, free to be made wrongly."""
        drawing = replace(self.drawing, points=drawn.points)
        if drawing.input.is_linear:
            drawing = replace(drawing, input=drawn.input)
        turn = Construction(DRIVE, factor=np.exp(-1j * np.radians(self.phase(x))))
        return replace(self, drawing=drawing, constructed=(turn,) if self._aims_drive else ())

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
        if not (drive.is_linear or self.keeps_readings):
            drive = replace(drive, value=target.start + (-senses[0] * self.phase(x)) % 360)
        elif self.drawing.reads_length and (pins := self.drawing.cylinder_pins):
            grown = abs(points[pins[0]] - points[pins[1]]) - self.drawing.distance(*pins)
            drive = replace(drive, value=drive.value + grown)
        loading = self.drawing.loading.chosen(lambda name: float(x[self.index(name)]))
        aimed: dict[Joint, Joint] = {
            slider: replace(slider, angle=float(x[self.guides[name]]))
            for name, slider in self.drawing.sliders.items()
            if name in self.guides
        }
        joints = tuple(aimed.get(joint, joint) for joint in self.drawing.listed_joints)
        return replace(
            self.drawing,
            points=points,
            input=drive,
            output=output,
            listed_joints=joints,
            loading=loading,
        )


def _as_nodes(points: Complexes) -> Complexes:
    """The points of a drawing are numbered after ORIGIN and DRIVE."""
    return np.hstack([np.zeros((len(points), DRIVE + 1)), points])


def span_variable(target: Target, full_turn: bool) -> list[Variable]:
    return [Variable(SPAN, 1.0, 360.0, "°")] if target.inputs is None and not full_turn else []
