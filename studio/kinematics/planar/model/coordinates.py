"""The numbers that say where one link stands on another. Each counts from the drawing.

A joint holds some coordinates at zero, a driver prescribes one, and an output reads one. The force
that keeps a coordinate at its value is a multiple of the coordinate's `wrench`.
"""

import cmath
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from studio.kinematics.planar.model.drawing import Drawing


class Wrench(NamedTuple):
    """A force through a point, and a couple."""

    force: complex = 0j
    through: complex = 0j
    couple: float = 0.0


class GuideAxis(NamedTuple):
    """A direction that is fixed in a link: along two points, or at an angle in the drawing."""

    name: str
    along: tuple[str, str] | None = None
    angle: float | None = None

    def direction(self, drawing: Drawing) -> complex:
        if self.along:
            along = drawing.points[self.along[1]] - drawing.points[self.along[0]]
            return along / abs(along)
        return cmath.rect(1, math.radians(self.angle or 0))


@dataclass(frozen=True)
class Coordinate(ABC):
    link: str
    base: str

    @abstractmethod
    def wrench(self, drawing: Drawing) -> Wrench:
        """Its derivative by the motion of `link`, as drawn. That by `base` is the opposite."""

    def by_hole(self, drawing: Drawing, link: str, point: str) -> complex:
        """Its derivative by the place of one hole in one link, as drawn."""
        return 0j


@dataclass(frozen=True)
class Turn(Coordinate):
    """The angle of `link` on `base`. Where a pin joins them, that is its `pivot`."""

    pivot: str | None = None

    def wrench(self, drawing: Drawing) -> Wrench:
        return Wrench(couple=1.0)


@dataclass(frozen=True)
class Offset(Coordinate):
    """How far a point of `link` has moved along an axis of `base`, or else across it, to the left."""

    point: str
    axis: GuideAxis
    across: bool = False

    def wrench(self, drawing: Drawing) -> Wrench:
        along = self.axis.direction(drawing)
        return Wrench(1j * along if self.across else along, drawing.points[self.point])

    def by_hole(self, drawing: Drawing, link: str, point: str) -> complex:
        """A guide is taken to be made exactly where its point is."""
        is_own = (link, point) == (self.link, self.point) and not self.across
        return self.wrench(drawing).force if is_own else 0j


@dataclass(frozen=True)
class Separation(Coordinate):
    """How far two links' copies of one point are apart, in x or else in y."""

    point: str
    is_y: bool

    def wrench(self, drawing: Drawing) -> Wrench:
        return Wrench(1j if self.is_y else 1 + 0j, drawing.points[self.point])

    def by_hole(self, drawing: Drawing, link: str, point: str) -> complex:
        signs = {(self.link, self.point): 1, (self.base, self.point): -1}
        return signs.get((link, point), 0) * self.wrench(drawing).force


@dataclass(frozen=True)
class Distance(Coordinate):
    """How much farther the point `head` of `link` is from the point `tail` of `base`."""

    head: str
    tail: str

    @classmethod
    def between(cls, drawing: Drawing, tail: str, head: str) -> "Distance":
        return cls(drawing.holders(head)[0], drawing.holders(tail)[0], head, tail)

    def wrench(self, drawing: Drawing) -> Wrench:
        along = drawing.points[self.head] - drawing.points[self.tail]
        return Wrench(along / abs(along), drawing.points[self.head])

    def by_hole(self, drawing: Drawing, link: str, point: str) -> complex:
        signs = {(self.link, self.head): 1, (self.base, self.tail): -1}
        return signs.get((link, point), 0) * self.wrench(drawing).force
