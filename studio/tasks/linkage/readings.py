"""What is read off a linkage (a coordinate, an angle, a travel) and how it misses the target."""

import math

import numpy as np

from studio.arrays import Complexes, Floats, Ints
from studio.kinematics.planar.compiled import (
    TINY,
    add,
    argument,
    dot,
    get,
    inline,
    left,
    part,
    times,
)
from studio.tasks.linkage.fit import ANGLE, TRAVEL

DEGREES = 180 / math.pi


@inline
def wrapped(kind: int, difference: float) -> float:
    return difference - (360 * np.rint(difference * (1 / 360)) if kind == ANGLE else 0.0)


@part
def read(reading: Ints, sense: float, drawn: Complexes, at: Floats, x: Floats, out: Floats) -> None:
    """One reading at every pose of a field."""
    kind, node, anchor, tail, head = reading[0], reading[1], reading[2], reading[3], reading[4]
    offset = x[reading[5]] if reading[5] >= 0 else 0.0
    if kind == ANGLE:
        back = (drawn[head] - drawn[tail]).conjugate()
        for i in range(at.shape[2]):
            out[i] = offset + sense * argument((get(at, head, i) - get(at, tail, i)) * back)
    elif kind == TRAVEL:
        scale = sense / (abs(drawn[head] - drawn[tail]) + TINY)
        for i in range(at.shape[2]):
            along = get(at, head, i) - get(at, tail, i)
            out[i] = offset + scale * dot(along, get(at, node, i) - get(at, anchor, i))
    else:
        for i in range(at.shape[2]):
            out[i] = at[node, kind, i]


@part
def load(
    reading: Ints, sense: float, drawn: Complexes, at: Floats, force: Floats, gradient: Floats
) -> None:
    """Prepare every pose so that `pull_back` differentiates a reading."""
    kind, node, anchor, tail, head = reading[0], reading[1], reading[2], reading[3], reading[4]
    w0 = drawn[head] - drawn[tail]
    if kind == ANGLE:
        scale = sense * DEGREES / (dot(w0, w0) + TINY)
        for i in range(at.shape[2]):
            push = times(scale, left(get(at, head, i) - get(at, tail, i)))
            add(force, head, i, push)
            add(force, tail, i, -push)
        push = times(scale, left(w0))
        for i in range(at.shape[2]):
            add(gradient, head, i, -push)
            add(gradient, tail, i, push)
    elif kind == TRAVEL:
        # Turning or stretching the guide's own vector changes no travel along it.
        scale = sense / (abs(w0) + TINY)
        for i in range(at.shape[2]):
            push = times(scale, get(at, head, i) - get(at, tail, i))
            add(force, node, i, push)
            add(force, anchor, i, -push)
    else:
        for i in range(at.shape[2]):
            force[node, kind, i] = 1.0


@part
def clear(force: Floats, gradient: Floats, poses: int) -> None:
    for node in range(len(force)):
        for axis in range(2):
            for i in range(poses):
                force[node, axis, i] = 0.0
            for i in range(poses):
                gradient[node, axis, i] = 0.0
