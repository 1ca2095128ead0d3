"""Levenberg-Marquardt on the errors plus penalties on broken limits: the screen for starts."""

import math
from typing import NamedTuple

from studio.arrays import Floats
from studio.kinematics.planar.compiled import TINY, kernel, part, summing
from studio.tasks.linkage.fit import Fit, Work
from studio.tasks.linkage.measure import linearise, measure, summarise

# Columns of figures that a descent fills, in place of a summary's.
ERROR, VIOLATION, PENALTY, SPENT = range(4)


class Stage(NamedTuple):
    """One descent. `penalty` is in units of the error at its start; 0 ignores the errors."""

    iterations: int
    penalty: float
    tolerance: float = 0.0  # stop when steps gain less than this share
    clearance: float = 0.0  # margins are pushed this far inside


# With no iterations the points stay put, and the last one's rows are left in `Work`.
MEASURE = Stage(0, 1.0)
LINEARISE = Stage(0, 1.0, clearance=math.inf)


@summing
def _sums(work: Work, clearance: float) -> tuple[float, float]:
    """The mean squared error, and the squared violations."""
    squares = broken = 0.0
    for c in range(len(work.errors)):
        for i in range(work.errors.shape[1]):
            squares += work.errors[c, i] ** 2
    for row in range(len(work.margins)):
        broken += min(work.margins[row] - clearance, 0.0) ** 2
    return squares / work.errors.shape[1], broken


@summing
def _normal_equations(work: Work, fitting: float, weight: float, clearance: float) -> None:
    matrix, gradient, jacobian = work.matrix, work.vectors[0], work.error_jacobian
    readings, targets = work.errors.shape
    share = fitting / targets
    for a in range(len(matrix)):
        total = 0.0
        for c in range(readings if fitting else 0):
            row = jacobian[a, c * targets :]
            for i in range(targets):
                total += row[i] * work.errors[c, i]
        gradient[a] = share * total
        for b in range(a + 1):
            total = 0.0
            for i in range(jacobian.shape[1] if fitting else 0):
                total += jacobian[a, i] * jacobian[b, i]
            matrix[a, b] = share * total
    for k in range(len(work.margins)):
        if work.margins[k] < clearance:
            row = work.margin_jacobian[k]
            for a in range(len(matrix)):
                if row[a] != 0:
                    gradient[a] += weight * row[a] * (work.margins[k] - clearance)
                    for b in range(a + 1):
                        matrix[a, b] += weight * row[a] * row[b]


@part
def _step(work: Work, box: Floats, x: Floats, damping: float) -> float:
    """Solve the damped equations by Cholesky for a candidate. Return the gain they predict."""
    factor, gradient, step, candidate = (
        work.factor,
        work.vectors[0],
        work.vectors[1],
        work.vectors[2],
    )
    low, high, scale = box[0], box[1], box[2]
    for a in range(len(x)):
        for b in range(a + 1):
            total = work.matrix[a, b]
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
        candidate[a] = min(max(x[a] + step[a], low[a]), high[a])
        gain += step[a] * (damping * step[a] / scale[a] ** 2 - gradient[a])
    return gain


@kernel
def run(
    fit: Fit, work: Work, stage: Stage, points: Floats, figures: Floats, errors: Floats
) -> None:
    """Measure or improve each point (point, variable), and fill its row of `figures` (point, 5).

    `errors` (point, reading, target) is filled too, unless it is empty.
    This is the only way in from Python, since every other would double the time to compile.
    """
    with_errors, candidate = stage.penalty > 0, work.vectors[2]
    fitting = 1.0 if with_errors else 0.0
    for k in range(len(points)):
        x, row = points[k], figures[k]
        for v in range(len(x)):
            candidate[v] = x[v]
        squares = broken = weight = merit = damping = predicted = 0.0
        growth, stalls, moved = 2.0, 0, True
        for iteration in range(stage.iterations + 1):
            measure(fit, work, candidate, with_errors)
            if stage.iterations:
                row[SPENT] += 1
                new_squares, new_broken = _sums(work, stage.clearance)
                if iteration == 0:
                    weight = stage.penalty**2 * new_squares if with_errors else 1.0
                    if new_broken > 1e-4:  # a vanishing error must not take the penalty with it
                        weight = max(weight, 10 * row[PENALTY] ** 2)
                    damping = fitting * new_squares + weight * new_broken
                else:
                    gain = merit - fitting * new_squares - weight * new_broken
                    moved = gain > 0
                    if moved:
                        damping *= max(0.2, 1 - (2 * gain / (predicted + TINY) - 1) ** 3)
                        growth, stalls = 2.0, stalls + 1 if gain < stage.tolerance * merit else 0
                    else:
                        damping, growth = 2 * growth * damping, 2 * growth
                if moved:
                    for v in range(len(x)):
                        x[v] = candidate[v]
                    squares, broken = new_squares, new_broken
                    merit = fitting * squares + weight * broken
                if merit < 1e-28 or stalls == 2 or growth > 100 or iteration == stage.iterations:
                    break
            elif stage.clearance < math.inf:
                break
            if moved:
                linearise(fit, work, x, with_errors, stage.clearance)
            if stage.iterations:
                if moved:
                    _normal_equations(work, fitting, weight, stage.clearance)
                    row[SPENT] += len(x)
                predicted = _step(work, fit.box, x, damping + TINY)
        if stage.iterations:
            row[ERROR], row[VIOLATION] = math.sqrt(fitting * squares), math.sqrt(broken)
            row[PENALTY] = math.sqrt(fitting * weight)
        else:
            summarise(work, fit.cosine_limit, row)
        for c in range(len(work.errors) if len(errors) else 0):
            for i in range(errors.shape[2]):
                errors[k, c, i] = work.errors[c, i]
