"""The kinds of joint, one a file."""

from studio.kinematics.planar.model.joints.base import Joint
from studio.kinematics.planar.model.joints.slider import Slider

# Those that a mechanism file lists, each in a table of its own.
JOINTS: list[type[Joint]] = [Slider]
