"""Turns designs into trials. A design that breaks the user's code fails alone."""

import math
from collections.abc import Callable

import numpy as np

from studio.core.arrays import Floats
from studio.core.problem import Evaluation, Problem, checked
from studio.core.trial import Trial


def failure(problem: Problem, design: Floats, cause: object) -> Trial:
    reason = f"{type(cause).__name__}: {cause}" if isinstance(cause, Exception) else cause
    stop = f"failed: {reason}"[:300]
    family = problem.families(design[None])[0]
    return Trial(
        "candidate", stop, False, math.inf, None, [], [], {}, design.tolist(), None, family, 1
    )


def judge(
    problem: Problem, designs: Floats, measure: Callable[[Floats], Evaluation] | None = None
) -> list[Trial]:
    """A trial for each design, by the dense recheck unless another measure is given."""
    try:
        measured = checked(problem, (measure or problem.recheck)(designs), len(designs))
    except Exception as error:
        if len(designs) == 1:
            return [failure(problem, designs[0], error)]
        return [judge(problem, design[None], measure)[0] for design in designs]
    feasible, failed = measured.feasible.tolist(), measured.failed.tolist()
    violations = problem.violations(measured)
    costs = np.where(feasible, problem.costs(measured), violations).tolist()
    metrics = {name: np.asarray(values).tolist() for name, values in measured.metrics.items()}
    rows = zip(
        violations.tolist(),
        measured.objectives.tolist(),
        measured.margins.tolist(),
        designs.tolist(),
        problem.families(designs),
        strict=True,
    )
    return [
        failure(problem, designs[k], "an objective or a constraint is not a finite number")
        if failed[k]
        else Trial(
            "candidate",
            "evaluated",
            feasible[k],
            costs[k],
            violation,
            objectives,
            margins,
            {name: values[k] for name, values in metrics.items() if math.isfinite(values[k])},
            design,
            None,
            family,
            1,
        )
        for k, (violation, objectives, margins, design, family) in enumerate(rows)
    ]
