"""Nodes that are drawn from other nodes, so that what is given holds for any values of the variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import subroutine
from studio.core.jit.struct import Struct
from studio.geometry.plane import DEGREES, cross, direction, dot, left, norm, times
from studio.kinematics.planar.assur.steps import ORIGIN


class Construction(NamedTuple):
    """Adds to a drawn node its `centre`, and then an arm from there.

    The arm is `factor`, turned by the variable `angle`, plus `slope` times the variable `length`.
    """

    node: int
    centre: int = ORIGIN
    tail: int = ORIGIN
    head: int = ORIGIN
    angle: int = -1
    length: int = -1
    is_sized: bool = False  # the arm is in units of the distance from tail to head
    is_aimed: bool = False  # and counts its direction from theirs
    factor: complex = 0j
    slope: complex = 0j
    mirror: complex = 0j  # unless 0, the centre counts as its conjugate times this

    def unit(self, drawn: Complexes) -> Complexes:
        w = drawn[..., self.head] - drawn[..., self.tail]
        return np.asarray((abs(w) + 1e-150) ** (self.is_sized - self.is_aimed) * w**self.is_aimed)

    def value(self, drawn: Complexes, x: Floats) -> Complexes:
        centre = drawn[..., self.centre]
        arm = self.factor * (np.exp(1j * np.radians(x[..., self.angle])) if self.angle >= 0 else 1)
        arm = arm + (self.slope * x[..., self.length] if self.length >= 0 else 0)
        return np.asarray(
            (self.mirror * centre.conj() if self.mirror else centre) + arm * self.unit(drawn)
        )

    def locate(self, drawn: Complexes, x: Floats) -> None:
        """Set its variable so that its node comes nearest to where it is drawn."""
        arm = (drawn[..., self.node] - drawn[..., self.centre]) / (self.unit(drawn) + 1e-150)
        if self.angle >= 0:
            x[..., self.angle] = np.angle(arm / self.factor, deg=True)
        if self.length >= 0:
            x[..., self.length] = ((arm - self.factor) / self.slope).real


@dataclass(frozen=True)
class Constructions(Struct):
    nodes: Ints  # (construction, 8), and
    numbers: Complexes  # (construction, 3): the fields of each
    spread: Floats  # (construction, node): how its node, and the helpers that follow that, move
    rest: Complexes  # (variable, node): the basis before any acts


def packed(
    constructions: Sequence[Construction], spread: Floats, basis: Complexes
) -> Constructions:
    return Constructions(
        np.array([c[:8] for c in constructions], np.int64).reshape(-1, 8),
        np.array([c[8:] for c in constructions], complex).reshape(-1, 3),
        spread,
        basis.copy(),
    )


@subroutine
def construct(table: Constructions, k: int, x: Floats, drawn: Complexes, basis: Complexes) -> None:
    """`Construction.value`, with its derivatives added to the basis."""
    _, centre, tail, head, angle, length, is_sized, is_aimed = table.nodes[k]
    factor, slope, mirror = table.numbers[k]
    w, keep = drawn[head] - drawn[tail], 0.0 if mirror != 0 else 1.0
    unit = times(norm(w) if is_sized else 1.0, times(1 / norm(w), w) if is_aimed else 1 + 0j)
    turned = unit * factor * direction(x[angle] if angle >= 0 else 0.0)
    arm = turned + times(x[length] if length >= 0 else 0.0, unit * slope)
    for v in range(len(x) + 1):  # and last, the drawing itself
        row, change = basis[v] if v < len(x) else drawn, arm
        if v < len(x):
            moved = times(1 / norm(w) ** 2, row[head] - row[tail])
            change = arm * complex(is_sized * dot(w, moved), is_aimed * cross(w, moved))
            change += times((v == angle) / DEGREES, left(turned)) + times(v == length, unit * slope)
        change += times(keep, row[centre]) + mirror * row[centre].conjugate()
        for node in range(len(row)):
            row[node] += times(table.spread[k, node], change)
