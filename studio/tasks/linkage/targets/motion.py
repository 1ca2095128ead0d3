"""Poses that a body passes through: error² = distance² + (length × angle in radians)²."""

import math
from dataclasses import replace

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Variable
from studio.core.results.linkage import SegmentErrors
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.model.coordinates import Coordinate, Turn
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import LinkAngle
from studio.tasks.linkage.targets.base import ANGLE, Reading, Target
from studio.tasks.linkage.targets.path import PointPath
from studio.tasks.linkage.types import LinkageType


class BodyMotion(PointPath):
    def equip(self, kind: LinkageType) -> tuple[str, Mechanism]:
        name, drawing = super().equip(kind)
        return name, replace(drawing, output=LinkAngle(kind.output_link, point="P"))

    def readings(self, drawing: Mechanism, plan: Plan, offset: int) -> list[Reading]:
        turn = ANGLE, 0, *plan.frames[drawing.output_link], offset
        return [*super().readings(drawing, plan, offset), turn]

    def coordinates(self, drawing: Mechanism) -> list[Coordinate]:
        return [*super().coordinates(drawing), Turn(drawing.output_link, GROUND)]

    def gains(self, sense: int) -> list[tuple[float, float]]:
        return [*super().gains(sense), (1.0, math.radians(self.angle_length))]

    def offset(self, slack: float) -> list[Variable]:
        return Target.offset(self, slack)

    def comparable(self, places: Floats, laps: Floats) -> Floats:
        turned = self.angle_length * np.exp(1j * np.radians(self.wanted[2]))
        return np.vstack([self.wanted[:2], turned.real, turned.imag])

    def add_errors(self, segment: SegmentErrors, errors: Floats) -> None:
        segment["max_angle_error"] = float(abs(errors[2]).max() / math.radians(self.angle_length))
