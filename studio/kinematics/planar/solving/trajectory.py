"""A linkage that follows a trajectory: a reading and its rates for each of its inputs, pose by pose."""

from dataclasses import dataclass, replace

import numpy as np

from studio.core.arrays import Floats
from studio.geometry.splines import with_holds
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.continuation import Trail
from studio.kinematics.planar.solving.course import follow
from studio.kinematics.planar.solving.linkage import Linkage
from studio.kinematics.planar.solving.motion import Motion
from studio.kinematics.planar.solving.poses import assemble, dial_at, find_rates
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
    """The inputs go straight from the drawing to their first values, and so on to the next."""

    def __init__(self, linkage: Linkage, values: Floats) -> None:
        self.mechanism, self.plan = mechanism, plan = linkage.mechanism, linkage.plan
        ports = mechanism.inputs
        self.scales = np.array([[p.sense / (mechanism.size if p.is_linear else 1)] for p in ports])
        changes = [
            v - p.value if p.is_linear else np.radians(v - p.value)
            for p, v in zip(ports, values, strict=True)
        ]
        self.travels = self.scales * changes  # in radians or drawing sizes
        self.corners = np.pad(self.travels, ((0, 0), (1, 0)))
        self.distances = np.append(0, np.linalg.norm(np.diff(self.corners), axis=0).cumsum())
        self.trails: list[Trail] = []
        for g in range(len(plan.groups)):
            self.trails.append(Trail(plan, g, self._on_the_way, (0.0, self.distances[-1])))
        self.at, self.cosines = self._placed(self.travels, self.distances[1:])
        if stops := self._stops():
            raise UnreachableError(*min(stops, key=lambda stop: stop[0]))

    def _placed(self, travels: Floats, distances: Floats) -> tuple[Floats, Floats]:
        plan = self.plan
        at = np.zeros((len(plan.drawn), 2, len(distances)))
        cosines = np.empty((len(plan.joints), len(distances)))
        for port, node, travel in zip(self.mechanism.inputs, plan.drives, travels, strict=True):
            at[node] = dial_at(travel, port.is_linear)
        for trail in self.trails:
            trail.guess(distances, at)
        assemble(plan, plan.steps, at, cosines, len(self.trails))
        return at, cosines

    def _on_the_way(self, distances: Floats) -> Floats:
        travels = np.array([np.interp(distances, self.distances, own) for own in self.corners])
        return self._placed(travels, distances)[0]

    def _stops(self) -> list[tuple[int, str]]:
        """The first pose that each fault spoils, with its cause."""
        mechanism, plan = self.mechanism, self.plan
        faults = {}
        near = closeness_in(self._motion(self.at[None]))
        for dyad, own in zip(plan.dyads, near, strict=True):
            links = " and ".join([*dyad.links, "its cylinder"][:2])
            faults[f"{links} can't meet at {dyad.joint}"] = ~(own < 1 - TOUCH)
        for port, travel in zip(mechanism.inputs, self.travels, strict=True):
            if port.between:
                is_closed = travel * mechanism.size <= -mechanism.distance(*port.between)
                faults[f"{port.title} would have no length"] = is_closed
        for group, trail in zip(plan.groups, self.trails, strict=True):
            is_past = self.distances[1:] > trail.travels[-1]
            faults[f"{', '.join(group.links)} lock on the way"] = is_past
        return [(int(poses.argmax()), cause) for cause, poses in faults.items() if poses.any()]

    def _motion(self, fields: Floats) -> Motion:
        rows = np.arange(float(fields.shape[3]))
        return Motion(self.mechanism, self.plan, rows, fields, self.cosines)

    def move(self, speeds: Floats, gains: Floats) -> Motion:
        fields = np.array([self.at, 0 * self.at, 0 * self.at])
        rates = self.scales * speeds, self.scales * gains
        for port, node, speed, gain in zip(
            self.mechanism.inputs, self.plan.drives, *rates, strict=True
        ):
            moved = np.array([speed, gain])
            if not port.is_linear:
                dial = self.at[node, 0] + 1j * self.at[node, 1]
                moved = dial * np.array([1j * speed, 1j * gain - speed**2])
            fields[1:, node, 0], fields[1:, node, 1] = moved.real, moved.imag
        find_rates(self.plan, fields)
        return self._motion(fields)
