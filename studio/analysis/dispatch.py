"""`analyse`, for whichever kind of file it is given."""

from collections.abc import Sequence
from typing import cast

from studio.analysis.linkage import analyse_linkage, load_linkage
from studio.analysis.machine import Machine
from studio.analysis.manipulator import analyse_pose
from studio.analysis.tabulating import tabulate
from studio.core.analyses import (
    Analysis,
)
from studio.core.errors import InputError, located
from studio.files import limits
from studio.files.document import Source, place_of, read_mechanism
from studio.files.listing import Listing
from studio.files.manipulator import is_manipulator


def analyse(
    mechanism: Source,
    *,
    at: float | None = None,
    speed: float = 1.0,
    acceleration: float = 0.0,
    start: float | None = None,
    stop: float | None = None,
    step: float | None = None,
    pose: Sequence[float] | None = None,
    joints: Sequence[float] | None = None,
    near: Sequence[float] | None = None,
    table: Listing | None = None,
) -> Analysis:
    """A linkage at one input, or else over a sweep, where each value is an array over the poses.

    A manipulator takes a `pose`, `joints` or a `table` of poses instead, and is at home with none.
    """
    if is_manipulator(read_mechanism(mechanism)):
        if (at, start, stop, step, speed, acceleration) != (None, None, None, None, 1, 0):
            raise InputError(
                f"{place_of(mechanism)}: is a manipulator, which has no one input to set or to give "
                "a speed. Give just a pose or joint values; its Jacobian relates the rates."
            )
        if table is None:
            return cast(Analysis, analyse_pose(Machine(mechanism), pose, joints, near))
        if pose is not None or joints is not None or near is not None:
            raise InputError("a table of poses and one pose were both given. Choose one.")
        return cast(Analysis, tabulate(Machine(mechanism), table))
    if pose is not None or joints is not None or near is not None:
        raise InputError(f"{place_of(mechanism)}: is a linkage, with one input. Give it with --at.")
    given = {
        "at": at,
        "speed": speed,
        "acceleration": acceleration,
        "start": start,
        "stop": stop,
        "step": step,
    }
    for name, value in given.items():
        if value is not None and not abs(value) <= limits.MAGNITUDE:
            raise InputError(f"{name}: {value} won't do. Give a finite number.")
    if at is not None and (start, stop, step) != (None, None, None):
        raise InputError("`at` is one pose, and start, stop and step are a sweep. Choose one.")
    linkage = load_linkage(mechanism)
    with located(place_of(mechanism)):
        return cast(Analysis, analyse_linkage(linkage, at, speed, acceleration, start, stop, step))
