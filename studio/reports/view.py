"""What a page, a plot or an export needs of one design."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from studio.arrays import Floats, Record
from studio.reports.library import Figure
from studio.reports.scene import Scene
from studio.reports.wording import Table

FRAMES = 181


class Plot(NamedTuple):
    draw: Callable[[], Figure]
    follows: bool = False  # its x axis is the scene's input, so it gets the cursor


@dataclass
class View:
    scene: Scene | None = None
    plots: dict[str, Plot] = field(default_factory=dict)  # the first stands beside the scene
    tables: list[Table] = field(default_factory=list)
    file: Record | None = None  # the mechanism or manipulator file
    columns: Callable[[], dict[str, Floats]] = dict  # the motion table
