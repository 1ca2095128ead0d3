"""Points, and the rigid links that hold them."""

import cmath
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations

from studio.core.errors import InputError, suggest

GROUND = "ground"


@dataclass(frozen=True)
class Drawing:
    points: dict[str, complex]
    links: dict[str, tuple[str, ...]]

    @property
    def size(self) -> float:
        """The diagonal of the drawing: the yardstick of every tolerance."""
        xs, ys = zip(*((at.real, at.imag) for at in self.points.values()), strict=True)
        return math.hypot(max(xs) - min(xs), max(ys) - min(ys)) or 1.0

    def pairs(self) -> Iterator[tuple[str, str, str]]:
        """Each link with each two of its points."""
        for link, points in self.links.items():
            for first, second in combinations(points, 2):
                yield link, first, second

    def holders(self, point: str) -> list[str]:
        return [link for link, points in self.links.items() if point in points]

    def shared_point(self, one: str, other: str) -> str | None:
        return next((point for point in self.links[one] if point in self.links[other]), None)

    def distance(self, one: str, other: str) -> float:
        return abs(self.points[one] - self.points[other])

    def heading(self, link: str) -> complex:
        """The unit vector from a link's first point to its second."""
        first, *rest = (self.points[point] for point in self.links[link])
        return cmath.rect(1, cmath.phase(rest[0] - first)) if rest else 1 + 0j

    def holes(self, link: str) -> list[complex]:
        """A link's points as a part: the first at 0, and the second on the x axis."""
        points = [self.points[point] for point in self.links[link]]
        return [(point - points[0]) / self.heading(link) for point in points]


def require(name: str | None, known: Collection[str], kind: str, place: str) -> None:
    """Refuse a name that the drawing lacks."""
    if name is not None and name not in known:
        raise InputError(f"{place}: there is no {kind} '{name}'. {suggest(name, known)}")
