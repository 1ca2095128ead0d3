"""Inputs for an untimed target, found inside each evaluation so that they cost no variables.

The drawing is the pose of the first target. Dynamic programming gives the others their nearest
places on the curve, in order; a safeguarded secant search then settles each input.
"""

import math

from studio.core.arrays import Floats
from studio.core.jit import NO, YES, inline, kernel, subroutine
from studio.core.jit.declarations import call
from studio.geometry.plane import DEGREES, TINY, cross, direction, dot, get, left, put
from studio.kinematics.planar.assur.positions import place
from studio.kinematics.planar.assur.rates import differentiate
from studio.kinematics.planar.assur.steps import DRIVE
from studio.tasks.linkage.evaluation.readings import read, wrapped
from studio.tasks.linkage.evaluation.state import (
    DIFFERENTIATE_TARGETS,
    FOLLOW_TARGETS,
    MATCH_SIDES,
    State,
)
from studio.tasks.linkage.evaluation.wanted import FREE, HIGH, INPUT, LAST_INPUT, LAST_SLOPE, LOW
from studio.tasks.linkage.targets.base import ANGLE


@inline
def _span(state: State) -> float:
    return (
        float(state.variables.x[state.variables.span])
        if state.variables.span >= 0
        else abs(state.variables.turn)
    )


@kernel
def match(state: State) -> None:
    """Set the inputs, and leave the linkage placed on them with the curve's tangents there."""
    inputs, targets = state.timing.inputs, len(state.wanted.weights)
    span = _span(state)
    side = _assign(state, span)
    for i in range(targets):
        inputs[LOW, i], inputs[HIGH, i] = inputs[INPUT, i] - side, inputs[INPUT, i] + side
    for refinement in range(state.timing.refinements + 1):
        last = refinement == state.timing.refinements
        if last:
            inputs[INPUT, 0], inputs[FREE, 0] = 0.0, 0.0
            for i in range(1, targets):
                ordered = min(max(inputs[INPUT, i], inputs[INPUT, i - 1]), span)
                inputs[FREE, i] = 1.0 if ordered == inputs[INPUT, i] else 0.0
                inputs[INPUT, i] = ordered
            if state.timing.fills_range:
                inputs[INPUT, targets - 1], inputs[FREE, targets - 1] = span, 0.0
        _follow(state)
        if not last:
            _improve(state, refinement == 0)


@subroutine
def _assign(state: State, span: float) -> float:
    """Put each target on a side of the curve's polygon. Return a side's share of the input."""
    values = state.wanted.values
    readings, targets = values.shape
    curve, trail = state.errors.curve, state.timing.trail
    stride = max((state.sweep.at.shape[2] - 1) // MATCH_SIDES, 1)
    sides = (state.sweep.at.shape[2] - 1) // stride
    for c in range(readings):
        read(state, c, state.sweep.at, curve[c])
        for j in range(sides + 1):
            curve[c, j] = curve[c, j * stride]
    cost, total = curve[readings], curve[readings + 1]
    for j in range(sides):
        total[j] = 0.0
    turning = state.wanted.gains[2, 1] if readings == 3 else 0.0
    for i in range(1, targets):
        wanted = values[0, i], values[1, i], values[readings - 1, i]
        for j in range(sides):
            cost[j] = _to_side(curve, readings - 1, j, wanted, turning)[0]
        least, where = total[0], 0
        for j in range(sides):
            if total[j] < least:
                least, where = total[j], j
            total[j], trail[i, j] = least + cost[j], where
    where = 0
    for j in range(sides):
        if total[j] < total[where]:
            where = j
    for i in range(targets - 1, 0, -1):
        wanted = values[0, i], values[1, i], values[readings - 1, i]
        along = _to_side(curve, readings - 1, where, wanted, turning)[1]
        state.timing.inputs[INPUT, i] = (where + along) * span / sides
        where = trail[i, where]
    state.timing.inputs[INPUT, 0] = 0.0
    return float(span / sides)


@inline
def _to_side(
    curve: Floats, angle: int, j: int, wanted: tuple[float, float, float], turning: float
) -> tuple[float, float]:
    """The squared distance from a target to side j, and how far along the side it is nearest."""
    gap = complex(wanted[0] - curve[0, j], wanted[1] - curve[1, j])
    side = complex(curve[0, j + 1] - curve[0, j], curve[1, j + 1] - curve[1, j])
    gap_turn = turning * wrapped(ANGLE, wanted[2] - curve[angle, j])
    side_turn = turning * wrapped(ANGLE, curve[angle, j + 1] - curve[angle, j])
    toward, squared = dot(gap, side) + gap_turn * side_turn, dot(side, side) + side_turn**2
    along = min(max(toward / (squared + TINY), 0.0), 1.0)
    return dot(gap, gap) + gap_turn**2 - along * (2 * toward - along * squared), along


@subroutine
def _follow(state: State) -> None:
    """Place the linkage on the inputs, and find each weighted reading's rate per degree."""
    at, velocity, targets = state.errors.at, state.errors.force, len(state.wanted.weights)
    sense = math.copysign(1.0, state.variables.turn)
    for i in range(targets):
        drive = direction(sense * state.timing.inputs[INPUT, i])
        rate = left(drive) * (sense / DEGREES)
        if state.variables.travel_unit:
            rate = complex(sense / state.variables.travel_unit)
            drive = 1 + rate * state.timing.inputs[INPUT, i]
        put(at, DRIVE, i, drive)
        put(velocity, DRIVE, i, rate)
    place(state.sweep.steps, state.sweep.drawn, at, state.errors.cosines, YES)
    if state.sweep.has_groups:
        call(state.kernels[FOLLOW_TARGETS], state)
    differentiate(state.sweep.steps, state.sweep.drawn, at, velocity, velocity, NO, NO)
    if state.sweep.has_groups:
        call(state.kernels[DIFFERENTIATE_TARGETS], state)
    for c in range(len(state.wanted.readings)):
        kind, node, _, tail, head, _ = state.wanted.readings[c]
        for i in range(targets):
            if kind == ANGLE:
                w = get(at, head, i) - get(at, tail, i)
                turning = get(velocity, head, i) - get(velocity, tail, i)
                rate = DEGREES * cross(w, turning) / (dot(w, w) + TINY)
            else:
                rate = velocity[node, kind, i]
            state.timing.tangents[c, i] = state.wanted.gains[c, 1] * rate


@subroutine
def _improve(state: State, first: bool) -> None:
    """One step toward the input where the error is square to the curve."""
    inputs, tangents, wanted = state.timing.inputs, state.timing.tangents, state.wanted
    for c in range(len(state.wanted.readings)):
        read(state, c, state.errors.at, state.errors.values[c])
    for i in range(1, len(state.wanted.weights)):
        slope, curvature, now = 0.0, TINY, inputs[INPUT, i]
        for c in range(len(state.wanted.readings)):
            error = wrapped(wanted.readings[c, 0], state.errors.values[c, i] - wanted.values[c, i])
            slope += wanted.gains[c, 1] * error * tangents[c, i]
            curvature += tangents[c, i] ** 2
        if not first and abs(now - inputs[LAST_INPUT, i]) > 1e-7:
            secant = (slope - inputs[LAST_SLOPE, i]) / (now - inputs[LAST_INPUT, i])
            curvature = secant if secant > 0 else curvature
        inputs[LAST_INPUT, i], inputs[LAST_SLOPE, i] = now, slope
        inputs[HIGH if slope > 0 else LOW, i] = now
        better = now - slope / curvature
        if not inputs[LOW, i] - 1e-9 <= better <= inputs[HIGH, i] + 1e-9:
            better = 0.5 * (inputs[LOW, i] + inputs[HIGH, i])
        inputs[INPUT, i] = better


@kernel
def slide(state: State) -> None:
    """Correct the Jacobian for the inputs, which follow the design along the curve."""
    readings, targets = state.wanted.values.shape
    jacobian, tangents = state.errors.jacobian, state.timing.tangents
    shares, along = state.timing.inputs[HIGH], state.timing.inputs[LAST_SLOPE]
    for i in range(targets):
        squared = TINY
        for c in range(readings):
            squared += tangents[c, i] ** 2
            if state.variables.span >= 0 and state.timing.inputs[INPUT, i] == _span(state):
                jacobian[state.variables.span, c * targets + i] = (
                    tangents[c, i] * state.wanted.weights[i]
                )
        shares[i] = state.timing.inputs[FREE, i] / squared
    for v in range(len(jacobian)):
        for i in range(targets):
            along[i] = 0.0
        for c in range(readings):
            row = jacobian[v, c * targets :]
            for i in range(targets):
                along[i] += row[i] * tangents[c, i]
        for c in range(readings):
            row = jacobian[v, c * targets :]
            for i in range(targets):
                row[i] -= along[i] * shares[i] * tangents[c, i]
