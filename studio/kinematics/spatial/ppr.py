"""Kim and Yi's planar 3-PPR: radial driven slides, each with a passive slide across it."""

from collections.abc import Mapping

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.spatial.base import (
    ANGLE,
    LENGTH,
    TRAVEL,
    Manipulator,
    Posture,
)
from studio.kinematics.spatial.geometry import PLANAR_LEGS, figure, lifted, wrapped


class Ppr(Manipulator):
    name, aliases = "3-ppr", ("ppr",)
    dimensions = {"base_radius": LENGTH, "platform_radius": LENGTH, "platform_offset": ANGLE}
    coordinates = "x", "y", "phi"
    limits = {"slide_travel": TRAVEL, "passive_travel": TRAVEL}
    height = None

    def inverse(self, poses: Floats) -> Posture:
        arm = self.size["platform_radius"] * np.exp(
            1j * np.radians(poses[:, 2:] + self.size["platform_offset"])
        )
        pins = (poses[:, :1] + 1j * poses[:, 1:2]) / PLANAR_LEGS + arm  # each in its slide's frame
        joints = self.size["base_radius"] - pins.real
        limited = {"slide_travel": joints, "passive_travel": pins.imag}
        details = {"mode": np.sign(arm.imag[:, 0])}
        return Posture(
            joints,
            np.ones_like(joints),
            limited,
            lambda: lifted(-PLANAR_LEGS, arm.imag),
            details=details,
        )

    def forward(self, joints: Floats, near: Floats) -> Floats:
        """Both modes, that of `near` first."""
        offset = self.size["platform_offset"]
        cosine = (self.size["base_radius"] - joints.mean(axis=1, keepdims=True)) / self.size[
            "platform_radius"
        ]
        modes = np.copysign(1, np.sin(np.radians(near[2] + offset))) * [1, -1]
        phi = wrapped(modes * np.degrees(np.arccos(np.clip(cosine, -1, 1))) - offset)
        poses = lifted(-2 / 3 * (joints @ PLANAR_LEGS)[:, None], phi)
        return np.where(abs(cosine)[..., None] <= 1, poses, np.nan)

    def extent(self, limits: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        radius = self.size["base_radius"].item()
        low, high = limits.get("slide_travel", (0, 2 * radius))
        return dict.fromkeys("xy", (low - high, high - low))

    def skeleton(self, poses: Floats) -> dict[str, Floats]:
        posture, radius = self.inverse(poses), self.size["base_radius"]
        carriages = radius - posture.joints + 0j
        levels = radius + 0j, carriages, carriages + 1j * posture.limited["passive_travel"]
        return figure(*(lifted(level * PLANAR_LEGS) for level in levels))
