"""Places that a point passes through, in order. The error is the distance."""

from studio.core.errors import InputError
from studio.core.problem import Variable
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.coordinates import Coordinate, Separation
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import LinkAngle, PointTrace, Port
from studio.tasks.linkage.targets.base import Reading, Target, X, Y
from studio.tasks.linkage.types import LinkageType


class PointPath(Target):
    floating = True

    def equip(self, kind: LinkageType) -> tuple[str, Mechanism]:
        links = dict(kind.links)
        links[kind.output_link] += ("P",)
        drawing = Mechanism({}, links, LinkAngle("crank"), PointTrace("P"))
        slides = kind.name == "slider-crank"
        return kind.name, drawing.sliding("rocker", "slider", "guide") if slides else drawing

    def readings(self, drawing: Mechanism, plan: Plan, offset: int) -> list[Reading]:
        assert drawing.output and drawing.output.point
        return [(axis, plan.nodes[drawing.output.point], 0, 0, 0, -1) for axis in (X, Y)]

    def coordinates(self, drawing: Mechanism) -> list[Coordinate]:
        assert drawing.output and drawing.output.point
        point = drawing.output.point
        return [
            Separation(drawing.holders(point)[0], GROUND, point, is_y) for is_y in (False, True)
        ]

    def gains(self, sense: int) -> list[tuple[float, float]]:
        return [(1.0, 1.0)] * 2

    def offset(self, slack: float) -> list[Variable]:
        return []

    def require_output(self, output: Port | None) -> None:
        if output and output.along is not None:
            raise InputError("output.along: this task follows the whole path. Remove it.")
        if not (output and output.point):
            raise InputError("this task needs a point as the output. Name one under [output].")
