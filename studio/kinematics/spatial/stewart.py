"""The Stewart platform: six legs between paired joints, the pairs staggered by 60°."""

from collections.abc import Mapping

import numpy as np

from studio.arrays import Floats
from studio.kinematics.spatial.base import Manipulator, Posture
from studio.kinematics.spatial.geometry import THIRDS, euler_rates, length, lifted, rotation

_PAIRS, _SIDES = np.repeat(THIRDS, 2), np.tile([-1, 1], 3)


class SixAxes(Manipulator):
    """Its task rates are a twist: the centre's velocity, then the angular velocity."""

    coordinates = "x", "y", "z", "alpha", "beta", "gamma"

    def pose_rates(self, poses: Floats, task_rates: Floats) -> Floats:
        return np.hstack([task_rates[:, :3], euler_rates(poses[:, 3:], task_rates[:, 3:])])


class Stewart(SixAxes):
    dimension_names = "base_radius", "platform_radius", "base_half_gap", "platform_half_gap"
    limit_names = "leg_length", "max_ball_swing"

    def inverse(self, poses: Floats) -> Posture:
        size, turn = self.size, rotation(poses[:, 3:])
        feet = (
            size["base_radius"] * _PAIRS * np.exp(1j * _SIDES * np.radians(size["base_half_gap"]))
        )
        heads = (
            size["platform_radius"]
            * _PAIRS
            * np.exp(1j * _SIDES * np.radians(60 - size["platform_half_gap"]))
        )
        arms = lifted(heads) @ turn.swapaxes(1, 2)
        legs = poses[:, None, :3] + arms - lifted(feet)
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
