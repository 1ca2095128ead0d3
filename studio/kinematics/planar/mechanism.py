"""A linkage as it is drawn."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import combinations
from typing import Self

from studio.arrays import Record

GROUND = "ground"


@dataclass(frozen=True)
class Slider:
    """`link` slides on `guide`, along two points of either link or at an angle in the drawing."""

    link: str
    guide: str
    along: tuple[str, str] | None = None
    angle: float | None = None
    point: str | None = None


@dataclass(frozen=True)
class Port:
    """The input or the output: a link's angle, a slider's travel or (output only) a point.

    It reads `value` in the drawing. With `sense` 1, it grows counter-clockwise or along the guide.
    """

    link: str | None = None
    slider: str | None = None
    point: str | None = None
    sense: int = 1
    value: float = 0.0


@dataclass(frozen=True)
class Mechanism:
    """Points, and the rigid links that hold them. A point held by two links is a pin."""

    points: dict[str, complex]
    links: dict[str, tuple[str, ...]]
    input: Port
    output: Port | None = None
    sliders: dict[str, Slider] = field(default_factory=dict)

    @classmethod
    def from_record(cls, record: Record) -> Self:
        """Build from the tables of a mechanism file."""
        return cls(
            {name: complex(*xy) for name, xy in record["points"].items()},
            {name: tuple(points) for name, points in record["links"].items()},
            Port(**record["input"]),
            Port(**record["output"]) if record.get("output") else None,
            {name: Slider(**slider) for name, slider in record.get("sliders", {}).items()},
        )

    def to_record(self) -> Record:
        """The tables of a mechanism file."""
        record: Record = {
            "points": {name: [at.real + 0.0, at.imag + 0.0] for name, at in self.points.items()},
            "links": {name: list(points) for name, points in self.links.items()},
        }
        if self.sliders:
            record["sliders"] = {name: _given(slider) for name, slider in self.sliders.items()}
        record["input"] = _given(self.input)
        if self.output:
            only_point = not (self.output.link or self.output.slider)
            record["output"] = {"point": self.output.point} if only_point else _given(self.output)
        return record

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

    def heading(self, link: str) -> complex:
        """The unit vector from a link's first point to its second."""
        first, *rest = (self.points[point] for point in self.links[link])
        return cmath.rect(1, cmath.phase(rest[0] - first)) if rest else 1 + 0j

    def holes(self, link: str) -> list[complex]:
        """A link's points as a part: the first at 0, and the second on the x axis."""
        points = [self.points[point] for point in self.links[link]]
        return [(point - points[0]) / self.heading(link) for point in points]

    def scaled(self, factor: float) -> Self:
        def port(given: Port) -> Port:
            return replace(given, value=factor * given.value) if given.slider else given

        points = {name: factor * at for name, at in self.points.items()}
        return replace(
            self, points=points, input=port(self.input), output=self.output and port(self.output)
        )

    def holders(self, point: str) -> list[str]:
        return [link for link, points in self.links.items() if point in points]

    def slider_point(self, name: str) -> str:
        slider = self.sliders[name]
        return slider.point or self.links[slider.link][0]

    def slider_direction(self, name: str) -> complex:
        """The unit vector along a guide, as drawn."""
        slider = self.sliders[name]
        if slider.along:
            along = self.points[slider.along[1]] - self.points[slider.along[0]]
            return along / abs(along)
        return cmath.rect(1, math.radians(slider.angle or 0))


def _given(part: Slider | Port) -> Record:
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in asdict(part).items()
        if value is not None
    }
