"""A layout with its senses chosen, and its limits: the unit that searches work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.tasks.linkage.evaluation.evaluator import SEARCH, reused
from studio.tasks.linkage.evaluation.state import Variables, Wanted
from studio.tasks.linkage.evaluation.survey import Figures
from studio.tasks.linkage.layouts.construction import packed
from studio.tasks.linkage.layouts.layout import PHASE, SPAN, Layout
from studio.tasks.linkage.targets.base import OFFSET, Target

if TYPE_CHECKING:
    from studio.tasks.linkage.limits.base import Limit
    from studio.tasks.linkage.limits.forces import ForceLimit


@dataclass(frozen=True, eq=False)
class Configuration:
    layout: Layout
    senses: tuple[int, int]  # of the input and the output
    columns: Ints  # where the layout's free variables are in a design
    target: Target
    limits: Sequence["Limit"]
    full_turn: bool
    gauges: Sequence["ForceLimit"] = ()  # they only measure, for the metrics
    watched: Sequence["Limit"] = ()  # and these, for the objectives
    fills_range: bool = False  # an untimed target's last point is at the end of the working range

    @cached_property
    def working_range(self) -> tuple[float, float]:
        """The inputs over which limits hold. Untimed, it may end sooner, at the span variable."""
        start, inputs, drawing = self.target.start, self.target.inputs, self.layout.drawing
        if inputs is None and self.layout.stroke:
            return start, start + self.layout.stroke
        if inputs is None or self.full_turn:
            return start, start + 360
        if drawing.cylinder_pins:
            return start, float(inputs.max())
        if drawing.input.slider:
            return min(start, drawing.input.value), max(float(inputs.max()), drawing.input.value)
        return start, min(float(inputs.max()), start + 360)

    @cached_property
    def is_periodic(self) -> bool:
        low, high = self.working_range
        return (
            high - low == 360 and self.layout.index(SPAN) < 0 and not self.layout.plan.travel_unit
        )

    @property
    def is_cut(self) -> bool:
        """The trace is only a part of the crank's turn."""
        return self.full_turn and not self.target.is_closed

    @property
    def extent(self) -> tuple[float, float]:
        inputs = self.target.inputs
        if inputs is None or self.target.is_closed or np.ptp(inputs) >= np.ptp(self.working_range):
            return 0.0, 1.0
        return self.pose_at(float(inputs.min())), self.pose_at(float(inputs.max()))

    def ruled(self, *bounds: "Limit") -> list["Limit"]:
        """The limits that have rows. Of two that measure one thing, the later stands for both."""
        return list(
            {limit.measures: limit for limit in (*self.limits, *bounds) if limit.measures}.values()
        )

    def figures(self, points: Floats, steps: int) -> Figures:
        surveyed = [
            limit for limit in (*self.limits, *self.gauges, *self.watched) if limit.is_surveyed
        ]
        return reused(self, steps, surveyed, self.target.padded).figures(points)

    def errors(self, points: Floats, target: Target) -> Floats:
        """(point, reading, target point), unweighted."""
        errors = np.empty((len(points), *target.wanted.shape))
        reused(self, SEARCH, (), target.plain).figures(points, errors)
        return errors

    def local(self, designs: Floats) -> Floats:
        return self.whole(designs.take(self.columns, axis=-1))

    def whole(self, free: Floats) -> Floats:
        """All of the layout's variables, from those that are free."""
        if not self.layout.pinned:
            return free
        x = np.tile(self.layout.box[0], (*free.shape[:-1], 1))
        x[..., self.layout.free] = free
        return x

    def pose_at(self, value: float) -> float:
        """Where an input lies in the working range, from 0 to 1."""
        low, high = self.working_range
        return (value - low if value <= high else (value - low) % 360) / (high - low)

    def mechanism(self, x: Floats) -> Mechanism:
        return self.layout.mechanism(x, self.target, self.senses)

    def drive_at(self, inputs: Floats) -> Floats:
        """(2, pose): where the DRIVE node is."""
        if unit := self.layout.plan.travel_unit:
            travel = self.senses[0] * (inputs - self.layout.drawing.input.value)
            return np.array([1 + travel / unit, 0 * travel])
        angles = self.senses[0] * np.radians(inputs - self.target.start)
        return np.array([np.cos(angles), np.sin(angles)])

    def drive(self, steps: int) -> Floats:
        return self.drive_at(np.linspace(*self.working_range, steps + 1))

    def variables(self, moves: Complexes | None) -> Variables:
        layout, (low, high) = self.layout, self.working_range
        basis = (
            layout.basis
            if moves is None
            else np.vstack([layout.basis, moves @ layout.plan.blend.T])
        )
        return Variables(
            np.zeros(len(basis)),
            layout.box,
            layout.base,
            basis.copy(),  # kernels write to it
            packed(layout.constructions, layout.spread, basis),
            layout.index(PHASE),
            layout.index(SPAN),
            float(self.senses[0] * (1 if layout.index(SPAN) >= 0 else high - low)),
            float(layout.plan.travel_unit),
        )

    @cached_property
    def _readings(self) -> tuple[Ints, Floats]:
        layout = self.layout
        readings = self.target.readings(layout.drawing, layout.plan, layout.index(OFFSET))
        return np.array(readings, np.int64), np.array(self.target.gains(self.senses[1]), float)

    def wanted(self, target: Target, steps: int) -> Wanted:
        """The target, or a stand-in for it."""
        stations, first = np.empty((2, 0), np.int64), 0
        if target.counts_turns and target.inputs is not None:
            low, high = self.working_range
            laps = np.floor((target.inputs - low) / 360) * (not self.layout.plan.travel_unit)
            poses = (target.inputs - low - 360 * laps) * (steps / (high - low)) + 0.5
            stations, first = (
                np.array([np.minimum(poses, steps), laps], np.int64),
                target.leader,
            )
        values, weights = (np.ascontiguousarray(a, float) for a in (target.wanted, target.weights))
        return Wanted(*self._readings, values, weights, stations, first, target.relative)
