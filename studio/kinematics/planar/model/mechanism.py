"""A linkage as it is drawn."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import combinations
from typing import Self

from studio.core.arrays import Record
from studio.kinematics.planar.model.loads import Loading
from studio.kinematics.planar.model.stock import Stock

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
    """The input or the output: a link's angle, a slider's travel, or the growth `between` two points.

    An output may also be a point: its path, or its travel `along` a direction in degrees.
    It reads `value` in the drawing. With `sense` 1, it grows counter-clockwise or along the guide.
    """

    link: str | None = None
    slider: str | None = None
    point: str | None = None
    sense: int = 1
    value: float = 0.0
    between: tuple[str, str] | None = None
    along: float | None = None
    name: str | None = None

    @property
    def is_linear(self) -> bool:
        return bool(self.slider or self.between) or self.along is not None

    @property
    def part(self) -> str:
        return self.link or self.slider or "-".join(self.between or ()) or self.point or ""

    @property
    def title(self) -> str:
        return self.name or self.part

    @property
    def has_reading(self) -> bool:
        """Else it is a point that only traces a path."""
        return bool(self.link) or self.is_linear


@dataclass(frozen=True)
class Mechanism:
    """Points, and the rigid links that hold them. A point held by two links is a pin."""

    points: dict[str, complex]
    links: dict[str, tuple[str, ...]]
    input: Port
    output: Port | None = None
    sliders: dict[str, Slider] = field(default_factory=dict)
    build: Stock | None = None
    loading: Loading = field(default_factory=Loading)
    more_inputs: tuple[Port, ...] = ()  # whatever moves `input` alone holds these as drawn

    @classmethod
    def from_record(cls, record: Record) -> Self:
        """Build from the tables of a mechanism file."""
        first, *more = (Port(**_tuples(table)) for table in input_tables(record))
        return cls(
            {name: complex(*xy) for name, xy in record["points"].items()},
            {name: tuple(points) for name, points in record["links"].items()},
            first,
            Port(**_tuples(record["output"])) if record.get("output") else None,
            {
                name: Slider(**_tuples({"guide": GROUND} | s))
                for name, s in record.get("sliders", {}).items()
            },
            Stock(**_tuples(record["build"])) if "build" in record else None,
            Loading.from_record(record),
            tuple(more),
        )

    def to_record(self) -> Record:
        """The tables of a mechanism file."""
        record: Record = {
            "points": {name: [at.real + 0.0, at.imag + 0.0] for name, at in self.points.items()},
            "links": {name: list(points) for name, points in self.links.items()},
        }
        if self.sliders:
            record["sliders"] = {name: _given(slider) for name, slider in self.sliders.items()}
        record["input"] = list(map(_given, self.inputs)) if self.more_inputs else _given(self.input)
        if self.output:
            output = self.output
            record["output"] = _given(output) if output.has_reading else {"point": output.point}
        if self.build:
            record["build"] = _given(self.build)
        return record | self.loading.to_record()

    @property
    def inputs(self) -> tuple[Port, ...]:
        return self.input, *self.more_inputs

    def led_by(self, port: Port) -> Self:
        """With one of its inputs first."""
        return replace(self, input=port, more_inputs=tuple(p for p in self.inputs if p != port))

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
            return replace(given, value=factor * given.value) if given.is_linear else given

        stretch = factor if self.input.is_linear else 1.0
        points = {name: factor * at for name, at in self.points.items()}
        return replace(
            self,
            points=points,
            input=port(self.input),
            more_inputs=tuple(map(port, self.more_inputs)),
            output=self.output and port(self.output),
            build=self.build and self.build.scaled(factor, stretch),
            loading=self.loading.scaled(factor, stretch),
        )

    def sliding(self, link: str, block: str, slider: str) -> Self:
        """With a block on a level guide in place of a link that turns on the ground by its first point."""
        pivot, *pins = self.links[link]
        links = {name: points for name, points in self.links.items() if name != link}
        links |= {GROUND: tuple(p for p in links[GROUND] if p != pivot), block: tuple(pins)}
        return replace(
            self, links=links, sliders=self.sliders | {slider: Slider(block, GROUND, angle=0.0)}
        )

    @property
    def output_link(self) -> str:
        """The link that is named, or else the one that carries the output's point."""
        assert self.output
        return self.output.link or self.holders(self.output.point or "")[0]

    def holders(self, point: str) -> list[str]:
        return [link for link, points in self.links.items() if point in points]

    @property
    def cylinder_pins(self) -> tuple[str, str] | None:
        """The pins of a driving cylinder, where its axis is said to go through both."""
        if self.input.between:
            return self.input.between
        slider = self.sliders.get(self.input.slider or "")
        pins = self.actuator_pins
        return pins if slider and pins and set(slider.along or ()) == set(pins) else None

    @property
    def actuator_pins(self) -> tuple[str, str] | None:
        """The pins of the barrel and the piston, if the input slides one in the other."""
        slider = self.sliders.get(self.input.slider or "")
        if not slider or GROUND in (slider.link, slider.guide):
            return None
        barrel, piston = (
            [point for point in self.links[link] if self.holders(point)[1:]]
            for link in (slider.guide, slider.link)
        )
        return (barrel[0], piston[0]) if len(barrel) == len(piston) == 1 else None

    def distance(self, one: str, other: str) -> float:
        return abs(self.points[one] - self.points[other])

    @property
    def reads_length(self) -> bool:
        """Whether the input is a cylinder that reads the distance between its pins."""
        if not (pins := self.cylinder_pins) or self.input.sense < 0:
            return False
        is_outward = not self.input.slider or self.sliders[self.input.slider].along == pins
        return is_outward and math.isclose(self.input.value, self.distance(*pins), rel_tol=2e-3)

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


def input_tables(record: Record) -> list[Record]:
    """A file has one [input], or several [[input]]."""
    given = record.get("input", [])
    return given if isinstance(given, list) else [given]


def _tuples(table: Record) -> Record:
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}


def _given(part: Slider | Port | Stock) -> Record:
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in asdict(part).items()
        if value is not None
    }
