"""A drawing's joints and loads as the tables that `balance` walks."""

import math
from functools import cached_property

import numpy as np

from studio.core.arrays import Floats
from studio.kinematics.planar.assur import steps as op
from studio.kinematics.planar.assur.plan import Plan
from studio.kinematics.planar.dynamics.inverse import (
    ALONG,
    APART,
    FORCE,
    TORQUE,
    DynamicModel,
    Dynamics,
)
from studio.kinematics.planar.model.loads import SPRING_KEYS, Load, Loading
from studio.kinematics.planar.model.mechanism import Mechanism, Port

Row = tuple[int, ...]
EVERYWHERE = -math.inf, math.inf


class JointTable:
    def __init__(self, mechanism: Mechanism, plan: Plan) -> None:
        self.mechanism, self.plan = mechanism, plan
        self.links = {
            link: k for k, link in enumerate(plan.frames)
        }  # in the order of their placing
        self.pins = {
            point: sorted(holders, key=self.links.__getitem__)
            for point in mechanism.points
            if (holders := mechanism.holders(point))[1:]
        }
        ends = [(False, pin, link) for pin in self.pins for link in mechanism.holders(pin)]
        ends += [
            (True, name, link)
            for name, s in mechanism.sliders.items()
            for link in (s.link, s.guide)
        ]
        self.slots = {end: k for k, end in enumerate(ends)}  # whether a slider, its name, the link

    def _tie(self, is_slider: bool, joint: str, link: str, host: str) -> Row:
        if is_slider:
            node, _, tail, head = self.plan.tracks[joint]
        else:
            node, tail, head = self.plan.nodes[joint], 0, 0
        slots = self.slots[is_slider, joint, link], self.slots[is_slider, joint, host]
        return self.links[link], self.links[host], node, tail, head, *slots

    @cached_property
    def ties(self) -> list[Row]:
        """Each joint, with the link that is placed later hanging on the other."""
        ties = [
            self._tie(False, pin, link, host)
            for pin, (host, *others) in self.pins.items()
            for link in others
        ]
        for name, slider in self.mechanism.sliders.items():
            host, link = sorted((slider.link, slider.guide), key=self.links.__getitem__)
            ties.append(self._tie(True, name, link, host))
        return ties

    @cached_property
    def steps(self) -> list[Row]:
        """A link that the input moves by itself is no dyad: it has just one tie."""
        plan, steps = self.plan, list[Row]()
        firsts = {
            min(self.links[link] for link in dyad.links)
            for dyad in plan.dyads
            if plan.steps[dyad.step, op.FIRST] != op.STRUT
        }
        for link in range(1, len(self.links) - len(plan.unsolved)):
            own = sorted(
                (k for k, tie in enumerate(self.ties) if tie[0] == link),
                key=lambda k: self.ties[k][1],
            )
            if link - 1 in firsts:  # the second link of a dyad has the middle tie too
                steps[-1] = (own[0], steps[-1][0], own[1])
            else:
                steps.append((own[0], -1, -1))
        return steps

    def _holder(self, point: str) -> int:
        return self.links[self.mechanism.holders(point)[0]]

    def _apart(self, tail: str, head: str) -> Row:
        nodes = self.plan.nodes
        return self._holder(head), self._holder(tail), nodes[head], nodes[tail], nodes[head], APART

    def _along(self, name: str) -> Row:
        slider, (node, _, tail, head) = self.mechanism.sliders[name], self.plan.tracks[name]
        return self.links[slider.link], self.links[slider.guide], node, tail, head, ALONG

    def _load(self, load: Load, metre: float) -> tuple[Row, list[float]]:
        if load.point:
            row = self._holder(load.point), -1, self.plan.nodes[load.point], 0, 0, FORCE
            return row, [*np.ravel(load.force or 0), 0.0]
        if load.slider:
            return self._along(load.slider), [*np.ravel(load.force or 0), 0.0, 0.0]
        return (self.links[load.link or ""], -1, 0, 0, 0, TORQUE), [
            (load.torque or 0) / metre,
            0.0,
            0.0,
        ]

    def model(self, loading: Loading, drive: Port) -> DynamicModel:
        """Its first loads are the springs, and its last is the effort of one input."""
        rows = [self._apart(*spring.between) for spring in loading.springs]
        values = [
            [*(np.mean(getattr(s, key)) for key in SPRING_KEYS), *EVERYWHERE]
            for s in loading.springs
        ]
        for load in loading.loads:
            row, sizes = self._load(load, loading.metre)
            rows.append(row)
            values.append([*sizes, *(load.input or EVERYWHERE)])
        if drive.link:
            rows.append((self.links[drive.link], 0, 0, 0, 0, TORQUE))
        else:
            rows.append(
                self._apart(*drive.between) if drive.between else self._along(drive.slider or "")
            )
        masses = loading.masses.values()
        return DynamicModel(
            np.array(list(self.plan.frames.values()), np.int64),
            np.array(self.ties, np.int64),
            np.array(self.steps, np.int64).reshape(-1, 3),
            np.array([self.links[link] for link in loading.masses], np.int64),
            np.array([(m.mass, m.inertia / loading.metre**2) for m in masses], float).reshape(
                -1, 2
            ),
            np.array([mass.centre for mass in masses], complex),
            np.array(rows, np.int64),
            np.array([*values, [drive.sense, 0, 0, *EVERYWHERE]], float),
            np.array([loading.gravity.real, loading.gravity.imag]),
            loading.metre,
        )

    def balance(
        self, inputs: Floats, at: Floats, velocity: Floats, acceleration: Floats
    ) -> Dynamics:
        wrenches, reactions = (
            np.empty((len(rows), 3, len(inputs))) for rows in (self.links, self.slots)
        )
        effort, passing = np.empty(len(inputs)), np.empty((3, len(inputs)))
        return Dynamics(inputs, at, velocity, acceleration, wrenches, reactions, effort, passing)
