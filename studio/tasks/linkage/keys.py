"""The keys that all linkage problems share."""

import cmath
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, create_model

from studio.core.arrays import Record
from studio.core.errors import InputError, located
from studio.files import limits
from studio.files.build import BuildTable
from studio.files.document import read_document
from studio.files.mechanism import MechanismFile
from studio.files.regions import Outline
from studio.files.schema import (
    OneOrMore,
    Size,
    Table,
    Word,
    as_list,
    key_form,
)
from studio.kinematics.planar.checks import checked_linkage
from studio.kinematics.planar.mechanism import Mechanism
from studio.kinematics.planar.stock import Stock
from studio.tasks.linkage.given.keys import GivenTable
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.limits.space import SpaceTable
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


class Body(Table):
    """What a motion task carries, as it stands at the first target pose."""

    outline: Outline | None = None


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
    given: GivenTable = Field(default_factory=GivenTable)
    space: Annotated[
        list[SpaceTable], BeforeValidator(as_list), Field(max_length=limits.REGIONS)
    ] = Field(default_factory=list)
    body: Body | None = None
    build: BuildTable | None = None
    _notes: list[str] = PrivateAttr(default_factory=list)

    @classmethod
    def load(cls, record: Record, folder: Path | None) -> Self:
        """Validate, with the mechanism file that the record names read into it."""
        inlined: dict[str, Any] = dict(record)
        for key, value in record.items():
            if key_form(key) in GivenTable.model_fields:
                inner = "[given.lengths]" if isinstance(value, dict) else "that heading"
                raise InputError(f"{key}: goes under [given]. Write it under {inner}.")
            if key_form(key) == "mechanism" and isinstance(value, str) and folder:
                with located(value):
                    inlined[key] = MechanismFile.read(read_document(folder / value)).record()
        keys = cls.read(inlined)
        keys.check()
        for k, space in enumerate(keys.space, 1):
            with located(f"space[{k}]"):
                keys._notes += space.read_in(folder, None)
        if (corners := sum(len(space.polygon or ()) for space in keys.space)) > limits.ALL_CORNERS:
            raise InputError(
                f"space: has {corners:,} corners in all, and {limits.ALL_CORNERS:,} is the limit. "
                "Simplify the outlines."
            )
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
        if self.body and self.task != "motion":
            raise InputError('body: only task = "motion" carries one. Remove it.')

    @property
    def notes(self) -> list[str]:
        """What was taken from drawings."""
        return self._notes

    @property
    def parts(self) -> BuildTable | None:
        """The problem's [build], or else its mechanism's."""
        return self.build or (self.mechanism.build if self.mechanism else None)

    def stock(self, drawing: Mechanism) -> Stock:
        carried = drawing.output.point if self.task == "motion" and drawing.output else None
        return self.parts.stock(carried) if self.parts else Stock(carried=carried)

    @property
    def given_lengths(self) -> dict[str, float | tuple[float, float] | str]:
        """A cylinder that reads its length is as long as ever, if it is drawn at the same input."""
        if not (self.given.as_drawn and self.mechanism and self.mechanism.input):
            return self.given.lengths
        with located("mechanism"):
            drawing = checked_linkage(self.mechanism.record()).mechanism
        pins, spans = drawing.cylinder_pins, self.given.spans(drawing)
        if not (pins and drawing.reads_length) or any(span.points == set(pins) for span in spans):
            return self.given.lengths
        return {" ".join(pins): drawing.distance(*pins), **self.given.lengths}

    @property
    def slides(self) -> bool:
        """Whether the output of a function or a stroke is a length."""
        if self.mechanism:
            return bool(self.mechanism.output and self.mechanism.output.is_linear)
        return getattr(self, "output", None) == "slider" or "slider-crank" in self.linkage

    @property
    def has_crank(self) -> bool:
        return not (self.mechanism and self.mechanism.input and self.mechanism.input.is_linear)
