"""The keys that all linkage problems share."""

import cmath
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PrivateAttr,
    create_model,
    model_validator,
)

from studio.core.arrays import Record
from studio.core.errors import InputError, located
from studio.files import limits
from studio.files.build import BuildTable
from studio.files.document import read_document
from studio.files.loads import LoadedTable
from studio.files.mechanism import MechanismFile
from studio.files.regions import Outline
from studio.files.schema import (
    Number,
    OneOrMore,
    Pair,
    Positive,
    Size,
    Table,
    Word,
    as_list,
    key_form,
)
from studio.kinematics.planar.model.loads import SPRING_KEYS, Load, Loading
from studio.kinematics.planar.model.mechanism import Mechanism, Port
from studio.kinematics.planar.model.stock import Stock
from studio.kinematics.planar.solving.checks import checked_linkage
from studio.tasks.linkage.keys.given import GivenTable
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.limits.space import SpaceTable
from studio.tasks.linkage.objectives import OBJECTIVES

OUTPUT = "output"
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


def _opens(lengths: tuple[float, float]) -> tuple[float, float]:
    if lengths[0] >= lengths[1]:
        raise ValueError("has no stroke. Give the length closed, and then the longer one, open.")
    return lengths


class Body(Table):
    """What a motion task carries, as it stands at the first target pose."""

    outline: Outline | None = None
    mass: Size | None = None
    centre: Pair | None = None
    inertia: Size = 0.0

    @model_validator(mode="after")
    def _has_a_whole_mass(self) -> Self:
        if (given := self.model_fields_set - {"outline"}) and not {"mass", "centre"} <= given:
            raise ValueError("needs both `mass` and `centre`, or neither. Add the other.")
        return self


class Actuator(Table):
    length: Annotated[tuple[Positive, Positive], AfterValidator(_opens)]  # closed, and open


def _aim_cylinder(file: MechanismFile) -> None:
    """A cylinder whose `angle` goes through both its pins is meant to, wherever they are moved."""
    slider = file.sliders.get("".join(port.slider or "" for port in file.input))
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


def _on_output(load: Load, drawing: Mechanism, sense: int) -> Load:
    """On the output link or slider, a positive load pushes the reading up."""
    output = drawing.output or Port()
    if load.link == OUTPUT and (output.link or output.point):
        return replace(load, link=drawing.output_link, torque=sense * (load.torque or 0))
    if load.slider == OUTPUT and output.slider and isinstance(load.force, float):
        return replace(load, slider=output.slider, force=sense * load.force)
    return replace(load, point=output.point) if load.point == OUTPUT and output.point else load


class LinkageKeys(LoadedTable):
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
    speed: Number = 0.0
    input: Word[Literal["crank", "actuator", "slider"]] = "crank"
    actuator: Actuator | None = None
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
                keys._notes += space.read_in(folder, keys.length_unit)
        if (corners := sum(len(space.polygon or ()) for space in keys.space)) > limits.ALL_CORNERS:
            raise InputError(
                f"space: has {corners:,} corners in all, and {limits.ALL_CORNERS:,} is the limit. "
                "Simplify the outlines."
            )
        if folder:
            keys.check_outputs()
        if folder and keys.mechanism:
            _aim_cylinder(keys.mechanism)
        return keys

    def check(self) -> None:
        if self.mechanism and "linkage" in self.model_fields_set:
            raise InputError("linkage: can't be given with `mechanism`. Keep one of them.")
        if (self.input == "actuator") != bool(self.actuator) or (self.actuator and self.mechanism):
            raise InputError(
                'input = "actuator" and [actuator] go together, for a generated linkage. Give both, '
                "with length = [closed, open], or draw the cylinder in your own `mechanism`."
            )
        if self.mechanism and self.input == "slider":
            raise InputError("input: your own `mechanism` has its input. Remove this key.")
        if self.mechanism and self.mechanism.input[1:]:
            raise InputError(
                "mechanism: has several inputs, so it can be analysed but not searched. Keep one, and "
                "make the others' links part of the ground."
            )
        if self.mechanism and self.unit and self.mechanism.unit not in (None, self.unit):
            raise InputError(
                f"unit: is {self.unit}, but the mechanism's is {self.mechanism.unit}. Use one."
            )
        springs = [*self.springs, *(self.mechanism.springs if self.mechanism else ())]
        is_tuned = any(isinstance(getattr(s, key), tuple) for s in springs for key in SPRING_KEYS)
        if bool(self.mechanism) != bool(self.movable) and not (self.mechanism and is_tuned):
            raise InputError(
                "`mechanism` and [movable] go together. Name the mechanism file, "
                "and under [movable] say how far its points may move, as in B = 10."
            )
        if len(set(self.objective)) < len(self.objective) or len(self.objective) > 2:
            raise InputError("objective: give one objective, or two different ones.")
        if self.body and self.task != "motion":
            raise InputError('body: only task = "motion" carries one. Remove it.')

    def check_outputs(self) -> None:
        """Refuse types whose outputs can't follow the same target."""

    @property
    def notes(self) -> list[str]:
        """What was taken from drawings."""
        return self._notes

    @property
    def parts(self) -> BuildTable | None:
        """The problem's [build], or else its mechanism's."""
        return self.build or (self.mechanism.build if self.mechanism else None)

    @property
    def length_unit(self) -> str | None:
        return self.unit or (self.mechanism.unit if self.mechanism else None)

    @property
    def has_masses(self) -> bool:
        is_carried = self.body and self.body.mass is not None
        own = self.mechanism and self.mechanism.masses
        return bool(own or is_carried or (self.parts and self.parts.density))

    @property
    def is_loaded(self) -> bool:
        own = self.mechanism and (self.mechanism.loads or self.mechanism.springs)
        return bool(own or self.has_masses or self.loads or self.springs)

    def require_loads(self, place: str) -> None:
        if not self.is_loaded:
            raise InputError(
                f"{place}: nothing loads the linkage. Give it masses, [[loads]] or [[springs]]."
            )

    def loading(self, drawing: Mechanism, output_sense: int) -> Loading:
        """The mechanism's own and the problem's, less the masses that follow the design."""
        record = self.record() if self.loads or self.springs else {}
        own = Loading.from_record(self.mechanism.record() if self.mechanism else {})
        added = Loading.from_record({key: record.get(key, ()) for key in ("loads", "springs")})
        return Loading(
            self.length_unit,
            complex(*self.gravity) if self.gravity else own.gravity,
            own.masses,
            (*own.loads, *(_on_output(load, drawing, output_sense) for load in added.loads)),
            (*own.springs, *added.springs),
        )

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
        drive = self.mechanism and self.mechanism.input
        return self.input == "crank" and not (drive and drive[0].is_linear)
