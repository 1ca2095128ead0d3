"""What the views of all linkages share."""

from abc import ABC, abstractmethod

from studio.core.arrays import Record
from studio.core.errors import InputError, suggest
from studio.files.names import meant
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.motion import Motion
from studio.reports.contents import CONTENTS
from studio.reports.linkage.plots import point_plots
from studio.reports.plots import Plot
from studio.reports.view import View


class LinkageView(View, ABC):
    exports = CONTENTS
    mechanism: Mechanism

    @abstractmethod
    def moving(self) -> Motion:
        """Over its working range, with its rates."""

    def file(self) -> Record:
        return self.mechanism.to_record()

    def point_plots(self, point: str) -> dict[str, Plot]:
        points = self.mechanism.points
        if (name := meant(str(point), points)) not in points:
            raise InputError(f"point: there is no point '{point}'. {suggest(name, points)}")
        return point_plots(self.moving(), name)
