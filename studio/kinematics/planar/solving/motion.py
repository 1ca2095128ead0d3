"""A mechanism in motion: its points, links and sliders over a run of inputs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.core.jit import kernel
from studio.geometry.plane import direction, put
from studio.kinematics.planar.assur.decomposing import decompose
from studio.kinematics.planar.assur.groups import PIVOT, measure_group
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.assur.steps import DRIVE, SIDE
from studio.kinematics.planar.model.jacobian import Closure
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.continuation import Continuation

_FRESH_ENTRIES = 4_000_000  # a larger array comes straight from the system, zeroed for nothing
_OVERRUN = 0.01  # past a span, in radians or drawing sizes
_NEWTON_ENTRIES = 2_000_000  # Jacobian entries held at once


@kernel
def turn_drive(degrees: Floats, at: Floats) -> None:
    for i in range(len(degrees)):
        put(at, DRIVE, i, direction(degrees[i]))


@dataclass(frozen=True)
class Motion:
    """`fields` holds positions and, if a speed was given, velocities and accelerations.

    So each method returns one array over the poses, or three. Angles are in degrees and their
    rates in radians.
    """

    mechanism: Mechanism
    plan: Plan
    inputs: Floats
    fields: Floats  # (order, node, 2, pose)
    cosines: Floats  # (dyad, pose)
    # Roughly how far a link has turned at given inputs. Without it, turns count from the first pose.
    turned: Callable[[str, Floats], Floats] | None = None

    def node(self, node: int) -> Complexes:
        return np.asarray(self.fields[:, node, 0] + 1j * self.fields[:, node, 1])

    @cached_property
    def nodes(self) -> Complexes:
        """(node, pose)."""
        return np.asarray(self.fields[0, :, 0] + 1j * self.fields[0, :, 1])

    def point(self, name: str) -> Complexes:
        return self.node(self.plan.nodes[name])

    def carried(self, link: str, drawn: complex) -> Complexes:
        """The places of a point that is fixed to a link."""
        (anchor, tail, head), was, now = self.plan.frames[link], self.plan.drawn, self.nodes
        turn = (now[head] - now[tail]) / (was[head] - was[tail])
        return np.asarray(now[anchor] + (drawn - was[anchor]) * turn)

    def turn(self, link: str) -> Floats:
        """How far a link has turned from the drawing, and its rates."""
        _, tail, head = self.plan.frames[link]
        w = self.node(head) - self.node(tail)
        angle = np.angle(w[0] / (self.plan.drawn[head] - self.plan.drawn[tail]), deg=True)
        if self.turned:
            angle += 360 * np.round((self.turned(link, self.inputs) - angle) / 360)
        else:
            angle = np.unwrap(angle, period=360)
        return np.vstack([angle, (w[1:] / w[0]).imag])

    def angle(self, link: str) -> Floats:
        """The direction from a link's first point to its second, and its rates."""
        drawn, turn = (
            [self.mechanism.points[p] for p in self.mechanism.links[link]],
            self.turn(link),
        )
        turn[0] += np.angle(drawn[1] - drawn[0], deg=True) if drawn[1:] else 0
        turn[0] -= 360 * np.round(turn[0, 0] / 360)
        return turn

    def travel(self, slider: str) -> Floats:
        """How far a slider has gone along its guide from the drawing, and its rates."""
        return self._along(*self.plan.tracks[slider])

    def distance(self, one: str, other: str) -> Floats:
        """Between two points, and its rates."""
        w = self.point(one) - self.point(other)
        length, rates = abs(w[0]), w[1:] / w[0]
        if len(rates):
            rates[1] += rates[0].imag ** 2
        return np.vstack([length, length * rates.real])

    def _along(self, node: int, under: int, tail: int, head: int) -> Floats:
        gap, w = self.node(node) - self.node(under), (self.node(head) - self.node(tail)).conj()
        products = [
            sum(math.comb(order, k) * gap[k] * w[order - k] for k in range(order + 1))
            for order in range(len(gap))
        ]
        return np.asarray(np.real(products) / abs(w[0]))

    def output(self) -> Floats | None:
        """The reading of the output, unless it only traces a path, and its rates."""
        port = self.mechanism.output
        if not port or not port.has_reading:
            return None
        if port.between:
            reading = self.distance(*port.between)
            reading[0] -= self.mechanism.distance(*port.between)
        elif self.plan.output_track:
            reading = self._along(*self.plan.output_track)
        else:
            reading = self.turn(port.link or "")
        reading *= port.sense
        reading[0] += port.value
        return reading

    @property
    def first_input(self) -> Floats:
        return self.inputs

    @property
    def axis(self) -> tuple[str, str | None]:
        """The name and the unit of `inputs`. A length has the user's own, which is None."""
        return "input", None if self.mechanism.input.is_linear else "°"

    @cached_property
    def transmission_angles(self) -> dict[str, Floats]:
        """From 0° at a dead point to 90°, by each dyad's middle joint and each group's inner ones."""
        plan, cosines = self._through_groups() if self.plan.loose else (self.plan, self.cosines)
        angles = np.degrees(np.arccos(np.minimum(abs(cosines), 1)))
        return dict(zip(plan.joints, angles, strict=True))

    def _through_groups(self) -> tuple[Plan, Floats]:
        """The same poses on a plan that goes on past its groups, since their turns are known now."""
        plan = decompose(self.mechanism, with_groups=True)
        if not plan.groups:
            return self.plan, self.cosines
        at = np.zeros((len(plan.drawn), 2, len(self.inputs)))
        cosines = np.empty((len(plan.joints), len(self.inputs)))
        at[list(plan.drives)] = self.fields[0, list(self.plan.drives)]
        for group in plan.groups:
            for link, node in zip(group.links, group.row[:PIVOT], strict=False):
                turn = self.carried(link, self.mechanism.size) - self.carried(link, 0)
                at[node] = np.array([turn.real, turn.imag]) / abs(turn)
        place(plan.steps, plan.drawn, at, cosines, False)
        for group in plan.groups:
            measure_group(np.array(group.row, np.int64), at, cosines)
        cosines[: len(self.cosines)] = self.cosines
        return plan, cosines


@dataclass(frozen=True)
class Linkage:
    mechanism: Mechanism
    plan: Plan
    # The change points that it is carried through: each one's input, and its dyad's step.
    crossings: tuple[tuple[float, int], ...] = ()
    turns: int = 1  # of the input, each way, for which it is followed
    span: tuple[float, float] | None = None  # the inputs past which no group is followed

    @classmethod
    def over(cls, mechanism: Mechanism, *inputs: float) -> "Linkage":
        """For use between these inputs and the drawing. It saves the slow way to a group's dead points."""
        ends = mechanism.input.value, *inputs
        return cls(mechanism, decompose(mechanism), span=(min(ends), max(ends)))

    @property
    def input_unit(self) -> float:
        """The input that makes one radian, or one drawing size."""
        return self.plan.travel_unit or math.degrees(1)

    @cached_property
    def horizon(self) -> float:
        """How far from the drawing the input is followed: a turn, or past any link's reach."""
        if not self.plan.travel_unit:
            return 360.0 * self.turns
        points = self.mechanism.points
        return self.mechanism.size + sum(
            abs(points[p] - points[q]) for _, p, q in self.mechanism.pairs()
        )

    @cached_property
    def closed_form(self) -> "Linkage":
        """Just the dyads, which can be moved to any input."""
        return replace(self, plan=replace(self.plan, loose={}))

    @cached_property
    def continuation(self) -> Continuation:
        drive, high = self.mechanism.input, self.horizon / self.input_unit
        low = -high
        if self.span:
            ends = sorted(drive.sense * (end - drive.value) / self.input_unit for end in self.span)
            low, high = max(low, ends[0] - _OVERRUN), min(high, ends[1] + _OVERRUN)
        return Continuation(Closure(self.mechanism), low, high, leaps=self.turns > 1)

    def move(self, inputs: Floats, speed: float | None = None, acceleration: float = 0.0) -> Motion:
        """Poses that the linkage can't reach are finite but meaningless: see `reach.py`."""
        plan, drive, poses = self.plan, self.mechanism.input, len(inputs)
        shape = 1 if speed is None else 3, len(plan.drawn), 2, poses
        zeroed = math.prod(shape) > _FRESH_ENTRIES
        fields = np.zeros(shape) if zeroed else np.empty(shape)
        cosines = np.empty((len(plan.dyads), poses))
        travel = drive.sense * (np.asarray(inputs, float) - drive.value)
        scale = drive.sense / (plan.travel_unit or 1)
        speed, acceleration = None if speed is None else speed * scale, acceleration * scale
        for held in plan.drives[1:]:
            fields[:, held], fields[0, held, 0] = 0, 1
        if plan.travel_unit:
            fields[:, DRIVE, 1] = 0
            for field, value in zip(
                fields, (1 + travel / plan.travel_unit, speed, acceleration), strict=False
            ):
                field[DRIVE, 0] = value
        else:
            turn_drive(travel, fields[0])
            for field, factor in zip(
                fields[1:], _crank_rates(speed or 0, acceleration), strict=False
            ):
                np.matmul(
                    [[factor.real, -factor.imag], [factor.imag, factor.real]],
                    fields[0, DRIVE],
                    field[DRIVE],
                )
        if self.crossings:
            self._place_past_crossings(np.asarray(inputs), fields[0], cosines)
        else:
            place(plan.steps, plan.drawn, fields[0], cosines, zeroed)
        for order in range(1, len(fields)):
            differentiate(
                plan.steps, plan.drawn, fields[0], fields[1], fields[order], order == 2, zeroed
            )
        if plan.loose:
            self._close(fields, travel / self.input_unit, speed, acceleration)
        return Motion(self.mechanism, plan, inputs, fields, cosines)

    def _place_past_crossings(self, inputs: Floats, at: Floats, cosines: Floats) -> None:
        """A dyad that moves on smoothly through a change point comes out on its other branch."""
        start = self.mechanism.input.value
        passed = np.array([(inputs > where) != (start > where) for where, _ in self.crossings])
        patterns, stretches = np.unique(passed, axis=1, return_inverse=True)
        for k, pattern in enumerate(patterns.T):
            steps, poses = self.plan.steps.copy(), np.flatnonzero(stretches.ravel() == k)
            for (_, step), is_passed in zip(self.crossings, pattern, strict=True):
                steps[step, SIDE] *= -1 if is_passed else 1
            field, part = at.take(poses, axis=2), cosines.take(poses, axis=1)
            place(steps, self.plan.drawn, field, part, False)
            at[..., poses], cosines[:, poses] = field, part

    def _close(
        self, fields: Floats, travel: Floats, speed: float | None, acceleration: float
    ) -> None:
        """Fill in the nodes that no closed form places."""
        width = _NEWTON_ENTRIES // (3 * len(self.mechanism.links)) ** 2 + 1
        for start in range(0, len(travel), width):
            poses = slice(start, start + width)
            self.fill_loose(
                fields[..., poses], self.continuation.states(travel[poses], speed, acceleration)
            )

    def fill_loose(self, fields: Floats, states: list[Floats]) -> None:
        closure, nodes = self.continuation.closure, list(self.plan.loose)
        links = np.array([closure.links.index(link) for link in self.plan.loose.values()])
        placed = closure.follow(states, links, self.plan.drawn[nodes])
        for field, at in zip(fields, placed, strict=True):
            field[nodes, 0], field[nodes, 1] = at.real.T, at.imag.T

    def redrawn(self, value: float) -> Mechanism:
        """The same mechanism, drawn at another input."""
        mechanism, motion = self.mechanism, self.move(np.array([value]))
        sliders = {
            name: slider
            if slider.along
            else replace(slider, angle=float((slider.angle or 0) + motion.turn(slider.guide)[0, 0]))
            for name, slider in mechanism.sliders.items()
        }
        reading, output = motion.output(), mechanism.output
        return replace(
            mechanism,
            points={name: complex(motion.point(name)[0, 0]) for name in mechanism.points},
            input=replace(mechanism.input, value=value),
            output=replace(output, value=float(reading[0, 0]))
            if output and reading is not None
            else output,
            sliders=sliders,
            loading=mechanism.loading.carried(
                lambda link, at: complex(motion.carried(link, at)[0])
            ),
        )


def _crank_rates(speed: float, acceleration: float) -> tuple[complex, complex]:
    """What a turning unit vector is multiplied by to give its velocity and its acceleration."""
    return 1j * speed, 1j * acceleration - speed**2
