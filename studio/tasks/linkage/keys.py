"""The keys that all linkage problems share."""

import cmath
import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from studio.arrays import Record
from studio.errors import InputError, located
from studio.files.document import read_document
from studio.files.mechanism import MechanismFile
from studio.files.schema import (
    Bounds,
    Number,
    OneOrMore,
    Positive,
    Range,
    Size,
    Table,
    Word,
    key_form,
)
from studio.kinematics.planar.mechanism import Mechanism

IN_LINE = 1e-3  # radians: more than an angle typed to one decimal can miss by
Goal = Word[Literal["rms", "max", "sse", "transmission-angle", "sensitivity"]]
Reach = Annotated[
    tuple[Size, Size], BeforeValidator(lambda v: v if isinstance(v, list) else [v, v])
]


class Limits(Table):
    full_turn: bool = False
    min_transmission_angle: Annotated[Number, Field(ge=0, lt=90)] | None = None
    max_length_ratio: Annotated[Number, Field(gt=1)] | None = None
    link_length: Range | None = None
    pivot_box: tuple[Bounds, Bounds] | None = None
    input_sense: Word[Literal["either", "ccw", "cw"]] = "either"
    output_sense: Word[Literal["either", "same", "opposite"]] = "either"
    max_error: Positive | None = None
    max_rms_error: Positive | None = None
    max_sensitivity: Positive | None = None

    @model_validator(mode="after")
    def _lengths_are_positive(self) -> Self:
        if self.link_length and self.link_length[0] < 0:
            raise ValueError("link_length starts below 0. Start it at 0 or above.")
        return self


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
    objective: OneOrMore[Goal] = Field(default=["rms"])
    constraints: Limits = Field(default_factory=Limits)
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
        limits = self.constraints
        if self.mechanism and "linkage" in self.model_fields_set:
            raise InputError("linkage: can't be given with `mechanism`. Keep one of them.")
        if bool(self.mechanism) != bool(self.movable):
            raise InputError(
                "`mechanism` and [movable] go together. Name the mechanism file, "
                "and under [movable] say how far its points may move, as in B = 10."
            )
        if len(set(self.objective)) < len(self.objective) or len(self.objective) > 2:
            raise InputError("objective: give one objective, or two different ones.")
        if self.objective[0] == "sensitivity":
            raise InputError('objective: sensitivity comes second, as in ["rms", "sensitivity"].')
        if not self.fits and not (limits.max_error or limits.max_rms_error):
            raise InputError(
                "objective: nothing holds the linkage to its target. "
                "Add max_error or max_rms_error under [constraints]."
            )
        if ("sensitivity" in self.objective or limits.max_sensitivity) and not self.tolerances:
            raise InputError("sensitivity needs [tolerances]. Give `length` and `pivot` there.")

    @property
    def has_crank(self) -> bool:
        return not (self.mechanism and self.mechanism.input and self.mechanism.input.is_linear)

    @property
    def fits(self) -> bool:
        """Whether something other than an error limit holds the design to its target."""
        return bool({"rms", "max", "sse"} & set(self.objective))
