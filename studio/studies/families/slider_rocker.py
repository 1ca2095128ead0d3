"""Slider-rockers that a run found."""

from studio.kinematics.planar.model.mechanism import Mechanism
from studio.studies.designs import Found
from studio.tasks.slider_rocker.problem import SliderRocker


class FoundSliderRocker(Found):
    problem: SliderRocker

    def complete(self) -> None:
        if drawing := self.solution.get("mechanism"):  # it has none if the rod can't reach
            self.linkage = Mechanism.from_record(drawing)


FOUND = FoundSliderRocker
