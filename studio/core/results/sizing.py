"""The description of a sized manipulator."""

from typing import TypedDict

from studio.core.results.description import Description


class DriveDemand(TypedDict):
    figure: str
    value: float
    unit: str


class SizingDescription(Description, total=False):
    characteristic_length: float | None
    drives: list[DriveDemand]
