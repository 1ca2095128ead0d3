"""The objectives of a linkage problem, one a file."""

from studio.tasks.linkage.objectives.base import LinkageObjective
from studio.tasks.linkage.objectives.largest import Largest
from studio.tasks.linkage.objectives.peaks import (
    Acceleration,
    Effort,
    MechanicalAdvantage,
    PinForce,
    RmsEffort,
    Velocity,
)
from studio.tasks.linkage.objectives.rms import Rms
from studio.tasks.linkage.objectives.sensitivity import Sensitivity
from studio.tasks.linkage.objectives.shape import ShapeError
from studio.tasks.linkage.objectives.size import Size
from studio.tasks.linkage.objectives.sse import Sse
from studio.tasks.linkage.objectives.transmission_angle import TransmissionAngle

OBJECTIVES: dict[str, type[LinkageObjective]] = {
    goal.name: goal
    for goal in (
        Rms,
        Largest,
        Sse,
        TransmissionAngle,
        Sensitivity,
        Size,
        Effort,
        RmsEffort,
        PinForce,
        ShapeError,
        Velocity,
        Acceleration,
        MechanicalAdvantage,
    )
}
