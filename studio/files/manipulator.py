"""The keys of a manipulator file, and those that a sizing problem shares with it."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from studio.files.schema import Number, Positive, Range, Table, word_form


def _kind(name: object) -> object:
    word = re.sub(r"^3?-?(psp|ppr|rrr)$", r"3-\1", str(word_form(name)))
    return re.sub(r"^(5|five)-?bar$", "five-bar", word).removesuffix("-platform")


class HardwareLimits(Table):
    leg_length: Range | None = None
    rail_length: Range | None = None
    slide_travel: Range | None = None
    passive_travel: Range | None = None
    joint_angle: Range | None = None
    elbow_angle: Range | None = None
    max_ball_swing: Annotated[Number, Field(gt=0, le=180)] | None = None
    min_conditioning: Annotated[Number, Field(ge=0, le=1)] | None = None


class MachineKeys(Table):
    manipulator: Annotated[str, BeforeValidator(_kind)]
    characteristic_length: Positive | None = None
    modes: list[Literal[1, -1]] = Field(default_factory=list)
    constraints: HardwareLimits = Field(default_factory=HardwareLimits)


class ManipulatorFile(MachineKeys):
    dimensions: dict[str, Number]
    home: dict[str, Number] = Field(default_factory=dict)
