"""A kinematic chain: links and joints, with nothing driven yet."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from studio.core.arrays import Record
from studio.kinematics.planar.model.coordinates import Coordinate
from studio.kinematics.planar.model.drawing import GROUND, Drawing
from studio.kinematics.planar.model.joints import JOINTS
from studio.kinematics.planar.model.joints.base import Joint
from studio.kinematics.planar.model.joints.pin import pins
from studio.kinematics.planar.model.joints.slider import Slider


@dataclass(frozen=True)
class Chain(Drawing):
    listed_joints: tuple[Joint, ...] = field(default=(), kw_only=True)  # all but the pins

    @property
    def from_ground(self) -> list[str]:
        """The links, with the ground first."""
        return sorted(self.links, key=lambda link: link != GROUND)

    @property
    def joints(self) -> list[Joint]:
        return [*pins(self, self.from_ground), *self.listed_joints]

    @cached_property
    def sliders(self) -> dict[str, Slider]:
        return {joint.name: joint for joint in self.listed_joints if isinstance(joint, Slider)}

    def is_slider_travel(self, coordinate: Coordinate) -> bool:
        """Whether it is the travel of one of its sliders."""
        return any(coordinate == slider.free(self) for slider in self.sliders.values())

    def slider_point(self, name: str) -> str:
        return self.sliders[name].free(self).point

    def slider_direction(self, name: str) -> complex:
        """The unit vector along a guide, as drawn."""
        return self.sliders[name].free(self).axis.direction(self)

    def to_record(self) -> Record:
        """The tables of a mechanism file."""
        record: Record = {
            "points": {name: [at.real + 0.0, at.imag + 0.0] for name, at in self.points.items()},
            "links": {name: list(points) for name, points in self.links.items()},
        }
        for joint in self.listed_joints:
            table = as_table(joint)
            record.setdefault(joint.table, {})[table.pop("name")] = table
        return record


def chain_of(record: Record) -> Chain:
    """From the tables of a mechanism file."""
    joints = [
        kind(name, **as_fields(table))
        for kind in JOINTS
        for name, table in record.get(kind.table, {}).items()
    ]
    return Chain(
        {name: complex(*xy) for name, xy in record.get("points", {}).items()},
        {name: tuple(points) for name, points in record.get("links", {}).items()},
        listed_joints=tuple(joints),
    )


def as_fields(table: Record) -> Record:
    """A frozen dataclass holds tuples where a file has lists."""
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}


def as_table(part: Any) -> Record:
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in asdict(part).items()
        if value is not None
    }
