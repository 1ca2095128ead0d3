"""Designs of one problem as starts for another, by the names of their variables."""

from collections.abc import Sequence

import numpy as np

from studio.core.arrays import Floats, Record
from studio.core.errors import InputError
from studio.core.problem import Problem
from studio.core.results import Solution


def _values(solution: Solution) -> Record:
    """What was fixed in its own problem may be a variable in the other."""
    values: Record = dict(solution)
    drawing = solution.get("mechanism", {})
    for point, xy in drawing.get("points", {}).items():
        values |= {f"{point}.{axis}": float(value) for axis, value in zip("xy", xy, strict=True)}
    if "linkage" in solution:
        drive, output = (drawing[port].get("sense", 1) for port in ("input", "output"))
        values["input_sense"] = "ccw" if drive > 0 else "cw"
        values["output_sense"] = "same" if drive == output else "opposite"
    return values | solution["variables"]


def carried(problem: Problem, solutions: Sequence[Solution], run: int) -> Floats:
    designs = []
    for solution in solutions:
        values, design = _values(solution), problem.sample(1)[0]
        for k, variable in enumerate(problem.variables):
            value = values.get(variable.name)
            if value in variable.choices:
                design[k] = variable.choices.index(value)
            elif isinstance(value, int | float) and not variable.choices:
                design[k] = min(max(value, variable.low), variable.high)
        if solution["variables"].keys() & {variable.name for variable in problem.variables}:
            designs.append(design)
    if not designs:
        raise InputError(f"run {run} has no designs with this problem's variables. Choose another.")
    return np.array(designs)
