"""Parallel manipulators, batched over poses."""

from studio.kinematics.spatial.base import Manipulator
from studio.kinematics.spatial.delta import Delta
from studio.kinematics.spatial.five_bar import FiveBar
from studio.kinematics.spatial.hybrid import Hybrid
from studio.kinematics.spatial.legs import Legs
from studio.kinematics.spatial.linear_delta import LinearDelta
from studio.kinematics.spatial.ppr import Ppr
from studio.kinematics.spatial.psp import Psp
from studio.kinematics.spatial.rrr import Rrr
from studio.kinematics.spatial.servo_stewart import ServoStewart
from studio.kinematics.spatial.stewart import Stewart

MANIPULATORS: dict[str, type[Manipulator]] = {
    kind.name: kind
    for kind in (Psp, Ppr, Hybrid, Stewart, ServoStewart, Delta, LinearDelta, Rrr, FiveBar, Legs)
}
