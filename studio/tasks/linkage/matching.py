"""Inputs for an untimed target, found inside each evaluation so that they cost no variables.

The drawing is the pose of the first target. Dynamic programming gives the others their nearest
places on the curve, in order; a safeguarded secant search then settles each input.
"""

import math

from studio.arrays import Floats
from studio.kinematics.planar.compiled import (
    NO,
    TINY,
    YES,
    cross,
    direction,
    dot,
    get,
    glue,
    inline,
    left,
    part,
    put,
)
from studio.kinematics.planar.positions import place
from studio.kinematics.planar.rates import differentiate
from studio.kinematics.planar.steps import DRIVE
from studio.tasks.linkage.fit import ANGLE, MATCH_SIDES, Fit, Work
from studio.tasks.linkage.readings import DEGREES, read, wrapped

# Rows of `Work.inputs`. Once the search ends, FREE is 1 where order doesn't hold an input back.
INPUT, LOW, HIGH, LAST_INPUT, LAST_SLOPE = range(5)
FREE = LOW


@inline
def _span(fit: Fit, x: Floats) -> float:
    return float(x[fit.span]) if fit.span >= 0 else abs(fit.sweep)


@glue
def match(fit: Fit, work: Work, x: Floats) -> None:
    """Set the inputs, and leave the linkage placed on them with the curve's tangents there."""
    inputs, targets = work.inputs, len(fit.weights)
    span = _span(fit, x)
    side = _assign(fit, work, x, span)
    for i in range(targets):
        inputs[LOW, i], inputs[HIGH, i] = inputs[INPUT, i] - side, inputs[INPUT, i] + side
    for refinement in range(fit.refinements + 1):
        last = refinement == fit.refinements
        if last:
            inputs[INPUT, 0], inputs[FREE, 0] = 0.0, 0.0
            for i in range(1, targets):
                ordered = min(max(inputs[INPUT, i], inputs[INPUT, i - 1]), span)
                inputs[FREE, i] = 1.0 if ordered == inputs[INPUT, i] else 0.0
                inputs[INPUT, i] = ordered
        _follow(fit, work)
        if not last:
            _improve(fit, work, x, refinement == 0)


@part
def _assign(fit: Fit, work: Work, x: Floats, span: float) -> float:
    """Put each target on a side of the curve's polygon. Return a side's share of the input."""
    readings, targets = fit.wanted.shape
    curve, trail = work.curve, work.trail
    stride = max((work.grid.shape[2] - 1) // MATCH_SIDES, 1)
    sides = (work.grid.shape[2] - 1) // stride
    for c in range(readings):
        read(fit.readings[c], fit.gains[c, 0], work.drawn, work.grid, x, curve[c])
        for j in range(sides + 1):
            curve[c, j] = curve[c, j * stride]
    cost, total = curve[readings], curve[readings + 1]
    for j in range(sides):
        total[j] = 0.0
    turning = fit.gains[2, 1] if readings == 3 else 0.0
    for i in range(1, targets):
        wanted = fit.wanted[0, i], fit.wanted[1, i], fit.wanted[readings - 1, i]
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
        wanted = fit.wanted[0, i], fit.wanted[1, i], fit.wanted[readings - 1, i]
        along = _to_side(curve, readings - 1, where, wanted, turning)[1]
        work.inputs[INPUT, i] = (where + along) * span / sides
        where = trail[i, where]
    work.inputs[INPUT, 0] = 0.0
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


@glue
def _follow(fit: Fit, work: Work) -> None:
    """Place the linkage on the inputs, and find each weighted reading's rate per degree."""
    at, velocity, targets = work.at, work.force, len(fit.weights)
    sense = math.copysign(1.0, fit.sweep)
    for i in range(targets):
        drive = direction(sense * work.inputs[INPUT, i])
        put(at, DRIVE, i, drive)
        put(velocity, DRIVE, i, left(drive) * (sense / DEGREES))
    place(fit.steps, work.drawn, at, work.unused, YES)
    differentiate(fit.steps, work.drawn, at, velocity, velocity, NO, NO)
    for c in range(len(fit.readings)):
        kind, node, _, tail, head, _ = fit.readings[c]
        for i in range(targets):
            if kind == ANGLE:
                w = get(at, head, i) - get(at, tail, i)
                turning = get(velocity, head, i) - get(velocity, tail, i)
                rate = DEGREES * cross(w, turning) / (dot(w, w) + TINY)
            else:
                rate = velocity[node, kind, i]
            work.tangents[c, i] = fit.gains[c, 1] * rate


@part
def _improve(fit: Fit, work: Work, x: Floats, first: bool) -> None:
    """One step toward the input where the error is square to the curve."""
    inputs = work.inputs
    for c in range(len(fit.readings)):
        read(fit.readings[c], fit.gains[c, 0], work.drawn, work.at, x, work.errors[c])
    for i in range(1, len(fit.weights)):
        slope, curvature, now = 0.0, TINY, inputs[INPUT, i]
        for c in range(len(fit.readings)):
            error = wrapped(fit.readings[c, 0], work.errors[c, i] - fit.wanted[c, i])
            slope += fit.gains[c, 1] * error * work.tangents[c, i]
            curvature += work.tangents[c, i] ** 2
        if not first and abs(now - inputs[LAST_INPUT, i]) > 1e-7:
            secant = (slope - inputs[LAST_SLOPE, i]) / (now - inputs[LAST_INPUT, i])
            curvature = secant if secant > 0 else curvature
        inputs[LAST_INPUT, i], inputs[LAST_SLOPE, i] = now, slope
        inputs[HIGH if slope > 0 else LOW, i] = now
        better = now - slope / curvature
        if not inputs[LOW, i] - 1e-9 <= better <= inputs[HIGH, i] + 1e-9:
            better = 0.5 * (inputs[LOW, i] + inputs[HIGH, i])
        inputs[INPUT, i] = better


@part
def slide(fit: Fit, work: Work, x: Floats) -> None:
    """Correct the Jacobian for the inputs, which follow the design along the curve."""
    readings, targets = fit.wanted.shape
    jacobian, tangents = work.error_jacobian, work.tangents
    shares, along = work.inputs[HIGH], work.inputs[LAST_SLOPE]
    for i in range(targets):
        squared = TINY
        for c in range(readings):
            squared += tangents[c, i] ** 2
            if fit.span >= 0 and work.inputs[INPUT, i] == _span(fit, x):
                jacobian[fit.span, c * targets + i] = tangents[c, i] * fit.weights[i]
        shares[i] = work.inputs[FREE, i] / squared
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
