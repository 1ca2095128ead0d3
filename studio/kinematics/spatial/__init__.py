"""Parallel manipulators, batched over poses."""

from studio.kinematics.spatial.base import Manipulator
from studio.kinematics.spatial.delta import Delta
from studio.kinematics.spatial.five_bar import FiveBar
from studio.kinematics.spatial.hybrid import Hybrid
from studio.kinematics.spatial.ppr import Ppr
from studio.kinematics.spatial.psp import Psp
from studio.kinematics.spatial.rrr import Rrr
from studio.kinematics.spatial.stewart import Stewart

MANIPULATORS: dict[str, type[Manipulator]] = {
    "3-psp": Psp,
    "3-ppr": Ppr,
    "hybrid": Hybrid,
    "stewart": Stewart,
    "delta": Delta,
    "3-rrr": Rrr,
    "five-bar": FiveBar,
}
