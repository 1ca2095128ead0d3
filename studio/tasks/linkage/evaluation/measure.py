"""Measuring a design: its sweep, its margins and its errors."""

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import YES, kernel, subroutine
from studio.core.jit.declarations import call
from studio.geometry.plane import DEGREES, direction, left, norm, put, times
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.steps import DRIVE
from studio.tasks.linkage.evaluation.readings import count_turns, read
from studio.tasks.linkage.evaluation.state import (
    BLOCK,
    FOLLOW_SWEEP,
    FOLLOW_TARGETS,
    MATCH,
    MEASURE,
    State,
    Variables,
)
from studio.tasks.linkage.layouts.construction import construct
from studio.tasks.linkage.targets.base import ANGLE


@kernel
def place_design(state: State) -> None:
    """Draw the design of `variables.x`, sweep it, and measure its margins."""
    variables, sweep, blocks = state.variables, state.sweep, state.margins.blocks
    drawn, at = sweep.drawn, sweep.at
    _draw(variables, drawn)
    if variables.span >= 0:
        pitch = variables.turn * variables.x[variables.span] / (at.shape[2] - 1)
        for i in range(at.shape[2]):
            put(at, DRIVE, i, direction(i * pitch))
    place(sweep.steps, drawn, at, sweep.cosines, YES)
    if sweep.has_groups:
        call(state.kernels[FOLLOW_SWEEP], state)
    for k in range(len(sweep.pairs)):
        sweep.lengths[k] = norm(drawn[sweep.pairs[k, 0]] - drawn[sweep.pairs[k, 1]])
    if state.timing.is_early:
        call(state.kernels[MATCH], state)
    if state.timing.cuts_trace:
        sweep.extent[1] = state.timing.inputs[0, -1] / 360
    for k in range(len(blocks)):
        call(blocks[k, MEASURE], blocks[k, BLOCK])


@subroutine
def _draw(variables: Variables, drawn: Complexes) -> None:
    """The drawing, and the parts of its basis that change with it."""
    x, basis, constructions = variables.x, variables.basis, variables.constructions
    for v in range(len(x) if len(constructions.nodes) else 0):
        for node in range(len(drawn)):
            basis[v, node] = constructions.rest[v, node]
    for node in range(len(drawn)):
        point = variables.base[node]
        for v in range(len(x)):
            point += times(x[v], basis[v, node])
        drawn[node] = point
    for k in range(len(constructions.nodes)):
        construct(constructions, k, x, drawn, basis)
    if variables.phase >= 0:
        drawn[DRIVE] = direction(-x[variables.phase])
        basis[variables.phase, DRIVE] = times(-1 / DEGREES, left(drawn[DRIVE]))


@kernel
def measure_errors(state: State) -> None:
    """After `place_design`: fill `errors.values`."""
    sweep, wanted, errors = state.sweep, state.wanted, state.errors
    if not state.timing.refinements:
        place(sweep.steps, sweep.drawn, errors.at, errors.cosines, YES)
        if sweep.has_groups:
            call(state.kernels[FOLLOW_TARGETS], state)
    elif not state.timing.is_early:
        call(state.kernels[MATCH], state)
    for c in range(len(wanted.readings)):
        row, values, turns = errors.values[c], wanted.values[c], 0.0
        period = 360.0 if wanted.readings[c, 0] == ANGLE else 0.0
        read(state, c, errors.at, row)
        if wanted.stations.shape[1]:
            count_turns(state, c, row)
            turns, period = 360 * np.rint((row[wanted.first] - values[wanted.first]) / 360), 0.0
        for i in range(len(row)):
            error = row[i] - values[i] - turns
            row[i] = error - period * np.rint(error * (1 / 360))
        weigh(row, wanted.weights, wanted.gains[c, 1], wanted.relative)


@subroutine
def weigh(row: Floats, weights: Floats, gain: float, relative: Ints) -> None:
    for i in relative:
        row[i] -= row[i - 1]
    for i in range(len(weights)):
        row[i] *= gain * weights[i]
