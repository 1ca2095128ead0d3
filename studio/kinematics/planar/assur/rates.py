"""Velocities and accelerations: a dyad's two forms, differentiated once and twice in time."""

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline, kernel
from studio.geometry.plane import dot, get, put, reciprocal, times, turned
from studio.kinematics.planar.assur.steps import (
    CARRY,
    CIRCLE,
    FIRST,
    FIX,
    NODE,
    OPERATION,
    ROTATE,
    SECOND,
    SIDE,
    Locus,
    arms,
    as_drawn,
    form,
    lever,
    locus,
    meet,
    normal,
    rotor,
)


@inline
def _equation(node: int, on: Locus, at: Floats, rate: Floats, pose: int) -> tuple[complex, float]:
    """The normal n and the value of dot(n, rate of the node) that keep the node on its locus."""
    d, w = arms(at, node, on, pose)
    n = normal(on[0], d, w)
    turning = get(rate, on[3], pose) - get(rate, on[2], pose)
    return n, dot(n, get(rate, on[1], pose)) - dot(lever(on[0], d, w), turning)


@kernel
def differentiate(
    steps: Ints,
    drawn: Complexes,
    at: Floats,
    velocity: Floats,
    rate: Floats,
    second: bool,
    zeroed: bool,
) -> None:
    """Fill `rate` with the first or second derivative of `at`, given that of the DRIVE node.

    The second derivative reads `velocity` for its centripetal and Coriolis terms. If `rate` is
    `zeroed`, the fixed nodes are left alone, and the system need never find memory for them.
    """
    poses = at.shape[2]
    for step in range(len(steps)):
        operation, node = steps[step, OPERATION], steps[step, NODE]
        one, two = locus(steps, step, FIRST), locus(steps, step, SECOND)
        if operation == FIX:
            for i in range(0 if zeroed else poses):
                put(rate, node, i, 0j)
        elif operation == CARRY:
            d, w = as_drawn(drawn, node, one)
            ratio = d * reciprocal(w)
            for i in range(poses):
                w = get(rate, one[3], i) - get(rate, one[2], i)
                put(rate, node, i, turned(get(rate, one[1], i), ratio, w))
        elif operation == ROTATE:
            by, side = two[1], steps[step, SIDE]
            for i in range(poses):
                value = turned(
                    get(rate, one[1], i), rotor(at, by, side, i), arms(rate, node, one, i)[1]
                )
                value = turned(value, rotor(rate, by, side, i), arms(at, node, one, i)[1])
                coriolis = rotor(velocity, by, side, i) * arms(velocity, node, one, i)[1]
                put(rate, node, i, value + times(2.0, coriolis) if second else value)
        elif one[0] == two[0] == CIRCLE:  # the usual dyad, spared the terms that are zero for it
            for i in range(poses):
                n1, n2 = arms(at, node, one, i)[0], arms(at, node, two, i)[0]
                v1, v2 = arms(velocity, node, one, i)[0], arms(velocity, node, two, i)[0]
                along1 = dot(n1, get(rate, one[1], i)) - (dot(v1, v1) if second else 0.0)
                along2 = dot(n2, get(rate, two[1], i)) - (dot(v2, v2) if second else 0.0)
                put(rate, node, i, meet(n1, n2, along1, along2))
        else:
            for i in range(poses):
                n1, along1 = _equation(node, one, at, rate, i)
                n2, along2 = _equation(node, two, at, rate, i)
                if second:
                    d, w = arms(velocity, node, one, i)
                    along1 -= 2 * form(one[0], d, w)
                    d, w = arms(velocity, node, two, i)
                    along2 -= 2 * form(two[0], d, w)
                put(rate, node, i, meet(n1, n2, along1, along2))
