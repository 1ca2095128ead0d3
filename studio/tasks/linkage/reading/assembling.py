"""Puts a linkage problem together from its keys and its target."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.kinematics.gravity import weight_notes
from studio.tasks.extended import Extended
from studio.tasks.linkage.evaluation.criteria import Criteria
from studio.tasks.linkage.evaluation.limit import (
    ErrorLimit,
    LinkageLimit,
    has_derivatives,
)
from studio.tasks.linkage.evaluation.rules import SEARCH
from studio.tasks.linkage.keys.linkage import LinkageKeys
from studio.tasks.linkage.layouts.drafting import draft
from studio.tasks.linkage.layouts.layout import Layout
from studio.tasks.linkage.layouts.room import Room
from studio.tasks.linkage.limits import LIMITS
from studio.tasks.linkage.limits.built import Scatter
from studio.tasks.linkage.limits.peaks import PeakLimit
from studio.tasks.linkage.limits.roles import Checking, Confining
from studio.tasks.linkage.objectives import OBJECTIVES
from studio.tasks.linkage.objectives.base import LinkageObjective, SmoothObjective
from studio.tasks.linkage.objectives.shape import ShapeDistance
from studio.tasks.linkage.objectives.simplest import Simplest
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.linkage.reading.assuming import assume, notes_on
from studio.tasks.linkage.reading.keys import ProblemKeys
from studio.tasks.linkage.search.design_space import DesignSpace
from studio.tasks.linkage.strategies.exact import MOST_POSES, ExactSynthesis
from studio.tasks.linkage.strategies.fitting import Fitting
from studio.tasks.linkage.strategies.shaping import Shaping
from studio.tasks.linkage.strategies.simplifying import Simplifying
from studio.tasks.linkage.targets.base import Target


@dataclass(frozen=True)
class _ByDifferences:
    """The values of the objectives that have no derivatives of their own, and then such margins."""

    problem: LinkageProblem
    goals: list[LinkageObjective]
    limits: list[LinkageLimit]

    def __call__(self, designs: Floats) -> Floats:
        table = np.empty((len(designs), len(self.goals) + len(self.limits)))
        for configuration, rows, points in self.problem.space.split(designs):
            figures = self.problem.criteria.figures(configuration, points, SEARCH)
            columns = [goal.value(figures) for goal in self.goals]
            table[rows] = np.transpose(columns + [limit.least(figures) for limit in self.limits])
        return table


def _check_purpose(
    target: Target, goals: Sequence[LinkageObjective], limits: Sequence[LinkageLimit]
) -> None:
    fits = any(goal.fits for goal in goals)
    if fits and not target.weights.any():
        raise InputError(
            "objective: the target is only a range, so there is no error to lessen. Choose another, such as "
            '"effort", or give the target an `output`.'
        )
    if target.weights.any() and not (fits or any(isinstance(k, ErrorLimit) for k in limits)):
        raise InputError(
            "objective: nothing holds the linkage to its target. "
            "Add max_error, max_rms_error or max_built_rms_error under [constraints]."
        )


def _layouts(
    keys: LinkageKeys, target: Target, limits: Sequence[LinkageLimit]
) -> tuple[list[Layout], list[str]]:
    """Less the types that some limit rules out, and a note of those. It is an error if that is all."""
    room = Room()
    for limit in limits:
        if isinstance(limit, Confining):
            limit.confine(room)
    kept, refusals = [], {}
    for layout in draft(keys, target, room):
        try:
            for limit in limits:
                if isinstance(limit, Checking):
                    limit.check(layout)
            kept.append(layout)
        except InputError as error:
            refusals[layout.name] = error
    if not refusals:
        return kept, []
    name, cause = next(iter(refusals.items()))
    if not kept:
        raise cause
    if len(refusals) > 1:
        return kept, [f"{len(refusals)} types are not searched, such as {name}. {cause}"]
    return kept, [f"The type {name} is not searched. {cause}"]


def _criteria(
    keys: LinkageKeys,
    target: Target,
    goals: Sequence[LinkageObjective],
    limits: Sequence[LinkageLimit],
) -> Criteria:
    peaks = [kind for kind in LIMITS if issubclass(kind, PeakLimit) and kind.is_metric(keys)]
    gauges = [*(kind.gauge(keys, target) for kind in peaks), *(g for o in goals for g in o.gauges)]
    scatter = Scatter(keys, target) if keys.tolerances else None
    errors = [limit for limit in limits if isinstance(limit, ErrorLimit)]
    is_built = any(goal.is_built for goal in goals) or any(limit.is_built for limit in errors)
    return Criteria(
        list(filter(has_derivatives, limits)),
        list({gauge.name: gauge for gauge in [*gauges, scatter] if gauge}.values()),
        scatter if is_built else None,
    )


def _check_scale(keys: LinkageKeys, target: Target, layout: Layout, limits: Criteria) -> None:
    """Tolerances matter less in a larger copy of a function generator, so something must bound it."""
    if target.has_scale or not (limits.scatter and keys.has_crank and layout.room):
        return
    if not (any(limit.has_scale for limit in limits.limits) or keys.given.has_both_pivots):
        raise InputError(
            "constraints: the error as built depends on the linkage's size, but nothing sets that. "
            "Add max_size or link_length, or name a `process` at the top of the file."
        )


def _strategy(
    keys: LinkageKeys, target: Target, goals: Sequence[LinkageObjective], criteria: Criteria
) -> type[Fitting]:
    if isinstance(goals[0], Simplest):
        return Simplifying
    if goals[0].fits and isinstance(goals[0], ShapeDistance):
        return Shaping
    is_exact = keys.task == "motion" and len(target.weights) <= MOST_POSES
    is_plain = goals[0].fits and not (goals[1:] or criteria.scatter)
    return ExactSynthesis if is_exact and is_plain else Fitting


def linkage_problem(keys: ProblemKeys, target: Target, notes: Sequence[str] = ()) -> Problem:
    assumed = assume(keys, target)
    if Simplest.name in keys.objective and not (
        keys.mechanism or "linkage" in keys.model_fields_set
    ):
        keys.linkage = [assumed.setdefault("linkage", "any")]
    goals = [OBJECTIVES[name](keys, target) for name in keys.objective]
    limits = [limit for kind in LIMITS for limit in kind.given(keys, target)]
    _check_purpose(target, goals, limits)
    if not isinstance(first := goals[0], SmoothObjective):
        raise InputError(
            f"objective: {first.name} can't be the first objective. "
            f'Put another before it, as in ["rms", "{first.name}"].'
        )
    smooth = [goal for goal in goals if isinstance(goal, SmoothObjective)]
    criteria = _criteria(keys, target, goals, limits)
    layouts, left_out = _layouts(keys, target, limits)
    _check_scale(keys, target, layouts[0], criteria)
    measured = *limits, *criteria.gauges, *(goal.watched for goal in smooth if goal.watched)
    fills_range = bool(keys.actuator) or any(limit.needs_last_target for limit in measured)
    space = DesignSpace(layouts, keys, target, fills_range)
    problem = _strategy(keys, target, goals, criteria)(keys, space, smooth, criteria)
    gravity = keys.loading(layouts[0].drawing, 1).gravity
    weights = (
        [] if keys.gravity == (0, 0) else weight_notes(gravity, keys.has_masses, keys.length_unit)
    )
    problem.definition = keys.record()
    problem.notes = [*notes, *keys.notes, *notes_on(keys, assumed), *left_out, *weights]
    problem.assumed = assumed
    rest = _ByDifferences(
        problem,
        [goal for goal in goals if goal not in smooth],
        [limit for limit in limits if not has_derivatives(limit)],
    )
    if not (rest.goals or rest.limits):
        return problem
    constraints = [limit.constraint(problem.unit) for limit in rest.limits]
    return Extended(problem, [goal.objective for goal in goals], constraints, rest)
