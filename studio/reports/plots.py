"""A plot as plain data, which any front end can draw."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from studio.core.arrays import Complexes, Floats

# Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, RED, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#D55E00",
    "#56B4E9",
)
INK, GREY, BROWN = "#222222", "#8A8F98", "#8C6239"
COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY, RED, INK, GREY

Style = Literal[
    "line",
    "bar",
    "pin",
    "dashed",
    "dotted line",
    "steps",
    "dots",
    "crosses",
    "ring",
    "arrows",
    "limit",
    "band",
    "step band",
]


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float] | None = None
    ticks: dict[float, str] | None = None
    logarithmic: bool = False
    has_zero: bool = False


@dataclass(frozen=True)
class Series:
    """`third` is the upper edge of a band, or the angles of arrows. A limit is level at each y."""

    x: Floats
    y: Floats
    label: str = ""
    style: Style = "line"
    colour: str | None = None  # else the next in turn
    third: Floats | None = None


@dataclass(frozen=True)
class Map:
    """Values (y, x) over a grid, NaN where there are none, and the range that the colours span."""

    x: Floats
    y: Floats
    values: Floats
    label: str = ""  # with none, it only shows where there are values
    limits: tuple[float, float] = (0.0, 1.0)
    is_clipped: bool = False


@dataclass(frozen=True)
class Plot:
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series] = ()
    square: bool = False  # a unit is as long in x as in y
    follows: bool = False  # its x axis is the scene's input, so it gets the cursor
    map: Map | None = None
    remark: str = ""  # written across its middle


def labelled(name: str, unit: str) -> str:
    return f"{name} ({unit.strip()})" if unit else name


def length(unit: str | None) -> str:
    return unit or "length unit"


def limit_lines(levels: Sequence[float], label: str) -> list[Series]:
    if not len(levels):
        return []
    return [Series(np.empty(0), np.array(levels, float), label, "limit", RED)]


def trace(
    points: Complexes, label: str = "", style: Style = "line", colour: str | None = None
) -> Series:
    return Series(points.real, points.imag, label, style, colour)


def in_the_plane(title: str, series: Sequence[Series], unit: str | None) -> Plot:
    x, y = (Axis(labelled(name, length(unit))) for name in "xy")
    return Plot(title, x, y, series, square=True)
