"""A linkage's holes and guides, as the table of sites that `influence` walks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.dynamics.influence import Influence
from studio.kinematics.planar.dynamics.joint_table import JointTable, Row
from studio.kinematics.planar.model.coordinates import Coordinate, Distance, Offset, Separation
from studio.kinematics.planar.model.drawing import GROUND
from studio.kinematics.planar.model.holes import LOOSE_FIT, UNIFORM, Fit, Hole, holes_of
from studio.kinematics.planar.model.loads import Loading
from studio.kinematics.planar.model.mechanism import Mechanism


class Sites:
    def __init__(self, mechanism: Mechanism, plan: Plan, fit: Fit, sense: int) -> None:
        """`sense` is that of the input."""
        self.mechanism, self.plan, self.fit, self.sense = mechanism, plan, fit, sense
        self.table = JointTable(mechanism, plan)
        self.unread = len(self.table.slots)  # a slot for forces that act through no hole
        self.empty = self.unread + 1  # and one that stays 0
        self.added: dict[tuple[str, str, bool], int] = {}

    def slot(self, link: str, point: str, on_pin: bool) -> int:
        """For a load that acts at a hole. Only one that acts on its pin moves with the play."""
        if on_pin and point in self.table.pin_slots:
            return self.table.pin_slots[point][link]
        return self.added.setdefault((link, point, on_pin), self.empty + 1 + len(self.added))

    def _load(self, coordinate: Coordinate) -> Row:
        on_link = on_base = self.unread
        if isinstance(coordinate, Distance):
            on_link = self.slot(coordinate.link, coordinate.head, on_pin=True)
            on_base = self.slot(coordinate.base, coordinate.tail, on_pin=True)
        elif isinstance(coordinate, Offset | Separation):
            is_slider = self.mechanism.is_slider_travel(coordinate)
            on_link = self.slot(coordinate.link, coordinate.point, on_pin=not is_slider)
        return *self.table.wrench(coordinate), on_link, on_base

    def _of_hole(self, hole: Hole) -> list[tuple[Row, Floats, Floats]]:
        """Its sites, each with its tolerances and its plays. One that nothing acts on has none."""
        link, point = hole.link, hole.point
        slot = self.table.pin_slots.get(point, {}).get(link)
        slot = self.added.get((link, point, True), self.empty) if slot is None else slot
        own = self.added.get((link, point, False), self.empty)
        points = self.mechanism.links[link]
        axis: Sequence[int] = self.plan.frames[link][1:]
        if link != GROUND and points[1:]:
            axis = [self.plan.nodes[name] for name in points[:2]]
        size = self.fit.pivot if link == GROUND else self.fit.length
        tolerances: Floats = np.where(np.arange(2) < hole.dimensions, size, 0.0)
        plays = np.full(2, float(hole.plays))
        if own == self.empty:
            return [] if slot == own else [((slot, own, *axis), tolerances, plays)]
        return [
            ((slot, own, *axis), tolerances, 0 * plays),
            ((slot, self.empty, *axis), 0 * tolerances, plays),
        ]

    def influence(
        self, readings: Sequence[Coordinate], at: Floats, velocity: Floats, needs_efforts: bool
    ) -> Influence:
        """With no readings, it has room for the effects of one load, which its caller exerts."""
        mechanism, table, poses = self.mechanism, self.table, at.shape[2]
        loads = [self._load(coordinate) for coordinate in (*readings, mechanism.driven[0])]
        sites = [site for hole in holes_of(mechanism) for site in self._of_hole(hole)]
        for slider in mechanism.sliders.values():
            track = self.plan.track(slider.free(mechanism))
            row = table.slot(slider, slider.link), self.empty, track.tail, track.head
            sites.append((row, np.zeros(2), np.array([0.0, 1.0])))
        rows, tolerances, plays = map(np.array, zip(*sites, strict=True))
        dynamics = table.dynamics(np.zeros(poses), at, velocity, velocity)
        slots, count = self.empty + 1 + len(self.added), max(len(readings), 1)
        return Influence(
            model=table.model(Loading(), mechanism.input),
            dynamics=replace(dynamics, reactions=np.zeros((slots, 3, poses))),
            loads=np.array(loads, np.int64),
            finds_effort=needs_efforts or mechanism.input.is_linear,
            sense=float(self.sense),
            sites=rows,
            variances=UNIFORM * tolerances**2 + LOOSE_FIT * self.fit.play**2 * plays,
            tolerances=tolerances,
            plays=self.fit.play * plays,
            effects=np.zeros((count, len(rows), 2, poses)),
            efforts=np.zeros((count, poses)),
        )
