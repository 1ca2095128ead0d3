"""A revolute joint. A file never lists one: it is a point that two links hold."""

from collections.abc import Iterable
from dataclasses import dataclass

from studio.kinematics.planar.model.coordinates import Coordinate, Separation, Turn
from studio.kinematics.planar.model.drawing import Drawing
from studio.kinematics.planar.model.joints.base import Joint


@dataclass(frozen=True)
class Pin(Joint):
    """Its name is that of its point."""

    table = "points"
    counted_as = "pin"

    host: str

    @property
    def base(self) -> str:
        return self.host

    def held(self, drawing: Drawing) -> list[Coordinate]:
        return [Separation(self.link, self.host, self.name, is_y) for is_y in (False, True)]

    def free(self, drawing: Drawing) -> Turn:
        return Turn(self.link, self.host, self.name)


def pins(drawing: Drawing, order: Iterable[str]) -> list[Pin]:
    """A point of n links is n - 1 pins, each on the link that comes first in `order`."""
    hosts: dict[str, str] = {}
    found = []
    for link in order:
        for point in drawing.links[link]:
            if hosts.setdefault(point, link) != link:
                found.append(Pin(point, link, hosts[point]))
    return found
