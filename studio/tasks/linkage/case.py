"""A layout with its senses chosen: the unit that kernels and local searches work on."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.mechanism import Mechanism
from studio.tasks.linkage.descent import MEASURE, run
from studio.tasks.linkage.fit import NO_ERRORS, Fit, Work, allocate, rebased
from studio.tasks.linkage.keys import Limits
from studio.tasks.linkage.layout import PHASE, SPAN, Layout
from studio.tasks.linkage.target import Target

# Steps across the working range. Extremes come from parabolas, so few steps give many digits.
SCREEN, SEARCH, FINISH, RECHECK = 36, 72, 720, 3600
# A dyad counts as assembled up to this cosine, 0.08° short of a dead point.
ASSEMBLED = 1 - 1e-6


@dataclass(frozen=True)
class Case:
    layout: Layout
    senses: tuple[int, int]  # of the input and the output
    columns: Ints  # where the layout's variables are in a design
    target: Target
    limits: Limits

    @cached_property
    def working_range(self) -> tuple[float, float]:
        """The inputs over which limits hold. Untimed, it may end sooner, at the span variable."""
        start, inputs, drive = self.target.start, self.target.inputs, self.layout.drawing.input
        if inputs is None or self.limits.full_turn:
            return start, start + 360
        if self.layout.drawing.cylinder_pins:
            return start, float(inputs.max())
        if drive.slider:
            return min(start, drive.value), max(float(inputs.max()), drive.value)
        return start, min(float(inputs.max()), start + 360)

    @cached_property
    def cosine_limit(self) -> float:
        return min(math.cos(math.radians(self.limits.min_transmission_angle or 0)), ASSEMBLED)

    @cached_property
    def _drives(self) -> dict[int, Complexes]:
        return {}

    def _drive(self, inputs: Floats) -> Complexes:
        if unit := self.layout.plan.travel_unit:
            travel = self.senses[0] * (inputs - self.layout.drawing.input.value)
            return np.asarray(1 + travel / unit, complex)
        return np.exp(1j * self.senses[0] * np.radians(inputs - self.target.start))

    @cached_property
    def _fit(self) -> Fit:
        layout, plan, target = self.layout, self.layout.plan, self.target
        points = np.array(list(layout.drawing.points.values()))
        low, high = self.working_range
        gains = [(1.0, 1.0), (1.0, 1.0), (1.0, math.radians(target.angle_length))]
        shortest, longest = self.limits.link_length or (0.0, 0.0)
        return Fit(
            steps=plan.steps,
            base=plan.blended(layout.still - points),
            basis=layout.moves @ plan.blend.T,
            gauges=np.array(plan.gauges, float).reshape(-1, 5),
            gauged=np.empty((0, 0), complex),
            stations=np.empty((2, 0), np.int64),
            first=0,
            box=np.vstack([layout.bounds, layout.scale]),
            readings=layout.readings(target),
            gains=np.array(gains if target.floating else [(self.senses[1], 1.0)], float),
            wanted=target.wanted,
            weights=target.weights,
            pairs=np.array(list(plan.nodes.values()))[layout.pairs],
            cosine_limit=self.cosine_limit,
            ratio=float(self.limits.max_length_ratio or 0),
            shortest=float(shortest),
            longest=float(longest),
            sectors=1,
            sweep=self.senses[0] * (1.0 if layout.index(SPAN) >= 0 else high - low),
            span=layout.index(SPAN),
            phase=layout.index(PHASE),
            periodic=bool(high - low == 360 and layout.index(SPAN) < 0 and not plan.travel_unit),
            refinements=0,
            paired=target.paired,
        )

    def prepare(
        self, steps: int, target: Target | None = None, sectors: int = 1
    ) -> tuple[Fit, Work]:
        """Arrays for one thread, to measure against the target or a stand-in for it."""
        target = target or self.target
        fit = self._fit._replace(
            **rebased(self._fit, self._fit.basis),
            stations=self._stations(target, steps),
            first=0 if target.inputs is None else int(target.inputs.argmin()),
            wanted=np.array(target.wanted, order="C"),
            weights=np.array(target.weights),
            sectors=sectors,
            refinements=0 if target.inputs is not None else 1 if steps == SCREEN else 6,
        )
        if steps not in self._drives:
            self._drives[steps] = self._drive(np.linspace(*self.working_range, steps + 1))
        inputs = np.zeros(len(target.weights)) if target.inputs is None else target.inputs
        return fit, allocate(fit, self._drives[steps], self._drive(inputs))

    def _stations(self, target: Target, steps: int) -> Ints:
        if target.kind != "angle" or target.inputs is None:
            return np.empty((2, 0), np.int64)
        low, high = self.working_range
        laps = np.floor((target.inputs - low) / 360) * (not self.layout.plan.travel_unit)
        poses = (target.inputs - low - 360 * laps) * steps / (high - low)
        return np.array([poses.round().clip(0, steps), laps], np.int64)

    def summary(self, points: Floats, steps: int) -> Floats:
        """(point, 5): see `measure.summarise`."""
        out = np.empty((len(points), 5))
        fit, work = self.prepare(steps, self.target.padded)
        unlimited = fit._replace(ratio=0.0, shortest=0.0, longest=0.0)  # spares the length margins
        run(unlimited, work, MEASURE, points, out, NO_ERRORS)
        return out

    def errors(self, points: Floats, target: Target) -> Floats:
        """(point, reading, target point), unweighted."""
        fit, work = self.prepare(SEARCH, target)
        errors = np.empty((len(points), *target.wanted.shape))
        plain = fit._replace(weights=np.ones(len(target.weights)), paired=False)
        run(plain, work, MEASURE, points, np.empty((len(points), 5)), errors)
        return errors

    def local(self, designs: Floats) -> Floats:
        return np.ascontiguousarray(designs[..., self.columns])

    def mechanism(self, x: Floats) -> Mechanism:
        return self.layout.mechanism(x, self.target, self.senses)
