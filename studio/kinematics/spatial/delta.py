"""The Delta robot. Its platform hangs below the base, and its arms' angles grow downwards."""

from collections.abc import Mapping

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.spatial.base import (
    BALL_SWING,
    LENGTH,
    LENGTH_OR_ZERO,
    JointLimit,
    Manipulator,
    Posture,
)
from studio.kinematics.spatial.geometry import (
    THIRDS,
    dot,
    figure,
    length,
    lifted,
    reach_for,
    wrapped,
)


class Arms(Manipulator):
    """A machine whose legs are a driven arm and a forearm."""

    dimensions = dict.fromkeys(("base_radius", "platform_radius", "arm", "forearm"), LENGTH)
    limits = {"joint_angle": JointLimit("°", wraps=True), "elbow_angle": JointLimit("°")}
    rotary = True

    def footprint(self) -> Floats:
        return np.asarray(self.size["base_radius"] + self.size["arm"])

    def extent(self, limits: Mapping[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
        reach = (self.size["arm"] + self.size["forearm"]).item()
        return {"x": (-reach, reach), "y": (-reach, reach), "z": (-reach, 0)}


class Delta(Arms):
    name = "delta"
    coordinates = "x", "y", "z"
    hangs = True
    # Only the difference of its radii counts.
    dimensions = Arms.dimensions | dict.fromkeys(("base_radius", "platform_radius"), LENGTH_OR_ZERO)
    limits = Arms.limits | {"max_ball_swing": BALL_SWING}

    def inverse(self, poses: Floats) -> Posture:
        size = self.size
        # Seen by each leg: outwards along the real axis, and sideways along the imaginary.
        plan = (
            (poses[:, :1] + 1j * poses[:, 1:2]) / THIRDS
            + size["platform_radius"]
            - size["base_radius"]
        )
        leg = reach_for(
            plan.real - 1j * poses[:, 2:], size["arm"], size["forearm"], np.array(-1), plan.imag
        )
        forearms = lifted((leg.forearm.real + 1j * plan.imag) * THIRDS, -leg.forearm.imag)
        # A parallelogram hinges freely with its arm, so only its sideways swing strains the balls.
        sockets = lifted(abs(leg.forearm) + 1j * plan.imag)
        joints = wrapped(leg.angle)
        return Posture(
            joints,
            leg.assembly,
            {"joint_angle": joints, "elbow_angle": leg.elbow},
            lambda: forearms / leg.lever[..., None],
            sockets / length(sockets)[..., None],
        )

    def forward(self, joints: Floats, near: Floats) -> Floats:
        """Where three spheres meet: below the elbows first, and then above them."""
        size, angles = self.size, np.radians(joints)
        outwards = size["base_radius"] - size["platform_radius"] + size["arm"] * np.cos(angles)
        centres = lifted(outwards * THIRDS, -size["arm"] * np.sin(angles))
        a, b = centres[:, 0] - centres[:, 2], centres[:, 1] - centres[:, 2]
        normal = np.cross(a, b)
        area = length(normal)[:, None]
        middle = np.cross(dot(a, a)[:, None] * b - dot(b, b)[:, None] * a, normal) / (2 * area**2)
        room = size["forearm"] ** 2 - dot(middle, middle)[:, None]
        up = np.sqrt(np.where(room >= 0, room, np.nan)) * normal / np.copysign(area, normal[:, 2:])
        return np.asarray((centres[:, 2] + middle)[:, None] + np.stack([-up, up], axis=1))

    def skeleton(self, poses: Floats) -> dict[str, Floats]:
        size, arms = (
            self.size,
            self.size["arm"] * np.exp(-1j * np.radians(self.inverse(poses).joints)),
        )
        elbows = lifted((size["base_radius"] + arms.real) * THIRDS, arms.imag)
        wrists = poses[:, None] + lifted(size["platform_radius"] * THIRDS)
        return figure(lifted(size["base_radius"] * THIRDS), elbows, wrists)
