"""One linkage as a search sees it: a drawing, the coordinates that may move, and its output."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from studio.arrays import Complexes, Floats, Ints
from studio.errors import InputError, located, suggest
from studio.kinematics.planar.checks import checked_linkage
from studio.kinematics.planar.mechanism import GROUND, Mechanism, Port, Slider
from studio.kinematics.planar.plan import Plan, decompose
from studio.problem import Variable
from studio.tasks.linkage.fit import ANGLE, GROWTH, TRAVEL, X, Y
from studio.tasks.linkage.keys import LinkageKeys
from studio.tasks.linkage.target import Target
from studio.tasks.linkage.types import LinkageType

OFFSET, SPAN, PHASE = "output_offset", "input_span", "input_offset"


@dataclass(frozen=True)
class Layout:
    name: str
    size_class: str
    drawing: Mechanism  # holds the coordinates that don't move
    variables: tuple[Variable, ...]  # coordinates first; then OFFSET, SPAN and PHASE if they apply
    coordinates: tuple[tuple[str, complex], ...]  # each one's point, and its axis: 1 or 1j
    unit: float  # a typical length
    generated: bool

    @cached_property
    def plan(self) -> Plan:
        return decompose(self.drawing)

    @cached_property
    def bounds(self) -> Floats:
        return np.array([[v.low for v in self.variables], [v.high for v in self.variables]])

    @cached_property
    def scale(self) -> Floats:
        return np.array([np.degrees(1) if v.unit == "°" else self.unit for v in self.variables])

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

    def readings(self, target: Target) -> Ints:
        output, plan, offset = self.drawing.output, self.plan, self.index(OFFSET)
        assert output
        rows = []
        if target.floating:
            rows += [(axis, plan.nodes[output.point or ""], 0, 0, 0, -1) for axis in (X, Y)]
        if target.kind == "travel":
            assert plan.output_track
            rows.append((GROWTH if output.between else TRAVEL, *plan.output_track, offset))
        elif target.kind != "path":
            link = output.link or self.drawing.holders(output.point or "")[0]
            rows.append((ANGLE, 0, *plan.frames[link], offset))
        return np.array(rows, np.int64)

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


def _extras(keys: LinkageKeys, target: Target, slack: float = 0.0) -> list[Variable]:
    extras = []
    if target.kind != "path":
        middle, slides = float(target.first[-1]), target.kind == "travel"
        reach = 2 * (target.size + slack) if slides else 270.0
        extras.append(Variable(OFFSET, middle - reach, middle + reach, "" if slides else "°"))
    if target.inputs is None and not keys.constraints.full_turn:
        extras.append(Variable(SPAN, 1.0, 360.0, "°"))
    return extras


def generate(kind: LinkageType, keys: LinkageKeys, target: Target) -> Layout:
    """A linkage of a type, with every coordinate free that can change the result."""
    limits, links = keys.constraints, kind.links()
    link, name, sliders = kind.link_names[kind.output], kind.name, {}
    output = Port(link=link)
    if target.floating:
        links[link].append("P")
        output = Port(link=link if target.kind == "motion" else None, point="P")
    elif target.kind == "travel":
        pivot, pin = links.pop(link)
        links[GROUND].remove(pivot)
        links["slider"], sliders = [pin], {"ram": Slider("slider", GROUND, angle=0.0)}
        output, name = Port(slider="ram"), "slider-crank" if name == "four-bar" else name

    # Moving or turning a function generator changes nothing, and nor does scaling a rocker's.
    held: dict[tuple[str, complex], float] = {}
    unit = 1.0 if target.kind == "angle" else target.size
    if limits.link_length:
        shortest, longest = limits.link_length
        unit = (shortest * longest) ** 0.5 or longest / 3 if target.kind == "angle" else unit
        unit = min(max(unit, shortest), longest)
    elif limits.pivot_box and target.kind == "angle":
        unit = float(np.ptp(limits.pivot_box, axis=1).max()) / 2 or 1.0
    if not (target.floating or limits.pivot_box):
        held = {("A", 1): 0.0, ("A", 1j): 0.0}
        if target.kind == "angle":
            held |= {("D", 1j): 0.0} | ({} if limits.link_length else {("D", 1): 1.0})

    centre = complex(target.points.mean()) if target.floating else 0j
    if limits.pivot_box and not target.floating:
        centre = complex(*np.mean(limits.pivot_box, axis=1))
    longest = unit * (limits.max_length_ratio or 20 if ("D", 1) in held else 20)
    reach = (len(kind.dyads) + 1) * (limits.link_length[1] if limits.link_length else longest)
    reach += target.size * target.floating
    # Any drawing will do for the plan, as long as no two points coincide.
    names = sorted({point for points in links.values() for point in points})
    points = {point: unit * complex(k, k * k % 7) for k, point in enumerate(names)}
    variables, coordinates = [], []
    for point in names:
        for k, (axis, middle) in enumerate(((1, centre.real), (1j, centre.imag))):
            low, high = middle - reach, middle + reach
            if limits.pivot_box and point in links[GROUND]:
                low, high = limits.pivot_box[k]
            if low == high or (point, axis) in held:
                value = held.get((point, axis), low)
                points[point] += axis * (value - (points[point] / axis).real)
            else:
                variables.append(Variable(f"{point}.{'xy'[k]}", low, high))
                coordinates.append((point, axis))
    drawing = Mechanism(
        points, {k: tuple(v) for k, v in links.items()}, Port("crank"), output, sliders
    )
    free = (*variables, *_extras(keys, target))
    return Layout(name, kind.size, drawing, free, tuple(coordinates), unit, generated=True)


def adopt(keys: LinkageKeys, target: Target) -> Layout:
    """The user's own mechanism, with the points that they marked free."""
    assert keys.mechanism
    with located("mechanism"):
        linkage = checked_linkage(keys.mechanism.record())
        drawing, plan = linkage.mechanism, linkage.plan
        output = drawing.output or Port()
        if target.floating and output.along is not None:
            raise InputError("output.along: this task follows the whole path. Remove it.")
        needed = "point" if target.floating else "link"
        if target.kind != "travel" and not getattr(output, needed):
            raise InputError(
                f"this task needs a {needed} as the output. Name one under [output]"
                + ", or give its point a direction, as in along = 90." * (needed == "link")
                + "." * (needed == "point")
            )
        if plan.unsolved:
            raise InputError(
                f"{', '.join(plan.unsolved)} can't be split into dyads, so the linkage can be "
                "analysed but not searched. Drive it from another link."
            )
        if drawing.input.is_linear and (target.inputs is None or keys.constraints.full_turn):
            raise InputError("an actuator makes no turn. Give timed targets, without full_turn.")
    variables, coordinates = [], []
    for point, reaches in keys.movable.items():
        if point not in drawing.points:
            raise InputError(
                f"movable: there is no point '{point}'. {suggest(point, drawing.points)}"
            )
        for axis, letter, reach in zip((1, 1j), "xy", reaches, strict=True):
            if reach:
                middle = (drawing.points[point] / axis).real
                variables.append(Variable(f"{point}.{letter}", middle - reach, middle + reach))
                coordinates.append((point, axis))
    if not variables:
        raise InputError("movable: nothing may move. Give some point a distance above 0.")
    variables += _extras(keys, target, drawing.size)
    if drawing.input.link:  # the drawing stays put, so the crank's angle at the start is a variable
        variables.append(Variable(PHASE, -360.0, 360.0, "°"))
    free = tuple(variables)
    return Layout("own", "", drawing, free, tuple(coordinates), drawing.size / 2, generated=False)
