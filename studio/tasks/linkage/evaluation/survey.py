"""Measures many designs, and keeps a few figures of each."""

import math

from studio.core.arrays import Floats
from studio.core.jit import ZERO, kernel, subroutine, summing
from studio.core.jit.declarations import call, larger
from studio.kinematics.planar.assur.steps import DRIVE
from studio.tasks.linkage.evaluation.rules import highest, peak
from studio.tasks.linkage.evaluation.state import END, MEASURE_ERRORS, PLACE, State

# Columns that `survey` fills. Each rule's least margin follows them.
SQUARES, LARGEST, COSINE, SHORTEST, LONGEST, SIZE, FIGURES = range(7)


@summing
def _square(errors: Floats, squares: Floats) -> float:
    total = 0.0
    for c in range(len(errors)):
        for i in range(len(squares)):
            squares[i] = errors[c, i] * errors[c, i] + (squares[i] if c else 0.0)
    for i in range(len(squares)):
        total += squares[i]
    return total


@subroutine
def _size(state: State) -> float:
    """Up to the last target, which may come before the end of an untimed target's sweep."""
    at, poses, squared = state.sweep.at, state.sweep.at.shape[2], 0.0
    is_cut = state.variables.span >= 0
    if is_cut:
        share = state.timing.inputs[0, -1] / state.variables.x[state.variables.span]
        poses = min(int(share * (poses - 1)) + 1, poses)
    highs, lows, first = state.errors.curve[0], state.errors.curve[1], DRIVE + 1
    for axis in range(2):
        high = low = at[first, axis, 0]
        filled = False
        for node in range(first, first + state.sweep.points):
            values = at[node, axis]
            last = state.errors.at[node, axis, -1] if is_cut else values[0]
            high, low = max(high, last), min(low, last)
            if values[0] != values[1] or values[0] != values[poses // 2]:  # else it is fixed
                for i in range(poses):
                    highs[i] = larger(highs[i], values[i]) if filled else values[i]
                    lows[i] = larger(lows[i], -values[i]) if filled else -values[i]
                filled = True
        if filled:
            high, low = (
                max(high, highest(highs[:poses], 1.0)),
                min(low, -highest(lows[:poses], 1.0)),
            )
        squared += (high - low) ** 2
    return math.sqrt(squared)


@kernel
def survey(state: State, points: Floats, figures: Floats, errors: Floats) -> None:
    """Fill a row of `figures` for each point, and `errors` (point, reading, target) unless it is empty."""
    x, sweep, margins = state.variables.x, state.sweep, state.margins
    squares, whole = state.timing.inputs[-1], (ZERO, sweep.at.shape[2] - 1)
    for k in range(len(points)):
        for v in range(len(x)):
            x[v] = points[k, v]
        call(state.kernels[PLACE], state)
        call(state.kernels[MEASURE_ERRORS], state)
        row, cosine, first = figures[k], 0.0, 0
        row[SQUARES] = _square(state.errors.values, squares)
        row[LARGEST] = math.sqrt(highest(squares, 1.0))
        for dyad in range(len(sweep.cosines)):
            for sign in 1.0, -1.0:
                if highest(sweep.cosines[dyad], sign) > cosine - 0.05:  # no parabola adds more
                    cosine = max(cosine, peak(sweep.cosines[dyad], sign, whole, sweep.periodic)[1])
        row[COSINE] = cosine
        row[SHORTEST], row[LONGEST] = -highest(sweep.lengths, -1.0), highest(sweep.lengths, 1.0)
        row[SIZE] = _size(state)
        for rule in range(len(margins.blocks)):
            row[FIGURES + rule] = -highest(margins.values[first : margins.blocks[rule, END]], -1.0)
            first = margins.blocks[rule, END]
        for c in range(errors.shape[1]):
            for i in range(errors.shape[2]):
                errors[k, c, i] = state.errors.values[c, i]
