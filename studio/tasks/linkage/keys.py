"""The keys that all linkage problems share."""

import cmath
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model

from studio.core.arrays import Record
from studio.core.errors import InputError, located
from studio.files.document import read_document
from studio.files.mechanism import MechanismFile
from studio.files.schema import (
    OneOrMore,
    Size,
    Table,
    Word,
    key_form,
)
from studio.kinematics.planar.mechanism import Mechanism
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.objectives import OBJECTIVES

IN_LINE = 1e-3  # radians: more than an angle typed to one decimal can miss by
Reach = Annotated[
    tuple[Size, Size], BeforeValidator(lambda v: v if isinstance(v, list) else [v, v])
]


class Ranges(Table):
    """The keys of [constraints] that say how a linkage is driven. The others are its limits."""

    full_turn: bool = False
    input_sense: Word[Literal["either", "ccw", "cw"]] = "either"
    output_sense: Word[Literal["either", "same", "opposite"]] = "either"


if TYPE_CHECKING:
    Constraints = Ranges
    GoalName = str
else:
    _fields = {limit.key: (limit.schema | None, None) for limit in LIMITS if limit.schema}
    Constraints = create_model("Constraints", __base__=Ranges, **_fields)
    GoalName = Word[Literal[*OBJECTIVES]]


class Tolerances(Table):
    length: Size = 0.0
    pivot: Size = 0.0


def _aim_cylinder(file: MechanismFile) -> None:
    """A cylinder whose `angle` goes through both its pins is meant to, wherever they are moved."""
    slider = file.sliders.get((file.input and file.input.slider) or "")
    if not slider or slider.angle is None or not {slider.link, slider.guide} <= file.links.keys():
        return
    pins = Mechanism.from_record(file.record()).actuator_pins
    if not pins or not set(pins) <= file.points.keys():
        return
    for tail, head in pins, pins[::-1]:
        axis = complex(*file.points[head]) - complex(*file.points[tail])
        if abs(cmath.phase(axis / cmath.rect(1, math.radians(slider.angle)))) < IN_LINE:
            slider.along, slider.angle = (tail, head), None
            return


class LinkageKeys(Table):
    task: Word[str]
    linkage: OneOrMore[Word[str]] = Field(default_factory=lambda: ["four-bar"])
    mechanism: MechanismFile | None = None
    movable: dict[str, Reach] = Field(default_factory=dict)
    objective: OneOrMore[GoalName] = Field(default=["rms"])
    constraints: Constraints = Field(default_factory=Constraints)
    tolerances: Tolerances | None = None

    @classmethod
    def load(cls, record: Record, folder: Path | None) -> Self:
        """Validate, with the mechanism file that the record names read into it."""
        inlined: dict[str, Any] = dict(record)
        for key, value in record.items():
            if key_form(key) == "mechanism" and isinstance(value, str) and folder:
                with located(value):
                    inlined[key] = MechanismFile.read(read_document(folder / value)).record()
        keys = cls.read(inlined)
        keys.check()
        if folder and keys.mechanism:
            _aim_cylinder(keys.mechanism)
        return keys

    def check(self) -> None:
        if self.mechanism and "linkage" in self.model_fields_set:
            raise InputError("linkage: can't be given with `mechanism`. Keep one of them.")
        if bool(self.mechanism) != bool(self.movable):
            raise InputError(
                "`mechanism` and [movable] go together. Name the mechanism file, "
                "and under [movable] say how far its points may move, as in B = 10."
            )
        if len(set(self.objective)) < len(self.objective) or len(self.objective) > 2:
            raise InputError("objective: give one objective, or two different ones.")

    @property
    def slides(self) -> bool:
        """Whether the output of a function or a stroke is a length."""
        if self.mechanism:
            return bool(self.mechanism.output and self.mechanism.output.is_linear)
        return getattr(self, "output", None) == "slider" or "slider-crank" in self.linkage

    @property
    def has_crank(self) -> bool:
        return not (self.mechanism and self.mechanism.input and self.mechanism.input.is_linear)
