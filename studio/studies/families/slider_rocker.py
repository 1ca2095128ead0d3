"""Slider-rockers that a run found."""

import numpy as np

from studio.analysis.designed import Designed, on_trajectory
from studio.core.errors import InputError
from studio.core.limits import Between
from studio.files.listing import Listing
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.studies.designs import Found
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.slider_rocker.cycle import cycle_readings, fed, feed
from studio.tasks.slider_rocker.problem import SliderRocker


class FoundSliderRocker(Found):
    problem: SliderRocker

    def complete(self) -> None:
        if drawing := self.solution.get("mechanism"):  # it has none if the rod can't reach
            self.linkage = Mechanism.from_record(drawing)

    def designed(self, table: Listing | None) -> Designed:
        """Round its cycle. The rod's tilt is what its transmission angle lacks of 90°."""
        self.refuse_table(table)
        if not self.linkage:
            raise InputError("that design's rod can't reach its guide. Choose another trial.")
        keys = self.problem.keys
        rocker, rod, h1, height = map(float, self.solution["variables"].values())
        readings = cycle_readings(keys.target, h1, height)
        trajectory = fed(feed(rocker, rod, height), np.hstack(list(readings.values())))
        limits = []
        if most := keys.constraints.max_rod_tilt:
            limits.append(
                Between[Figures]("max_rod_tilt", lambda built: 90 - built.angle, high=most)
            )
        back = -readings["return"].shape[1], -1
        return on_trajectory(trajectory, "cycle (%)")._replace(limits=limits, stroke=back)


FOUND = FoundSliderRocker
