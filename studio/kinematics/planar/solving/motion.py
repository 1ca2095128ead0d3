"""A mechanism in motion: its points, links and joints over a run of inputs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.coordinates import Coordinate, Distance, Offset, Turn
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism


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
    cosines: Floats  # (joint, pose), of the transmission angles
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
        drawn = [self.mechanism.points[p] for p in self.mechanism.links[link]]
        turn = self.turn(link)
        turn[0] += np.angle(drawn[1] - drawn[0], deg=True) if drawn[1:] else 0
        turn[0] -= 360 * np.round(turn[0, 0] / 360)
        return turn

    def read(self, coordinate: Coordinate) -> Floats:
        """How far a coordinate has changed from the drawing, and its rates."""
        if isinstance(coordinate, Turn):
            turn = self.turn(coordinate.link)
            return turn if coordinate.base == GROUND else turn - self.turn(coordinate.base)
        if isinstance(coordinate, Distance):
            reading = self.distance(coordinate.tail, coordinate.head)
            reading[0] -= self.mechanism.distance(coordinate.tail, coordinate.head)
            return reading
        assert isinstance(coordinate, Offset)
        node, under, tail, head = self.plan.track(coordinate)
        gap, w = self.node(node) - self.node(under), (self.node(head) - self.node(tail)).conj()
        if coordinate.across:
            w *= -1j
        products = [
            sum(math.comb(order, k) * gap[k] * w[order - k] for k in range(order + 1))
            for order in range(len(gap))
        ]
        return np.asarray(np.real(products) / abs(w[0]))

    def travel(self, slider: str) -> Floats:
        """How far a slider has gone along its guide from the drawing, and its rates."""
        return self.read(self.mechanism.sliders[slider].free(self.mechanism))

    def distance(self, one: str, other: str) -> Floats:
        """Between two points, and its rates."""
        w = self.point(one) - self.point(other)
        length, rates = abs(w[0]), w[1:] / w[0]
        if len(rates):
            rates[1] += rates[0].imag ** 2
        return np.vstack([length, length * rates.real])

    def output(self) -> Floats | None:
        """The reading of the output, unless it only traces a path, and its rates."""
        port = self.mechanism.output
        if not port or not port.has_reading:
            return None
        reading = self.read(port.coordinate(self.mechanism))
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
        angles = np.degrees(np.arccos(np.minimum(abs(self.cosines), 1)))
        return dict(zip(self.plan.joints, angles, strict=True))
