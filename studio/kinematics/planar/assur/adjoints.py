"""Exact derivatives with respect to the drawing.

This is the adjoint of velocity analysis, or virtual work: seed the nodes with a force, walk the plan
backwards, and read the force that arrives at each drawn point. One pass gives a quantity's
whole gradient at every pose, however many dimensions there are.
"""

import math

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline, kernel, subroutine
from studio.geometry.plane import TINY, add, cross, dot, get, left, reciprocal, times
from studio.kinematics.planar.assur.positions import squared_radius
from studio.kinematics.planar.assur.steps import (
    CARRY,
    CIRCLE,
    CIRCLE_LINE,
    CIRCLES,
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
    invert,
    lever,
    locus,
    normal,
    rotor,
)


@kernel
def propagate_adjoint(
    steps: Ints, drawn: Complexes, at: Floats, force: Floats, gradient: Floats, poses: int
) -> None:
    """Add to `gradient` the derivative of sum(dot(force, at)) by each drawn node, pose by pose.

    `force` is used up, except on the DRIVE node, where it ends as the derivative by the drive.
    """
    for step in range(len(steps) - 1, -1, -1):
        operation, node = steps[step, OPERATION], steps[step, NODE]
        one, two = locus(steps, step, FIRST), locus(steps, step, SECOND)
        if operation == FIX:
            for i in range(poses):
                add(gradient, node, i, get(force, node, i))
        elif operation == CARRY:
            _carry(node, one, drawn, at, force, gradient, poses)
        elif operation == ROTATE:
            side = steps[step, SIDE]
            for i in range(poses):
                load = get(force, node, i)
                on_rotor = load * arms(at, node, one, i)[1].conjugate()
                add(force, one[1], i, load)
                add(force, two[1], i, complex(on_rotor.real, side * on_rotor.imag))
                _couple(force, one, i, load * rotor(at, two[1], side, i).conjugate())
        else:
            # Resolve the force along the two normals. The shares take the force's place.
            for i in range(poses):
                d, w = arms(at, node, one, i)
                n1 = normal(one[0], d, w)
                d, w = arms(at, node, two, i)
                n2 = normal(two[0], d, w)
                load = times(invert(cross(n1, n2), n1, n2), get(force, node, i))
                force[node, 0, i], force[node, 1, i] = cross(load, n2), cross(n1, load)
            propagate_locus(node, one, force[node, 0], drawn, at, force, gradient, poses)
            propagate_locus(node, two, force[node, 1], drawn, at, force, gradient, poses)


@subroutine
def _carry(
    node: int, on: Locus, drawn: Complexes, at: Floats, force: Floats, gradient: Floats, poses: int
) -> None:
    # Short loops, since one that writes many rows fails the vectoriser's overlap checks.
    d, w = as_drawn(drawn, node, on)
    inverse = reciprocal(w)
    ratio = (d * inverse).conjugate()
    for i in range(poses):
        add(force, on[1], i, get(force, node, i))
    for i in range(poses):
        _couple(force, on, i, ratio * get(force, node, i))
    for i in range(poses):
        turn = (get(at, on[3], i) - get(at, on[2], i)) * inverse
        load = get(force, node, i) * turn.conjugate()
        force[node, 0, i], force[node, 1, i] = load.real, load.imag
    for i in range(poses):
        load = get(force, node, i)
        add(gradient, node, i, load)
        add(gradient, on[1], i, -load)
    for i in range(poses):
        _couple(gradient, on, i, -ratio * get(force, node, i))


@subroutine
def propagate_locus(
    node: int,
    on: Locus,
    share: Floats,
    drawn: Complexes,
    at: Floats,
    force: Floats,
    gradient: Floats,
    poses: int,
) -> None:
    d0, w0 = as_drawn(drawn, node, on)
    n0 = normal(on[0], d0, w0)
    for i in range(poses):
        d, w = arms(at, node, on, i)
        add(force, on[1], i, times(share[i], normal(on[0], d, w)))
    for i in range(poses):
        add(gradient, node, i, times(share[i], n0))
        add(gradient, on[1], i, times(-share[i], n0))
    if on[0] != CIRCLE:
        for i in range(poses):
            d, w = arms(at, node, on, i)
            _couple(force, on, i, times(-share[i], lever(on[0], d, w)))
            _couple(gradient, on, i, times(share[i], lever(on[0], d0, w0)))


@inline
def _couple(field: Floats, on: Locus, pose: int, value: complex) -> None:
    add(field, on[3], pose, value)
    add(field, on[2], pose, -value)


@subroutine
def _level(node: int, on: Locus, drawn: Complexes, gradient: Floats, pose: int, by: float) -> None:
    d, w = as_drawn(drawn, node, on)
    add(gradient, node, pose, times(by, normal(on[0], d, w)))
    add(gradient, on[1], pose, times(-by, normal(on[0], d, w)))
    _couple(gradient, on, pose, times(by, lever(on[0], d, w)))


@kernel
def seed_cosine(
    steps: Ints, step: int, drawn: Complexes, at: Floats, force: Floats, gradient: Floats, pose: int
) -> None:
    """Prepare one pose so that `propagate_adjoint` differentiates a dyad's transmission cosine."""
    operation, node = steps[step, OPERATION], steps[step, NODE]
    one, two = locus(steps, step, FIRST), locus(steps, step, SECOND)
    d, w = as_drawn(drawn, node, one)
    a2 = squared_radius(one, form(one[0], d, w), at, pose)
    d, w = as_drawn(drawn, node, two)
    level = form(two[0], d, w)
    span = get(at, two[1], pose) - get(at, one[1], pose)
    u, v = arms(at, node, one, pose)[1], arms(at, node, two, pose)[1]
    if operation == CIRCLES:
        scale = 1.0 / math.sqrt(2 * a2 * level + TINY)
        cosine = 0.5 * (a2 + 2 * level - dot(span, span)) * scale
        by_one, by_two = scale - cosine / a2, scale - cosine / (2 * level + TINY)
        by_span = times(-scale, span)
    elif operation == CIRCLE_LINE:
        scale = 1.0 / math.sqrt(a2 * dot(v, v) + TINY)
        cosine = (level + cross(v, span)) * scale
        by_one, by_two, by_span = -cosine / a2, scale, times(scale, left(v))
        _couple(force, two, pose, times(-scale, left(span)) - times(cosine / (dot(v, v) + TINY), v))
    else:
        sine = cross(u, v) / math.sqrt(dot(u, u) * dot(v, v) + TINY)
        _couple(force, one, pose, times(sine / (dot(u, u) + TINY), left(u)))
        _couple(force, two, pose, times(-sine / (dot(v, v) + TINY), left(v)))
        return
    add(force, two[1], pose, by_span)
    add(force, one[1], pose, -by_span)
    _couple(force, one, pose, times(-by_one, lever(one[0], span, u)))
    _level(node, one, drawn, gradient, pose, by_one)
    _level(node, two, drawn, gradient, pose, by_two)
