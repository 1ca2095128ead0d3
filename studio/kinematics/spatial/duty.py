"""What a job asks of the drives, and how exactly they place the platform. Legs have no mass."""

from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Bools, Floats
from studio.kinematics.gravity import GRAVITY
from studio.kinematics.spatial import indices, shifts
from studio.kinematics.spatial.base import Manipulator, Posture
from studio.kinematics.spatial.geometry import length

EFFORT, SPEED, ERROR = FIGURES = "joint_effort", "joint_speed", "position_error"
HUGE = 1e12  # beside a singularity


@dataclass(frozen=True)
class Duty:
    payload: float = 0.0  # kg
    force: float = 0.0  # N
    speed: float = 0.0
    acceleration: float = 0.0
    # One for all joints, or one each; degrees for those that turn.
    resolution: tuple[float, ...] = (0.0,)
    metre: float = 1.0  # of a unit of length
    play: float = 0.0  # of each passive joint: its hole's diameter less its pin's

    @property
    def figures(self) -> list[str]:
        """Those that it has the keys for."""
        given = self.payload or self.force, self.speed, any(self.resolution) or self.play
        return [name for name, is_given in zip(FIGURES, given, strict=True) if is_given]

    def demands(self, machine: Manipulator, posture: Posture) -> dict[str, Floats]:
        """(pose, joint) for efforts and speeds; for the error, (pose, candidate for the worst case)."""
        found, turning = {}, machine.turning()
        if {EFFORT, ERROR} & set(self.figures):
            centre = indices.centre_rates(machine, posture)
        if EFFORT in self.figures:  # by virtual work
            push = self.force + self.payload * self.acceleration * self.metre
            shares = self.payload * GRAVITY * abs(centre[:, 2]) + push * length(
                centre.swapaxes(1, 2)
            )
            found[EFFORT] = shares * np.where(turning, self.metre, 1)
        if SPEED in self.figures:
            rates = indices.inverse_jacobian(machine, posture)[..., ~machine.angular()]
            found[SPEED] = self.speed * length(rates)
        if ERROR in self.figures:
            found[ERROR] = self._errors(posture, centre.swapaxes(1, 2), turning)
        return {name: np.minimum(values, HUGE) for name, values in found.items()}

    def _errors(self, posture: Posture, rates: Floats, turning: Bools) -> Floats:
        errors = np.where(turning, np.radians(self.resolution), self.resolution)
        if not self.play:
            return shifts.at_corners(rates, errors)
        slack = posture.slack()
        errors = errors + self.play * slack.joints
        if slack.ellipses is None:
            return shifts.at_corners(rates, errors)
        return shifts.with_ellipses(rates, errors, self.play * slack.ellipses)


def unit_of(figure: str, kind: type[Manipulator]) -> str:
    """None where it is the user's length, or differs from joint to joint."""
    turning = kind.turning()
    if figure == ERROR or 0 < turning.mean() < 1:
        return ""
    return {EFFORT: (" N", " N m"), SPEED: ("/s", " rad/s")}[figure][bool(turning.all())]
