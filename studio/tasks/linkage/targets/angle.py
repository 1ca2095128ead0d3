"""A link's angle, as a function of the input."""

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import LinkAngle, Port
from studio.tasks.linkage.targets.base import ANGLE, Reading, Target
from studio.tasks.linkage.types import LinkageType


class Angle(Target):
    """The error is within half a turn at the first point, and follows the link from there."""

    output_unit = "°"
    has_scale = False
    counts_turns = True

    def equip(self, kind: LinkageType) -> tuple[str, Mechanism]:
        return kind.name, Mechanism({}, kind.links, LinkAngle("crank"), LinkAngle(kind.output_link))

    def readings(self, drawing: Mechanism, plan: Plan, offset: int) -> list[Reading]:
        return [(ANGLE, 0, *plan.frames[drawing.output_link], offset)]

    def require_output(self, output: Port | None) -> None:
        if not (output and output.link):
            raise InputError(
                "this task needs a link as the output. Name one under [output], "
                "or give its point a direction, as in along = 90."
            )

    def comparable(self, places: Floats, laps: Floats) -> Floats:
        """Less the whole turns that the link may gain with each lap."""
        if not laps.any():
            return self.wanted
        first, later, angles = np.flatnonzero(laps == 0), laps > 0, self.wanted[0]
        first = first[np.argsort(places[first])]
        before = np.interp(places[later], places[first], angles[first])
        gains = (angles[later] - before) / laps[later]
        return np.asarray(self.wanted - 360 * np.round(np.median(gains) / 360) * laps)
