"""Puts a linkage problem together from its keys and its target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.kinematics.gravity import weight_notes
from studio.tasks.extended import Extended
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.limits.base import Limit
from studio.tasks.linkage.objectives import OBJECTIVES
from studio.tasks.linkage.objectives.base import Goal
from studio.tasks.linkage.objectives.shape import ShapeError
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.linkage.search.exact import MOST_POSES, ChoosyProblem
from studio.tasks.linkage.search.shaping import ShapingProblem
from studio.tasks.linkage.targets.base import Target


@dataclass(frozen=True)
class _ByDifferences:
    """The values of the objectives that have no gradients of their own, and then such margins."""

    problem: LinkageProblem
    goals: list[Goal]
    limits: list[Limit]

    def __call__(self, designs: Floats) -> Floats:
        return np.array([self._row(design) for design in designs])

    def _row(self, design: Floats) -> list[float]:
        configuration = self.problem.configuration(design)
        figures = [goal.differenced for goal in self.goals] + [
            limit.differenced for limit in self.limits
        ]
        values = {
            figure: figure(configuration, configuration.local(design), self.problem.keys)
            for figure in filter(None, set(figures))
        }
        row = [values[figure] for figure in filter(None, figures)]
        margins = zip(self.limits, row[len(self.goals) :], strict=True)
        return row[: len(self.goals)] + [limit.value - value for limit, value in margins]


def linkage_problem(keys: LinkageKeys, target: Target, notes: Sequence[str] = ()) -> Problem:
    goals = [OBJECTIVES[name](keys, target) for name in keys.objective]
    limits = [limit for kind in LIMITS for limit in kind.given(keys, target)]
    if not target.weights.any() and any(goal.fits for goal in goals):
        raise InputError(
            "objective: the target is only a range, so there is no error to lessen. Choose another, such as "
            '"effort", or give the target an `output`.'
        )
    is_held = any(goal.fits for goal in goals) or any(limit.holds_to_target for limit in limits)
    if target.weights.any() and not is_held:
        raise InputError(
            "objective: nothing holds the linkage to its target. "
            "Add max_error or max_rms_error under [constraints]."
        )
    is_choosy = keys.task == "motion" and len(target.weights) <= MOST_POSES and not goals[1:]
    kind = LinkageProblem
    if goals[0].fits:
        kind = (
            ShapingProblem
            if goals[0].name == ShapeError.name
            else ChoosyProblem
            if is_choosy
            else kind
        )
    problem = kind(
        keys,
        target,
        [goal for goal in goals if not goal.differenced],
        [limit for limit in limits if not limit.differenced],
    )
    drawing = problem.configurations[0].layout.drawing
    weights = weight_notes(keys.loading(drawing, 1).gravity, keys.has_masses, keys.length_unit)
    problem.definition = keys.record()
    problem.notes = [*notes, *keys.notes, *problem.notes, *weights]
    goals = [goal for goal in goals if goal.differenced]
    limits = [limit for limit in limits if limit.differenced]
    if not (goals or limits):
        return problem
    return Extended(
        problem,
        [*problem.objectives, *(goal.objective for goal in goals)],
        [limit.constraint(problem.unit) for limit in limits],
        _ByDifferences(problem, goals, limits),
    )
