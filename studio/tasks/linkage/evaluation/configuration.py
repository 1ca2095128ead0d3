"""A layout with its senses chosen: the unit that searches work on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.assur.steps import DRIVE
from studio.kinematics.planar.model.mechanism import Mechanism
from studio.kinematics.planar.solving.poses import dial_at
from studio.tasks.linkage.evaluation.state import Variables
from studio.tasks.linkage.evaluation.wanted import Wanted
from studio.tasks.linkage.layouts.construction import packed
from studio.tasks.linkage.layouts.layout import PHASE, SPAN, Layout
from studio.tasks.linkage.targets.base import OFFSET, Target


@dataclass(frozen=True, eq=False, kw_only=True)
class Configuration:
    layout: Layout
    senses: tuple[int, int]  # of the input and the output
    columns: Ints  # where the layout's free variables are in a design
    target: Target
    full_turn: bool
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

    def drive(self, at: Floats, inputs: Floats) -> None:
        """Set the input's dial in a field."""
        if unit := self.layout.plan.travel_unit:
            travels = (inputs - self.layout.drawing.input.value) / unit
        else:
            travels = np.radians(inputs - self.target.start)
        at[DRIVE] = dial_at(self.senses[0] * travels, bool(unit))

    def variables(self, moves: Complexes | None) -> Variables:
        layout, basis = self.layout, self.layout.basis
        if moves is not None:
            basis = np.vstack([basis, moves])
        span = 1 if layout.index(SPAN) >= 0 else self.working_range[1] - self.working_range[0]
        return Variables(
            x=np.zeros(len(basis)),
            box=layout.box,
            base=layout.base,
            basis=basis.copy(),  # kernels write to it
            constructions=packed(layout.constructions, layout.spread, basis),
            phase=layout.index(PHASE),
            span=layout.index(SPAN),
            turn=float(self.senses[0] * span),
            travel_unit=float(layout.plan.travel_unit),
        )

    @property
    def output_reading(self) -> Ints:
        """The one that an analysis gives rates of: an angle or a travel, or else the point's."""
        output = self.layout.drawing.output
        return np.array(self._readings[0][-1 if output and output.has_reading else 0])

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
            stations = np.array([np.minimum(poses, steps), laps], np.int64)
            first = target.leader
        readings, gains = self._readings
        return Wanted(
            readings=readings,
            gains=gains,
            values=np.ascontiguousarray(target.wanted, float),
            weights=np.ascontiguousarray(target.weights, float),
            stations=stations,
            first=first,
            relative=target.relative,
        )
