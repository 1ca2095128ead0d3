"""What errors of manufacture and play do to one design: to first order, and in whole builds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from studio.core.arrays import Complexes, Floats
from studio.kinematics.planar.model.deviations import Deviations
from studio.kinematics.planar.model.holes import Fit
from studio.tasks.linkage.evaluation.configuration import Configuration
from studio.tasks.linkage.evaluation.dead_centres import POSES, strokes_and_ratios
from studio.tasks.linkage.evaluation.evaluator import Evaluator
from studio.tasks.linkage.evaluation.figures import Figures
from studio.tasks.linkage.evaluation.limit import RuledLimit
from studio.tasks.linkage.evaluation.rules import FINISH, SEARCH
from studio.tasks.linkage.evaluation.wanted import FREE
from studio.tasks.linkage.layouts.layout import SPAN
from studio.tasks.linkage.targets.base import OFFSET, Target

POINTS = 400  # of the target, at most


class ToleranceSamples:
    """Copies of a design, each made with small errors and assembled at the same input."""

    def __init__(self, configuration: Configuration, x: Floats, points: int = POINTS) -> None:
        mechanism = configuration.mechanism(x)
        if configuration.layout.constructed:
            configuration = replace(configuration, layout=configuration.layout.frozen(x, mechanism))
        self.configuration, self.x = configuration, x
        self.target = configuration.target.thinned(points)
        self.deviations = Deviations(mechanism)
        self.offset = configuration.layout.index(OFFSET)
        self._at_targets = self._evaluator(SEARCH, self.target.plain)
        self.slopes = self._effects(self._at_targets)  # of the errors: (deviation, reading, point)
        self.inputs = self._at_targets.inputs
        is_untimed = self.target.inputs is None
        self.effects = self.slopes - self._along(self.slopes) if is_untimed else self.slopes

    @cached_property
    def _moves(self) -> Complexes:
        """(deviation, node). A guide turns with its link, wherever the holes in that link are."""
        layout, sliders = self.configuration.layout, self.deviations.mechanism.sliders
        moves, (drawn,) = self.deviations.moves @ layout.plan.blend.T, layout.drawn(self.x[None])
        for axis, start, node in layout.plan.pointers:
            if axis in sliders:
                turns = self.deviations.turns(sliders[axis].guide)
                moves[:, node] = moves[:, start] + 1j * turns * (drawn[node] - drawn[start])
        return np.asarray(moves)

    def _evaluator(
        self, steps: int, target: Target, limits: Sequence[RuledLimit] = ()
    ) -> Evaluator:
        return Evaluator(self.configuration, steps, limits, target, moves=self._moves)

    def _effects(self, evaluator: Evaluator) -> Floats:
        x = np.pad(self.x, (0, len(self._moves)))
        jacobian = evaluator.linearise(x, True).errors[1].T
        effects = jacobian[len(self.x) :].copy()
        if self.offset >= 0:  # readings count from the drawing, which shifts too
            effects += np.outer(self.deviations.zero_shifts, jacobian[self.offset])
        return effects.reshape(len(effects), *evaluator.target.wanted.shape)

    def _along(self, changes: Floats) -> Floats:
        """Their parts in the direction of travel, which do no harm to a target without timing."""
        tangents = self._at_targets.state.timing.tangents
        ways = tangents / (np.linalg.norm(tangents, axis=0) + 1e-300)
        return np.asarray(np.sum(changes * ways, axis=1, keepdims=True) * ways)

    def _standing_in(self, inputs: Floats) -> Target:
        """A target with these inputs, that wants the middle of the real one."""
        middle = self.target.wanted.mean(axis=1, keepdims=True)
        even = self.target.plain.taken(np.zeros(len(inputs), np.int64), np.ones(len(inputs)))
        none = np.empty(0, np.int64)
        return replace(even, wanted=middle + 0 * inputs, inputs=inputs, rates=none, loose=none)

    def swept(self, steps: int) -> tuple[Floats, Floats]:
        """Even inputs over the working range, and the effects there."""
        low, high = self.configuration.working_range
        high = self.inputs[-1] if self.configuration.layout.index(SPAN) >= 0 else high
        inputs = np.linspace(low, high, steps + 1)
        return inputs, self._effects(self._evaluator(SEARCH, self._standing_in(inputs)))

    def scatters(self, fit: Fit, readings: int | None = None) -> Floats:
        """At each target point, unweighted: of all the readings, or of so many."""
        squares = np.sum(self.effects[:, :readings] ** 2, axis=1)
        return np.asarray(np.sqrt(self.deviations.variances(fit) @ squares))

    def scatter(self, fit: Fit) -> float:
        return float(np.linalg.norm(self.weights * self.scatters(fit)) / self.target.count**0.5)

    def _points(self, deviations: Floats) -> Floats:
        points = np.hstack([np.tile(self.x, (len(deviations), 1)), deviations])
        if self.offset >= 0:
            points[:, self.offset] += deviations @ self.deviations.zero_shifts
        return points

    def measure(
        self, deviations: Floats, limits: Sequence[RuledLimit] = ()
    ) -> tuple[Figures, Floats]:
        """For (build, deviation): each build's figures, and its errors (build, target point)."""
        points = self._points(deviations)
        errors = np.empty((len(points), *self.target.wanted.shape))
        figures = self._evaluator(FINISH, self.target.plain, limits).figures(points, errors)
        if self.target.inputs is None:  # a build finds its own inputs, but not those at the ends
            state = self._at_targets.state
            errors -= self._along(errors - state.errors.values) * (1 - state.timing.inputs[FREE])
        misses = np.linalg.norm(errors, axis=1) if self.target.floating else errors[:, 0]
        weighted = abs(misses * self.weights)
        squares, largest = np.sum(weighted**2, axis=1), weighted.max(axis=1)
        return replace(figures, targets=self.target.count, squares=squares, largest=largest), misses

    def strokes_and_ratios(self, deviations: Floats) -> tuple[Floats, Floats]:
        """Of each build, in a stroke task."""
        target = self._standing_in(self.target.start + 360 * np.arange(POSES) / POSES)
        errors = np.empty((len(deviations), 1, POSES))
        self._evaluator(SEARCH, target).figures(self._points(deviations), errors)
        return strokes_and_ratios(errors[:, 0])

    @cached_property
    def weights(self) -> Floats:
        return (
            np.ones(len(self.target.weights)) if self.target.paired else self.target.given_weights
        )
