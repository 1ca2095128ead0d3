"""Position analysis in closed form, one loop over poses for each step of a plan.

Each dyad also gives the cosine of its transmission angle. Where the dyad can't close, the
cosine carries on smoothly past 1 or -1 and the node takes a finite place nearby.
"""

import math

from studio.core.arrays import Complexes, Floats, Ints
from studio.core.jit import inline, kernel, subroutine
from studio.core.jit.declarations import fused
from studio.geometry.plane import TINY, cross, dot, get, left, put, reciprocal, times, turned
from studio.kinematics.planar.assur.steps import (
    CARRY,
    CIRCLE_LINE,
    CIRCLES,
    DYAD,
    FIRST,
    FIX,
    NODE,
    OPERATION,
    ROTATE,
    SECOND,
    SIDE,
    STRUT,
    Locus,
    arms,
    as_drawn,
    form,
    locus,
    meet,
    normal,
    rotor,
)


@kernel
def place(steps: Ints, drawn: Complexes, at: Floats, cosines: Floats, reused: bool) -> None:
    """Fill `at` (node, 2, pose) and `cosines` (dyad, pose), given the DRIVE node in `at`.

    If `at` is `reused` (it began as zeros), fixed nodes that haven't changed aren't written again.
    """
    poses = at.shape[2]
    for step in range(len(steps)):
        operation, node = steps[step, OPERATION], steps[step, NODE]
        one, two = locus(steps, step, FIRST), locus(steps, step, SECOND)
        d1, w1 = as_drawn(drawn, node, one)
        if operation == FIX:
            fixed = drawn[node]
            for i in range(0 if reused and get(at, node, 0) == fixed else poses):
                put(at, node, i, fixed)
        elif operation == CARRY:
            ratio = d1 * reciprocal(w1)
            for i in range(poses):
                w = get(at, one[3], i) - get(at, one[2], i)
                put(at, node, i, turned(get(at, one[1], i), ratio, w))
        elif operation == ROTATE:
            for i in range(poses):
                turn = rotor(at, two[1], steps[step, SIDE], i)
                put(at, node, i, turned(get(at, one[1], i), turn, arms(at, node, one, i)[1]))
        else:
            d2, w2 = as_drawn(drawn, node, two)
            levels = form(one[0], d1, w1), form(two[0], d2, w2)
            side = cross(normal(one[0], d1, w1), normal(two[0], d2, w2))
            branch = (1.0 if side >= 0 else -1.0) * steps[step, SIDE]
            cosine = cosines[steps[step, DYAD]]
            if operation == CIRCLES and one[0] != STRUT:
                _circles(node, one, two, levels, branch, at, cosine, poses)
            elif operation == CIRCLES:
                _strut_circle(node, one, two, levels, branch, at, cosine, poses)
            elif operation == CIRCLE_LINE:
                _circle_line(node, one, two, levels, branch, at, cosine, poses)
            else:
                _lines(node, one, two, levels, at, cosine, poses)


@inline
def _apex(span: complex, a2: float, b2: float, branch: float) -> complex:
    """The third corner of a triangle over `span`, given the squares of its other sides."""
    inverse = 1.0 / (dot(span, span) + (1e-20 * (a2 + b2) + TINY))
    along = fused(0.5 * (a2 - b2), inverse, 0.5)
    across = branch * math.sqrt(max(fused(-along, along, a2 * inverse), 0.0))
    return complex(along, across)


@subroutine
def _circles(
    node: int,
    one: Locus,
    two: Locus,
    levels: tuple[float, float],
    branch: float,
    at: Floats,
    cosine: Floats,
    poses: int,
) -> None:
    a2, b2 = 2 * levels[0], 2 * levels[1]
    scale = 0.5 / math.sqrt(a2 * b2 + TINY)
    for i in range(poses):
        anchor = get(at, one[1], i)
        span = get(at, two[1], i) - anchor
        put(at, node, i, turned(anchor, _apex(span, a2, b2, branch), span))
        cosine[i] = (a2 + b2 - dot(span, span)) * scale


@inline
def squared_radius(on: Locus, level: float, at: Floats, pose: int) -> float:
    w = get(at, on[3], pose) - get(at, on[2], pose)
    return max(2 * level + (dot(w, w) if on[0] == STRUT else 0.0), TINY)


@subroutine
def _strut_circle(
    node: int,
    one: Locus,
    two: Locus,
    levels: tuple[float, float],
    branch: float,
    at: Floats,
    cosine: Floats,
    poses: int,
) -> None:
    b2 = 2 * levels[1]
    for i in range(poses):
        a2 = squared_radius(one, levels[0], at, i)
        anchor = get(at, one[1], i)
        span = get(at, two[1], i) - anchor
        put(at, node, i, turned(anchor, _apex(span, a2, b2, branch), span))
        cosine[i] = 0.5 * (a2 + b2 - dot(span, span)) / math.sqrt(a2 * b2 + TINY)


@subroutine
def _circle_line(
    node: int,
    one: Locus,
    two: Locus,
    levels: tuple[float, float],
    branch: float,
    at: Floats,
    cosine: Floats,
    poses: int,
) -> None:
    for i in range(poses):
        radius = math.sqrt(squared_radius(one, levels[0], at, i))
        centre = get(at, one[1], i)
        w = get(at, two[3], i) - get(at, two[2], i)
        inverse = 1.0 / math.sqrt(dot(w, w) + TINY)
        across = (levels[1] - cross(w, centre - get(at, two[1], i))) * inverse
        along = branch * math.sqrt(max(radius * radius - across * across, 0.0))
        put(at, node, i, centre + complex(along, across) * times(inverse, w))
        cosine[i] = across / radius


@subroutine
def _lines(
    node: int,
    one: Locus,
    two: Locus,
    levels: tuple[float, float],
    at: Floats,
    cosine: Floats,
    poses: int,
) -> None:
    for i in range(poses):
        u = get(at, one[3], i) - get(at, one[2], i)
        v = get(at, two[3], i) - get(at, two[2], i)
        anchor = get(at, one[1], i)
        second = levels[1] + cross(v, get(at, two[1], i) - anchor)
        put(at, node, i, anchor + meet(left(u), left(v), levels[0], second))
        cosine[i] = dot(u, v) / math.sqrt(dot(u, u) * dot(v, v) + TINY)
