"""The Stewart platform: six legs between paired joints, the pairs staggered by 60°."""

from collections.abc import Mapping

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.spatial.base import (
    ANGLE,
    BALL_SWING,
    LENGTH,
    TRAVEL,
    Manipulator,
    Posture,
)
from studio.kinematics.spatial.geometry import THIRDS, euler_rates, figure, length, lifted, rotation

_PAIRS, _SIDES = np.repeat(THIRDS, 2), np.tile([-1, 1], 3)


class SixAxes(Manipulator):
    """Its task rates are a twist: the centre's velocity, then the angular velocity."""

    coordinates = "x", "y", "z", "alpha", "beta", "gamma"

    def pose_rates(self, poses: Floats, task_rates: Floats) -> Floats:
        return np.hstack([task_rates[:, :3], euler_rates(poses[:, 3:], task_rates[:, 3:])])


class Stewart(SixAxes):
    name = "stewart"
    dimensions = {
        "base_radius": LENGTH,
        "platform_radius": LENGTH,
        "base_half_gap": ANGLE,
        "platform_half_gap": ANGLE,
    }
    limits = {"leg_length": TRAVEL, "max_ball_swing": BALL_SWING}

    @property
    def _joints(self) -> tuple[Floats, Floats]:
        """Those of the base and of the platform, each in its own frame."""
        size = self.size
        feet = (
            size["base_radius"] * _PAIRS * np.exp(1j * _SIDES * np.radians(size["base_half_gap"]))
        )
        heads = (
            size["platform_radius"]
            * _PAIRS
            * np.exp(1j * _SIDES * np.radians(60 - size["platform_half_gap"]))
        )
        return lifted(feet), lifted(heads)

    def inverse(self, poses: Floats) -> Posture:
        (feet, heads), turn = self._joints, rotation(poses[:, 3:])
        arms = heads @ turn.swapaxes(1, 2)
        legs = poses[:, None, :3] + arms - feet
        joints = length(legs)
        along = legs / joints[..., None]
        return Posture(
            joints,
            np.ones_like(joints),
            {"leg_length": joints},
            lambda: np.concatenate([along, np.cross(arms, along)], axis=-1),
            np.hstack([along, along @ turn]),
        )

    def extent(self, limits: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        longest = limits.get("leg_length", (0, 3 * self.size["base_radius"].item()))[1]
        return {"x": (-longest, longest), "y": (-longest, longest), "z": (0, longest)}

    def skeleton(self, poses: Floats) -> dict[str, Floats]:
        feet, heads = self._joints
        return figure(feet, poses[:, None, :3] + heads @ rotation(poses[:, 3:]).swapaxes(1, 2))
