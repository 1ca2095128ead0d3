"""The keys of a mechanism file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from studio.files import limits
from studio.files.schema import Number, Pair, Table, Word


def _name(value: object) -> object:
    """Points are often numbered, and the ground is the ground in any letter case."""
    if isinstance(value, int | str) and not isinstance(value, bool):
        return "ground" if str(value).lower() == "ground" else str(value)
    return value


Name = Annotated[str, BeforeValidator(_name)]


class SliderTable(Table):
    link: Name
    guide: Name = "ground"
    along: tuple[Name, Name] | None = None
    angle: Number | None = None
    point: Name | None = None


class JointTable(Table):
    links: tuple[Name, Name]
    type: Word[Literal["pin", "slider", "half", "contact"]]
    contact_class: Word[Literal["c1", "c2"]] | None = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.links[0] == self.links[1]:
            raise ValueError(f"joins '{self.links[0]}' to itself. Name two links.")
        if self.contact_class and self.type != "contact":
            raise ValueError("only a contact has a contact_class. Remove it.")
        return self

    @field_validator("type", mode="before")
    @classmethod
    def _letters(cls, kind: object) -> object:
        return {"r": "pin", "p": "slider"}.get(str(kind).lower(), kind)


class PortTable(Table):
    link: Name | None = None
    slider: Name | None = None
    point: Name | None = None
    sense: Literal[1, -1] = 1
    value: Number = 0.0

    @model_validator(mode="after")
    def _names_a_part(self) -> Self:
        if not (self.link or self.slider or self.point) or (
            self.slider and (self.link or self.point)
        ):
            raise ValueError("names no part, or too many. Give `link`, `slider` or `point`.")
        return self


class MechanismFile(Table):
    points: dict[Name, Pair] = Field(default_factory=dict, max_length=limits.POINTS)
    links: dict[Name, Annotated[list[Name], Field(max_length=limits.POINTS)]] = Field(
        default_factory=dict, max_length=limits.LINKS
    )
    sliders: dict[Name, SliderTable] = Field(default_factory=dict, max_length=limits.LINKS)
    joints: list[JointTable] = Field(default_factory=list, max_length=limits.POINTS)
    input: PortTable | None = None
    output: PortTable | None = None

    @model_validator(mode="after")
    def _guides_have_directions(self) -> Self:
        for name, slider in self.sliders.items():
            slider.guide = slider.guide  # marks the default as set, so that it is recorded
            if self.points and (slider.along is None) == (slider.angle is None):
                raise ValueError(
                    f"sliders.{name}: needs one direction. Give `along` (two points) or `angle`."
                )
        return self
