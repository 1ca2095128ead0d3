"""Puts a linkage problem together, with sensitivity to tolerances where that is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studio.arrays import Floats
from studio.problem import Constraint, Objective, Problem
from studio.tasks.extended import Extended
from studio.tasks.linkage.keys import LinkageKeys
from studio.tasks.linkage.problem import LinkageProblem
from studio.tasks.linkage.target import Target
from studio.tasks.linkage.tolerance import sensitivity


@dataclass(frozen=True)
class _Sensitivities:
    """The added objective and the added margin, whichever are wanted."""

    problem: LinkageProblem

    def __call__(self, designs: Floats) -> Floats:
        keys = self.problem.keys
        assert keys.tolerances
        cases = map(self.problem.case, designs)
        values = np.array(
            [
                sensitivity(c, c.local(d), keys.tolerances)
                for c, d in zip(cases, designs, strict=True)
            ]
        )
        limit = keys.constraints.max_sensitivity
        return np.transpose(
            [values] * ("sensitivity" in keys.objective) + ([limit - values] if limit else [])
        )


def linkage_problem(keys: LinkageKeys, target: Target, notes: Sequence[str] = ()) -> Problem:
    problem = LinkageProblem(keys, target)
    problem.definition, problem.notes = keys.record(), notes
    limit = keys.constraints.max_sensitivity
    objectives = [Objective("sensitivity", target.unit)] * ("sensitivity" in keys.objective)
    constraints = [Constraint("max_sensitivity", target.unit, limit)] if limit else []
    if not (objectives or constraints):
        return problem
    return Extended(
        problem, [*problem.objectives, *objectives], constraints, _Sensitivities(problem)
    )
