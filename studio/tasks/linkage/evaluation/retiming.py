"""A rule on the poses at an untimed target's inputs, which follow the design along its curve.

Each input is where the slope of the squared error is 0. So when a difference moves the design, one
step of Newton's method on that slope moves the inputs with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from studio.core.arrays import Floats
from studio.core.jit import ZERO, kernel, subroutine
from studio.core.jit.struct import Struct
from studio.geometry.plane import DEGREES, TINY, argument, cross, direction, dot, get, put
from studio.kinematics.planar.assur.steps import DRIVE
from studio.tasks.linkage.evaluation.rates import (
    STEP,
    RateSweep,
    fill_rows,
    move,
    rate_rule,
    redraw,
)
from studio.tasks.linkage.evaluation.rules import Block, Rule, any_wanted
from studio.tasks.linkage.evaluation.wanted import FREE, INPUT

NUDGE = 1e-7  # of the last input


@dataclass(frozen=True)
class _Retimed(Struct):
    moving: RateSweep
    slopes: Floats  # (target,), as are the others
    settled: Floats  # the slopes of the design itself
    bends: Floats  # their derivatives by the inputs
    shifts: Floats  # of the inputs


def retimed_rule(moving: RateSweep, fill: Callable[[Any], None], given: Struct) -> Rule:
    """As `rate_rule`, for `moving` with a pose for each target."""
    retimed = _Retimed(moving, *np.zeros((4, len(moving.inputs))))
    return rate_rule(moving, fill, given)._replace(
        measure=_measure, adjoint=_adjoint, given=retimed, follows_targets=True
    )


@subroutine
def _move(given: _Retimed) -> None:
    """To the targets' inputs, plus their shifts."""
    moving, inputs = given.moving, given.moving.sweep.timing.inputs[INPUT]
    for i in range(len(inputs)):
        value = inputs[i] + given.shifts[i]
        slid = complex(1 + moving.velocity[DRIVE, 0, i] * value)
        put(moving.at, DRIVE, i, direction(moving.sense * value) if moving.sense else slid)
    move(moving)


@subroutine
def _find_slopes(given: _Retimed, shift: float) -> None:
    for i in range(len(given.shifts)):
        given.shifts[i] = shift
    _move(given)
    moving, wanted = given.moving, given.moving.sweep.wanted
    at, velocity, values, node = moving.at, moving.velocity, wanted.values, wanted.readings[0, 1]
    for i in range(len(given.slopes)):
        miss = get(at, node, i) - complex(values[0, i], values[1, i])
        given.slopes[i] = dot(miss, get(velocity, node, i))
    for c in range(2, len(values)):  # a body's angle
        tail, head, offset = wanted.readings[c, 3], wanted.readings[c, 4], wanted.readings[c, 5]
        back = (moving.drawn[head] - moving.drawn[tail]).conjugate()
        for i in range(len(given.slopes)):
            w = get(at, head, i) - get(at, tail, i)
            angle = moving.x[offset] + argument(w * back) - values[c, i]
            spin = cross(w, get(velocity, head, i) - get(velocity, tail, i)) / (dot(w, w) + TINY)
            angle -= 360 * np.rint(angle / 360)
            given.slopes[i] += wanted.gains[c, 1] ** 2 * angle * DEGREES * spin


@subroutine
def _follow(given: _Retimed, span: int) -> None:
    """Shift the inputs for the design in `moving`. `span` is the variable that ends the range."""
    moving, inputs, shifts = given.moving, given.moving.sweep.timing.inputs, given.shifts
    _find_slopes(given, 0.0)
    for i in range(1, len(shifts)):
        change = given.settled[i] - given.slopes[i]
        if inputs[FREE, i] and abs(change) < given.bends[i]:  # else it is about to jump
            shifts[i] = change / given.bends[i]
        elif span >= 0 and inputs[INPUT, i] == moving.sweep.x[span]:
            shifts[i] = moving.x[span] - moving.sweep.x[span]
        elif inputs[INPUT, i] == inputs[INPUT, i - 1]:
            shifts[i] = shifts[i - 1]
    _move(given)


@kernel
def _measure(block: Block[_Retimed]) -> None:
    given = block.given
    redraw(given.moving, block.seeds.basis, ZERO, 0.0)
    for i in range(len(given.shifts)):
        given.shifts[i] = 0.0
    _move(given)
    fill_rows(given.moving)
    for row in range(len(block.margins)):
        block.margins[row] = given.moving.rows[row]


@kernel
def _adjoint(block: Block[_Retimed]) -> None:
    if not any_wanted(block):
        return
    given, moving, box = block.given, block.given.moving, block.sweep.box
    nudge = NUDGE * math.hypot(block.sweep.timing.inputs[INPUT, -1], TINY)
    redraw(moving, block.seeds.basis, ZERO, 0.0)
    _find_slopes(given, 0.0)
    for i in range(len(given.slopes)):
        given.settled[i] = given.slopes[i]
    _find_slopes(given, nudge)
    for i in range(len(given.slopes)):
        given.bends[i] = (given.slopes[i] - given.settled[i]) / nudge
    for v in range(box.shape[1]):
        if box[0, v] < box[1, v]:
            step = STEP * box[2, v]
            redraw(moving, block.seeds.basis, v, step)
            _follow(given, block.sweep.span)
            fill_rows(moving)
            for row in range(len(block.margins)):
                block.jacobian[row, v] = (moving.rows[row] - block.margins[row]) / step
