"""Measuring a design: its errors, its margins and their Jacobians."""

import math

import numpy as np

from studio.arrays import Complexes, Floats
from studio.kinematics.planar.compiled import (
    TINY,
    YES,
    cross,
    direction,
    dot,
    glue,
    left,
    part,
    put,
    summing,
    times,
)
from studio.kinematics.planar.positions import place
from studio.kinematics.planar.sensitivities import pull_back
from studio.kinematics.planar.steps import DRIVE
from studio.tasks.linkage.fit import ANGLE, Fit, Work
from studio.tasks.linkage.margins import (
    length_margins,
    transmission_gradients,
    transmission_margins,
)
from studio.tasks.linkage.matching import match, slide
from studio.tasks.linkage.readings import DEGREES, clear, count_turns, load, read

# Columns that `summarise` fills.
SQUARES, LARGEST, COSINE, SHORTEST, LONGEST = range(5)


@glue
def measure(fit: Fit, work: Work, x: Floats, with_errors: bool) -> None:
    """Fill `work.margins` and, if asked, `work.errors`."""
    drawn, poses = work.drawn, work.grid.shape[2]
    for k in range(len(fit.gauges)):
        for v in range(len(x)):
            fit.basis[v, int(fit.gauges[k, 0])] = fit.gauged[k, v]
    for node in range(len(drawn)):
        point = fit.base[node]
        for v in range(len(x)):
            point += times(x[v], fit.basis[v, node])
        drawn[node] = point
    _gauge(fit.gauges, drawn, fit.basis)
    if fit.phase >= 0:
        drawn[DRIVE] = direction(-x[fit.phase])
        fit.basis[fit.phase, DRIVE] = times(-1 / DEGREES, left(drawn[DRIVE]))
    if fit.span >= 0:
        pitch = fit.sweep * x[fit.span] / (poses - 1)
        for i in range(poses):
            put(work.grid, DRIVE, i, direction(i * pitch))
    place(fit.steps, drawn, work.grid, work.cosines, YES)
    transmission_margins(
        work.cosines, fit.sectors, fit.periodic, fit.cosine_limit, work.peaks, work.margins
    )
    length_margins(fit, work, -math.inf)
    if not with_errors:
        return
    if fit.refinements:
        match(fit, work, x)
    else:
        place(fit.steps, drawn, work.at, work.unused, YES)
    for c in range(len(fit.readings)):
        errors, kind, gain = work.errors[c], fit.readings[c, 0], fit.gains[c, 1]
        read(fit.readings[c], fit.gains[c, 0], drawn, work.at, x, errors)
        follows = fit.stations.shape[1] > 0
        if follows:
            count_turns(
                fit.readings[c],
                fit.gains[c, 0],
                drawn,
                work.grid,
                x,
                fit.stations,
                work.curve[0],
                errors,
            )
        turns = 360 * np.rint((errors[fit.first] - fit.wanted[c, fit.first]) / 360) * follows
        period = 360.0 if kind == ANGLE and not follows else 0.0
        _miss(errors, fit.wanted[c], fit.weights, turns, period, gain, fit.paired)


@part
def _gauge(gauges: Floats, drawn: Complexes, basis: Complexes) -> None:
    """Apply each `plan.Gauge` to the drawing, and its derivative to the basis."""
    for k in range(len(gauges)):
        node, tail, head = int(gauges[k, 0]), int(gauges[k, 1]), int(gauges[k, 2])
        aim, stretch, w = gauges[k, 3], gauges[k, 4], drawn[head] - drawn[tail]
        length = math.sqrt(dot(w, w)) + TINY
        unit = times(1 / length, w)
        drawn[node] += times(aim, unit) + stretch * length
        for v in range(len(basis)):
            moved = basis[v, head] - basis[v, tail]
            basis[v, node] += times(aim * cross(unit, moved) / length, left(unit))
            basis[v, node] += stretch * dot(unit, moved)


@part
def _miss(
    row: Floats,
    wanted: Floats,
    weights: Floats,
    turns: float,
    period: float,
    gain: float,
    paired: bool,
) -> None:
    """Turn readings into weighted errors."""
    for i in range(len(row)):
        error = row[i] - wanted[i] - turns
        error -= period * np.rint(error * (1 / 360))
        row[i] = error if paired else error * gain * weights[i]
    if paired:
        _weigh(row, weights, gain, paired)


@part
def _weigh(row: Floats, weights: Floats, gain: float, paired: bool) -> None:
    if paired:
        for i in range(1, len(weights), 2):
            row[i] -= row[i - 1]
    for i in range(len(weights)):
        row[i] *= gain * weights[i]


@glue
def linearise(fit: Fit, work: Work, x: Floats, with_errors: bool, below: float) -> None:
    """After `measure`: fill the Jacobians of the errors and of the margins under `below`."""
    length_margins(fit, work, below)
    transmission_gradients(fit, work, below)
    if not with_errors:
        return
    force, gradient, targets = work.force, work.gradient, len(fit.weights)
    for c in range(len(fit.readings)):
        clear(force, gradient, targets)
        load(fit.readings[c], fit.gains[c, 0], work.drawn, work.at, force, gradient)
        pull_back(fit.steps, work.drawn, work.at, force, gradient, targets)
        for v in range(len(x)):
            row = work.error_jacobian[v, c * targets :]
            for i in range(targets):
                row[i] = 1.0 if v == fit.readings[c, 5] else 0.0
            for node in range(len(work.drawn)):
                moved = fit.basis[v, node]
                if moved != 0:
                    for i in range(targets):
                        row[i] += moved.real * gradient[node, 0, i]
                        row[i] += moved.imag * gradient[node, 1, i]
            _weigh(row, fit.weights, fit.gains[c, 1], fit.paired)
    if fit.refinements:
        slide(fit, work, x)


@summing
def summarise(work: Work, cosine_limit: float, figures: Floats) -> None:
    """After `measure`: the five figures that an evaluation needs."""
    squares = work.inputs[-1]
    for c in range(len(work.errors)):
        errors = work.errors[c]
        for i in range(len(squares)):
            squares[i] = errors[i] * errors[i] + (squares[i] if c else 0.0)
    # Positive floats are in the order of their bits, and only an integer maximum vectorises.
    bits, total, largest = squares.view(np.int64), 0.0, 0
    for i in range(len(squares)):
        total += squares[i]
        largest = max(largest, bits[i])
    bits[0] = largest
    margin, shortest, longest = cosine_limit, math.inf, 0.0
    for row in range(len(work.peaks)):
        margin = min(margin, work.margins[row])
    for k in range(len(work.lengths)):
        shortest, longest = min(shortest, work.lengths[k]), max(longest, work.lengths[k])
    figures[SQUARES], figures[LARGEST] = total, math.sqrt(squares[0])
    figures[COSINE], figures[SHORTEST], figures[LONGEST] = cosine_limit - margin, shortest, longest
