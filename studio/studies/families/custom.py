"""Designs that are only numbers."""

from studio.core.arrays import Floats, Record
from studio.core.problem import Problem
from studio.core.results import Solution
from studio.studies.designs import Found

FOUND = Found


def known_values(solution: Solution) -> Record:
    """What a design offers to another problem, by the names that its variables might have."""
    return dict(solution["variables"])


def start_from(problem: Problem, values: Record) -> Floats:
    """A design with as many of these values as the problem allows."""
    design: Floats = problem.sample(1)[0]
    for k, variable in enumerate(problem.variables):
        value = values.get(variable.name)
        if value in variable.choices:
            design[k] = variable.choices.index(value)
        elif isinstance(value, int | float) and not variable.choices:
            design[k] = min(max(value, variable.low), variable.high)
    return design
