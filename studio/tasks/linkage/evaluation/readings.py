"""What is read off a linkage (a coordinate, an angle, a travel) and how it misses the target."""

import math

import numpy as np

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import ZERO, inline, subroutine
from studio.geometry.plane import DEGREES, TINY, add, argument, cross, dot, get, left, norm, times
from studio.kinematics.planar.assur.steps import arms
from studio.tasks.linkage.evaluation.state import State
from studio.tasks.linkage.targets.base import ANGLE, GROWTH, TRAVEL


@inline
def wrapped(kind: int, difference: float) -> float:
    return difference - (360 * np.rint(difference * (1 / 360)) if kind == ANGLE else 0.0)


@subroutine
def read(state: State, number: int, at: Floats, out: Floats) -> None:
    """One reading at every pose of a field."""
    reading, sense, drawn = (
        state.wanted.readings[number],
        state.wanted.gains[number, 0],
        state.sweep.drawn,
    )
    kind, node, anchor, tail, head = reading[0], reading[1], reading[2], reading[3], reading[4]
    offset = state.variables.x[reading[5]] if reading[5] >= 0 else 0.0
    if kind == ANGLE:
        back = (drawn[head] - drawn[tail]).conjugate()
        for i in range(at.shape[2]):
            out[i] = offset + sense * argument((get(at, head, i) - get(at, tail, i)) * back)
    elif kind == TRAVEL:
        scale = sense / (abs(drawn[head] - drawn[tail]) + TINY)
        for i in range(at.shape[2]):
            along = get(at, head, i) - get(at, tail, i)
            out[i] = offset + scale * dot(along, get(at, node, i) - get(at, anchor, i))
    elif kind == GROWTH:
        w = drawn[head] - drawn[tail]
        offset -= sense * math.sqrt(dot(w, w))
        for i in range(at.shape[2]):
            w = get(at, head, i) - get(at, tail, i)
            out[i] = offset + sense * math.sqrt(dot(w, w))
    else:
        for i in range(at.shape[2]):
            out[i] = at[node, kind, i]


@subroutine
def read_rate(
    reading: Ints, at: Floats, velocity: Floats, rate: Floats, second: bool, out: Floats
) -> None:
    """The first or `second` derivative of a reading, in radians for an angle. A point has its size."""
    kind, node, on = reading[0], reading[1], (ZERO, reading[2], reading[3], reading[4])
    for i in range(len(out)):
        d, w = arms(at, node, on, i)
        d_speed, w_speed = arms(velocity, node, on, i)
        d_rate, w_rate = arms(rate, node, on, i)
        if kind == ANGLE:
            out[i] = cross(w, w_rate) / (dot(w, w) + TINY)
        elif kind == TRAVEL:
            coriolis = 2 * dot(w_speed, d_speed) if second else 0.0
            out[i] = (dot(w, d_rate) + dot(w_rate, d) + coriolis) / norm(w)
        elif kind == GROWTH:
            centripetal = (cross(w, w_speed) / norm(w)) ** 2 if second else 0.0
            out[i] = (dot(w, w_rate) + centripetal) / norm(w)
        else:
            out[i] = norm(get(rate, node, i))


@subroutine
def count_turns(state: State, number: int, angles: Floats) -> None:
    """Add to the angles at the targets the whole turns that the link makes on its way there."""
    reading, drawn, grid = state.wanted.readings[number], state.sweep.drawn, state.sweep.at
    stations, followed = state.wanted.stations, state.errors.curve[0]
    tail, head, last = reading[3], reading[4], grid.shape[2] - 1
    w, behind = drawn[head] - drawn[tail], 0
    for i in range(last + 1):
        behind += dot(get(grid, head, i) - get(grid, tail, i), w) < -0.5 * dot(w, w)
    if not behind:  # it never comes near the half turn at which its angle wraps
        return
    read(state, number, grid, followed)
    turns, before, wraps = 0.0, followed[0], False
    for i in range(1, last + 1):
        if abs(followed[i] - before) > 180:
            turns, wraps = turns + math.copysign(360.0, before - followed[i]), True
        before, followed[i] = followed[i], followed[i] + turns
    if not wraps:
        return
    lap = followed[last] - followed[0]
    for i in range(len(angles)):
        near = followed[np.uint64(stations[0, i])] + stations[1, i] * lap
        angles[i] = near + wrapped(ANGLE, angles[i] - near)


@subroutine
def seed_reading(
    reading: Ints, sense: float, drawn: Complexes, at: Floats, force: Floats, gradient: Floats
) -> None:
    """Seed every pose, so that `propagate_adjoint` differentiates a reading."""
    kind, node, anchor, tail, head = reading[0], reading[1], reading[2], reading[3], reading[4]
    w0 = drawn[head] - drawn[tail]
    if kind == ANGLE:
        scale = sense * DEGREES / (dot(w0, w0) + TINY)
        for i in range(at.shape[2]):
            seed = times(scale, left(get(at, head, i) - get(at, tail, i)))
            add(force, head, i, seed)
            add(force, tail, i, -seed)
        seed = times(scale, left(w0))
        for i in range(at.shape[2]):
            add(gradient, head, i, -seed)
            add(gradient, tail, i, seed)
    elif kind == TRAVEL:
        # Turning or stretching the guide's own vector changes no travel along it.
        scale = sense / (abs(w0) + TINY)
        for i in range(at.shape[2]):
            seed = times(scale, get(at, head, i) - get(at, tail, i))
            add(force, node, i, seed)
            add(force, anchor, i, -seed)
    elif kind == GROWTH:
        adjoint = times(sense / math.sqrt(dot(w0, w0) + TINY), w0)
        for i in range(at.shape[2]):
            w = get(at, head, i) - get(at, tail, i)
            seed = times(sense / math.sqrt(dot(w, w) + TINY), w)
            add(force, head, i, seed)
            add(force, tail, i, -seed)
            add(gradient, head, i, -adjoint)
            add(gradient, tail, i, adjoint)
    else:
        for i in range(at.shape[2]):
            force[node, kind, i] = 1.0


@subroutine
def clear(force: Floats, gradient: Floats, poses: int) -> None:
    for node in range(len(force)):
        for axis in range(2):
            for i in range(poses):
                force[node, axis, i] = 0.0
            for i in range(poses):
                gradient[node, axis, i] = 0.0
