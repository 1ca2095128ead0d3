"""The description of a slider-rocker."""

from typing import TypedDict

from studio.core.results.description import Description


class PhaseFigures(TypedDict):
    phase: str
    start: list[float]
    end: list[float]
    start_tilt: float
    end_tilt: float
    max_tilt: float


class SliderRockerDescription(Description, total=False):
    cycle: list[PhaseFigures]
