"""A drawing as a design whose target is its own motion, so that its errors can be measured."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from studio.analysis.trajectory import smoothed
from studio.analysis.trajectory_sources import tabled, tour
from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.core.limits import Limit
from studio.files.listing import Listing
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.model.ports import Port
from studio.kinematics.planar.solving.course import follow
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.motion import Motion
from studio.kinematics.planar.solving.poses import dial_at
from studio.kinematics.planar.solving.trajectory import Trajectory
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.layouts.adopting import adopt
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.search.starts import from_drawing
from studio.tasks.linkage.targets.angle import Angle
from studio.tasks.linkage.targets.base import Target
from studio.tasks.linkage.targets.path import PointPath
from studio.tasks.linkage.targets.travel import Travel

USABLE_ANGLE = 10.0  # nearer than this to a dead point, any error is magnified without bound


class Designed(NamedTuple):
    """One design as the kernels see it, with the limits that its builds should keep."""

    configuration: Configuration
    x: Floats
    limits: Sequence[Limit[Figures]] = ()
    axis: str = ""  # what its inputs stand for, unless they are one input's readings
    stroke: tuple[int, int] | None = (
        None  # the two poses of a trajectory that a stroke lies between
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class _OnTrajectory(Configuration):
    """Its input is the share of a trajectory that has been gone, from 0 to 100."""

    readings: Floats  # (input, pose)

    @cached_property
    def working_range(self) -> tuple[float, float]:
        return 0.0, 100.0

    def drive(self, at: Floats, inputs: Floats) -> None:
        drawing, shares = self.layout.drawing, np.linspace(0, 100, self.readings.shape[1])
        for port, dial, own in zip(
            drawing.inputs, self.layout.plan.drives, self.readings, strict=True
        ):
            change = port.sense * (np.interp(inputs, shares, own) - port.value)
            travels = change / drawing.size if port.is_linear else np.radians(change)
            at[dial] = dial_at(travels, port.is_linear)


def _output_of(mechanism: Mechanism) -> Port:
    if not mechanism.output:
        raise InputError("has no output to measure errors at. Name one under [output].")
    return mechanism.output


def _own_target(motion: Motion, inputs: Floats) -> Target:
    output = _output_of(motion.mechanism)
    kind: type[Target] = Travel if output.is_linear else Angle
    if (reading := motion.output()) is None:
        kind, wanted = PointPath, motion.fields[0, motion.plan.nodes[output.point or ""]]
    else:
        wanted = reading[:1]
    return kind(wanted, inputs, np.ones(len(inputs)), np.zeros(len(inputs), np.int64))


def over_its_reach(linkage: Linkage) -> Designed:
    """With one input, as far as that keeps clear of dead points."""
    course, drive, output = follow(linkage), linkage.mechanism.input, _output_of(linkage.mechanism)
    inputs = np.linspace(course.reach.low, course.reach.high, 361)
    if not course.reach.full_turn:
        joints = course.move(inputs).transmission_angles.values()
        angles = np.min([90 + 0 * inputs, *joints], axis=0)
        poor = inputs[angles < min(USABLE_ANGLE, np.interp(drive.value, inputs, angles) / 2)]
        low = poor[poor < drive.value].max(initial=inputs[0])
        inputs = np.linspace(low, poor[poor > drive.value].min(initial=inputs[-1]), 363)[1:-1]
    target = _own_target(course.move(inputs), inputs)
    layout = adopt(linkage, {}, target, course.reach.full_turn)
    configuration = Configuration(
        layout=layout,
        senses=(drive.sense, output.sense),
        columns=np.arange(len(layout.variables)),
        target=target,
        full_turn=course.reach.full_turn,
    )
    return Designed(configuration, from_drawing(configuration)[0])


def on_trajectory(trajectory: Trajectory, axis: str) -> Designed:
    """With any number of inputs, each of which is taken to be exact."""
    drawing, output = trajectory.mechanism, _output_of(trajectory.mechanism)
    target = _own_target(trajectory, np.linspace(0, 100, len(trajectory.inputs)))
    variables = tuple(target.offset(drawing.size))
    configuration = _OnTrajectory(
        layout=Layout(
            "own", "", drawing, variables, (), drawing.size / 2, None, keeps_readings=True
        ),
        senses=(drawing.input.sense, output.sense),
        columns=np.arange(len(variables)),
        target=target,
        full_turn=False,
        readings=trajectory.readings[0],
    )
    return Designed(configuration, np.full(len(variables), output.value), axis=axis)


def as_designed(linkage: Linkage, table: Listing | None = None) -> Designed:
    """Along a table of inputs. Without one, over the reach of one input, or a tour of several."""
    _output_of(linkage.mechanism)
    if table is not None:
        trajectory = tabled(linkage, table, 1.0, 0.0)[0]
        return on_trajectory(smoothed(linkage, trajectory, 361)[0], "table (%)")
    if linkage.mechanism.more_inputs:
        return on_trajectory(tour(linkage), "tour of the inputs (%)")
    return over_its_reach(linkage)
