"""Every fixed pivot stays in an upright box. The variables' own bounds keep it there."""

from typing import TYPE_CHECKING

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.files.schema import Bounds
from studio.kinematics.planar.model.mechanism import GROUND
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.limits.base import Limit

if TYPE_CHECKING:
    from studio.tasks.linkage.layouts.layout import Layout
    from studio.tasks.linkage.layouts.room import Room


class PivotBox(Limit):
    key, example, feels_tolerances = "pivot_box", ((0, 2), (-1, 1)), False
    has_scale = True
    schema = tuple[Bounds, Bounds]

    def scale(self, length: float) -> float:
        return length

    def margin(self, figures: Figures) -> Floats:
        layout, ((x0, x1), (y0, y1)) = figures.layout, self.value
        pivots = layout.points(figures.x)[
            :, [layout.place(p) for p in layout.drawing.links[GROUND]]
        ]
        gaps = [pivots.real - x0, x1 - pivots.real, pivots.imag - y0, y1 - pivots.imag]
        return np.asarray(np.min(gaps, axis=(0, 2)))

    def confine(self, room: "Room") -> None:
        room.pivots = self.value

    def check(self, layout: "Layout") -> None:
        (x0, x1), (y0, y1) = np.add(self.value, np.array([-1e-9, 1e-9]) * layout.unit)
        for point, at in layout.settled.items() if layout.generated else ():
            if not (x0 <= at.real <= x1 and y0 <= at.imag <= y1):
                raise InputError(
                    f"given: the pivot {point}, at ({at.real:g}, {at.imag:g}), is outside pivot_box. "
                    "Move it, or widen the box."
                )
