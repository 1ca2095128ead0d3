"""The kinds of input and output. As an input, a port is a driver: it prescribes its coordinate."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar

from studio.core.arrays import Record
from studio.core.errors import InputError
from studio.kinematics.planar.model.chain import Chain, as_fields
from studio.kinematics.planar.model.coordinates import Coordinate, Distance, GuideAxis, Offset, Turn
from studio.kinematics.planar.model.drawing import GROUND, require


class _Parts:
    """The parts that a port may name. A kind of port has fields for its own, and None for the rest."""

    link: str | None = None
    relative_to: str | None = None
    slider: str | None = None
    point: str | None = None
    between: tuple[str, str] | None = None
    along: float | None = None


@dataclass(frozen=True, kw_only=True)
class Port(_Parts, ABC):
    """It reads `value` in the drawing. With `sense` 1, the reading grows with its coordinate."""

    is_linear: ClassVar[bool] = True  # its reading is a length
    has_reading: ClassVar[bool] = True

    sense: int = 1
    value: float = 0.0
    name: str | None = None

    @property
    @abstractmethod
    def part(self) -> str: ...

    @property
    def title(self) -> str:
        return self.name or self.part

    @abstractmethod
    def coordinate(self, chain: Chain) -> Coordinate: ...

    def check(self, chain: Chain, place: str) -> None:
        require(self.link, chain.links, "link", place)
        require(self.slider, chain.sliders, "slider", place)
        require(self.point, chain.points, "point", place)

    def check_input(self, chain: Chain, place: str) -> None:
        if self.point:
            raise InputError(
                f"{place}: a point can't be driven. Give `link`, `slider` or `between`."
            )

    def check_output(self, chain: Chain) -> None:
        return


@dataclass(frozen=True)
class LinkAngle(Port):
    """A crank, or a motor that stands on the link `relative_to`. An output may name a point of it."""

    is_linear = False

    link: str
    point: str | None = None
    relative_to: str | None = None

    @property
    def part(self) -> str:
        return self.link

    def coordinate(self, chain: Chain) -> Turn:
        base = self.relative_to or GROUND
        return Turn(self.link, base, chain.shared_point(self.link, base))

    def check(self, chain: Chain, place: str) -> None:
        super().check(chain, place)
        require(self.relative_to, chain.links, "link", f"{place}.relative_to")

    def check_input(self, chain: Chain, place: str) -> None:
        super().check_input(chain, place)
        if self.link == GROUND and self.relative_to not in (None, GROUND):
            raise InputError(
                f'{place}: the ground does not turn. Write link = "{self.relative_to}" and '
                "sense = -1, and remove `relative_to`."
            )
        turn = self.coordinate(chain)
        if turn.pivot and turn.link != turn.base:
            return
        others = [link for link in chain.links if link != self.link]
        hosts = [link for link in others if chain.shared_point(link, self.link)]
        remedy = "Drive a crank, or a slider."
        if hosts and self.link != GROUND:
            remedy = f'For a motor on a moving link, name that link: relative_to = "{hosts[0]}".'
        base = "the ground" if turn.base == GROUND else f"'{turn.base}'"
        raise InputError(f"{place}: '{self.link}' is not pivoted on {base}. {remedy}")

    def check_output(self, chain: Chain) -> None:
        if self.relative_to:
            raise InputError(
                "output.relative_to: is for an input. An output's angle is measured from the "
                "ground. Remove it."
            )
        if self.point and self.point not in chain.links[self.link]:
            raise InputError(
                f"output: '{self.point}' is not on '{self.link}'. Name a link that holds it."
            )


@dataclass(frozen=True)
class SliderTravel(Port):
    slider: str

    @property
    def part(self) -> str:
        return self.slider

    def coordinate(self, chain: Chain) -> Offset:
        return chain.sliders[self.slider].free(chain)


@dataclass(frozen=True)
class CylinderLength(Port):
    """A cylinder or a damper between two points. It is no link, and has no mass."""

    between: tuple[str, str]

    @property
    def part(self) -> str:
        return "-".join(self.between)

    def coordinate(self, chain: Chain) -> Distance:
        return Distance.between(chain, *self.between)

    def check(self, chain: Chain, place: str) -> None:
        for point in self.between:
            require(point, chain.points, "point", f"{place}.between")
        if any(set(self.between) <= set(held) for held in chain.links.values()):
            raise InputError(
                f"{place}.between: {' and '.join(self.between)} are on one link, so they stay as "
                "far apart as they are. Choose points of two links."
            )
        if not chain.distance(*self.between):
            raise InputError(f"{place}.between: its points coincide. Draw them apart.")


@dataclass(frozen=True)
class PointTravel(Port):
    """How far a point has moved in the direction `along`, which is in degrees."""

    point: str
    along: float

    @property
    def part(self) -> str:
        return self.point

    def coordinate(self, chain: Chain) -> Offset:
        link = chain.holders(self.point)[0]
        return Offset(link, GROUND, self.point, GuideAxis("", angle=self.along))


@dataclass(frozen=True)
class PointTrace(Port):
    """A point that only traces a path."""

    is_linear = False
    has_reading = False

    point: str

    @property
    def part(self) -> str:
        return self.point

    def coordinate(self, chain: Chain) -> Coordinate:
        raise TypeError("a path is no one coordinate")


# The first of these keys that a table has decides its kind.
PORTS: dict[str, type[Port]] = {
    "link": LinkAngle,
    "slider": SliderTravel,
    "between": CylinderLength,
    "along": PointTravel,
    "point": PointTrace,
}


def port_of(table: Record) -> Port:
    kind = next(kind for key, kind in PORTS.items() if table.get(key) is not None)
    own = {field.name for field in fields(kind)}
    return kind(**{key: value for key, value in as_fields(table).items() if key in own})
