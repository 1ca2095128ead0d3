"""Designs of one problem as starts for another, by the names of their variables."""

from collections.abc import Sequence

import numpy as np

from studio.core.arrays import Floats
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.core.results import Result, Solution
from studio.studies import families
from studio.tasks import family_part, task_of


def warm_starts(problem: Problem, solutions: Sequence[Solution], source: Result) -> Floats:
    """The solutions are of the run `source`, which may be of another task."""
    known_values = family_part(families.PLACE, source["task_family"], "known_values")
    family = task_of(problem.task, problem.definition).family
    start_from = family_part(families.PLACE, family, "start_from")
    names = {variable.name for variable in problem.variables}
    usable = [solution for solution in solutions if solution["variables"].keys() & names]
    if not usable:
        raise InputError(
            f"run {source['run']} has no designs with this problem's variables. Choose another."
        )
    return np.array([start_from(problem, known_values(solution)) for solution in usable])
