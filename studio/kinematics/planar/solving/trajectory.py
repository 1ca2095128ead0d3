"""A linkage that follows a trajectory: a reading and its rates for each of its inputs, pose by pose."""

from dataclasses import dataclass, replace

import numpy as np

from studio.core.arrays import Floats
from studio.geometry.splines import with_holds
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.model.jacobian import Closure
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.continuation import Route
from studio.kinematics.planar.solving.course import follow
from studio.kinematics.planar.solving.motion import Linkage, Motion
from studio.kinematics.planar.solving.reach import TOUCH, closeness_in


class UnreachableError(Exception):
    def __init__(self, pose: int, where: str) -> None:
        super().__init__(pose, where)
        self.pose, self.where = pose, where


@dataclass(frozen=True, kw_only=True)
class Trajectory(Motion):
    """Its `inputs` are what orders the poses: their times, or else their numbers from 1."""

    readings: Floats  # (order, input, pose); a crank's are in degrees, and its rates in radians
    units: tuple[Motion, ...]  # the same poses, with each input alone at a speed of 1
    is_timed: bool

    @property
    def first_input(self) -> Floats:
        return np.asarray(self.readings[0, 0])

    @property
    def axis(self) -> tuple[str, str | None]:
        return ("time", "s") if self.is_timed else ("row", "")


def drive(linkage: Linkage, readings: Floats, times: Floats | None = None) -> Trajectory:
    """With several inputs, each dyad keeps to the branch that it is drawn in."""
    mover = (_Several if linkage.mechanism.more_inputs else _One)(linkage, readings[0])
    motion, rest = mover.move(*readings[1:]), np.zeros(readings.shape[1:])
    return Trajectory(
        linkage.mechanism,
        linkage.plan,
        np.arange(1.0, readings.shape[2] + 1) if times is None else times,
        motion.fields,
        motion.cosines,
        readings=readings,
        units=tuple(mover.move(rest + one[:, None], rest) for one in np.eye(len(rest))),
        is_timed=times is not None,
    )


def splined(mechanism: Mechanism, times: Floats, values: Floats, wanted: Floats) -> Floats:
    """Readings at the `wanted` times, on a spline through each input's values (input, pose)."""
    splines = [with_holds(times, own) for own in values]
    readings = np.array([[spline(wanted, order) for spline in splines] for order in range(3)])
    readings[1:] *= [[1 if port.is_linear else np.radians(1)] for port in mechanism.inputs]
    return readings


def filled_in(linkage: Linkage, trajectory: Trajectory, poses: int) -> Trajectory:
    """With at least that many poses: on its spline, or else on straight ways between its own."""
    count, known = len(trajectory.inputs), trajectory.inputs
    if not 1 < count < poses:
        return trajectory
    rows = np.linspace(0, count - 1, (count - 1) * -(-poses // (count - 1)) + 1)
    fine = np.interp(rows, np.arange(count), known)
    if trajectory.is_timed:
        readings = splined(linkage.mechanism, known, trajectory.readings[0], fine)
    else:
        readings = np.apply_along_axis(lambda v: np.interp(fine, known, v), 2, trajectory.readings)
    try:
        return replace(drive(linkage, readings, fine), is_timed=trajectory.is_timed)
    except UnreachableError as stop:
        raise UnreachableError(int(rows[stop.pose]), stop.where) from None


class _One:
    """A single input goes through change points, as it does in a sweep."""

    def __init__(self, linkage: Linkage, values: Floats) -> None:
        course, (inputs,) = follow(linkage), values
        whole = course.whole
        outside = np.flatnonzero((inputs <= whole.low) | (whole.high <= inputs))
        if len(outside) and not whole.full_turn:
            raise UnreachableError(
                int(outside[0]), f"the input runs from {whole.low:.6g} to {whole.high:.6g}"
            )
        self.unit = course.move(inputs, 1.0)

    def move(self, speeds: Floats, gains: Floats) -> Motion:
        at, slope, bend = self.unit.fields
        fields = np.array([at, speeds[0] * slope, gains[0] * slope + speeds[0] ** 2 * bend])
        return replace(self.unit, fields=fields)


class _Several:
    def __init__(self, linkage: Linkage, values: Floats) -> None:
        self.linkage, mechanism, plan = linkage, linkage.mechanism, linkage.plan
        ports = mechanism.inputs
        self.scales = np.array([[p.sense / (mechanism.size if p.is_linear else 1)] for p in ports])
        travels = [
            v - p.value if p.is_linear else np.radians(v - p.value)
            for p, v in zip(ports, values, strict=True)
        ]
        self.travels = self.scales * travels  # in radians or drawing sizes
        rest = 0 * self.travels
        stops = [
            (
                int(poses[0]),
                f"{' and '.join([*dyad.links, 'its cylinder'][:2])} can't meet at {dyad.joint}",
            )
            for dyad, near in zip(plan.dyads, closeness_in(self._dyads(rest, rest)), strict=True)
            if len(poses := np.flatnonzero(~(near < 1 - TOUCH)))
        ]
        stops += [
            (int(poses[0]), f"{port.title} would have no length")
            for port, travel in zip(ports, self.travels, strict=True)
            if (pins := mechanism.led_by(port).cylinder_pins)
            and port.between
            and len(poses := np.flatnonzero(travel * mechanism.size <= -mechanism.distance(*pins)))
        ]
        if plan.loose:
            self.route = Route(Closure(mechanism))
            self.states = self.route.visit(self.travels)
            if len(self.states) < values.shape[1]:
                stops.append((len(self.states), f"{', '.join(plan.unsolved)} lock on the way"))
        if stops:
            raise UnreachableError(*min(stops, key=lambda stop: stop[0]))

    def _dyads(self, speeds: Floats, gains: Floats) -> Motion:
        mechanism, plan, count = self.linkage.mechanism, self.linkage.plan, speeds.shape[1]
        fields, cosines = (
            np.zeros((3, len(plan.drawn), 2, count)),
            np.empty((len(plan.dyads), count)),
        )
        for port, node, travel, speed, gain in zip(
            mechanism.inputs, plan.drives, self.travels, speeds, gains, strict=True
        ):
            if port.is_linear:
                moved = np.array([1 + travel, speed, gain])
            else:
                moved = np.exp(1j * travel) * [np.ones(count), 1j * speed, 1j * gain - speed**2]
            fields[:, node, 0], fields[:, node, 1] = moved.real, moved.imag
        place(plan.steps, plan.drawn, fields[0], cosines, False)
        for order in 1, 2:
            differentiate(
                plan.steps, plan.drawn, fields[0], fields[1], fields[order], order == 2, False
            )
        return Motion(mechanism, plan, np.arange(float(count)), fields, cosines)

    def move(self, speeds: Floats, gains: Floats) -> Motion:
        rates = self.scales * speeds, self.scales * gains
        motion = self._dyads(*rates)
        if motion.plan.loose:
            self.linkage.fill_loose(motion.fields, self.route.with_rates(self.states, *rates))
        return motion
