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


def _design(problem: Problem, values: Record) -> Floats:
    design: Floats = problem.sample(1)[0]
    for k, variable in enumerate(problem.variables):
        value = values.get(variable.name)
        if value in variable.choices:
            design[k] = variable.choices.index(value)
        elif isinstance(value, int | float) and not variable.choices:
            design[k] = min(max(value, variable.low), variable.high)
    return design


def _onto_pivots(values: Record, drawing: Record) -> Record | None:
    """A linkage moved whole to meet the first two pivots that a drawing has elsewhere, if any."""
    was = {
        point: complex(values[f"{point}.x"], values[f"{point}.y"])
        for point in drawing.get("points", ())
        if {f"{point}.x", f"{point}.y"} <= values.keys()
    }
    now = {p: complex(*drawing["points"][p]) for p in was if p in drawing["links"]["ground"]}
    if not (moved := [point for point in now if not np.isclose(now[point], was[point])]):
        return None
    first, second = moved[0], moved[1 if len(moved) > 1 else 0]
    turn = (now[second] - now[first]) / apart if (apart := was[second] - was[first]) else 1
    return values | {
        f"{point}.{axis}": ((now[first] + turn * (place - was[first])) / unit).real
        for point, place in was.items()
        for axis, unit in (("x", 1), ("y", 1j))
    }


def _start(problem: Problem, solution: Solution) -> Floats:
    values = _values(solution)
    design = _design(problem, values)
    if (moved := _onto_pivots(values, problem.mechanism(design) or {})) is None:
        return design
    designs = np.array([design, _design(problem, moved)])
    errors = problem.evaluate(designs).metrics.get("rms_error", np.zeros(2))
    return np.asarray(designs[int(errors[1] < errors[0])])


def warm_starts(problem: Problem, solutions: Sequence[Solution], run: int) -> Floats:
    names = {variable.name for variable in problem.variables}
    designs = [_start(problem, one) for one in solutions if one["variables"].keys() & names]
    if not designs:
        raise InputError(f"run {run} has no designs with this problem's variables. Choose another.")
    return np.array(designs)
