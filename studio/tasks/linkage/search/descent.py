"""Levenberg-Marquardt on the errors plus penalties on broken limits: the screen for starts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from threading import get_ident
from typing import NamedTuple

import numpy as np

from studio.core.arrays import Floats
from studio.core.jit import ZERO, kernel, subroutine, summing
from studio.core.jit.declarations import call
from studio.core.jit.priming import Use
from studio.core.jit.struct import Struct
from studio.geometry.plane import TINY
from studio.tasks.linkage.evaluation.evaluator import Evaluator
from studio.tasks.linkage.evaluation.state import (
    LINEARISE_ERRORS,
    LINEARISE_MARGINS,
    MEASURE_ERRORS,
    PLACE,
    State,
    Variables,
)

# Columns of a descent's outcome.
ERROR, VIOLATION, PENALTY, SPENT = range(4)
LAG = 5  # steps that one Jacobian of the residuals serves for
SLIGHT = 0.05  # of the squared error: residuals with a smaller share don't steer a step


class Stage(NamedTuple):
    """One descent. `penalty` is in units of the error at its start; 0 ignores the errors."""

    iterations: int
    penalty: float
    tolerance: float = 0.0  # stop when steps gain less than this share
    clearance: float = 0.0  # margins are pushed this far inside
    floor: float = 0.0  # an error that is small enough, so that the penalty outlasts it


@dataclass(frozen=True)
class NormalEquations(Struct):
    matrix: Floats
    gradient: Floats
    factor: Floats  # Cholesky's
    step: Floats


@summing
def _sums(state: State, clearance: float) -> tuple[float, float]:
    """The mean squared error, and the squared violations."""
    errors, margins = state.errors.values, state.margins.values
    squares = broken = 0.0
    for c in range(len(errors)):
        for i in range(errors.shape[1]):
            squares += errors[c, i] ** 2
    for row in range(state.margins.penalised):
        broken += min(margins[row] - clearance, 0.0) ** 2
    for row in range(state.margins.penalised, len(margins)):
        squares += margins[row] ** 2
    return squares / errors.shape[1], broken


@summing
def _add_row(equations: NormalEquations, row: Floats, residual: float, weight: float) -> None:
    for a in range(len(row)):
        if row[a] != 0:
            equations.gradient[a] += weight * row[a] * residual
            for b in range(a + 1):
                equations.matrix[a, b] += weight * row[a] * row[b]


@summing
def _form(state: State, equations: NormalEquations, fitting: float, weight: float) -> None:
    matrix, gradient = equations.matrix, equations.gradient
    errors, jacobian, margins = state.errors.values, state.errors.jacobian, state.margins
    readings, targets = errors.shape
    share, clearance = fitting / targets, margins.seeds.below[0]
    for a in range(len(matrix)):
        total = 0.0
        for c in range(readings if fitting else 0):
            row = jacobian[a, c * targets :]
            for i in range(targets):
                total += row[i] * errors[c, i]
        gradient[a] = share * total
        for b in range(a + 1):
            total = 0.0
            for i in range(jacobian.shape[1] if fitting else 0):
                total += jacobian[a, i] * jacobian[b, i]
            matrix[a, b] = share * total
    for k in range(margins.penalised):
        if margins.values[k] < clearance:
            _add_row(equations, margins.jacobian[k], margins.values[k] - clearance, weight)
    for k in range(margins.penalised, len(margins.values)):
        _add_row(equations, margins.jacobian[k], margins.values[k], share)


@subroutine
def _step(equations: NormalEquations, variables: Variables, x: Floats, damping: float) -> float:
    """Solve the damped equations by Cholesky, and step from x. Return the gain they predict."""
    factor, gradient, step = equations.factor, equations.gradient, equations.step
    low, high, scale = variables.box[0], variables.box[1], variables.box[2]
    for a in range(len(x)):
        for b in range(a + 1):
            total = equations.matrix[a, b]
            for k in range(b):
                total -= factor[a, k] * factor[b, k]
            factor[a, b] = total * factor[b, b] if b < a else total
        held = x[a] <= low[a] if gradient[a] > 0 else x[a] >= high[a]
        pivot = max(factor[a, a], 0.0) + damping / scale[a] ** 2
        factor[a, a] = 0.0 if held else 1 / math.sqrt(pivot)
        total = -gradient[a]
        for k in range(a):
            total -= factor[a, k] * step[k]
        step[a] = total * factor[a, a]
    gain = 0.0
    for a in range(len(x) - 1, -1, -1):
        step[a] *= factor[a, a]
        for k in range(a):
            step[k] -= factor[a, k] * step[a]
        variables.x[a] = min(max(x[a] + step[a], low[a]), high[a])
        gain += step[a] * (damping * step[a] / scale[a] ** 2 - gradient[a])
    return gain


@subroutine
def _measure(state: State, stage: Stage) -> tuple[float, float]:
    call(state.kernels[PLACE], state)
    if stage.penalty:
        call(state.kernels[MEASURE_ERRORS], state)
    squares, broken = _sums(state, stage.clearance)
    return squares if stage.penalty else 0.0, broken  # else they are an earlier design's


@subroutine
def _linearise(state: State, squares: float, age: int) -> int:
    """The residuals' Jacobian is dear and changes slowly, so it serves for some steps. Return its age."""
    margins, own = state.margins, 0.0
    for row in range(margins.penalised, len(margins.values)):
        own += margins.values[row] ** 2 / state.errors.values.shape[1]
    is_due = age >= LAG and own > SLIGHT * squares > 0
    is_kept = margins.penalised < len(margins.values) and not is_due
    margins.linearised[0] = len(margins.blocks) - is_kept
    call(state.kernels[LINEARISE_MARGINS], state)
    margins.linearised[0] = len(margins.blocks)
    return 1 if is_due else age + 1


@kernel
def descend(
    state: State, equations: NormalEquations, stage: Stage, points: Floats, outcomes: Floats
) -> None:
    """Improve each point (point, variable) in place, and fill its row of `outcomes` (point, 4)."""
    candidate, fitting = state.variables.x, 1.0 if stage.penalty else 0.0
    state.margins.seeds.below[0] = stage.clearance
    for k in range(len(points)):
        x, outcome = points[k], outcomes[k]
        for v in range(len(x)):
            candidate[v] = x[v]
        squares, broken = _measure(state, stage)
        weight = stage.penalty**2 * (squares + stage.floor**2) if fitting else 1.0
        if broken > 1e-4:  # a vanishing error must not take the penalty with it
            weight = max(weight, 10 * outcome[PENALTY] ** 2)
        merit = damping = squares + weight * broken
        growth, stalls, moved, age = 2.0, 0, True, LAG + ZERO
        for row in range(state.margins.penalised, len(state.margins.values)):
            for v in range(len(x)):
                state.margins.jacobian[row, v] = 0.0
        outcome[SPENT] += 1
        for _ in range(stage.iterations):
            if merit < 1e-28 or stalls == 2 or growth > 100:
                break
            if moved:
                age = _linearise(state, squares, age)
                if fitting:
                    call(state.kernels[LINEARISE_ERRORS], state)
                _form(state, equations, fitting, weight)
            predicted = _step(equations, state.variables, x, damping + TINY)
            if not math.isfinite(predicted):
                break
            outcome[SPENT] += 1 + moved * len(x)
            new_squares, new_broken = _measure(state, stage)
            gain = merit - new_squares - weight * new_broken
            moved = gain > 0
            if moved:
                damping *= max(0.2, 1 - (2 * gain / (predicted + TINY) - 1) ** 3)
                growth, stalls = 2.0, stalls + 1 if gain < stage.tolerance * merit else 0
                squares, broken = new_squares, new_broken
                merit = squares + weight * broken
                for v in range(len(x)):
                    x[v] = candidate[v]
            else:
                damping, growth = 2 * growth * damping, 2 * growth
        outcome[ERROR], outcome[VIOLATION] = math.sqrt(squares), math.sqrt(broken)
        outcome[PENALTY] = math.sqrt(fitting * weight)


@lru_cache(maxsize=64)
def _equations(thread: int, count: int) -> NormalEquations:
    matrix, factor = np.zeros((2, count, count))
    gradient, step = np.zeros((2, count))
    return NormalEquations(matrix, gradient, factor, step)


def improve(evaluator: Evaluator, points: Floats, stages: Sequence[Stage]) -> Floats:
    """Improve points in place, stage after stage, and return their outcomes (point, 4)."""
    outcomes, equations = np.zeros((len(points), 4)), _equations(get_ident(), points.shape[1])
    for stage in stages:
        descend(evaluator.linked(), equations, stage, points, outcomes)
    return outcomes


def descent_use(evaluator: Evaluator) -> Use:
    """For compiling ahead."""
    points = np.empty((0, 0))
    return descend, (evaluator.state, _equations(get_ident(), 1), Stage(0, 0.0), points, points)
